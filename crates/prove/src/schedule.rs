//! Shares a budget among the methods. Each round gives every method a slice, larger than the last, so an easy goal
//! is settled by the cheapest method that can do it and no method starves another.

use fopl_core::{Head, Prop};
use fopl_kernel::{Fact, Proof};
use fopl_refute::{Counterexample, Refuter};

use crate::auto::{Findings, Goal, Opened, Reading, Search};
use crate::context::Context;
use crate::theory::{Finding, Theory};
use crate::{PaperRules, Reason, Task, egraph};

pub enum Failure {
    False(Counterexample),
    Open(Reason, Box<Findings>),
}

/// The slice of round `round`.
fn slice(round: u32) -> u64 {
    const FIRST: [u64; 6] = [8_000, 50_000, 150_000, 400_000, 700_000, 1_000_000];
    FIRST.get(round as usize).copied().unwrap_or_else(|| FIRST[5] << (round - 5).min(30))
}

/// From this round on, a search that leaves part of its slice has nothing more to try.
const LAST_DEEPENING: u32 = 5;

/// Lends a search a slice of the budget.
pub fn lend<R>(
    cx: &mut Context<'_>,
    search: &mut Search<'_>,
    steps: u64,
    work: impl FnOnce(&mut Search<'_>) -> R,
) -> R {
    search.cx.budget = cx.budget.share(steps);
    let result = work(search);
    cx.budget.settle(&search.cx.budget);
    cx.fresh.0 = cx.fresh.0.max(search.cx.fresh.0);
    result
}

/// `auto`, under one reading.
struct Inductive<'k> {
    search: Search<'k>,
    opened: Opened,
    reading: Reading,
    finished: bool,
}

impl<'k> Inductive<'k> {
    fn new(cx: &mut Context<'k>, goal: &Goal, reading: Reading) -> Option<Self> {
        let mut search =
            Search::new(cx.scope.kernel(), cx.fresh.clone(), cx.budget.share(0), goal).reading(reading)?;
        let opened = lend(cx, &mut search, slice(3), |search| search.open(goal));
        Some(Self { search, opened, reading, finished: false })
    }

    fn round(&mut self, cx: &mut Context<'k>, goal: &Goal, round: u32, steps: u64) -> Option<Proof> {
        if self.reading == Reading::Counting && round <= 4 {
            lend(cx, &mut self.search, steps * 2, |search| search.build_bridges());
        }
        let proof =
            lend(cx, &mut self.search, steps, |search| search.round(&self.opened, &goal.target, round));
        self.finished = round >= LAST_DEEPENING && self.search.cx.budget.left() > steps / 2
            || !self.search.can_deepen(round)
            || goal.target.sides().is_none() && round >= 2 && !self.search.cx.budget.is_exhausted();
        proof
    }
}

fn uses_the_papers_forms(goal: &Goal) -> bool {
    let bindings = |head: &Head| {
        matches!(head, Head::Let(_) | Head::Assign(_) | Head::Cond | Head::Written(_) | Head::Ascribe)
    };
    goal.target.sides().is_some()
        && goal.target.terms().any(|term| term.any(&mut |part| bindings(part.head())))
}

/// Proves a goal by every method. With `claim`, which must state the goal, it also looks for a counterexample.
pub fn auto<'k>(
    cx: &mut Context<'k>,
    task: &Task<'_>,
    goal: &Goal,
    claim: Option<&Prop>,
) -> Result<Proof, Failure> {
    let has_axioms = goal.known.iter().any(|known| matches!(known.fact, Fact::Axiom(..)));
    let has_laws = has_axioms || task.assumptions().iter().any(|assumption| !assumption.params.is_empty());
    let stated = Prop { params: goal.locals.clone(), premises: Vec::new(), conclusion: goal.target.clone() };
    let mut theory = has_laws
        .then(|| Theory::new(cx, &goal.known, claim.unwrap_or(&stated), &goal.target, &task.assumptions()));
    let pure = has_axioms && theory.as_ref().is_some_and(Theory::is_pure);
    let mut refuter: Option<Refuter<'k>> = None;
    let mut searches: Vec<Inductive<'k>> = Vec::new();
    for round in 0.. {
        let steps = slice(round);
        if let Some(running) = theory.as_mut().filter(|_| pure || round > 0) {
            match cx.within(if pure { steps * 16 } else { steps / 4 }, |cx| running.run(cx)) {
                Some(Finding::Proof(proof)) => return Ok(proof),
                Some(Finding::Counterexample(found)) if claim.is_some() => return Err(Failure::False(found)),
                finding if finding.is_some() || running.is_finished() => theory = None,
                _ => {}
            }
        }
        let steps = if pure && theory.is_some() { steps / 4 } else { steps };
        if let Some(claim) = claim {
            let refuter = refuter.get_or_insert_with(|| task.refuter(cx.scope.kernel(), claim));
            let share = [600, steps / 8, steps / 3, steps / 2].get(round as usize).copied().unwrap_or(steps);
            if let Some(found) = cx.budget.within(share, |budget| refuter.search(budget)) {
                return Err(Failure::False(found));
            }
        }
        if round == 0 {
            // A proof by the paper's rules reads best, where there is a short one.
            let by_paper =
                |cx: &mut Context<'k>| egraph::prove_by_paper(cx, &[], &goal.target, &PaperRules::all());
            if let Some(proof) = uses_the_papers_forms(goal).then(|| cx.within(1_000, by_paper)).flatten() {
                return Ok(proof);
            }
            // The plain reading stays last, as its open goal is the one to show.
            let has_classes = has_axioms || !task.lawful.is_empty();
            if let Some(mut sealed) = has_classes.then(|| Inductive::new(cx, goal, Reading::Sealed)).flatten()
            {
                // Taking in the lemmas costs far more in the plain reading, which is seldom needed then.
                if let Some(proof) = sealed.round(cx, goal, round, slice(1)) {
                    return Ok(proof);
                }
                searches.push(sealed);
            }
            searches.extend(Inductive::new(cx, goal, Reading::Plain));
        } else if round == 1 && searches.iter().any(|it| !it.search.peano_classes().is_empty()) {
            searches.splice(..0, Inductive::new(cx, goal, Reading::Counting));
        }
        let share = steps / searches.len() as u64;
        let mut running = searches.iter_mut().filter(|search| !search.finished);
        if let Some(proof) = running.find_map(|search| search.round(cx, goal, round, share)) {
            return Ok(proof);
        }
        // A term that is not total mostly fails by never ending, which no longer search can confirm.
        let is_promising = goal.target.sides().is_some() || round < 2;
        let refuting = is_promising && refuter.as_ref().is_some_and(|refuter| !refuter.is_finished());
        if cx.budget.is_exhausted()
            || theory.is_none() && !refuting && searches.iter().all(|search| search.finished)
        {
            break;
        }
    }
    let reason = if searches.iter().all(|search| search.finished) && theory.is_none() {
        Reason::NoMethod
    } else {
        Reason::OutOfBudget
    };
    Err(Failure::Open(
        reason,
        Box::new(searches.pop().map(|plain| plain.search.findings).unwrap_or_default()),
    ))
}
