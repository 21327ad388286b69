//! The instructions of the register machine.
//!
//! Registers are counted from the base of the routine's frame, and are taken like a stack: when an instruction
//! runs, all those below its `top` hold words and the others are free. An instruction that needs the value of a
//! thunk evaluates it in a frame at `top`, and then runs again.

use super::word::{Kind, Word};
use crate::code::Prim;

/// A run of [`Bytecode::operands`].
#[derive(Clone, Copy)]
pub(super) struct Operands {
    pub start: u32,
    pub len: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Move {
        to: u32,
        from: u32,
    },
    Load {
        to: u32,
        word: Word,
    },
    /// Loads a value that is made once in a run: an identifier, a large numeral or a function of no arguments.
    Global {
        to: u32,
        cell: u32,
    },
    Field {
        to: u32,
        object: u32,
        field: u32,
    },
    Force {
        register: u32,
    },
    Prim {
        op: Prim,
        to: u32,
        a: u32,
        b: u32,
    },
    PrimSmall {
        op: Prim,
        to: u32,
        a: u32,
        b: i32,
    },
    /// Like `Prim`, but goes to `otherwise` in place of anything slow or undefined.
    Try {
        op: Prim,
        to: u32,
        a: u32,
        b: u32,
        otherwise: u32,
    },
    TrySmall {
        op: Prim,
        to: u32,
        a: u32,
        b: i32,
        otherwise: u32,
    },
    Jump {
        target: u32,
    },
    /// Goes on if the register holds a first constructor.
    Test {
        register: u32,
        otherwise: u32,
    },
    /// Goes on if `a` stands to `b` in one of `orders`: bits for less, equal and greater.
    Compare {
        orders: u8,
        a: u32,
        b: u32,
        otherwise: u32,
    },
    CompareSmall {
        orders: u8,
        a: u32,
        b: i32,
        otherwise: u32,
    },
    /// Copies the subject's fields to the registers from `to`, and goes to its arm.
    Switch {
        subject: u32,
        to: u32,
        arms: Operands,
    },
    Construct {
        to: u32,
        tag: u32,
        fields: Operands,
    },
    Suspend {
        kind: Kind,
        to: u32,
        routine: u32,
        args: Operands,
    },
    /// The arguments are in the registers from `at`, and the result comes back in `at`.
    Call {
        routine: u32,
        at: u32,
    },
    TailCall {
        routine: u32,
        args: Operands,
    },
    /// Applies the function in `at` to the word after it.
    Apply {
        at: u32,
        is_tail: bool,
    },
    /// Compares the words in `at` and after it.
    Equal {
        at: u32,
        is_tail: bool,
    },
    Member {
        at: u32,
        name: u32,
    },
    Return {
        register: u32,
    },
    Fail {
        fault: u32,
    },
    Stuck,
    TooLarge,
    /// Ends a run, with the value in register 0.
    Halt,
}

/// What only the slow paths need to know about an instruction.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    pub top: u32,
    /// What a division by zero is.
    pub fault: u32,
}

/// Compiled code that takes its arguments in its first registers.
#[derive(Clone, Copy)]
pub(super) struct Routine {
    /// 0 until it is compiled.
    pub start: u32,
    pub arity: u32,
    pub function: u32,
}

#[derive(Default)]
pub(super) struct Bytecode {
    pub instructions: Vec<Instruction>,
    pub notes: Vec<Note>,
    pub operands: Vec<u32>,
    pub routines: Vec<Routine>,
    /// No routine uses more registers.
    pub widest: usize,
}

impl Bytecode {
    #[inline(always)]
    pub fn operands(&self, operands: Operands) -> &[u32] {
        &self.operands[operands.start as usize..(operands.start + operands.len) as usize]
    }
}
