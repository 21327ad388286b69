//! Three ways to choose among the steps of the standard semantics.

mod canonical;
pub mod exhaustive;
pub mod random;
pub mod refined;
