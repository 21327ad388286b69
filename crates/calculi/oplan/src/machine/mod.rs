//! A register machine that keeps its calls on the heap, so recursion cannot overflow the stack.

mod compile;

use std::fmt::{self, Display, Formatter};

use crate::syntax::{Program, Relation, Term};

/// The most registers and return addresses that the calls under way may hold: about 1 GiB.
const MOST_REGISTERS: usize = 1 << 27;

/// A place in the frame of the current call. Parameters come first.
type Register = u32;

/// The index of an instruction.
type Address = u32;

/// Why a call has no value.
#[derive(Clone, Copy)]
pub enum Halt {
    ZeroDivisor,
    Position { found: i64, arguments: u32 },
    Overflow,
    Steps(u64),
    Depth,
}

impl Halt {
    pub fn is_undefined(self) -> bool {
        matches!(self, Self::ZeroDivisor | Self::Position { .. })
    }
}

impl Display for Halt {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::ZeroDivisor => write!(out, "a divisor is zero"),
            Self::Position { found, arguments } => {
                write!(out, "an iteration's position is {found}, outside 1..{arguments}")
            }
            Self::Overflow => write!(out, "a value does not fit in 64 bits"),
            Self::Steps(limit) => write!(out, "no value after {limit} calls and rounds; --limit allows more"),
            Self::Depth => write!(out, "the recursion is too deep to hold in memory"),
        }
    }
}

#[derive(Clone, Copy)]
enum Operand {
    Register(Register),
    Number(i64),
}

/// Arithmetic writes to its first register.
#[derive(Clone, Copy)]
enum Instruction {
    Copy(Register, Operand),
    Add(Register, Operand, Operand),
    Sub(Register, Operand, Operand),
    Mul(Register, Operand, Operand),
    Div(Register, Operand, Operand),
    Mod(Register, Operand, Operand),
    Jump(Address),
    /// Jumps if the relation's truth is `when`.
    Branch {
        relation: Relation,
        left: Operand,
        right: Operand,
        when: bool,
        to: Address,
    },
    /// Counts a round against the limit, and advances its counter.
    Round(Register),
    CheckPosition {
        position: Operand,
        arguments: u32,
    },
    /// Writes to the slot at `position`, counting from `first` as 1.
    Store {
        first: Register,
        position: Operand,
        value: Operand,
    },
    Load {
        to: Register,
        first: Register,
        position: Operand,
    },
    /// The callee's frame starts at `frame`, where its arguments lie.
    Call {
        result: Register,
        frame: Register,
        function: u32,
    },
    Return(Operand),
}

#[derive(Clone, Copy)]
struct Function {
    entry: Address,
    registers: u32,
}

struct Compiled {
    instructions: Vec<Instruction>,
    functions: Vec<Function>,
    main: Function,
}

/// Where a call returns to.
struct Caller {
    resume: Address,
    base: u32,
    result: Register,
}

/// The value of `call`, within `limit` calls of defined functions and rounds.
pub fn evaluate(program: &Program, call: &Term, limit: u64) -> Result<i64, Halt> {
    let Compiled { instructions, functions, main } = compile::compile(program, call);
    let mut registers = vec![0; main.registers as usize];
    let mut callers: Vec<Caller> = Vec::new();
    let (mut next, mut base, mut steps_left) = (main.entry, 0, limit);
    let mut step = || steps_left.checked_sub(1).map(|left| steps_left = left).ok_or(Halt::Steps(limit));
    loop {
        let at = |register: Register| base + register as usize;
        let read = |operand| match operand {
            Operand::Register(register) => registers[at(register)],
            Operand::Number(number) => number,
        };
        let divisor = |operand| Some(read(operand)).filter(|&value| value != 0).ok_or(Halt::ZeroDivisor);
        let slot = |first, position| at(first) + read(position) as usize - 1;
        next += 1;
        let (place, value) = match instructions[next as usize - 1] {
            Instruction::Copy(to, from) => (at(to), Some(read(from))),
            Instruction::Add(to, a, b) => (at(to), read(a).checked_add(read(b))),
            Instruction::Sub(to, a, b) => (at(to), read(a).checked_sub(read(b))),
            Instruction::Mul(to, a, b) => (at(to), read(a).checked_mul(read(b))),
            Instruction::Div(to, a, b) => (at(to), read(a).checked_div(divisor(b)?)),
            Instruction::Mod(to, a, b) => (at(to), Some(read(a).wrapping_rem(divisor(b)?))),
            Instruction::Store { first, position, value } => (slot(first, position), Some(read(value))),
            Instruction::Load { to, first, position } => (at(to), Some(registers[slot(first, position)])),
            Instruction::Round(counter) => {
                step()?;
                (at(counter), registers[at(counter)].checked_add(1))
            }
            Instruction::Jump(to) => {
                next = to;
                continue;
            }
            Instruction::Branch { relation, left, right, when, to } => {
                if holds(relation, read(left), read(right)) == when {
                    next = to;
                }
                continue;
            }
            Instruction::CheckPosition { position, arguments } => match read(position) {
                found if (1..=arguments.into()).contains(&found) => continue,
                found => return Err(Halt::Position { found, arguments }),
            },
            Instruction::Call { result, frame, function } => {
                step()?;
                let callee = functions[function as usize];
                callers.push(Caller { resume: next, base: base as u32, result });
                (next, base) = (callee.entry, at(frame));
                let top = base + callee.registers as usize;
                if top + callers.len() > MOST_REGISTERS {
                    return Err(Halt::Depth);
                }
                if top > registers.len() {
                    registers.resize(top, 0);
                }
                continue;
            }
            Instruction::Return(value) => {
                let value = read(value);
                let Some(caller) = callers.pop() else { return Ok(value) };
                (next, base) = (caller.resume, caller.base as usize);
                (base + caller.result as usize, Some(value))
            }
        };
        registers[place] = value.ok_or(Halt::Overflow)?;
    }
}

fn holds(relation: Relation, left: i64, right: i64) -> bool {
    match relation {
        Relation::Equal => left == right,
        Relation::Unequal => left != right,
        Relation::Less => left < right,
        Relation::Greater => left > right,
        Relation::AtMost => left <= right,
        Relation::AtLeast => left >= right,
    }
}
