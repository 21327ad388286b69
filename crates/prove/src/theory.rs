//! Claims about abstract types: completion and the search for a countermodel, by turns.

use fopl_core::{Atom, Head, Prop, Term};
use fopl_kernel::{Fact, Proof};
use fopl_model::Countermodels;
use fopl_refute::Counterexample;

use crate::completion::Completion;
use crate::context::{Context, Known};

/// The least that a method is given at a time. Turns grow with what has been spent.
const TURN: u64 = 100;

pub enum Finding {
    Proof(Proof),
    Counterexample(Counterexample),
}

/// A search that can be continued.
pub struct Theory {
    completion: Completion,
    countermodels: Countermodels,
    /// The steps that completion and the search for a countermodel have had.
    proving: u64,
    refuting: u64,
    pure: bool,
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
        let axioms = known.iter().filter(|known| matches!(known.fact, Fact::Axiom(..)));
        let pure = claim.atoms().all(is_abstract)
            && axioms
                .map(|axiom| &axiom.claim)
                .all(|axiom| axiom.premises.is_empty() && is_abstract(&axiom.conclusion));
        let countermodels = Countermodels::new(cx.program(), claim, assumptions);
        Self { completion: Completion::new(cx, known, goal), countermodels, proving: 0, refuting: 0, pure }
    }

    /// Goes on until the budget ends.
    pub fn run(&mut self, cx: &mut Context<'_>) -> Option<Finding> {
        let mut finding = None;
        while finding.is_none() && !self.is_finished() && !cx.budget.is_exhausted() {
            let (before, turn) = (cx.budget.spent(), TURN + (self.proving + self.refuting) / 16);
            let is_due = self.proving < self.refuting || self.countermodels.is_finished();
            if is_due && !self.completion.is_finished() {
                finding = cx.within(turn, |cx| self.completion.run(cx)).map(Finding::Proof);
                self.proving += cx.budget.spent() - before;
            } else {
                let found = cx.within(turn, |cx| self.countermodels.search(cx.program(), &mut cx.budget));
                finding = found.map(Finding::Counterexample);
                self.refuting += cx.budget.spent() - before;
            }
        }
        finding
    }

    pub fn is_finished(&self) -> bool {
        self.completion.is_finished() && self.countermodels.is_finished()
    }

    /// Whether the claim and its axioms are equations between operations of abstract types, and the axioms have no
    /// premises, so that other methods have little to add.
    pub fn is_pure(&self) -> bool {
        self.pure
    }
}

fn is_abstract(atom: &Atom) -> bool {
    let is_concrete = |part: &Term| {
        !matches!(
            part.head(),
            Head::Op(_) | Head::Local(_) | Head::Val(_) | Head::Var(_) | Head::Spec(_) | Head::Written(_)
        )
    };
    atom.sides()
        .is_some_and(|(left, right)| !left.any(&mut { is_concrete }) && !right.any(&mut { is_concrete }))
}
