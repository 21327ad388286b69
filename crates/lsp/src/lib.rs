//! The FOPL language server.
