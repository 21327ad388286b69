//! Molecules. They are values: parts are shared, and copied only when a shared part has to change.

use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use fopl_base::limits::grow_stack;
use rustc_hash::FxBuildHasher;

use super::collections::Id;
use super::program::{Program, Symbol, Template};
use super::solution::Solution;
use crate::integer::Integer;

#[derive(Clone)]
pub enum Molecule {
    Integer(Integer),
    Symbol(Symbol),
    Pair(Rc<Pair>),
    Solution(Rc<Solution>),
    Rule(Rc<Rule>),
}

#[derive(Clone)]
pub struct Pair {
    pub sides: [Molecule; 2],
    summary: Summary,
}

/// A template, with the values of the enclosing rules' variables.
pub struct Rule {
    template: usize,
    pub captured: Vec<Molecule>,
    summary: Summary,
}

/// What is known of a molecule without looking inside it.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub hash: u64,
    pub size: u64,
    /// Whether it holds a solution that is not known to be inert.
    pub busy: bool,
    /// Whether it holds a solution with an `in` valve.
    pub valved: bool,
}

/// An `in` valve: the sides of the pairs that lead to its solution, and its id there.
#[derive(Clone, PartialEq)]
pub struct Inlet {
    pub path: Vec<usize>,
    pub valve: Id,
}

/// Combines two hashes, in order.
pub fn combine(first: u64, second: u64) -> u64 {
    let scramble = |x: u64| (x ^ (x >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = scramble(scramble(scramble(first.wrapping_add(1)) ^ second));
    mixed ^ (mixed >> 29)
}

impl Pair {
    fn summarize([left, right]: &[Molecule; 2]) -> Summary {
        let (left, right) = (left.summary(), right.summary());
        Summary {
            hash: combine(left.hash, right.hash),
            size: left.size.saturating_add(right.size),
            busy: left.busy || right.busy,
            valved: left.valved || right.valved,
        }
    }
}

impl Rule {
    pub fn template<'p>(&self, program: &'p Program) -> &'p Template {
        &program.templates[self.template]
    }
}

impl Molecule {
    pub fn truth(value: bool) -> Self {
        Self::Symbol(if value { Symbol::TRUE } else { Symbol::FALSE })
    }

    pub fn pair(sides: [Molecule; 2]) -> Self {
        Self::Pair(Rc::new(Pair { summary: Pair::summarize(&sides), sides }))
    }

    pub fn rule(template: usize, captured: Vec<Molecule>) -> Self {
        let mut summary = Summary { hash: combine(2, template as u64), size: 1, ..Summary::default() };
        for value in captured.iter().map(Molecule::summary) {
            summary.hash = combine(summary.hash, value.hash);
            summary.size = summary.size.saturating_add(value.size);
        }
        Self::Rule(Rc::new(Rule { template, captured, summary }))
    }

    #[inline]
    pub fn summary(&self) -> Summary {
        let atom = |hash, size| Summary { hash, size, ..Summary::default() };
        match self {
            Self::Integer(value) => atom(combine(0, FxBuildHasher.hash_one(value)), value.words()),
            Self::Symbol(symbol) => atom(combine(1, symbol.0.into()), 1),
            Self::Pair(pair) => pair.summary,
            Self::Solution(solution) => solution.summary(),
            Self::Rule(rule) => rule.summary,
        }
    }

    /// Changes a solution inside pairs. At each pair, `side` says which way it lies.
    pub fn change_solution<R>(
        &mut self,
        side: &mut impl FnMut(&Pair) -> usize,
        change: impl FnOnce(&mut Solution) -> R,
    ) -> R {
        match self {
            Self::Solution(solution) => change(Rc::make_mut(solution)),
            Self::Pair(pair) => {
                let pair = Rc::make_mut(pair);
                let inner = side(pair);
                let result = grow_stack(|| pair.sides[inner].change_solution(side, change));
                pair.summary = Pair::summarize(&pair.sides);
                result
            }
            _ => unreachable!("summaries and inlets lead only to solutions"),
        }
    }

    /// The `in` valves that draw from the solution that this molecule is in.
    pub fn inlets(&self) -> Vec<(Inlet, Rc<Rule>)> {
        let mut found = Vec::new();
        self.collect_inlets(&mut Vec::new(), &mut found);
        found
    }

    fn collect_inlets(&self, path: &mut Vec<usize>, found: &mut Vec<(Inlet, Rc<Rule>)>) {
        match self {
            Self::Solution(solution) => {
                found.extend(
                    solution
                        .valves()
                        .map(|(valve, rule)| (Inlet { path: path.clone(), valve }, rule.clone())),
                );
            }
            Self::Pair(pair) if pair.summary.valved => {
                for (side, inner) in pair.sides.iter().enumerate() {
                    path.push(side);
                    grow_stack(|| inner.collect_inlets(path, found));
                    path.pop();
                }
            }
            _ => {}
        }
    }
}

impl PartialEq for Molecule {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let alike =
            |inside: &dyn Fn() -> bool| self.summary().hash == other.summary().hash && grow_stack(inside);
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Symbol(a), Self::Symbol(b)) => a == b,
            (Self::Pair(a), Self::Pair(b)) => Rc::ptr_eq(a, b) || alike(&|| a.sides == b.sides),
            (Self::Solution(a), Self::Solution(b)) => Rc::ptr_eq(a, b) || alike(&|| a.same_molecules(b)),
            (Self::Rule(a), Self::Rule(b)) => {
                Rc::ptr_eq(a, b) || alike(&|| a.template == b.template && a.captured == b.captured)
            }
            _ => false,
        }
    }
}

impl Eq for Molecule {}

impl Hash for Molecule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.summary().hash);
    }
}

// A run can build molecules that are far deeper than the stack.
impl Drop for Pair {
    fn drop(&mut self) {
        grow_stack(|| self.sides = [Molecule::truth(false), Molecule::truth(false)]);
    }
}

impl Drop for Rule {
    fn drop(&mut self) {
        grow_stack(|| self.captured.clear());
    }
}
