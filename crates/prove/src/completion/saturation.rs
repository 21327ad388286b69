//! The given-clause loop, in the manner of Waldmeister and Twee: only active equations simplify and overlap, and a
//! passive one is stored as the overlap that makes it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::chain::{Chain, Equation, Link, Origin};
use super::flat::{Cell, Flat, Unifier, VARIABLE_LIMIT, renumbered, variables};
use super::order::Variables;
use super::overlap::{Overlap, Pair};
use super::redundancy::is_rearrangement;
use super::rules::{Rule, Rules, subsumes};
use super::signature::Signature;

/// Past this many passive equations, the worse half is forgotten.
const PASSIVE_LIMIT: usize = 1 << 22;
/// Index nodes that take about a microsecond.
const WORK_PER_STEP: u64 = 64;
/// Twee's weights: a general equation is worth more, and the larger side matters most.
const VARIABLE_WEIGHT: u32 = 6;
const SYMBOL_WEIGHT: u32 = 7;
const LARGER_SIDE_FACTOR: u32 = 4;

pub struct Saturation {
    pub rules: Rules,
    pub equations: Vec<Equation>,
    /// The rules that are not retired, and whether each takes part in overlaps.
    active: Vec<(usize, bool)>,
    /// Given equations, and those that a newer one has simplified.
    urgent: VecDeque<usize>,
    /// By score, then by age.
    passive: BinaryHeap<Reverse<(u32, u32, Overlap)>>,
    associative_commutative: Vec<Cell>,
    /// From each side of the goal to its normal form.
    pub goal: [Chain; 2],
    pair: Pair,
}

impl Saturation {
    pub fn new(signature: Signature, equations: Vec<Equation>, goal: [Flat; 2]) -> Self {
        Self {
            rules: Rules::new(signature),
            urgent: (0..equations.len()).collect(),
            equations,
            active: Vec::new(),
            passive: BinaryHeap::new(),
            associative_commutative: Vec::new(),
            goal: goal.map(Chain::new),
            pair: Pair::default(),
        }
    }

    pub fn is_proved(&self) -> bool {
        self.goal[0].last() == self.goal[1].last()
    }

    pub fn is_saturated(&self) -> bool {
        self.urgent.is_empty() && self.passive.is_empty()
    }

    /// Takes up one more equation, and gives the steps that it cost.
    pub fn advance(&mut self) -> u64 {
        if let Some(mut chain) = self.select() {
            self.rules.normalize_chain(&mut chain);
            if !self.is_trivial(chain.first(), chain.last()) {
                self.activate(chain);
            }
        }
        1 + self.rules.work.take() / WORK_PER_STEP
    }

    fn select(&mut self) -> Option<Chain> {
        if let Some(equation) = self.urgent.pop_front() {
            let [left, right] = self.equations[equation].sides.clone();
            let mut chain = Chain::new(left);
            chain.push(Link { equation, reversed: false, position: 0 }, right);
            return Some(chain);
        }
        let Reverse((_, _, overlap)) = self.passive.pop()?;
        // What a retired rule gave, the equation that replaces it gives again.
        if [overlap.outer, overlap.inner].iter().any(|&rule| self.rules.all[rule as usize].retired) {
            return None;
        }
        self.pair.compute(&self.rules, overlap, &mut Unifier::new())?;
        Some(self.pair.chain(&self.rules, overlap))
    }

    fn is_trivial(&self, a: &[Cell], b: &[Cell]) -> bool {
        a == b || self.rules.bridge(a, b).is_some() || is_rearrangement(a, b, &self.associative_commutative)
    }

    fn activate(&mut self, chain: Chain) {
        let (a, b) = (chain.first(), chain.last());
        if (variables(a) | variables(b)).count_ones() as usize > VARIABLE_LIMIT {
            return;
        }
        let (equation, fertile) = (self.equations.len(), !self.rules.is_ground_joinable(a, b));
        let directions = [renumbered(a, b), renumbered(b, a)];
        self.equations.push(Equation { sides: directions[0].clone(), origin: Origin::Derived(chain) });
        let (old, symmetric) = (self.active.len(), directions[0] == directions[1]);
        for ([left, right], reversed) in directions.into_iter().zip([false, true]) {
            let greater = |a, b| self.rules.signature.is_greater(a, b, Variables::Arbitrary);
            if !(greater(&right, &left) || (reversed && symmetric)) {
                let oriented = greater(&left, &right);
                let rule =
                    self.rules.insert(Rule { left, right, equation, reversed, oriented, retired: false });
                self.active.push((rule, fertile));
            }
        }
        self.pursue_goal();
        if self.is_proved() {
            return;
        }
        let added = self.active.len() - old;
        self.simplify_older(old);
        let operations = self.rules.signature.binary_operations();
        let new = operations.filter(|op| !self.associative_commutative.contains(op));
        let new: Vec<Cell> = new.filter(|&op| self.rules.is_associative_commutative(op)).collect();
        self.associative_commutative.extend(new);
        if fertile {
            (self.active.len() - added..self.active.len()).for_each(|newest| self.add_overlaps(newest));
        }
    }

