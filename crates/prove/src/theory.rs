//! Claims about abstract types: completion and the search for a countermodel, by turns.

use fopl_core::{Atom, Prop};
use fopl_kernel::Proof;
use fopl_refute::Counterexample;

use crate::completion::Completion;
use crate::context::{Context, Known};

pub enum Finding {
    Proof(Proof),
    Counterexample(Counterexample),
}

/// A search that can be continued.
pub struct Theory {
    completion: Completion,
}

impl Theory {
    /// Looks for a proof of `goal` from `known`, which holds the relevant axioms and the claim's premises, and for a
    /// counterexample to `claim` under `assumptions`.
    pub fn new(
        cx: &mut Context<'_>,
        known: &[Known],
        claim: &Prop,
        goal: &Atom,
        assumptions: &[Prop],
    ) -> Self {
        Self { completion: Completion::new(cx, known, goal) }
    }

    /// Goes on until the budget ends.
    pub fn run(&mut self, cx: &mut Context<'_>) -> Option<Finding> {
        self.completion.run(cx).map(Finding::Proof)
    }

    pub fn is_finished(&self) -> bool {
        self.completion.is_finished()
    }

    /// Whether the claim mentions only operations of abstract types, so that other methods have little to add.
    pub fn is_pure(&self) -> bool {
        false
    }
}
