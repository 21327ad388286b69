//! Arithmetic past the small integers.

use fopl_base::Budget;
use fopl_core::BigInt;
use num_traits::{Euclid, Zero};

use super::{Machine, Word};
use crate::code::Prim;
use crate::{Excess, Stop};

/// The largest product, in bits. One multiplication cannot be interrupted, so it has to stay short.
const PRODUCT_BITS: u64 = 1 << 24;

/// The result if it is a small integer or a truth value.
#[inline(always)]
pub(super) fn quickly(op: Prim, a: i64, b: i64) -> Option<Word> {
    match op {
        Prim::Add => Word::small(a + b),
        Prim::Sub => Word::small(a - b),
        // Dividing 32 bits is several times as fast.
        Prim::Mod if (a | b) >> 32 == 0 => Word::small((a as u32).checked_rem(b as u32)?.into()),
        _ if op.is_comparison() => Some(Word::truth(op.on_small(a, b)? == 1)),
        _ => Word::small(op.on_small(a, b)?),
    }
}

impl Machine<'_> {
    /// Any operation on two evaluated words.
    #[cold]
    pub(super) fn compute(
        &mut self,
        op: Prim,
        operands: [Word; 2],
        fault: u32,
        budget: &mut Budget,
    ) -> Result<Word, Stop> {
        let [Some(a), Some(b)] = operands.map(|word| self.heap.as_number(word)) else {
            return Err(Stop::Stuck);
        };
        if op == Prim::Mul && a.bits() + b.bits() > PRODUCT_BITS.min(self.memory_limit as u64) {
            return Err(Stop::TooLarge(Excess::Product));
        }
        let (longer, shorter) = (a.bits().max(b.bits()) / 64, a.bits().min(b.bits()) / 64);
        let passes = match op {
            Prim::Mul => 1 + 16 * shorter.isqrt(),
            Prim::Div | Prim::Mod => 1 + shorter.min(longer - shorter),
            _ => 1,
        };
        if !budget.spend(longer * passes / 256) {
            return Err(Stop::OutOfFuel);
        }
        // Large results fill the heap in few calls.
        self.calls_left = self.calls_left.saturating_sub(2 + longer as u32 / 1024);
        let value = match op {
            Prim::Div | Prim::Mod if b.is_zero() => return Err(self.fault(fault)),
            Prim::Add => a + b,
            Prim::Sub => a - b,
            Prim::Monus => (a - b).max(BigInt::ZERO),
            Prim::Mul => a * b,
            Prim::Div => a.div_euclid(&b),
            Prim::Mod => a.rem_euclid(&b),
            _ => return Ok(Word::truth(op.on_small(a.cmp(&b) as i64, 0) == Some(1))),
        };
        Ok(self.heap.number(value))
    }

    /// How two evaluated words compare, as -1, 0 or 1.
    #[cold]
    pub(super) fn order(&self, a: Word, b: Word) -> Option<i64> {
        Some(self.heap.as_number(a)?.cmp(&self.heap.as_number(b)?) as i64)
    }
}
