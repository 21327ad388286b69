//! How a search ends.

use fopl_core::{Atom, Local, Name, Prop, Site, Term};
use fopl_kernel::{Rejection, Theorem};
use fopl_refute::Counterexample;

#[derive(Debug)]
pub enum Verdict {
    Proved(Theorem),
    Refuted(Counterexample),
    /// Every step of a written proof that is left open, in order; or the one goal that `auto` was left with.
    Unknown(Vec<Stuck>),
}

/// A goal with all that may be used for it.
#[derive(Clone, Debug)]
pub struct OpenGoal {
    pub locals: Vec<Local>,
    pub hypotheses: Vec<Prop>,
    pub target: Atom,
}

/// Where and why a proof stopped.
#[derive(Debug)]
pub struct Stuck {
    /// The step of the written proof.
    pub site: Site,
    pub reason: Reason,
    pub goal: OpenGoal,
    /// The smallest subterms in which the sides differ.
    pub differences: Vec<(Term, Term)>,
    /// Terms that a rule or a lemma would have applied to, had they been known to be total.
    pub not_total: Vec<Term>,
    /// A lemma or a function that kept rewriting without end.
    pub looping: Option<Name>,
}

#[derive(Debug)]
pub enum Reason {
    /// The step is `?`.
    Hole,
    /// No method has anything left to try.
    NoMethod,
    OutOfBudget,
    /// This step of the written proof is false, though the theorem may be true.
    FalseStep(Counterexample),
    /// The step does not fit its goal. The text says why.
    Misfit(String),
    /// The kernel refused the proof that was found, which is a fault in the prover.
    Rejected(Rejection),
}
