//! Compiles code to instructions.

use fopl_core::grow_stack;

use super::instruction::{Instruction, Note, Operands, Routine};
use super::word::{Kind, Word};
use super::{Cell, Machine, strictness};
use crate::code::{Expr, FALSE, Op, Prim, TRUE};

/// Where the value of an expression goes.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Return,
    /// To the first free register.
    Push,
}

/// An expression that becomes a routine of its own.
struct Delayed<'e> {
    routine: u32,
    expr: &'e Expr,
    /// The slots that it is given, out of `depth`.
    captured: Vec<u32>,
    depth: usize,
}

struct Compiler<'m, 'p, 'e> {
    machine: &'m mut Machine<'p>,
    /// The register of each slot.
    slots: Vec<u32>,
    top: u32,
    delayed: Vec<Delayed<'e>>,
}

/// Arithmetic of at most this depth is tried at once, since that is cheaper than delaying it.
const EAGER_DEPTH: u32 = 4;

impl Machine<'_> {
    pub(super) fn compile(&mut self, routine: u32) {
        let Routine { function, arity, .. } = self.bytecode.routines[routine as usize];
        let body = self.code.body(function);
        let whole = Delayed { routine, expr: &body, captured: (0..arity).collect(), depth: arity as usize };
        let mut compiler = Compiler { machine: self, slots: Vec::new(), top: 0, delayed: vec![whole] };
        while let Some(next) = compiler.delayed.pop() {
            compiler.routine(next);
        }
    }
}

fn as_small(expr: &Expr) -> Option<i32> {
    if let Op::Small(value) = expr.op { value.try_into().ok() } else { None }
}

fn is_eager(expr: &Expr, depth: u32) -> bool {
    match expr.op {
        Op::Prim(..) => depth > 0 && expr.args.iter().all(|arg| is_eager(arg, depth - 1)),
        _ => matches!(expr.op, Op::Slot(_)) || as_small(expr).is_some(),
    }
}

fn orders(op: Prim) -> u8 {
    [(0, 1), (0, 0), (1, 0)]
        .into_iter()
        .rev()
        .fold(0, |bits, (a, b)| bits << 1 | u8::from(op.on_small(a, b) == Some(1)))
}

impl<'e> Compiler<'_, '_, 'e> {
    fn routine(&mut self, delayed: Delayed<'e>) {
        self.machine.bytecode.routines[delayed.routine as usize].start = self.here();
        self.slots.clear();
        self.slots.resize(delayed.depth, 0);
        for (register, slot) in (0..).zip(&delayed.captured) {
            self.slots[*slot as usize] = register;
        }
        self.top = delayed.captured.len() as u32;
        self.strict(delayed.expr, Goal::Return);
    }

    fn here(&self) -> u32 {
        self.machine.bytecode.instructions.len() as u32
    }

    fn emit(&mut self, instruction: Instruction) -> u32 {
        let bytecode = &mut self.machine.bytecode;
        bytecode.widest = bytecode.widest.max(self.top as usize + 2);
        bytecode.instructions.push(instruction);
        bytecode.notes.push(Note { top: self.top, fault: 0 });
        self.here() - 1
    }

    /// Points the jumps to the next instruction.
    fn land(&mut self, jumps: impl IntoIterator<Item = u32>) {
        use Instruction::{Compare, CompareSmall, Jump, Test, Try, TrySmall};
        let here = self.here();
        for jump in jumps {
            if let Jump { target: otherwise }
            | Test { otherwise, .. }
            | Compare { otherwise, .. }
            | CompareSmall { otherwise, .. }
            | Try { otherwise, .. }
            | TrySmall { otherwise, .. } = &mut self.machine.bytecode.instructions[jump as usize]
            {
                *otherwise = here;
            }
        }
    }

    fn operands(&mut self, operands: &[u32]) -> Operands {
        let pool = &mut self.machine.bytecode.operands;
        pool.extend(operands);
        Operands { start: (pool.len() - operands.len()) as u32, len: operands.len() as u32 }
    }

