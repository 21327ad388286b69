//! One claim, from search to verdict.

use fopl_base::Budget;
use fopl_core::script::{Script, Tactic};
use fopl_core::{Fresh, Prop, Site, Symbol, Term};
use fopl_kernel::{Fact, FactId, Kernel, Proof, Theorem};
use fopl_refute::{Counterexample, Refuter};

use crate::auto::Goal;
use crate::context::{Context, Known};
use crate::schedule::{self, Failure};
use crate::{PaperRules, Reason, Stuck, Verdict, axioms, egraph, prune, script, stuck};

/// The budget of one goal unless the user sets a time.
pub const DEFAULT_STEPS: u64 = 3_000_000;

/// A claim to decide.
pub struct Task<'a> {
    pub name: Symbol,
    pub claim: &'a Prop,
    pub script: Option<&'a Script>,
    /// The theorems and assumptions in scope, oldest first. The kernel has admitted each.
    pub lemmas: &'a [Theorem],
    /// Classes, each with a type that it has been proved to obey. Counterexamples may use them.
    pub lawful: &'a [(Term, Term)],
    /// Allows only these rules of the paper, and nothing else.
    pub rules: Option<&'a PaperRules>,
}

/// The search numbers its own locals and hypotheses from here, far above those of any statement.
pub(crate) const FIRST_FRESH: u32 = 1 << 24;

/// The steps that the search for a counterexample gets before a written proof is read, and after it has failed.
const GLANCE: u64 = 1_000;
const SECOND_LOOK: u64 = 500_000;

pub(crate) fn known_theorem(theorem: &Theorem) -> Known {
    let name = theorem.name();
    Known {
        fact: Fact::Theorem(name.clone()),
        chosen: Vec::new(),
        claim: theorem.claim().clone(),
        name: Some(name.name().clone()),
    }
}

impl Task<'_> {
    /// Every assumption in scope, and those that the theorems in scope rest on.
    pub(crate) fn assumptions(&self) -> Vec<Prop> {
        let mut found: Vec<&Theorem> = Vec::new();
        for assumption in self.lemmas.iter().flat_map(Theorem::assumes) {
            found.extend((!found.contains(&assumption)).then_some(assumption));
        }
        found.into_iter().map(|assumption| assumption.claim().clone()).collect()
    }

    pub(crate) fn refuter<'k>(&self, kernel: &'k Kernel, claim: &Prop) -> Refuter<'k> {
        Refuter::new(kernel.program(), claim, &self.assumptions()).with_lawful(self.lawful.to_vec())
    }

    pub(crate) fn goal(&self, cx: &mut Context<'_>) -> Goal {
        let mut known: Vec<Known> = self.lemmas.iter().map(known_theorem).collect();
        if self.rules.is_none() {
            known.extend(axioms::relevant(cx, self.claim, &known));
        }
        let premises = self.claim.premises.iter().enumerate();
        known.extend(
            premises.map(|(position, atom)| Known::hypothesis(FactId(position as u32), atom.clone())),
        );
        Goal {
            locals: self.claim.params.clone(),
            known,
            inductions: Vec::new(),
            target: self.claim.conclusion.clone(),
        }
    }
}

/// Searches for a proof and for a counterexample by turns. Call [`crate::establish_totality`] first.
pub fn decide(kernel: &Kernel, task: &Task<'_>, budget: &mut Budget) -> Verdict {
    let script = task.script.filter(|script| script.tactic != Tactic::Auto);
    if script.is_none()
        && let Ok(theorem) = kernel.prove(task.name.clone(), task.claim.clone(), Proof::Evident)
    {
        return Verdict::Proved(theorem);
    }
    let mut cx = Context::new(kernel, Fresh(FIRST_FRESH), budget.share(u64::MAX));
    let goal = task.goal(&mut cx);
    let site = task.script.map_or(Site::default(), |script| script.site);
    let found = match (task.rules, script) {
        (Some(rules), _) => between_refutations(&mut cx, task, |cx| {
            cx.within(cx.budget.left() / 4, |cx| {
                egraph::prove_by_paper(cx, &goal.known, &goal.target, rules).ok_or_else(|| {
                    let reason =
                        if cx.budget.is_exhausted() { Reason::OutOfBudget } else { Reason::NoMethod };
                    vec![stuck::at(site, reason, &goal)]
                })
            })
        }),
        (None, Some(script)) => between_refutations(&mut cx, task, |cx| script::run(cx, task, &goal, script)),
        (None, None) => {
            schedule::auto(&mut cx, task, &goal, Some(task.claim)).map_err(|failure| match failure {
                Failure::False(counterexample) => Verdict::Refuted(counterexample),
                Failure::Open(reason, findings) => {
                    Verdict::Unknown(vec![stuck::after_search(site, reason, &goal, *findings)])
                }
            })
        }
    };
    budget.settle(&cx.budget);
    let checked =
        found.map(|proof| kernel.prove(task.name.clone(), task.claim.clone(), prune::pruned(proof)));
    match checked {
        Ok(Ok(theorem)) => Verdict::Proved(theorem),
        Ok(Err(rejection)) => Verdict::Unknown(vec![stuck::at(site, Reason::Rejected(rejection), &goal)]),
        Err(verdict) => verdict,
    }
}

/// Runs a search that looks for no counterexample itself, with a short look for one before it and a longer one after.
fn between_refutations(
    cx: &mut Context<'_>,
    task: &Task<'_>,
    prove: impl FnOnce(&mut Context<'_>) -> Result<Proof, Vec<Stuck>>,
) -> Result<Proof, Verdict> {
    let mut refuter = task.refuter(cx.scope.kernel(), task.claim);
    let mut look = |cx: &mut Context<'_>, steps| -> Option<Counterexample> {
        cx.budget.within(steps, |budget| refuter.search(budget))
    };
    if let Some(counterexample) = look(cx, GLANCE) {
        return Err(Verdict::Refuted(counterexample));
    }
    prove(cx).map_err(|open| {
        let in_progress = open.iter().all(|step| matches!(step.reason, Reason::Hole));
        let steps = if in_progress || task.rules.is_some() { SECOND_LOOK / 10 } else { SECOND_LOOK };
        look(cx, steps).map_or(Verdict::Unknown(open), Verdict::Refuted)
    })
}
