//! Takes random steps, at any depth, until the outermost solution is inert.

use std::io::Write;

use fastrand::Rng;
use fopl_base::limits::{DEPTH, grow_stack};
use smallvec::SmallVec;

use super::collections::{Id, choose, scattered};
use super::evaluate::evaluate_all;
use super::features::{ANYTHING, features_of};
use super::matcher::{Match, Matcher, Taken};
use super::molecule::{Molecule, Pair};
use super::print::Printer;
use super::program::{Expr, Kind, Program};
use super::reactors::{Reactor, Work};
use super::solution::Solution;
use crate::limit::{Fault, Limit, MAX_SIZE, Steps, Stop};

const BUDGET_GROWTH: usize = 8;

pub fn settle(
    program: &Program,
    solution: &mut Solution,
    seed: u64,
    limit: u64,
    trace: Option<&mut dyn Write>,
) -> Result<(), Stop> {
    let mut engine =
        Engine { program, rng: Rng::with_seed(seed), steps: Steps::up_to(limit), trace, depth: 0 };
    while engine.step(solution)?.is_some() {
        if solution.summary().size > MAX_SIZE {
            return Err(Limit::Size.into());
        }
    }
    Ok(())
}

struct Engine<'p, 'out> {
    program: &'p Program,
    rng: Rng,
    steps: Steps,
    trace: Option<&'out mut dyn Write>,
    /// How many solutions enclose the one that is taking a step.
    depth: usize,
}

/// What a step sends to the enclosing solution.
type Expelled = Vec<Molecule>;

/// What came of one piece of work on the agenda.
enum Lead {
    Match(Id, Box<Match>),
    /// It stays on the agenda, as it may react once a valve has had its turn.
    Postponed,
    Nothing,
}

impl Engine<'_, '_> {
    /// Takes one step in a solution, or finds that it is inert.
    fn step(&mut self, solution: &mut Solution) -> Result<Option<Expelled>, Stop> {
        while !solution.is_inert() {
            let agenda = solution.reactors_mut().agenda();
            let place = choose(agenda.len(), &mut self.rng);
            let (work, id) = agenda[place];
            let lead = match work {
                Work::Offer => self.offer(solution, id)?,
                Work::Feed => self.feed(solution, id)?,
                Work::Enter if !solution.get(id).is_some_and(|member| member.summary().busy) => Lead::Nothing,
                Work::Enter if self.enter(solution, id)? => return Ok(Some(Expelled::new())),
                Work::Enter => continue,
            };
            match lead {
                Lead::Match(reactor, found) => return self.fire(solution, reactor, *found).map(Some),
                Lead::Postponed => {}
                Lead::Nothing => solution.reactors_mut().finish(place),
            }
        }
        Ok(None)
    }

    /// Tries one of the busy solutions in a molecule, and says whether it took a step.
    fn enter(&mut self, solution: &mut Solution, id: Id) -> Result<bool, Stop> {
        self.depth += 1;
        if self.depth > DEPTH {
            return Err(Limit::Nesting.into());
        }
        let mut coin = self.rng.fork();
        let mut busy_side = |pair: &Pair| match pair.sides.each_ref().map(|side| side.summary().busy) {
            [true, true] => usize::from(coin.bool()),
            [_, right] => usize::from(right),
        };
        let program = self.program;
        let step = |inner: &mut Solution| grow_stack(|| self.step(inner));
        let expelled = solution.update(program, id, |member| member.change_solution(&mut busy_side, step))?;
        self.depth -= 1;
        let stepped = expelled.is_some();
        expelled.into_iter().flatten().for_each(|molecule| solution.insert(program, molecule));
        Ok(stepped)
    }

    /// A search for a reactor's molecules, unless it has gone or is an `out` with nowhere to send them.
    fn matcher<'a>(&'a mut self, solution: &'a Solution, reactor: Id) -> Option<Matcher<'a>> {
        let Reactor { rule, owner, .. } = solution.reactors()?.pool.get(reactor)?;
        let sealed = self.depth == 0 && rule.template(self.program).kind == Kind::Out;
        (!sealed).then(|| Matcher::new(self.program, &mut self.rng, solution, rule, *owner))
    }

