//! Ring normal forms and inequalities over `INT` and `NAT`.

use fopl_core::{Atom, Term};
use fopl_kernel::{FactId, Proof};

use crate::context::Context;

/// The normal form of a number term whose top is a ring operation, if that is another term. `Rule::Ring` accepts it.
/// Atoms are left as they are. Two terms that `Rule::Ring` equates get one form. The form of a `NAT` is `t + k`
/// when it has a constant part `k > 0`, and never has `succ`.
pub fn normalize(cx: &mut Context<'_>, term: &Term) -> Option<Term> {
    None
}

/// Proves `goal` from those of the plain equations `facts` that are arithmetic: comparisons and `==` on numbers
/// that are true or false, and equations between numbers. The goal may be such a fact too; any other goal, or
/// `None`, is proved only by a contradiction among the facts. It fails quickly.
pub fn prove(cx: &mut Context<'_>, facts: &[(FactId, Term, Term)], goal: Option<&Atom>) -> Option<Proof> {
    None
}
