//! The Knuth–Bendix order, with every symbol of weight 1. A sort's witness is its least term.

use super::flat::{Cell, Flat, SLOTS, arguments};
use super::signature::Signature;

/// What is known of the values of variables.
#[derive(Clone, Copy, PartialEq)]
pub enum Variables {
    Arbitrary,
    /// An instance in which two terms become the same does not count, so that `x * y` is greater than `x * witness`.
    Unrelated,
    /// Besides that, a variable with a higher number stands for a greater term.
    Ascending,
}

impl Signature {
    /// Whether each such instance of `a` is greater than that of `b`.
    pub fn is_greater(&self, first: &[Cell], second: &[Cell], variables: Variables) -> bool {
        let (mut a, mut b) = (first, second);
        loop {
            if a.len() < b.len() || !outweighs(a, b, variables) {
                return false;
            }
            match (a[0].is_variable(), b[0].is_variable()) {
                _ if a.len() > b.len() => return true,
                (true, true) => return a[0].number() > b[0].number(),
                (true, false) if variables == Variables::Arbitrary || !self.is_witness(b[0]) => return false,
                (true, false) => {
                    // The rest decides in the instance where the variable is the witness.
                    let least = |&cell: &Cell| if cell == a[0] { b[0] } else { cell };
                    let [first, second]: [Flat; 2] =
                        [first, second].map(|term| term.iter().map(least).collect());
                    return first == second || self.is_greater(&first, &second, variables);
                }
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
