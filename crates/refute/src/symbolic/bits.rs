//! Integers as wires, in two's complement with the lowest bit first. Results grow, so nothing overflows.

use super::circuit::{Circuit, Wire};

/// Bit `position`, with the sign repeated for ever.
pub(super) fn bit(bits: &[Wire], position: usize) -> Wire {
    bits.get(position).or(bits.last()).copied().unwrap_or(Wire::FALSE)
}

fn sign(bits: &[Wire]) -> Wire {
    bit(bits, usize::MAX)
}

/// Drops repeats of the sign.
pub(super) fn trimmed(mut bits: Vec<Wire>) -> Vec<Wire> {
    while matches!(bits[..], [.., a, b] if a == b) {
        bits.pop();
    }
    bits
}

impl Circuit {
    pub fn choose_bits(&mut self, test: Wire, yes: &[Wire], no: &[Wire]) -> Vec<Wire> {
        trimmed((0..yes.len().max(no.len())).map(|at| self.choose(test, bit(yes, at), bit(no, at))).collect())
    }

    /// `a + b`, or `a - b` if `subtracts`.
    fn sum(&mut self, a: &[Wire], b: &[Wire], subtracts: Wire) -> Vec<Wire> {
        let mut carry = subtracts;
        let digit = |at: usize| {
            let (a, b) = (bit(a, at), self.xor(bit(b, at), subtracts));
            let differ = self.xor(a, b);
            let digit = self.xor(differ, carry);
            carry = self.choose(differ, carry, a);
            digit
        };
        trimmed((0..=a.len().max(b.len())).map(digit).collect())
    }

    pub fn add(&mut self, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
        self.sum(a, b, Wire::FALSE)
    }

    pub fn subtract(&mut self, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
        self.sum(a, b, Wire::TRUE)
    }

    pub fn less(&mut self, a: &[Wire], b: &[Wire]) -> Wire {
        sign(&self.subtract(a, b))
    }

    pub fn same(&mut self, a: &[Wire], b: &[Wire]) -> Wire {
        (0..a.len().max(b.len())).fold(Wire::TRUE, |same, at| {
            let differ = self.xor(bit(a, at), bit(b, at));
            self.and(same, !differ)
        })
    }

    pub fn multiply(&mut self, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let mut product = Vec::new();
        for (shift, digit) in short.iter().enumerate().filter(|(_, digit)| **digit != Wire::FALSE) {
            let row = std::iter::repeat_n(Wire::FALSE, shift)
                .chain(long.iter().map(|wire| self.and(*wire, *digit)));
            let row: Vec<Wire> = row.collect();
            product = self.sum(&product, &row, Wire::constant(shift + 1 == short.len()));
            product.truncate(long.len() + shift + 1);
        }
        product
    }

    /// The Euclidean quotient and remainder, for a divisor that is not 0.
    pub fn divide(&mut self, a: &[Wire], b: &[Wire]) -> (Vec<Wire>, Vec<Wire>) {
        let divisor = self.sum(&[], b, sign(b));
        // Long division of a negative number starts from the remainder of its endless leading ones.
        let mut remainder = self.add(&divisor, &[Wire::TRUE]);
        remainder = self.choose_bits(sign(a), &remainder, &[]);
        let mut quotient = vec![sign(a)];
        for digit in a.iter().rev().skip(1) {
            remainder = [&[*digit], &remainder[..remainder.len().min(b.len())], &[Wire::FALSE]].concat();
            let less = self.subtract(&remainder, &divisor);
            quotient.push(!sign(&less));
            remainder = self.choose_bits(sign(&less), &remainder, &less);
        }
        quotient.reverse();
        (self.sum(&[], &quotient, sign(b)), remainder)
    }
}
