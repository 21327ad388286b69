//! What every method of proof search works with.

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Name, Program, Prop, Term};
use fopl_kernel::{Fact, FactId, Instance, Kernel, Lemma, Proof, Scope, Step};

/// The state of one search.
pub struct Context<'k> {
    /// Answers questions of typing and totality as the kernel will. Its `totals` are the hypotheses in force.
    pub scope: Scope<'k>,
    /// Numbers both new locals and new hypotheses.
    pub fresh: Fresh,
    pub budget: Budget,
}

impl<'k> Context<'k> {
    pub fn new(kernel: &'k Kernel, fresh: Fresh, budget: Budget) -> Self {
        Self { scope: Scope::new(kernel), fresh, budget: budget.metered_by(fopl_core::work_done) }
    }

    pub fn program(&self) -> &'k Program {
        self.scope.program()
    }

    pub fn fact_id(&mut self) -> FactId {
        FactId(self.fresh.id())
    }

    /// Numbers for `count` hypotheses in a row. Gives the first.
    pub fn fact_ids(&mut self, count: usize) -> FactId {
        let first = FactId(self.fresh.0);
        self.fresh.0 += count as u32;
        first
    }

    /// A lemma with no parameters and no premises.
    pub fn lemma(&mut self, claim: Atom, proof: Proof) -> Lemma {
        let id = self.fact_id();
        Lemma { id, claim: claim.into(), premises: id, proof }
    }

    /// Runs `search` on at most `steps` of the budget.
    pub fn within<R>(&mut self, steps: u64, search: impl FnOnce(&mut Self) -> R) -> R {
        self.on_budget(self.budget.share(steps), search)
    }

    /// Runs `search` on `share`, and counts what it spends.
    pub fn on_budget<R>(&mut self, share: Budget, search: impl FnOnce(&mut Self) -> R) -> R {
        let whole = std::mem::replace(&mut self.budget, share);
        let result = search(self);
        let share = std::mem::replace(&mut self.budget, whole);
        self.budget.settle(&share);
        result
    }
}

/// A fact that a proof may use.
#[derive(Clone, Debug)]
pub struct Known {
    pub fact: Fact,
    /// Arguments already chosen for the fact's first parameters.
    pub chosen: Vec<Term>,
    /// What the fact states of its other parameters.
    pub claim: Prop,
    /// What to call it in a message.
    pub name: Option<Name>,
}

impl Known {
    pub fn hypothesis(id: FactId, claim: impl Into<Prop>) -> Self {
        Self { fact: Fact::Hypothesis(id), chosen: Vec::new(), claim: claim.into(), name: None }
    }

    pub fn instance(&self, args: &[Term], premises: Vec<Proof>) -> Instance {
        Instance { fact: self.fact.clone(), args: [&self.chosen, args].concat(), premises }
    }

    /// The number and the sides of a hypothesis that is a plain equation.
    pub fn as_equation(&self) -> Option<(FactId, &Term, &Term)> {
        let Fact::Hypothesis(id) = self.fact else { return None };
        let (left, right) = self.claim.conclusion.sides()?;
        (self.chosen.is_empty() && self.claim.params.is_empty() && self.claim.premises.is_empty())
            .then_some((id, left, right))
    }
}

/// A plain hypothesis as an instance.
pub fn recall(id: FactId) -> Instance {
    Instance { fact: Fact::Hypothesis(id), args: Vec::new(), premises: Vec::new() }
}

/// Rewrites each side, then goes on with `then`.
pub fn rewriting(left: Vec<Step>, right: Vec<Step>, then: Proof) -> Proof {
    if left.is_empty() && right.is_empty() {
        then
    } else {
        Proof::Rewrite { left, right, then: Box::new(then) }
    }
}

/// Proves `lemmas`, then goes on with `then`.
pub fn having(lemmas: Vec<Lemma>, then: Proof) -> Proof {
    if lemmas.is_empty() { then } else { Proof::Have { lemmas, then: Box::new(then) } }
}

/// Rewrites a child that is under no binder.
pub fn inside(child: usize, steps: Vec<Step>) -> Step {
    Step::Inside { child, locals: Vec::new(), given: Vec::new(), steps }
}
