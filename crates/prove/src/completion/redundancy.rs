//! Equations that add nothing, because each of their ground instances can already be joined.
//!
//! The general test is Martin and Nipkow's (1990): try every order of the variables. An equation that holds by
//! associativity and commutativity alone needs no test (Avenhaus, Hillenbrand and Löchner, 2003).

use super::flat::{Cell, Flat, application, arguments, renumbered, variables};
use super::order::Variables;
use super::rules::Rules;

/// Five variables have 541 orders.
const ORDERED_VARIABLE_LIMIT: usize = 5;
/// The size of `x * (y * z)`. The laws of this size are the ones that join all the others.
const LAW_SIZE: usize = 5;

impl Rules {
    pub fn joins(&self, mut a: Flat, mut b: Flat, order: Variables) -> bool {
        let scratch = &mut Flat::new();
        self.normalize(&mut a, order, scratch);
        self.normalize(&mut b, order, scratch);
        a == b || self.bridge(&a, &b).is_some()
    }

    pub fn is_associative_commutative(&self, operation: Cell) -> bool {
        let [x, y, z] = [0, 1, 2].map(|number| [Cell::variable(number, operation.sort())]);
        let times = |a: &[Cell], b: &[Cell]| application(operation, &[a, b]);
        let joins = |a, b| self.joins(a, b, Variables::Unrelated);
        joins(times(&x, &y), times(&y, &x))
            && joins(times(&times(&x, &y), &z), times(&x, &times(&y, &z)))
            && joins(times(&x, &times(&y, &z)), times(&y, &times(&x, &z)))
    }

    pub fn is_ground_joinable(&self, a: &[Cell], b: &[Cell]) -> bool {
        let count = (variables(a) | variables(b)).count_ones() as usize;
        (2..=ORDERED_VARIABLE_LIMIT).contains(&count) && self.joins_in_orders(&renumbered(a, b), &[], count)
    }

    /// Whether the sides join in every order of `count` variables that extends `ranks`, those of the first ones.
    fn joins_in_orders(&self, sides: &[Flat; 2], ranks: &[usize], count: usize) -> bool {
        if ranks.len() == count {
            let rename = |&cell: &Cell| match cell.is_variable() {
                true => Cell::variable(ranks[cell.number()], cell.sort()),
                false => cell,
            };
            let [a, b] = sides.each_ref().map(|side| side.iter().map(rename).collect());
            return self.joins(a, b, Variables::Ascending);
        }
        let levels = ranks.iter().max().map_or(0, |top| top + 1);
        let apart = (0..=levels).map(|rank| (rank, true));
        apart.chain((0..levels).map(|rank| (rank, false))).all(|(rank, is_new)| {
            let mut next: Vec<usize> =
                ranks.iter().map(|&old| old + usize::from(is_new && old >= rank)).collect();
            next.push(rank);
            self.joins_in_orders(sides, &next, count)
        })
    }
}

/// Whether the sides are the same but for the order and grouping of the operands of `operations`.
pub fn is_rearrangement(a: &[Cell], b: &[Cell], operations: &[Cell]) -> bool {
    let sum = |term: &[Cell]| {
        term.iter().map(|cell| cell.number() * 2 + usize::from(cell.is_variable())).sum::<usize>()
    };
    !operations.is_empty()
        && a.len() == b.len()
        && a.len() > LAW_SIZE
        && sum(a) == sum(b)
        && sorted(a, operations) == sorted(b, operations)
}

fn sorted(term: &[Cell], operations: &[Cell]) -> Flat {
    let flattens = operations.iter().any(|operation| operation.has_head_of(term[0]));
    let (mut pending, mut operands): (Vec<&[Cell]>, _) = (arguments(term).collect(), Vec::new());
    while let Some(next) = pending.pop() {
        if flattens && next[0].has_head_of(term[0]) {
            pending.extend(arguments(next));
        } else {
            operands.push(sorted(next, operations));
        }
    }
    if flattens {
        operands.sort_unstable();
    }
    [vec![term[0]], operands.concat()].concat()
}
