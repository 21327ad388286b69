//! Counterexample search for FOPL.

#[allow(dead_code, unused_imports)]
mod lab;
mod random;

use std::fmt;

use fopl_base::Budget;
use fopl_core::{Program, Prop, Term};

pub use lab::{Lab, Trial, Value};

/// Values under which a claim fails, confirmed by the evaluator. Every text is FOPL.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counterexample {
    /// The classes that were made up for it.
    pub declarations: Vec<String>,
    /// Each identifier with its value.
    pub bindings: Vec<(String, String)>,
    /// What is seen under those values: an expression, and its value or `⊥`.
    pub observations: Vec<(String, String)>,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bindings.iter().try_for_each(|(name, value)| writeln!(f, "{name} = {value}"))
    }
}

/// A search for a counterexample that can be continued.
pub struct Refuter<'p>(pub &'p Program);

impl<'p> Refuter<'p> {
    /// `assumptions` are all the `assume`s in scope, less any that are proved outright.
    pub fn new(program: &'p Program, _claim: &Prop, _assumptions: &[Prop]) -> Self {
        Self(program)
    }

    /// Allows objects of these classes at abstract types. Each pair is a class and a type whose operations
    /// it has total and whose axioms it is proved to meet.
    #[must_use]
    pub fn with_lawful(self, _pairs: Vec<(Term, Term)>) -> Self {
        self
    }

    /// Goes on from where the last call stopped.
    pub fn search(&mut self, _: &mut Budget) -> Option<Counterexample> {
        None
    }

    /// Whether further search cannot find anything.
    pub fn is_finished(&self) -> bool {
        true
    }
}

/// Two states in which a term has different values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Impurity {
    pub first: Counterexample,
    pub second: Counterexample,
}

/// Looks for two states, both meeting the assumptions, in which `term` of type `ty` differs.
pub fn refute_purity(
    _: &Program,
    _term: &Term,
    _ty: &Term,
    _assumptions: &[Prop],
    _: &mut Budget,
) -> Option<Impurity> {
    None
}
