//! OPLAN, a first-order language of recursion and an iteration operator.
//!
//! `parser` and `check` give a checked `syntax::Program`. `machine` runs it, `transform` makes the
//! paper's while programs of it, and `pascal` and `to_fopl` print it in other languages.

mod check;
mod command;
mod machine;
mod parser;
mod pascal;
mod syntax;
mod to_fopl;
mod transform;

pub use command::{Command, run, run_with_reasons};
