//! What molecules and patterns are indexed by.
//!
//! A feature is a fact about one place in a molecule, such as "after the tag `code` comes 7". The places
//! that the program's patterns ask about form a trie, and a molecule has features only at those places.
//! One index finds the molecules for a pattern, and another the patterns for a molecule.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::molecule::{Molecule, combine};
use super::program::{Pattern, Program, Slot, Symbol};

/// A hash. A collision only adds candidates, which matching then rejects.
pub type Feature = u64;

/// Where a pattern with no constant part listens.
pub const ANYTHING: Feature = 0;

const DEEPEST_PLACE: usize = 12;

/// A larger solution has one feature in place of those of its molecules, so changing it stays cheap.
const WIDEST_DESCRIBED: usize = 64;

/// A feature that a pattern demands.
#[derive(PartialEq, Eq, Hash)]
pub struct Probe {
    /// The feature, or with `variable` the part of it that does not depend on the variable's value.
    pub feature: Feature,
    pub variable: Option<Slot>,
    /// What a molecule has instead, if the place is in a solution too wide to describe.
    pub if_wide: Option<Feature>,
}

/// What the rest of a rule says about one of its variables.
#[derive(Clone, Copy)]
pub struct Usage {
    /// Its value may be known before a pattern that holds it is matched.
    pub is_key: bool,
    /// The rule reacts only if it is an integer.
    pub is_integer: bool,
}

#[derive(Clone, Copy)]
enum Fact {
    Exists,
    Value,
    RuleName,
    IsInteger,
    IsPair,
    IsSolution,
    IsWide,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edge {
    /// The right of a pair whose left is this symbol.
    Tag(Symbol),
    Side(usize),
    Member,
}

#[derive(Default)]
struct Place {
    next: FxHashMap<Edge, usize>,
    /// By `Fact`.
    asked: [bool; 7],
}

/// The trie. Its root is a whole molecule.
pub struct Features(Vec<Place>);

impl Default for Features {
    fn default() -> Self {
        Self(vec![Place::default()])
    }
}

fn feature(place: usize, fact: Fact) -> Feature {
    combine(place as u64, fact as u64)
}

/// Where the walk of a pattern stands.
#[derive(Clone, Copy, Default)]
struct Position {
    place: usize,
    depth: usize,
    if_wide: Option<Feature>,
}

impl Features {
    pub fn probes(&mut self, pattern: &Pattern, usage: &[Usage]) -> Vec<Probe> {
        let mut probes = Vec::new();
        self.add_probes(pattern, Position::default(), usage, &mut probes);
        let kind = match pattern {
            Pattern::Variable(slot) if usage[*slot].is_integer => Some(Fact::IsInteger),
            Pattern::Pair(_) if probes.iter().all(|probe| probe.variable.is_some()) => Some(Fact::IsPair),
            _ => None,
        };
        probes.extend(kind.map(|kind| self.ask(Position::default(), kind, None)));
        probes
    }

    fn add_probes(&mut self, pattern: &Pattern, at: Position, usage: &[Usage], probes: &mut Vec<Probe>) {
        let before = probes.len();
        let nothing_fixed = |probes: &[Probe]| probes[before..].iter().all(|probe| probe.variable.is_some());
        match pattern {
            _ if at.depth > DEEPEST_PLACE => {}
            Pattern::Variable(slot) if usage[*slot].is_key => {
                probes.push(Probe { variable: Some(*slot), ..self.ask(at, Fact::Value, None) });
            }
            Pattern::Any | Pattern::Variable(_) => {}
            Pattern::Constant(value) => probes.push(self.ask(at, Fact::Value, Some(value.summary().hash))),
            Pattern::Named(name, _) => probes.push(self.ask(at, Fact::RuleName, Some(name.0.into()))),
            Pattern::Pair(sides) => {
                if let [Pattern::Constant(Molecule::Symbol(tag)), rest] = &**sides {
                    let tagged = self.follow(at, Edge::Tag(*tag));
                    self.add_probes(rest, tagged, usage, probes);
                    if nothing_fixed(probes) {
                        probes.push(self.ask(tagged, Fact::Exists, None));
                    }
                } else {
                    for (side, pattern) in sides.iter().enumerate() {
                        let side = self.follow(at, Edge::Side(side));
                        self.add_probes(pattern, side, usage, probes);
                    }
                }
            }
            Pattern::Solution(group) => {
                // One item of one level tells solutions apart well enough, and keeps their features few.
                if let (Some(first), None) = (group.items.first(), at.if_wide) {
                    let if_wide = Some(self.ask(at, Fact::IsWide, None).feature);
                    let member = Position { if_wide, ..self.follow(at, Edge::Member) };
                    self.add_probes(&first.pattern, member, usage, probes);
                }
                if nothing_fixed(probes) {
                    probes.push(self.ask(at, Fact::IsSolution, None));
                }
            }
        }
    }

    fn follow(&mut self, from: Position, edge: Edge) -> Position {
        let new = self.0.len();
        let place = *self.0[from.place].next.entry(edge).or_insert(new);
        if place == new {
            self.0.push(Place::default());
        }
        Position { place, depth: from.depth + 1, ..from }
    }

    fn ask(&mut self, at: Position, fact: Fact, value: Option<u64>) -> Probe {
        self.0[at.place].asked[fact as usize] = true;
        let feature = feature(at.place, fact);
        Probe {
            feature: value.map_or(feature, |value| combine(feature, value)),
            variable: None,
            if_wide: at.if_wide,
        }
    }
}

pub type FeatureList = SmallVec<[Feature; 8]>;

/// The distinct features of a molecule.
pub fn features_of(program: &Program, molecule: &Molecule) -> FeatureList {
    let mut found = FeatureList::new();
    describe(program, molecule, 0, &mut found);
    found.sort_unstable();
    found.dedup();
    found
}

fn describe(program: &Program, molecule: &Molecule, at: usize, found: &mut FeatureList) {
    let place = &program.features.0[at];
    let asked = |fact: Fact| place.asked[fact as usize].then(|| feature(at, fact));
    found.extend(asked(Fact::Exists));
    found.extend(asked(Fact::Value).map(|feature| combine(feature, molecule.summary().hash)));
    match molecule {
        Molecule::Integer(_) => found.extend(asked(Fact::IsInteger)),
        Molecule::Symbol(_) => {}
        Molecule::Rule(rule) => {
            let name = rule.template(program).name;
            found.extend(
                asked(Fact::RuleName).zip(name).map(|(feature, name)| combine(feature, name.0.into())),
            );
        }
        Molecule::Pair(pair) => {
            found.extend(asked(Fact::IsPair));
            let [left, right] = &pair.sides;
            let tagged = if let Molecule::Symbol(tag) = left { Some((Edge::Tag(*tag), right)) } else { None };
            for (edge, inner) in [(Edge::Side(0), left), (Edge::Side(1), right)].into_iter().chain(tagged) {
                if let Some(next) = place.next.get(&edge) {
                    describe(program, inner, *next, found);
                }
            }
        }
        Molecule::Solution(solution) => {
            found.extend(asked(Fact::IsSolution));
            if solution.len() > WIDEST_DESCRIBED {
                found.extend(asked(Fact::IsWide));
            } else if let Some(next) = place.next.get(&Edge::Member) {
                solution.molecules().for_each(|member| describe(program, member, *next, found));
            }
        }
    }
}
