//! Random steps of the standard semantics, for `--seed`.
//!
//! Every rule instance that can fire has a constraint on the agenda: a constraint joins it when it is
//! introduced or woken, and leaves only when it is in no such instance. So a step needs no full scan.

use std::collections::BTreeMap;

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::Conclusion;
use crate::log::Log;
use crate::pattern::build_all;
use crate::program::{Goal, GoalKind, Program};
use crate::search::{Matcher, Order, Search, Semantics};
use crate::stop::Stop;
use crate::store::{Handle, Store};
use crate::terms::{Args, Fault, Supply, Term};

type Pending<'p> = (&'p Goal, Args);

struct Machine<'p> {
    program: &'p Program,
    log: Log<'p>,
    store: Store<'p>,
    supply: Supply,
    matcher: Matcher,
    rng: Rng,
    goals: Vec<Pending<'p>>,
    /// Arithmetic that waits, by the id of the variable that it waits for.
    waiting: BTreeMap<u64, Vec<Pending<'p>>>,
    agenda: IndexSet<Handle, FxBuildHasher>,
}

pub fn answer<'p>(program: &'p Program, mut log: Log<'p>, seed: u64) -> Result<Conclusion, Stop> {
    let supply = Supply::starting_at(0);
    let mut machine = Machine {
        program,
        goals: instantiate(&program.query.goals, &mut log.start(&supply), &supply).collect(),
        log,
        store: Store::new(program),
        supply,
        matcher: Matcher::new(program, Semantics::Standard),
        rng: Rng::with_seed(seed),
        waiting: BTreeMap::new(),
        agenda: IndexSet::default(),
    };
    while let choices @ 1.. = machine.goals.len() + machine.agenda.len() {
        let choice = machine.rng.u64(..choices as u64) as usize;
        match choice.checked_sub(machine.goals.len()) {
            None => machine.take_goal(choice)?,
            Some(place) => machine.try_rules(place)?,
        }
    }
    // The newest wait is usually for the result of an older one, so the oldest is the cause.
    for (goal, args) in machine.waiting.values().flatten() {
        if let GoalKind::Builtin(builtin) = goal.kind {
            builtin.solve(args).map_err(|fault| Stop::fault(fault, goal, args))?;
        }
    }
    machine.log.answer(&machine.store)
}

pub fn instantiate<'p>(
    goals: &'p [Goal],
    slots: &mut [Term],
    supply: &Supply,
) -> impl Iterator<Item = Pending<'p>> {
    goals.iter().map(move |goal| (goal, build_all(&goal.args, slots, supply)))
}

impl Machine<'_> {
    fn take_goal(&mut self, place: usize) -> Result<(), Stop> {
        let (goal, args) = self.goals.swap_remove(place);
        match goal.kind {
            GoalKind::Constraint(predicate) => {
                let handle = self.log.introduce(&mut self.store, predicate, args)?;
                self.store.file(handle);
                self.agenda.insert(handle);
            }
            GoalKind::Builtin(builtin) => match self.log.solve(&mut self.store, builtin, goal, &args)? {
                Ok(solved) => {
                    let freed =
                        solved.bindings.variables().filter_map(|variable| self.waiting.remove(&variable.id));
                    self.goals.extend(freed.flatten());
                    self.agenda.extend(solved.woken);
                }
                Err(Fault::Unbound(variable)) => {
                    self.waiting.entry(variable.id).or_default().push((goal, args))
                }
                Err(fault) => return Err(Stop::fault(fault, goal, &args)),
            },
        }
        Ok(())
    }

    /// Fires a rule on a constraint of the agenda, or takes it off.
    fn try_rules(&mut self, place: usize) -> Result<(), Stop> {
        let (program, active) = (self.program, self.agenda[place]);
        let predicate = self.store.get(active).map(|constraint| &program.predicates[constraint.predicate]);
        let occurrences = predicate.map_or(&[][..], |predicate| &predicate.occurrences);
        let (last, first) = occurrences.split_at(self.rng.u32(..occurrences.len().max(1) as u32) as usize);
        for occurrence in first.iter().chain(last) {
            let search = Search { program, store: &self.store, supply: &self.supply, occurrence, active };
            if self.matcher.find(&search, Order::Random(&mut self.rng))? {
                let rule = &program.rules[occurrence.rule];
                if rule.propagates() {
                    self.store.record(occurrence.rule, &self.matcher.heads);
                }
                self.goals.extend(instantiate(&rule.body, &mut self.matcher.slots, &self.supply));
                return self.log.apply(&mut self.store, rule, &self.matcher.heads);
            }
        }
        self.agenda.swap_remove_index(place);
        Ok(())
    }
}
