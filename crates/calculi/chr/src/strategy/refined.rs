//! The default strategy, which is SWI-Prolog's: the refined operational semantics of Duck, Stuckey,
//! García de la Banda and Holzbaur (ICLP 2004).

use crate::Conclusion;
use crate::log::Log;
use crate::pattern::build_all;
use crate::program::{Goal, GoalKind, Occurrence, Program};
use crate::search::{Matcher, Order, Search, Semantics};
use crate::stop::Stop;
use crate::store::{Handle, Handles, Store};
use crate::terms::{Supply, Term};

/// Work that waits for what is above it on the stack.
enum Task<'p> {
    /// The rest of a body, whose slots start at `base`.
    Goals { goals: &'p [Goal], base: usize },
    /// A constraint that goes on at one of its occurrences, after the partners that it last fired with.
    Activate { active: Handle, occurrence: usize, after: Handles },
}

struct Machine<'p> {
    program: &'p Program,
    log: Log<'p>,
    store: Store<'p>,
    supply: Supply,
    matcher: Matcher,
    tasks: Vec<Task<'p>>,
    /// The slots of the unfinished bodies, innermost last.
    slots: Vec<Term>,
}

pub fn answer<'p>(program: &'p Program, mut log: Log<'p>) -> Result<Conclusion, Stop> {
    let supply = Supply::starting_at(0);
    let mut machine = Machine {
        program,
        slots: log.start(&supply),
        log,
        store: Store::new(program),
        supply,
        matcher: Matcher::new(program, Semantics::Refined),
        tasks: vec![Task::Goals { goals: &program.query.goals, base: 0 }],
    };
    while let Some(task) = machine.tasks.pop() {
        match task {
            Task::Goals { goals, base } => machine.run_goals(goals, base)?,
            Task::Activate { active, occurrence, after } => machine.activate(active, occurrence, &after)?,
        }
    }
    machine.log.answer(&machine.store)
}

impl<'p> Machine<'p> {
    /// Runs goals until one makes a constraint active.
    fn run_goals(&mut self, mut goals: &'p [Goal], base: usize) -> Result<(), Stop> {
        while let [goal, rest @ ..] = goals {
            goals = rest;
            let slots = &mut self.slots[base..];
            match goal.kind {
                GoalKind::Constraint(predicate) => {
                    let args = build_all(&goal.args, slots, &self.supply);
                    let active = self.log.introduce(&mut self.store, predicate, args)?;
                    self.suspend(goals, base);
                    return self.activate(active, 0, &[]);
                }
                GoalKind::Builtin(_) if !self.log.is_tracing() && goal.shortcut(slots) == Some(true) => {
                    self.log.count_step()?;
                }
                GoalKind::Builtin(builtin) => {
                    let args = build_all(&goal.args, slots, &self.supply);
                    let solved = self.log.solve(&mut self.store, builtin, goal, &args)?;
                    let woken = solved.map_err(|fault| Stop::fault(fault, goal, &args))?.woken;
                    if !woken.is_empty() {
                        self.suspend(goals, base);
                        let wake = |active| Task::Activate { active, occurrence: 0, after: Handles::new() };
                        self.tasks.extend(woken.into_iter().rev().map(wake));
                        return Ok(());
                    }
                }
            }
        }
        self.suspend(goals, base);
        Ok(())
    }

    /// Puts the rest of a body aside. A finished body leaves nothing, so a loop runs in constant space.
    #[inline]
    fn suspend(&mut self, goals: &'p [Goal], base: usize) {
        if goals.is_empty() {
            self.slots.truncate(base);
        } else {
            self.tasks.push(Task::Goals { goals, base });
        }
    }

    /// Tries a constraint's occurrences until a rule fires.
    fn activate(&mut self, active: Handle, first: usize, mut after: &[Handle]) -> Result<(), Stop> {
        let Some(constraint) = self.store.get(active) else { return Ok(()) };
        let program = self.program;
        let occurrences = &program.predicates[constraint.predicate].occurrences;
        for (number, occurrence) in occurrences.iter().enumerate().skip(first) {
            let search = Search { program, store: &self.store, supply: &self.supply, occurrence, active };
            if self.matcher.find(&search, Order::After(std::mem::take(&mut after)))? {
                return self.fire(active, number, occurrence);
            }
        }
        self.store.file(active);
        Ok(())
    }

    fn fire(&mut self, active: Handle, number: usize, occurrence: &Occurrence) -> Result<(), Stop> {
        let rule = &self.program.rules[occurrence.rule];
        // Most constraints are removed by the first rule that they fire, and are never filed.
        if occurrence.head < rule.kept {
            self.store.file(active);
            let after = Handles::from_slice(&self.matcher.partners);
            self.tasks.push(Task::Activate {
                active,
                occurrence: number + usize::from(after.is_empty()),
                after,
            });
        }
        if rule.propagates() && self.matcher.needs_history(&self.store) {
            self.store.record(occurrence.rule, &self.matcher.heads);
        }
        self.log.apply(&mut self.store, rule, &self.matcher.heads)?;
        self.tasks.push(Task::Goals { goals: &rule.body, base: self.slots.len() });
        self.slots.extend(
            self.matcher.slots[..rule.slots].iter_mut().map(|slot| std::mem::replace(slot, Term::NIL)),
        );
        Ok(())
    }
}