    /// Looks for a reaction that takes this molecule.
    fn offer(&mut self, solution: &Solution, id: Id) -> Result<Lead, Limit> {
        let (Some(molecule), Some(reactors)) = (solution.get(id), solution.reactors()) else {
            return Ok(Lead::Nothing);
        };
        let features = features_of(self.program, molecule).into_iter().chain([ANYTHING]);
        let audiences: SmallVec<[_; 4]> = features
            .map(|feature| reactors.listeners.get(feature))
            .filter(|audience| !audience.is_empty())
            .collect();
        // The searches get growing budgets, so that a hopeless one does not hold up an easy one.
        let (mut lead, mut budget, mut unfinished) = (Lead::Nothing, 1, true);
        while std::mem::take(&mut unfinished) {
            for audience in scattered(audiences.len(), &mut self.rng).map(|place| audiences[place]) {
                for (reactor, item) in scattered(audience.len(), &mut self.rng).map(|place| audience[place]) {
                    let Some(mut matcher) = self.matcher(solution, reactor) else { continue };
                    if budget < solution.len() / BUDGET_GROWTH.pow(2) {
                        matcher.budget = budget;
                    }
                    match matcher.search_from(item as usize, id)? {
                        Some(found) => return Ok(Lead::Match(reactor, found)),
                        None if matcher.postponed => lead = Lead::Postponed,
                        None => unfinished |= matcher.cut_short,
                    }
                }
            }
            budget *= BUDGET_GROWTH;
        }
        Ok(lead)
    }

    /// Looks for a reaction of a rule that has just arrived.
    fn feed(&mut self, solution: &mut Solution, reactor: Id) -> Result<Lead, Limit> {
        let program = self.program;
        let Some(mut matcher) = self.matcher(solution, reactor) else { return Ok(Lead::Nothing) };
        let template = solution.reactors().map(|reactors| reactors.pool[reactor].rule.template(program));
        if template.is_some_and(|template| !template.persistent && template.itself.is_none()) {
            return Ok(match matcher.search()? {
                Some(found) => Lead::Match(reactor, found),
                None if matcher.postponed => Lead::Postponed,
                None => Lead::Nothing,
            });
        }
        // A rule that stays would search the whole solution again after each reaction. Every reaction
        // takes one of these candidates, so they go on the agenda in its place.
        let candidates =
            matcher.most_selective().map(|(.., candidates)| candidates.concat()).unwrap_or_default();
        drop(matcher);
        candidates.into_iter().for_each(|id| solution.reactors_mut().schedule(Work::Offer, id));
        Ok(Lead::Nothing)
    }

    fn fire(&mut self, solution: &mut Solution, reactor: Id, found: Match) -> Result<Expelled, Stop> {
        self.steps.take()?;
        let program = self.program;
        let Reactor { rule, owner, inlet, .. } = &solution.reactors_mut().pool[reactor];
        let (template, owner, inlet) = (rule.template(program), *owner, inlet.clone());
        if let Some(out) = &mut self.trace {
            let mut printer = Printer::new(program);
            let taken = found
                .taken
                .iter()
                .map(|id| printer.molecule(&solution[*id]))
                .collect::<Result<Vec<_>, _>>()?;
            write!(out, "{} {}", printer.rule(template), taken.join(", "))?;
        }
        let mut expelled = Expelled::new();
        if template.kind == Kind::Gamma {
            self.react(solution, &template.body, (!template.persistent).then_some(owner), found)?;
        } else {
            let moved: Vec<_> = found.taken.iter().map(|id| solution.remove(program, *id)).collect();
            match inlet {
                Some(inlet) => solution.update(program, owner, |member| {
                    let mut path = inlet.path.iter().copied();
                    member.change_solution(&mut |_| path.next().unwrap_or(0), |inner| {
                        if !template.persistent {
                            inner.remove(program, inlet.valve);
                        }
                        moved.into_iter().for_each(|molecule| inner.insert(program, molecule));
                    });
                }),
                None if template.persistent => expelled = moved,
                None => {
                    solution.remove(program, owner);
                    expelled = moved;
                }
            }
        }
        if let Some(out) = &mut self.trace {
            writeln!(out)?;
        }
        Ok(expelled)
    }

    /// Replaces the reactants, and the rule if it is `spent`, by the body.
    fn react(
        &mut self,
        solution: &mut Solution,
        body: &[Expr],
        spent: Option<Id>,
        found: Match,
    ) -> Result<(), Stop> {
        let program = self.program;
        let (opened, mut whole): (Taken, Taken) =
            found.taken.iter().copied().partition(|id| found.opened.contains(id));
        opened.into_iter().for_each(|id| drop(solution.remove(program, id)));
        whole.extend(spent);
        let mut products = SmallVec::<[Molecule; 4]>::new();
        Fault::sift(evaluate_all(body, program, &mut found.into_values(program), |product| {
            products.push(product)
        }))?;
        if let Some(out) = &mut self.trace {
            let mut printer = Printer::new(program);
            write!(out, " ->")?;
            for (place, product) in products.iter().enumerate() {
                write!(out, "{} {}", if place == 0 { "" } else { "," }, printer.molecule(product)?)?;
            }
        }
        // A reactant that comes back stays where it is, so what is known of it need not be found again.
        products.retain(|product| match whole.iter().position(|id| solution[*id] == *product) {
            Some(place) => {
                whole.swap_remove(place);
                false
            }
            None => true,
        });
        whole.into_iter().for_each(|id| drop(solution.remove(program, id)));
        products.into_iter().for_each(|product| solution.insert(program, product));
        Ok(())
    }
}
