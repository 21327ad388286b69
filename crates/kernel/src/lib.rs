//! The trusted checker of FOPL definitions and proofs.
