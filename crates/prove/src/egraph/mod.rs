//! Equality saturation, on egg's e-graph (Willsey and others, POPL 2021).
//!
//! Each e-node stands for one exact term, and each union records the kernel steps between two such terms. So
//! egg's explanation of an equality becomes a kernel proof with nothing left to guess.
//!
//! One e-graph holds the terms of one scope. A body that uses its binder is part of the e-node's operator, as
//! a nameless term. It is opened only in a child e-graph, which is also where a local hypothesis lives. So no
//! class is shared through a name, and no merge outlives the binder or the hypothesis that it rests on.

mod binders;
mod choice;
mod compute;
mod dot;
mod graph;
mod lemmas;
mod matching;
mod moves;
mod node;
mod normalize;
mod paper;
mod proof;
mod scopes;

pub use binders::{is_type, open_binders};
pub use choice::{PaperRules, UnknownRule};
pub use compute::saturate;
pub use dot::draw_egraph;
pub use paper::prove_by_paper;

#[cfg(test)]
mod tests;
