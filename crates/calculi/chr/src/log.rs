//! What one run shows of itself: its steps, counted and traced, and its answer.

use std::io::Write;

use crate::Conclusion;
use crate::program::{Goal, Program, Rule};
use crate::stop::{Limit, Stop};
use crate::store::{Handle, Store};
use crate::terms::{Args, Builtin, Fault, Printer, Substitution, Supply, Term};

pub struct Log<'a> {
    program: &'a Program,
    goal_variables: Vec<(&'a str, Term)>,
    trace: Option<&'a mut dyn Write>,
    steps: u64,
    limit: u64,
}

impl<'a> Log<'a> {
    pub fn new(program: &'a Program, limit: u64, trace: Option<&'a mut dyn Write>) -> Self {
        Self { program, goal_variables: Vec::new(), trace, steps: 0, limit }
    }

    /// Makes the goal variables, and returns the query's slots.
    pub fn start(&mut self, supply: &Supply) -> Vec<Term> {
        let slots = self.program.query.fresh_slots(supply);
        self.goal_variables = self.program.query.named(&slots);
        slots
    }

    pub fn is_tracing(&self) -> bool {
        self.trace.is_some()
    }

    #[inline]
    pub fn count_step(&mut self) -> Result<(), Limit> {
        self.steps += 1;
        if self.steps > self.limit { Err(Limit::Steps(self.limit)) } else { Ok(()) }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.program.symbols, &self.goal_variables)
    }

    #[inline]
    fn step(&mut self, line: impl FnOnce(&Self) -> Result<String, Limit>) -> Result<(), Stop> {
        self.count_step()?;
        if let Some(out) = self.trace.take() {
            writeln!(out, "{}", line(self)?)?;
            self.trace = Some(out);
        }
        Ok(())
    }

    /// The Introduce step.
    #[inline]
    pub fn introduce(&mut self, store: &mut Store, predicate: usize, args: Args) -> Result<Handle, Stop> {
        self.step(|log| {
            let constraint = log.printer().call(log.program.predicates[predicate].functor, &args)?;
            Ok(format!("introduce {constraint}#{}", u64::from(store.last_id()) + 1))
        })?;
        Ok(store.introduce(predicate, args)?)
    }

    /// The Apply step, but for the history and the body.
    #[inline]
    pub fn apply(&mut self, store: &mut Store, rule: &Rule, heads: &[Handle]) -> Result<(), Stop> {
        heads[rule.kept..].iter().for_each(|head| store.remove(*head));
        self.step(|_| {
            let ids: Vec<String> = heads.iter().map(|head| head.id.to_string()).collect();
            Ok(format!("apply {} {}", rule.name, ids.join(",")))
        })
    }

    /// The Solve step. It gives the constraints to wake, or the fault that keeps the step from being taken.
    pub fn solve(
        &mut self,
        store: &mut Store,
        builtin: Builtin,
        goal: &Goal,
        args: &[Term],
    ) -> Result<Result<Solved, Fault>, Stop> {
        let solved = match builtin.solve(args) {
            Ok(bindings) => bindings.map(|bindings| Solved { woken: store.bind(&bindings), bindings }),
            Err(fault) => return Ok(Err(fault)),
        };
        self.step(|log| Ok(format!("solve {}", log.printer().call(goal.functor, args)?)))?;
        solved.map(Ok).ok_or(Stop::Failed)
    }

    pub fn answer(&self, store: &Store) -> Result<Conclusion, Stop> {
        Ok(Conclusion { text: self.printer().answer(store.contents(), "\n")?, success: true })
    }
}

pub struct Solved {
    pub bindings: Substitution,
    /// The stored constraints that contain a variable just bound, oldest first.
    pub woken: Vec<Handle>,
}
