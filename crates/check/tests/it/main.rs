//! Tests of the checker through its public interface.

mod editor;
mod files;
mod laws;
mod limits;
mod messages;
mod questions;
mod snippets;
mod support;
