//! Countermodels: classes that obey the axioms of a type, and break a claim about it.
//!
//! The claim and the axioms are read as clauses over finite sorts. Searches for tables and for affine operations
//! share the budget. What they find becomes FOPL classes, and counts only once the evaluator has confirmed it.

mod affine;
mod confirm;
mod grid;
mod problem;
mod read;
mod schedule;
mod tables;
mod world;
mod write;

use fopl_base::Budget;
use fopl_core::{Program, Prop};
use fopl_refute::Counterexample;

use crate::problem::{Model, Problem};
use crate::schedule::Schedule;
use crate::world::World;

/// How many models the evaluator may turn down. The clauses know nothing of ⊥, so it may refuse them all.
const REFUSAL_LIMIT: u32 = 8;
/// A model that has been found is confirmed to the end, on steps of its own.
const CONFIRMATION_STEPS: u64 = 5_000_000;

/// A search for a countermodel that can be continued.
pub struct Countermodels {
    claim: Prop,
    assumptions: Vec<Prop>,
    search: Option<(Problem, Schedule)>,
    refusals: u32,
}

impl Countermodels {
    /// `assumptions` are all the `assume`s in scope, less any that are proved outright. The search is finished at
    /// once if they, or the axioms, range over infinitely many values, since no model could then be checked.
    pub fn new(program: &Program, claim: &Prop, assumptions: &[Prop]) -> Self {
        let search = read::read(program, claim, assumptions).map(|problem| {
            let schedule = Schedule::new(&problem);
            (problem, schedule)
        });
        Self { claim: claim.clone(), assumptions: assumptions.to_vec(), search, refusals: 0 }
    }

    /// Goes on from where the last call stopped. `program` is the one that the search began with.
    pub fn search(&mut self, program: &Program, budget: &mut Budget) -> Option<Counterexample> {
        while !self.is_finished() {
            let (problem, schedule) = self.search.as_mut()?;
            let model = schedule.search(problem, budget)?;
            let mut own = Budget::steps(CONFIRMATION_STEPS);
            let confirmed = self.confirmed(program, &model, &mut own);
            budget.settle(&own);
            if confirmed.is_some() {
                return confirmed;
            }
            self.refusals += 1;
        }
        None
    }

    /// Whether further search cannot find anything.
    pub fn is_finished(&self) -> bool {
        self.refusals >= REFUSAL_LIMIT
            || self.search.as_ref().is_none_or(|(_, schedule)| schedule.is_finished())
    }

    fn confirmed(&self, program: &Program, model: &Model, budget: &mut Budget) -> Option<Counterexample> {
        let world = World::new(program, &self.search.as_ref()?.0, model)?;
        confirm::confirm(&world, &self.claim, &self.assumptions, budget).then_some(())?;
        write::counterexample(&world, &self.claim, budget)
    }
}
