//! Finds parameters that a function is sure to evaluate, so that callers need not delay them.

use fopl_core::grow_stack;
use rustc_hash::FxHashMap;

use crate::code::{Code, Expr, Op};

/// A set of the first 64 slots.
type Slots = u64;

/// How far the analysis follows calls. Past that it assumes nothing, so compiling stays lazy.
const CALL_DEPTH: u32 = 6;

#[derive(Default)]
pub(super) struct Strictness {
    known: FxHashMap<u32, Slots>,
    depth: u32,
}

pub(super) fn contains(slots: Slots, slot: usize) -> bool {
    slot < 64 && slots >> slot & 1 == 1
}

impl Strictness {
    /// The parameters that make a call ⊥ when they are ⊥.
    pub fn of(&mut self, code: &mut Code, function: u32) -> Slots {
        if let Some(known) = self.known.get(&function) {
            return *known;
        }
        if self.depth == CALL_DEPTH {
            return 0;
        }
        // Other functions that call back see the safe answer; the function's own calls see the guess.
        self.known.insert(function, 0);
        self.depth += 1;
        let body = code.body(function);
        let mut guess = Slots::MAX.checked_shr(64u32.saturating_sub(code.arity(function))).unwrap_or(0);
        loop {
            let found = guess & self.needed(code, &body, (function, guess));
            if std::mem::replace(&mut guess, found) == found {
                break;
            }
        }
        self.depth -= 1;
        self.known.insert(function, guess);
        guess
    }

    /// Bits above the function's parameters mean nothing.
    fn needed(&mut self, code: &mut Code, expr: &Expr, own: (u32, Slots)) -> Slots {
        let evaluated = match expr.op {
            Op::Slot(slot) => return 1u64.checked_shl(slot).unwrap_or(0),
            Op::Call(function) if function == own.0 => own.1,
            Op::Call(function) => self.of(code, function),
            Op::Prim(..) | Op::Equal | Op::Assign | Op::Sequence => 0b11,
            Op::Apply | Op::Member(_) | Op::If | Op::Case(_) => 0b1,
            Op::Let => 0b10,
            _ => return 0,
        };
        grow_stack(|| {
            let children =
                expr.args.iter().enumerate().filter(|(position, _)| contains(evaluated, *position));
            let first = children.fold(0, |slots, (_, child)| slots | self.needed(code, child, own));
            let arms = if matches!(expr.op, Op::If | Op::Case(_)) { &expr.args[1..] } else { &[] };
            first | arms.iter().map(|arm| self.needed(code, arm, own)).reduce(|a, b| a & b).unwrap_or(0)
        })
    }
}
