//! Counterexample search for FOPL.
//!
//! [`Lab`] is a quick tester whose answers only guide proof search. [`Refuter`] looks for real counterexamples:
//! its methods of search are not trusted, and each of their finds is checked by the judge with the evaluator.

mod counterexample;
mod judge;
mod lab;
mod purity;
mod random;
mod search;
mod symbolic;

pub use counterexample::Counterexample;
pub use lab::{Lab, Trial, Value};
pub use purity::{Impurity, refute_purity};
pub use search::Refuter;
