//! Equality saturation.

mod choice;

use fopl_base::Budget;
use fopl_core::Atom;
use fopl_kernel::{Kernel, Proof};

use crate::context::{Context, Known};

pub use choice::{PaperRules, UnknownRule};

/// Proves an equation with the paper's rules alone. E11 and E19 may also use the equations `known`.
pub fn prove_by_paper(
    cx: &mut Context<'_>,
    known: &[Known],
    goal: &Atom,
    rules: &PaperRules,
) -> Option<Proof> {
    None
}

/// Proves an equation by saturating with `known` (both ways round where that binds every parameter, premises
/// checked in the e-graph), congruence, unfolding, case reduction, constructors and computation on numerals.
pub fn saturate(cx: &mut Context<'_>, known: &[Known], goal: &Atom) -> Option<Proof> {
    None
}

/// The e-graph of a task's equation after saturation, in Graphviz's DOT language.
pub fn draw_egraph(kernel: &Kernel, task: &crate::Task<'_>, budget: &mut Budget) -> String {
    "digraph {}\n".into()
}
