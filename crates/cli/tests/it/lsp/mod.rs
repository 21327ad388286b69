//! `fopl lsp`, from a bare client and from real editors.

mod client;
mod editors;
mod protocol;
