//! Finds molecules that a rule can take, by backtracking. The pattern with the fewest candidates goes first.

use std::rc::Rc;

use fastrand::Rng;
use fopl_base::limits::grow_stack;
use smallvec::{SmallVec, smallvec};

use super::collections::{Id, scattered};
use super::evaluate::{Environment, Values, truth};
use super::features::Probe;
use super::molecule::{Molecule, Rule, combine};
use super::program::{Group, Item, Kind, Pattern, Program, Slot, Template};
use super::solution::Solution;
use crate::limit::{Fault, Limit};

/// For each item of a group, the molecule that matches it.
pub type Taken = SmallVec<[Id; 4]>;

const UNMATCHED: Id = Id::MAX;

/// The molecules with a feature, and those too wide to say.
pub type Candidates<'a> = [&'a [Id]; 2];

/// A match that meets the condition and has a well-typed body.
pub struct Match {
    pub taken: Taken,
    /// The reactants that the body takes apart with `*W`.
    pub opened: Taken,
    values: Values,
    /// The slots that still hold a whole solution, and what to remove to leave the rest.
    rests: SmallVec<[(Slot, Taken); 2]>,
}

impl Match {
    /// The body's variables. With the `opened` reactants gone from their solution, this copies nothing.
    pub fn into_values(mut self, program: &Program) -> Values {
        for (slot, taken) in &self.rests {
            if let Some(Molecule::Solution(solution)) = &mut self.values.0[*slot].0 {
                remove_all(program, solution, taken);
            }
        }
        self.values
    }
}

fn remove_all(program: &Program, solution: &mut Rc<Solution>, taken: &[Id]) {
    for id in taken {
        Rc::make_mut(solution).remove(program, *id);
    }
}

/// A group that is being matched in a solution.
struct Level<'a> {
    group: &'a Group,
    solution: &'a Solution,
    /// `None` for the rule's own solution.
    origin: Option<Origin<'a>>,
    taken: Taken,
}

#[derive(Clone, Copy)]
struct Origin<'a> {
    solution: &'a Rc<Solution>,
    /// The molecule of the rule's own solution that holds it.
    reactant: Id,
    /// Whether only pairs lie between it and the rule's own solution.
    adjacent: bool,
}

