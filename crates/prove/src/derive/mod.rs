//! Derivations of `e :: T`, `S ≤ T`, `pure e` and `total e`, with the paper's rule names.

mod purity;
mod shape;
mod stateless;
mod totality;
mod tree;
mod typing;

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Local, Prop, Symbol, Term};
use fopl_kernel::{Kernel, Theorem};
use fopl_refute::{Counterexample, Impurity};

pub use tree::Derivation;

use crate::{Stuck, Task, Verdict, decide};
use tree::Builder;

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
    let mut builder = inquiry.builder(kernel);
    let judgment = match inquiry.judgment.clone() {
        Judgment::Pure { term, ty } => return purity::derive_purity(kernel, inquiry, &term, &ty, budget),
        Judgment::Total { term, ty } => {
            return totality::derive_totality(kernel, inquiry, &term, &ty, budget);
        }
        Judgment::Typing { term, ty } => {
            builder.typing(&term, Some(&ty));
            fopl_kernel::Judgment::Typing { term, ty }
        }
        Judgment::Subtyping { sub, sup } => {
            builder.subtyping(&sub, &sup);
            fopl_kernel::Judgment::Subtype { sub, sup }
        }
    };
    match builder.is_failing {
        true => Derived::Underivable { derivation: builder.finish().0 },
        false => inquiry.judged(kernel, builder, judgment),
    }
}

impl Inquiry<'_> {
    fn builder<'k>(&self, kernel: &'k Kernel) -> Builder<'k> {
        Builder::new(kernel, Fresh::after(self.params))
    }

    /// A derivation counts only once the kernel has accepted its conclusion.
    fn judged(&self, kernel: &Kernel, builder: Builder<'_>, judgment: fopl_kernel::Judgment) -> Derived {
        let theorem = if let fopl_kernel::Judgment::Pure { by, .. } = &judgment { by.clone() } else { None };
        let (derivation, rules) = builder.finish();
        match kernel.judge(self.params, judgment) {
            Ok(_) => Derived::Proved { derivation, rules, theorem },
            Err(_) => Derived::Unknown { derivation, stuck: Vec::new() },
        }
    }

    fn decide(&self, kernel: &Kernel, conclusion: Atom, budget: &mut Budget) -> Verdict {
        let claim = &Prop { params: self.params.to_vec(), premises: Vec::new(), conclusion };
        let (name, lemmas, lawful) = (self.name.clone(), self.lemmas, self.lawful);
        decide(kernel, &Task { name, claim, script: None, lemmas, lawful, rules: None }, budget)
    }
}
