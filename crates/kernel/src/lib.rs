//! The only code that can say `proved`.
//!
//! [`Kernel::new`] checks a set of definitions, and [`Kernel::prove`] checks a [`Proof`] about them. Nothing
//! else makes a [`Theorem`] or a [`Judged`]. Totality, termination included, is a proposition like any other.
//! `docs/kernel.md` states the rules and why they are sound.
//!
//! A [`Scope`] lets a prover ask what the kernel would compute. It makes no theorem.

mod arithmetic;
mod deduce;
mod definitions;
mod dispatch;
mod facts;
mod kernel;
mod knots;
mod laws;
mod proof;
mod rejection;
mod rewrite;
mod rules;
mod scope;
mod subtyping;
mod totality;
mod typing;

pub use facts::{Duty, conformance_claim, duties, totality_claim};
pub use kernel::{Judged, Judgment, Kernel, Theorem};
pub use laws::Law;
pub use proof::{Bound, Branch, Fact, FactId, Given, Instance, Lemma, Proof, Rule, Step};
pub use rejection::Rejection;
pub use scope::Scope;