    fn pursue_goal(&mut self) {
        self.goal.iter_mut().for_each(|side| self.rules.normalize_end(side));
        let [left, right] = &mut self.goal;
        if let Some(link) = self.rules.bridge(left.last(), right.last()) {
            left.push(link, right.last().to_vec());
        }
    }

    /// Retires those of the first `old` active rules that the others simplify.
    fn simplify_older(&mut self, old: usize) {
        let queued = self.urgent.len();
        for &(number, _) in &self.active[..old] {
            let Rule { left, right, equation, .. } = &self.rules.all[number];
            let simplified = self.active[old..].iter().map(|&(new, _)| &self.rules.all[new]).any(|new| {
                [left, right].iter().any(|side| self.rules.applies(new, side, &mut self.pair.scratch))
                    || (!new.oriented && subsumes(&new.left, &new.right, left, right))
            });
            if simplified && self.urgent.back() != Some(equation) {
                self.urgent.push_back(*equation);
            }
        }
        if self.urgent.len() > queued {
            let is_queued = |equation| self.urgent.range(queued..).any(|&other| other == equation);
            let retired: Vec<_> =
                self.active.extract_if(.., |(rule, _)| is_queued(self.rules.all[*rule].equation)).collect();
            retired.into_iter().for_each(|(rule, _)| self.rules.retire(rule));
        }
    }

    /// Overlaps an active rule with itself and with those before it.
    fn add_overlaps(&mut self, newest: usize) {
        let (mut pair, mut unifier) = (std::mem::take(&mut self.pair), Unifier::new());
        let new = self.active[newest].0;
        for &(other, _) in self.active[..=newest].iter().filter(|(_, fertile)| *fertile) {
            // The two ways to overlap at the top give one pair.
            for (outer, inner, first) in
                [(new, other, 0), (other, new, 1)].into_iter().take(1 + usize::from(other != new))
            {
                let (left, head) = (&self.rules.all[outer].left, self.rules.all[inner].left[0]);
                for position in (first..left.len()).filter(|&at| !left[at].is_variable()) {
                    let overlap =
                        Overlap { outer: outer as u32, inner: inner as u32, position: position as u32 };
                    if head.is_variable() || head.has_head_of(left[position]) {
                        self.rules.work.set(self.rules.work.get() + 24);
                        let score = pair
                            .compute(&self.rules, overlap, &mut unifier)
                            .and_then(|()| self.assess(&mut pair));
                        self.passive.extend(score.map(|score| Reverse((score, new as u32, overlap))));
                    }
                }
            }
        }
        self.pair = pair;
        if self.passive.len() > PASSIVE_LIMIT {
            let mut all = std::mem::take(&mut self.passive).into_vec();
            all.select_nth_unstable(PASSIVE_LIMIT / 2);
            self.passive = all.split_off(PASSIVE_LIMIT / 2).into();
        }
    }

    /// The score of a pair that is worth keeping. The lower, the sooner it is taken up.
    fn assess(&self, pair: &mut Pair) -> Option<u32> {
        pair.sides
            .iter_mut()
            .for_each(|side| self.rules.normalize(side, Variables::Unrelated, &mut pair.scratch));
        let [a, b] = &pair.sides;
        if self.is_trivial(a, b) {
            return None;
        }
        let goal = self.goal.each_ref().map(Chain::last);
        let collapses = |side: &[Cell], other: &[Cell]| side[0].is_variable() && !other.contains(&side[0]);
        if collapses(a, b) || collapses(b, a) || self.closes(a, b, goal) {
            return Some(0);
        }
        let weight = |side: &[Cell]| {
            side.iter()
                .map(|cell| if cell.is_variable() { VARIABLE_WEIGHT } else { SYMBOL_WEIGHT })
                .sum::<u32>()
        };
        let (x, y) = (weight(a), weight(b));
        Some(LARGER_SIDE_FACTOR * x.max(y) + x.min(y))
    }

    /// Whether the equation alone proves the goal.
    fn closes(&self, a: &[Cell], b: &[Cell], [left, right]: [&[Cell]; 2]) -> bool {
        a.len() + b.len() <= left.len() + right.len() && {
            let [a, b] = renumbered(a, b);
            subsumes(&a, &b, left, right) || subsumes(&b, &a, left, right)
        }
    }
}