    /// Puts the word in `register` into `to`, and makes that the last register in use.
    fn place(&mut self, register: u32, to: u32) {
        if register != to {
            self.emit(Instruction::Move { to, from: register });
        }
        self.top = to + 1;
    }

    /// The register of the expression's value, which may still be a thunk if the expression is a slot.
    fn operand(&mut self, expr: &'e Expr) -> u32 {
        if let Op::Slot(slot) = expr.op {
            return self.slots[slot as usize];
        }
        self.strict(expr, Goal::Push);
        self.top - 1
    }

    fn evaluated(&mut self, expr: &'e Expr) -> u32 {
        let register = self.operand(expr);
        if matches!(expr.op, Op::Slot(_)) {
            self.emit(Instruction::Force { register });
        }
        register
    }

    /// The registers of two operands, which are evaluated from left to right.
    fn pair(&mut self, a: &'e Expr, b: &'e Expr) -> (u32, u32) {
        let a = if matches!(b.op, Op::Slot(_)) { self.operand(a) } else { self.evaluated(a) };
        (a, self.operand(b))
    }

    /// Evaluates the expression.
    fn strict(&mut self, expr: &'e Expr, goal: Goal) {
        let to = self.top;
        let result = grow_stack(|| self.node(expr, goal));
        match (result, goal) {
            (Some(register), Goal::Return) => drop(self.emit(Instruction::Return { register })),
            (Some(register), Goal::Push) => self.place(register, to),
            (None, _) => {}
        }
        self.top = to + 1;
    }

    /// Gives the register of the value, unless the goal has been met.
    fn node(&mut self, expr: &'e Expr, goal: Goal) -> Option<u32> {
        let (to, is_tail) = (self.top, goal == Goal::Return);
        match (&expr.op, expr.args.as_slice()) {
            (Op::Slot(_), _) if is_tail => return Some(self.operand(expr)),
            (Op::Slot(_), _) => return Some(self.evaluated(expr)),
            (Op::Identifier(_) | Op::Field { .. }, _) | (Op::Call(_), []) => {
                let register = self.lazy(expr);
                self.emit(Instruction::Force { register });
                return Some(register);
            }
            (Op::Small(_) | Op::Big(_) | Op::Construct(_) | Op::Closure(_), _) => {
                return Some(self.lazy(expr));
            }
            (Op::Prim(op, fault), [a, b]) => {
                let instruction = match as_small(b) {
                    Some(b) => Instruction::PrimSmall { op: *op, to, a: self.operand(a), b },
                    None => {
                        let (a, b) = self.pair(a, b);
                        Instruction::Prim { op: *op, to, a, b }
                    }
                };
                let at = self.emit(instruction);
                self.machine.bytecode.notes[at as usize].fault = *fault;
                self.top = to + 1;
                return Some(to);
            }
            (Op::Call(function), args) => self.call(*function, args, is_tail),
            (Op::Apply | Op::Equal, [a, b]) => {
                self.strict(a, Goal::Push);
                let register = if expr.op == Op::Equal { self.evaluated(b) } else { self.lazy(b) };
                self.place(register, to + 1);
                self.emit(match expr.op {
                    Op::Equal => Instruction::Equal { at: to, is_tail },
                    _ => Instruction::Apply { at: to, is_tail },
                });
                self.top = to + 1;
                return Some(to);
            }
            (Op::Member(name), [owner]) => {
                self.strict(owner, Goal::Push);
                self.machine.names.push(name.clone());
                self.emit(Instruction::Member { at: to, name: self.machine.names.len() as u32 - 1 });
                return Some(to);
            }
            (Op::Let | Op::Assign | Op::Sequence, [value, body]) => {
                let register = if expr.op == Op::Let { self.lazy(value) } else { self.evaluated(value) };
                self.arm(&[register][..usize::from(expr.op != Op::Sequence)], body, goal, to);
            }
            (Op::If, [condition, yes, no]) => {
                let otherwise = self.branch(condition);
                self.arm(&[], yes, goal, to);
                let end = (!is_tail).then(|| self.emit(Instruction::Jump { target: 0 }));
                self.land(otherwise);
                self.top = to;
                self.arm(&[], no, goal, to);
                self.land(end);
            }
            (Op::Case(counts), [subject, arms @ ..]) => self.case(counts, subject, arms, goal),
            (Op::Bottom(fault), _) => drop(self.emit(Instruction::Fail { fault: *fault })),
            (Op::TooLarge, _) => drop(self.emit(Instruction::TooLarge)),
            _ => drop(self.emit(Instruction::Stuck)),
        }
        None
    }

