//! Derivations of `e :: T`, `S ≤ T`, `pure e` and `total e`, with the paper's rule names.

mod tree;

use fopl_base::Budget;
use fopl_core::{Local, Symbol, Term};
use fopl_kernel::{Kernel, Theorem};
use fopl_refute::{Counterexample, Impurity};

pub use tree::Derivation;

use crate::Stuck;

/// The judgments that are not propositions.
#[derive(Clone, Debug)]
pub enum Judgment {
    Typing { term: Term, ty: Term },
    Subtyping { sub: Term, sup: Term },
    Pure { term: Term, ty: Term },
    Total { term: Term, ty: Term },
}

/// A judgment to decide. `name`, `lemmas` and `lawful` are as in a [`crate::Task`].
pub struct Inquiry<'a> {
    pub name: Symbol,
    /// The free locals of the judgment.
    pub params: &'a [Local],
    pub judgment: &'a Judgment,
    pub lemmas: &'a [Theorem],
    pub lawful: &'a [(Term, Term)],
}

/// How an inquiry ends. A `derivation` that is not a proof leads down to the premise that fails.
#[derive(Debug)]
pub enum Derived {
    /// The kernel accepted the judgment. `theorem` is the equation of P3 or the proof of totality, which has
    /// the assumptions that the verdict rests on.
    Proved {
        derivation: Derivation,
        rules: Vec<&'static str>,
        theorem: Option<Theorem>,
    },
    /// Refuted: no rule gives this typing or subtyping.
    Underivable {
        derivation: Derivation,
    },
    /// Refuted: the term has different values in two states.
    Impure {
        derivation: Derivation,
        states: Impurity,
    },
    /// Refuted: the term is not total at these values.
    Partial {
        derivation: Derivation,
        counterexample: Counterexample,
    },
    Unknown {
        derivation: Derivation,
        stuck: Vec<Stuck>,
    },
}

/// Decides a judgment. Call [`crate::establish_totality`] first.
pub fn derive(kernel: &Kernel, inquiry: &Inquiry<'_>, budget: &mut Budget) -> Derived {
    Derived::Unknown { derivation: Derivation { judgment: String::new() }, stuck: Vec::new() }
}