pub struct Matcher<'a> {
    program: &'a Program,
    rng: &'a mut Rng,
    rule: &'a Rc<Rule>,
    template: &'a Template,
    owner: Id,
    bound: SmallVec<[Option<&'a Molecule>; 12]>,
    /// The slots bound so far, in order, for undoing.
    trail: SmallVec<[Slot; 12]>,
    levels: SmallVec<[Level<'a>; 3]>,
    /// Whether a match was refused only because an `in` valve can fire first.
    pub postponed: bool,
    /// How many candidates the search tries for each pattern.
    pub budget: usize,
    /// Whether the budget kept it from trying some.
    pub cut_short: bool,
    /// A search for a step can skip a solution that is not yet known to be inert, since it is offered
    /// again once it is. A search that has to show that there is no step cannot.
    decides_inertness: bool,
}

type Found = Result<Option<Box<Match>>, Limit>;

impl<'a> Matcher<'a> {
    pub fn new(
        program: &'a Program,
        rng: &'a mut Rng,
        solution: &'a Solution,
        rule: &'a Rc<Rule>,
        owner: Id,
    ) -> Self {
        let template = rule.template(program);
        let mut bound = smallvec![None; template.reads.len()];
        template.captures.iter().zip(&rule.captured).for_each(|(slot, value)| bound[*slot] = Some(value));
        let (trail, levels) = Default::default();
        let mut matcher = Self {
            program,
            rng,
            rule,
            template,
            owner,
            bound,
            trail,
            levels,
            postponed: false,
            budget: usize::MAX,
            cut_short: false,
            decides_inertness: false,
        };
        matcher.open(&template.head, solution, None);
        matcher
    }

    fn open(&mut self, group: &'a Group, solution: &'a Solution, origin: Option<Origin<'a>>) {
        self.levels.push(Level { group, solution, origin, taken: smallvec![UNMATCHED; group.items.len()] });
    }

    /// Matches the remaining patterns.
    pub fn search(&mut self) -> Found {
        let Some((level, item, [listed, wide])) = self.most_selective() else { return self.finish() };
        self.cut_short |= count([listed, wide]) > self.budget;
        for place in scattered(count([listed, wide]), self.rng).take(self.budget) {
            let id = listed.get(place).unwrap_or_else(|| &wide[place - listed.len()]);
            if let Some(found) = self.search_with(level, item, *id)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Gives a molecule to one pattern of the head, and matches the others.
    pub fn search_from(&mut self, item: usize, id: Id) -> Found {
        self.search_with(0, item, id)
    }

    fn search_with(&mut self, level: usize, item: usize, id: Id) -> Found {
        let Level { group, solution, origin, ref taken } = self.levels[level];
        if taken.contains(&id) || (level == 0 && id == self.owner) {
            return Ok(None);
        }
        let (bindings, levels) = (self.trail.len(), self.levels.len());
        let reactant = origin.map_or(id, |origin| origin.reactant);
        let mut found = None;
        if self.bind(&group.items[item].pattern, &solution[id], reactant, level == 0) {
            self.levels[level].taken[item] = id;
            found = grow_stack(|| self.search())?;
            self.levels[level].taken[item] = UNMATCHED;
        }
        self.trail.drain(bindings..).for_each(|slot| self.bound[slot] = None);
        self.levels.truncate(levels);
        Ok(found)
    }

    /// Matches as far as no choice is needed, and opens a level for each `{ }`.
    fn bind(&mut self, pattern: &'a Pattern, molecule: &'a Molecule, reactant: Id, adjacent: bool) -> bool {
        match (pattern, molecule) {
            (Pattern::Any, _) => true,
            (Pattern::Variable(slot), _) => self.assign(*slot, molecule),
            (Pattern::Constant(wanted), _) => wanted == molecule,
            (Pattern::Named(name, slot), Molecule::Rule(rule)) => {
                rule.template(self.program).name == Some(*name) && self.assign(*slot, molecule)
            }
            (Pattern::Pair(patterns), Molecule::Pair(pair)) => grow_stack(|| {
                patterns
                    .iter()
                    .zip(&pair.sides)
                    .all(|(pattern, side)| self.bind(pattern, side, reactant, adjacent))
            }),
            (Pattern::Solution(group), Molecule::Solution(solution)) => {
                let spare = solution.len().checked_sub(group.items.len());
                let fits = spare.is_some_and(|spare| spare == 0 || group.rest.is_some())
                    && (solution.is_inert()
                        || (self.decides_inertness && !can_step(self.program, self.rng, solution)));
                if fits {
                    self.open(group, solution, Some(Origin { solution, reactant, adjacent }));
                }
                fits
            }
            _ => false,
        }
    }

    fn assign(&mut self, slot: Slot, molecule: &'a Molecule) -> bool {
        if let Some(earlier) = self.bound[slot] {
            return earlier == molecule;
        }
        self.bound[slot] = Some(molecule);
        self.trail.push(slot);
        true
    }

    /// The level and number of the unmatched item that has the fewest candidates.
    pub fn most_selective(&mut self) -> Option<(usize, usize, Candidates<'a>)> {
        let (mut best, mut fewest) = (None, usize::MAX);
        for level in (0..self.levels.len()).rev() {
            let Level { group, solution, .. } = self.levels[level];
            for (number, item) in group.items.iter().enumerate() {
                if self.levels[level].taken[number] != UNMATCHED {
                    continue;
                }
                let candidates = self.candidates(solution, item);
                if count(candidates) < fewest {
                    (best, fewest) = (Some((level, number, candidates)), count(candidates));
                }
                if fewest <= 1 {
                    return best;
                }
            }
        }
        best
    }

    fn candidates(&mut self, solution: &'a Solution, item: &Item) -> Candidates<'a> {
        let mut best = [solution.ids(), &[]];
        for probe in item.probes.iter().filter(|_| solution.is_indexed()) {
            if let Some(feature) = self.feature(probe) {
                let found =
                    [solution.having(feature), probe.if_wide.map_or(&[], |wide| solution.having(wide))];
                best = std::cmp::min_by_key(best, found, |candidates| count(*candidates));
            }
        }
        best
    }

    /// The feature that a probe asks for, if enough is bound to say.
    fn feature(&mut self, probe: &Probe) -> Option<u64> {
        let Some(slot) = probe.variable else { return Some(probe.feature) };
        let value = self.bound[slot].cloned().or_else(|| {
            let mut equations = self.template.equations.iter().filter(|(equated, _)| *equated == slot);
            equations.find_map(|(_, value)| value.evaluate(self.program, self).ok())
        })?;
        Some(combine(probe.feature, value.summary().hash))
    }

    /// With every pattern matched, checks what else a reaction needs.
    fn finish(&mut self) -> Found {
        let (program, template) = (self.program, self.template);
        if let Some(condition) = &template.condition
            && Fault::sift(condition.evaluate(program, self).and_then(|value| truth(&value)))? != Some(true)
        {
            return Ok(None);
        }
        if !self.repeated_rests_agree() {
            return Ok(None);
        }
        let mut values = Values(template.reads.iter().map(|reads| (None, *reads)).collect());
        for (slot, operation) in &template.operations {
            let Some(value) = Fault::sift(operation.evaluate(program, self))? else { return Ok(None) };
            values.0[*slot].0 = Some(value);
        }
        if template.kind == Kind::Gamma && self.a_valve_comes_first()? {
            self.postponed = true;
            return Ok(None);
        }
        Ok(Some(Box::new(self.conclude(values))))
    }

    fn conclude(&self, mut values: Values) -> Match {
        let (mut rests, mut opened) = (SmallVec::new(), Taken::new());
        for (slot, (value, _)) in values.0.iter_mut().enumerate() {
            if value.is_some() || self.template.reads[slot] == 0 {
                continue;
            }
            *value = self.plain_value(slot).or_else(|| {
                let (level, origin) = self.rest_level(slot)?;
                rests.push((slot, level.taken.clone()));
                opened.push(origin.reactant);
                Some(Molecule::Solution(origin.solution.clone()))
            });
        }
        Match { taken: self.levels[0].taken.clone(), opened, values, rests }
    }

    fn plain_value(&self, slot: Slot) -> Option<Molecule> {
        let itself = || (self.template.itself == Some(slot)).then(|| Molecule::Rule(self.rule.clone()));
        self.bound[slot].cloned().or_else(itself)
    }

    fn rest_level(&self, slot: Slot) -> Option<(&Level<'a>, Origin<'a>)> {
        let level = self.levels.iter().find(|level| level.group.rest == Some(slot))?;
        Some((level, level.origin?))
    }

    /// A copy of the molecules that a level leaves over, once it is fully matched.
    fn rest(&self, level: &Level) -> Option<Molecule> {
        let mut rest = level.origin.filter(|_| !level.taken.contains(&UNMATCHED))?.solution.clone();
        remove_all(self.program, &mut rest, &level.taken);
        Some(Molecule::Solution(rest))
    }

    fn repeated_rests_agree(&self) -> bool {
        self.levels.iter().all(|level| match level.group.rest.and_then(|slot| self.rest_level(slot)) {
            Some((first, _)) => std::ptr::eq(first, level) || self.rest(first) == self.rest(level),
            None => true,
        })
    }

    /// Whether an `in` valve of an opened solution can fire. Deeper ones cannot, as they are in inert solutions.
    fn a_valve_comes_first(&mut self) -> Result<bool, Limit> {
        for origin in self.levels.iter().filter_map(|level| level.origin).filter(|origin| origin.adjacent) {
            for (_, valve) in origin.solution.valves() {
                if can_fire(self.program, self.rng, self.levels[0].solution, valve, origin.reactant)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

fn can_fire(
    program: &Program,
    rng: &mut Rng,
    solution: &Solution,
    rule: &Rc<Rule>,
    owner: Id,
) -> Result<bool, Limit> {
    let mut matcher =
        Matcher { decides_inertness: true, ..Matcher::new(program, rng, solution, rule, owner) };
    Ok(matcher.search()?.is_some())
}

/// Decides by a full search whether a step is possible in a solution, at any depth.
fn can_step(program: &Program, rng: &mut Rng, outermost: &Solution) -> bool {
    let (mut solutions, mut molecules) = (vec![outermost], Vec::new());
    while let Some(solution) = solutions.pop() {
        let reactors = solution
            .reactors()
            .into_iter()
            .flat_map(|found| found.pool.ids().iter().map(|id| &found.pool[*id]));
        for reactor in reactors {
            if can_fire(program, rng, solution, &reactor.rule, reactor.owner).unwrap_or(true) {
                return true;
            }
        }
        molecules.extend(solution.molecules());
        while let Some(molecule) = molecules.pop() {
            match molecule {
                Molecule::Solution(inner) if molecule.summary().busy => solutions.push(inner),
                Molecule::Pair(pair) if molecule.summary().busy => molecules.extend(&pair.sides),
                _ => {}
            }
        }
    }
    false
}

fn count([listed, wide]: Candidates) -> usize {
    listed.len() + wide.len()
}

impl Environment for Matcher<'_> {
    #[inline]
    fn read(&mut self, slot: Slot) -> Option<Molecule> {
        self.plain_value(slot).or_else(|| self.rest(self.rest_level(slot)?.0))
    }
}