    /// Evaluates `body` with new slots in `registers`. If its value is pushed, it ends up in `to`.
    fn arm(&mut self, registers: &[u32], body: &'e Expr, goal: Goal, to: u32) {
        self.slots.extend(registers);
        self.strict(body, goal);
        self.slots.truncate(self.slots.len() - registers.len());
        if goal == Goal::Push {
            self.place(self.top - 1, to);
        }
    }

    fn case(&mut self, counts: &[u32], subject: &'e Expr, arms: &'e [Expr], goal: Goal) {
        let to = self.top;
        let subject = self.operand(subject);
        let (first, table) = (self.top, self.operands(counts));
        self.emit(Instruction::Switch { subject, to: first, arms: table });
        let mut ends = Vec::new();
        for ((entry, count), arm) in (table.start as usize..).zip(counts).zip(arms) {
            self.machine.bytecode.operands[entry] = self.here();
            self.top = first + count;
            self.arm(&(first..self.top).collect::<Vec<_>>(), arm, goal, to);
            if goal == Goal::Push && ends.len() + 1 < arms.len() {
                ends.push(self.emit(Instruction::Jump { target: 0 }));
            }
        }
        self.land(ends);
    }

    fn call(&mut self, function: u32, args: &'e [Expr], is_tail: bool) {
        let (at, routine) = (self.top, self.machine.routine(function));
        let needed = self.machine.strictness.of(&mut self.machine.code, function);
        let mut registers = Vec::new();
        for (position, arg) in args.iter().enumerate() {
            let register =
                if strictness::contains(needed, position) { self.operand(arg) } else { self.lazy(arg) };
            // A tail call copies its arguments down in order, so none may sit where an earlier one goes.
            if !is_tail || (register as usize) < position {
                let to = if is_tail { self.top.max(register + 1) } else { at + position as u32 };
                self.place(register, to);
                while self.top as usize <= position {
                    self.place(self.top - 1, self.top);
                }
                registers.push(self.top - 1);
            } else {
                registers.push(register);
            }
        }
        let args = self.operands(&registers);
        self.emit(if is_tail {
            Instruction::TailCall { routine, args }
        } else {
            Instruction::Call { routine, at }
        });
    }

    /// Goes on if the condition holds, and gives the jumps that are taken if it does not.
    fn branch(&mut self, condition: &'e Expr) -> Vec<u32> {
        let top = self.top;
        let test = match (&condition.op, condition.args.as_slice()) {
            (Op::Construct(TRUE), _) => return Vec::new(),
            (Op::Construct(FALSE), _) => Instruction::Jump { target: 0 },
            (Op::If, [first, yes, no]) => {
                return grow_stack(|| {
                    let to_no = self.branch(first);
                    let mut failures = self.branch(yes);
                    if no.op == Op::Construct(FALSE) {
                        return [failures, to_no].concat();
                    }
                    let end = self.emit(Instruction::Jump { target: 0 });
                    self.land(to_no);
                    failures.extend(self.branch(no));
                    self.land([end]);
                    failures
                });
            }
            (Op::Prim(op, _), [a, b]) if op.is_comparison() => match as_small(b) {
                Some(b) => {
                    Instruction::CompareSmall { orders: orders(*op), a: self.operand(a), b, otherwise: 0 }
                }
                None => {
                    let (a, b) = self.pair(a, b);
                    Instruction::Compare { orders: orders(*op), a, b, otherwise: 0 }
                }
            },
            _ => Instruction::Test { register: self.operand(condition), otherwise: 0 },
        };
        let jump = self.emit(test);
        self.top = top;
        vec![jump]
    }

