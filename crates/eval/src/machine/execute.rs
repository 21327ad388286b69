//! The loop that runs instructions. It is one long function so that its state stays in registers.

use fopl_base::Budget;

use super::instruction::Instruction;
use super::numbers::quickly;
use super::word::{Kind, Word};
use super::{Frame, Machine};
use crate::Stop;
use crate::code::Prim;

/// The key of `==` among the names of operations.
const EQUAL: u32 = u32::MAX;

#[inline(always)]
fn holds(orders: u8, a: i64, b: i64) -> bool {
    orders >> (u8::from(a >= b) + u8::from(a > b)) & 1 == 1
}

#[inline(always)]
fn constant(value: i32) -> Word {
    Word::small(value.into()).unwrap_or_default()
}

impl Machine<'_> {
    /// Evaluates the word at the bottom of the stack. Also gives the base of the frame where it stopped.
    pub(super) fn execute(&mut self, budget: &mut Budget) -> (usize, Result<Word, Stop>) {
        let (mut next, mut base) = (0, 0);

        macro_rules! register {
            ($number:expr) => {
                self.stack[base + $number as usize]
            };
        }
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(stop) => return (base, Err(stop)),
                }
            };
        }
        /// Goes to a routine whose arguments are at `base`.
        macro_rules! enter {
            ($routine:expr) => {{
                next = self.bytecode.routines[$routine as usize].start as usize;
                if next == 0 || self.calls_left == 0 || self.stack.len() < base + 2 * self.bytecode.widest {
                    next = attempt!(self.prepare($routine, base, budget));
                }
                self.calls_left -= 1;
                continue;
            }};
        }
        /// Starts a frame at a register, or reuses this one.
        macro_rules! open_frame {
            ($at:expr, $is_tail:expr) => {
                if !$is_tail {
                    self.frames.push(Frame { next: next as u32, base: base as u32, updates: false });
                    base += $at as usize;
                }
            };
        }
        /// The value in a register. If it is still to be computed, the instruction runs again afterwards.
        macro_rules! value {
            ($number:expr) => {{
                let mut word = register!($number);
                if word.is(Kind::Thunk) {
                    let (thunk, address) = (word, word.address());
                    word = self.heap.words[address];
                    if word.is(Kind::Header) {
                        let top = self.bytecode.notes[next - 1].top as usize;
                        self.frames.push(Frame { next: next as u32 - 1, base: base as u32, updates: true });
                        base += top + 1;
                        self.stack[base - 1] = thunk;
                        self.heap.words[address] = Word::BLACK_HOLE;
                        self.unpack(address + 1, word.address(), base);
                        enter!(word.label());
                    }
                    if !word.is_value() {
                        return (base, Err(self.blocked(word)));
                    }
                    register!($number) = word;
                }
                word
            }};
        }
        macro_rules! prim {
            ($op:expr, $to:expr, $a:expr, $b:expr) => {{
                let (a, b) = ($a, $b);
                let quick = if a.are_small(b) { quickly($op, a.integer(), b.integer()) } else { None };
                register!($to) = match quick {
                    Some(result) => result,
                    None => attempt!(self.compute($op, [a, b], self.bytecode.notes[next - 1].fault, budget)),
                };
            }};
        }
        macro_rules! try_prim {
            ($op:expr, $to:expr, $a:expr, $b:expr, $otherwise:expr) => {{
                let (a, b) = (self.heap.follow($a), self.heap.follow($b));
                match if a.are_small(b) { quickly($op, a.integer(), b.integer()) } else { None } {
                    Some(result) => register!($to) = result,
                    None => next = $otherwise as usize,
                }
            }};
        }
        macro_rules! compare {
            ($orders:expr, $a:expr, $b:expr, $otherwise:expr) => {{
                let (a, b) = ($a, $b);
                let goes_on = match a.are_small(b) {
                    true => holds($orders, a.integer(), b.integer()),
                    false => holds($orders, attempt!(self.order(a, b).ok_or(Stop::Stuck)), 0),
                };
                if !goes_on {
                    next = $otherwise as usize;
                }
            }};
        }

        loop {
            next += 1;
            match self.bytecode.instructions[next - 1] {
                Instruction::Move { to, from } => register!(to) = register!(from),
                Instruction::Load { to, word } => register!(to) = word,
                Instruction::Global { to, cell } => {
                    register!(to) = self.cell_values[cell as usize].unwrap_or_else(|| self.fill(cell));
                }
                Instruction::Field { to, object, field } => {
                    register!(to) = self.heap.words[value!(object).address() + field as usize];
                }
                Instruction::Force { register } => drop(value!(register)),
                Instruction::Prim { op, to, a, b } => prim!(op, to, value!(a), value!(b)),
                Instruction::PrimSmall { op, to, a, b } => prim!(op, to, value!(a), constant(b)),
                Instruction::Try { op, to, a, b, otherwise } => {
                    try_prim!(op, to, register!(a), register!(b), otherwise)
                }
                Instruction::TrySmall { op, to, a, b, otherwise } => {
                    try_prim!(op, to, register!(a), constant(b), otherwise)
                }
                Instruction::Jump { target } => next = target as usize,
                Instruction::Test { register, otherwise } => {
                    let word = value!(register);
                    if word == Word::FALSE || word != Word::TRUE && attempt!(self.index(word)) != 0 {
                        next = otherwise as usize;
                    }
                }
                Instruction::Compare { orders, a, b, otherwise } => {
                    compare!(orders, value!(a), value!(b), otherwise)
                }
                Instruction::CompareSmall { orders, a, b, otherwise } => {
                    compare!(orders, value!(a), constant(b), otherwise)
                }
                Instruction::Switch { subject, to, arms } => {
                    let word = value!(subject);
                    let index = if word.is(Kind::Object) {
                        let tag = self.code.tag(word.label());
                        let (index, fields) = (tag.index.unwrap_or(u32::MAX), tag.fields);
                        self.unpack(word.address(), fields as usize, base + to as usize);
                        index
                    } else {
                        prim!(Prim::Sub, to, word, constant(1));
                        u32::from(word != constant(0))
                    };
                    if index >= arms.len {
                        return (base, Err(Stop::Stuck));
                    }
                    next = self.bytecode.operands[(arms.start + index) as usize] as usize;
                }
                Instruction::Construct { to, tag, fields } => {
                    let fields = self.bytecode.operands(fields).iter().map(|field| register!(*field));
                    register!(to) = self.heap.object(tag, fields);
                }
                Instruction::Suspend { kind, to, routine, args } => {
                    let args = self.bytecode.operands(args).iter().map(|arg| register!(*arg));
                    register!(to) = self.heap.suspend(kind, routine, args);
                }
                Instruction::Call { routine, at } => {
                    open_frame!(at, false);
                    enter!(routine);
                }
                Instruction::TailCall { routine, args } => {
                    for (to, from) in self.bytecode.operands(args).iter().enumerate() {
                        register!(to) = register!(*from);
                    }
                    enter!(routine);
                }
                Instruction::Apply { at, is_tail } => {
                    let (function, argument) = (register!(at), register!(at + 1));
                    if !function.is(Kind::Closure) {
                        return (base, Err(Stop::Stuck));
                    }
                    let header = self.heap.words[function.address()];
                    let (routine, given) = (header.label(), header.address());
                    if given + 1 < self.bytecode.routines[routine as usize].arity as usize {
                        register!(at) = self.extend(function, argument);
                        continue;
                    }
                    open_frame!(at, is_tail);
                    self.unpack(function.address() + 1, given, base);
                    register!(given) = argument;
                    enter!(routine);
                }
                Instruction::Equal { at, is_tail } => {
                    let (a, b) = (register!(at), register!(at + 1));
                    if !a.is(Kind::Object) {
                        prim!(Prim::Eq, at, a, b);
                    } else if a.label() != b.label() || self.code.tag(a.label()).fields == 0 {
                        register!(at) = Word::truth(a.label() == b.label());
                    } else {
                        let routine = self.dispatch(a.label(), EQUAL);
                        open_frame!(at, is_tail);
                        (register!(0), register!(1)) = (a, b);
                        enter!(routine);
                    }
                }
                Instruction::Member { at, name } => {
                    let owner = register!(at);
                    if !owner.is(Kind::Object) {
                        return (base, Err(Stop::Stuck));
                    }
                    let routine = self.dispatch(owner.label(), name);
                    open_frame!(at, false);
                    enter!(routine);
                }
                Instruction::Return { register } => {
                    let word = value!(register);
                    let Some(frame) = self.frames.pop() else { return (base, Err(Stop::Stuck)) };
                    if frame.updates {
                        self.heap.words[self.stack[base - 1].address()] = word;
                    } else {
                        register!(0) = word;
                    }
                    (next, base) = (frame.next as usize, frame.base as usize);
                }
                Instruction::Fail { fault } => return (base, Err(self.fault(fault))),
                Instruction::Stuck => return (base, Err(Stop::Stuck)),
                Instruction::TooLarge => return (base, Err(Stop::TooLarge(crate::Excess::Code))),
                Instruction::Halt => return (base, Ok(register!(0))),
            }
        }
    }

    /// Copies words from the heap to the stack. The first few go singly: they have often just been written
    /// one by one, and a wider load would have to wait for those stores to reach the cache.
    #[inline(always)]
    fn unpack(&mut self, from: usize, count: usize, to: usize) {
        const SINGLY: usize = 4;
        for offset in 0..SINGLY {
            if offset == count {
                return;
            }
            self.stack[to + offset] = self.heap.words[from + offset];
        }
        self.stack[to + SINGLY..to + count].copy_from_slice(&self.heap.words[from + SINGLY..from + count]);
    }

    fn index(&self, word: Word) -> Result<u32, Stop> {
        word.is(Kind::Object).then(|| self.code.tag(word.label()).index).flatten().ok_or(Stop::Stuck)
    }

    /// The closure with one more argument.
    fn extend(&mut self, closure: Word, argument: Word) -> Word {
        let (words, old) = (&mut self.heap.words, closure.address());
        let (header, new) = (words[old], words.len());
        words.push(Word::new(Kind::Header, header.address() + 1, header.label()));
        words.extend_from_within(old + 1..old + 1 + header.address());
        words.push(argument);
        Word::new(Kind::Closure, new, 0)
    }

    fn dispatch(&mut self, tag: u32, name: u32) -> u32 {
        if let Some(routine) = self.dispatch.get(&(tag, name)) {
            return *routine;
        }
        let function = match self.names.get(name as usize) {
            Some(name) => self.code.member(tag, name),
            None => self.code.comparison(tag),
        };
        let routine = self.routine(function);
        self.dispatch.insert((tag, name), routine);
        routine
    }
}
