//! The Knuth–Bendix order, with every symbol of weight 1. A sort's witness is its least term.

use super::flat::{Cell, SLOTS, arguments};
use super::signature::Signature;

/// What is known of the values of variables.
#[derive(Clone, Copy, PartialEq)]
pub enum Variables {
    Unrelated,
    /// A variable with a higher number stands for a greater term.
    Ascending,
}

impl Signature {
    /// Whether the terms differ, and no instance of `a` is less than that of `b`.
    pub fn is_greater<'t>(&self, mut a: &'t [Cell], mut b: &'t [Cell], variables: Variables) -> bool {
        loop {
            if a.len() < b.len() || !outweighs(a, b, variables) {
                return false;
            }
            match (a[0].is_variable(), b[0].is_variable()) {
                _ if a.len() > b.len() => return true,
                (true, true) => return a[0].number() > b[0].number(),
                (true, false) => return self.is_witness(b[0]),
                (false, true) => return false,
                (false, false) if a[0] != b[0] => return self.precedence(a[0]) > self.precedence(b[0]),
                (false, false) => match arguments(a).zip(arguments(b)).find(|(x, y)| x != y) {
                    Some(pair) => (a, b) = pair,
                    None => return false,
                },
            }
        }
    }

    fn precedence(&self, symbol: Cell) -> impl Ord {
        let arity = self.symbols[symbol.number()].children.len();
        (!self.is_witness(symbol), arity == 1, arity, symbol.number())
    }
}

/// Whether the variables of `a` weigh at least as much as those of `b`, in every instance.
fn outweighs(a: &[Cell], b: &[Cell], variables: Variables) -> bool {
    let mut balance = [0i16; SLOTS];
    a.iter().filter(|cell| cell.is_variable()).for_each(|cell| balance[cell.slot()] += 1);
    b.iter().filter(|cell| cell.is_variable()).all(|cell| {
        let last = if variables == Variables::Ascending { SLOTS - 1 } else { cell.slot() };
        balance[cell.slot()..=last].iter_mut().find(|count| **count > 0).map(|count| *count -= 1).is_some()
    })
}
