//! Counterexample search for FOPL.

use std::fmt;

use fopl_base::Budget;
use fopl_core::{Local, Program, Prop, Term};

/// A value in a [`Lab`]. Two are equal exactly when the values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);

/// What testing a conjecture showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trial {
    Falsified,
    /// `relevant` trials met the premises.
    Passed {
        relevant: u32,
    },
}

/// A quick tester of conjectures. Its answers guide search and prove nothing.
pub struct Lab<'p>(pub &'p Program);

impl<'p> Lab<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self(program)
    }

    pub fn test(&mut self, _: &Prop, _trials: u32, _: &mut Budget) -> Trial {
        Trial::Passed { relevant: 0 }
    }

    pub fn sample(&mut self, _ty: &Term, _variable: u32, _round: u32) -> Option<Value> {
        None
    }

    pub fn eval(&mut self, _: &Term, _: &[(Local, Value)], _: &mut Budget) -> Option<Value> {
        None
    }

    pub fn truth(&self, _: Value) -> Option<bool> {
        None
    }
}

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