    /// The register of a word for the expression, which is not evaluated.
    fn lazy(&mut self, expr: &'e Expr) -> u32 {
        let to = self.top;
        let instruction = match &expr.op {
            Op::Slot(slot) => return self.slots[*slot as usize],
            Op::Small(value) => match Word::small(*value) {
                Some(word) => Instruction::Load { to, word },
                None => Instruction::Global { to, cell: self.machine.cell(Cell::Number((*value).into())) },
            },
            Op::Big(value) => {
                Instruction::Global { to, cell: self.machine.cell(Cell::Number((**value).clone())) }
            }
            Op::Identifier(number) => {
                Instruction::Global { to, cell: self.machine.cell(Cell::Identifier(*number)) }
            }
            Op::Call(function) if expr.args.is_empty() => {
                Instruction::Global { to, cell: self.machine.cell(Cell::Constant(*function)) }
            }
            Op::Field { slot, field } => {
                Instruction::Field { to, object: self.slots[*slot as usize], field: *field }
            }
            Op::Construct(tag) => Instruction::Construct { to, tag: *tag, fields: self.lazy_all(&expr.args) },
            Op::Closure(function) => self.suspend(Kind::Closure, *function, &expr.args),
            Op::Call(function) if expr.args.iter().all(|arg| is_eager(arg, EAGER_DEPTH)) => {
                self.suspend(Kind::Thunk, *function, &expr.args)
            }
            Op::Prim(..) if is_eager(expr, EAGER_DEPTH) => {
                let mut failures = Vec::new();
                self.attempt(expr, &mut failures);
                let end = self.emit(Instruction::Jump { target: 0 });
                self.land(failures);
                self.top = to;
                let thunk = self.thunk(expr);
                self.emit(thunk);
                self.land([end]);
                self.top = to + 1;
                return to;
            }
            _ => self.thunk(expr),
        };
        self.emit(instruction);
        self.top = to + 1;
        to
    }

    fn lazy_all(&mut self, exprs: &'e [Expr]) -> Operands {
        let registers: Vec<u32> = grow_stack(|| exprs.iter().map(|expr| self.lazy(expr)).collect());
        self.operands(&registers)
    }

    fn suspend(&mut self, kind: Kind, function: u32, args: &'e [Expr]) -> Instruction {
        let (to, routine) = (self.top, self.machine.routine(function));
        Instruction::Suspend { kind, to, routine, args: self.lazy_all(args) }
    }

    fn thunk(&mut self, expr: &'e Expr) -> Instruction {
        let captured = expr.free_slots(self.slots.len() as u32);
        let registers: Vec<u32> = captured.iter().map(|slot| self.slots[*slot as usize]).collect();
        let routines = &mut self.machine.bytecode.routines;
        let routine = routines.len() as u32;
        routines.push(Routine { start: 0, arity: captured.len() as u32, function: 0 });
        self.delayed.push(Delayed { routine, expr, captured, depth: self.slots.len() });
        Instruction::Suspend { kind: Kind::Thunk, to: self.top, routine, args: self.operands(&registers) }
    }

    /// Computes arithmetic on operands that are already small integers, or else takes one of `failures`.
    fn attempt(&mut self, expr: &'e Expr, failures: &mut Vec<u32>) -> u32 {
        let (Op::Prim(op, _), [a, b]) = (&expr.op, expr.args.as_slice()) else { return self.lazy(expr) };
        let (op, to) = (*op, self.top);
        let a = self.attempt(a, failures);
        let instruction = match as_small(b) {
            Some(b) => Instruction::TrySmall { op, to, a, b, otherwise: 0 },
            None => Instruction::Try { op, to, a, b: self.attempt(b, failures), otherwise: 0 },
        };
        failures.push(self.emit(instruction));
        self.top = to + 1;
        to
    }
}
