//! Equality saturation.

use fopl_core::Atom;
use fopl_kernel::Proof;

use crate::context::{Context, Known};

/// A choice among E1–E19.
#[derive(Clone, Debug)]
pub struct PaperRules {}

impl PaperRules {
    pub fn all() -> Self {
        Self {}
    }
}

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
