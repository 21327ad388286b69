//! The abstract machine: its state, and everything that a run does rarely.

mod compile;
mod execute;
mod heap;
mod instruction;
mod numbers;
mod strictness;
mod word;

use fopl_base::Budget;
use fopl_core::{BigInt, Head, Name, Site, Term, grow_stack};
use rustc_hash::FxHashMap;

use crate::code::{Code, is_kept};
use crate::{Bottom, Cause, Stop};
use heap::Heap;
use instruction::{Bytecode, Instruction, Note, Routine};
use strictness::Strictness;
pub(crate) use word::{Kind, Word};

/// A value that is made at most once between two resets.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Cell {
    Identifier(u32),
    Constant(u32),
    Number(BigInt),
}

/// Where to go on when a routine returns.
#[derive(Clone, Copy)]
struct Frame {
    next: u32,
    base: u32,
    /// The routine computes the thunk that lies just under its registers.
    updates: bool,
}

/// Calls that take about one step of the budget.
const CALLS_PER_STEP: u32 = 32;
/// Calls between two looks at the budget and the memory.
const CALLS_PER_PAUSE: u32 = 512;
/// The heap is not collected while it has fewer words.
const SMALLEST_HEAP: usize = 1 << 17;
/// The most words that two copies of the live data, and the stack, may take: 1 GiB.
pub(crate) const MEMORY_LIMIT: usize = 1 << 27;

pub(crate) struct Machine<'p> {
    pub code: Code<'p>,
    pub heap: Heap,
    /// The words that the caller holds.
    pub roots: Vec<Word>,
    pub bindings: FxHashMap<Term, Term>,
    pub memory_limit: usize,
    bytecode: Bytecode,
    strictness: Strictness,
    routines: FxHashMap<u32, u32>,
    names: Vec<Name>,
    /// The routine that an instruction has found for a tag: for `Member` by name, and for `Equal`.
    dispatch: FxHashMap<(u32, u32), u32>,
    cells: Vec<Cell>,
    cell_numbers: FxHashMap<Cell, u32>,
    cell_values: Vec<Option<Word>>,
    /// The functions of terms that have been delayed.
    terms: FxHashMap<Term, u32>,
    stack: Vec<Word>,
    frames: Vec<Frame>,
    /// Why each blocked thunk has no value, by its label less one.
    stops: Vec<Stop>,
    collect_at: usize,
    calls_left: u32,
}

/// The routine that applies its first argument to its second.
const APPLY: u32 = 0;

impl<'p> Machine<'p> {
    pub fn new(code: Code<'p>) -> Self {
        let start = [
            (Instruction::Force { register: 0 }, 1),
            (Instruction::Halt, 1),
            (Instruction::Force { register: 0 }, 2),
            (Instruction::Apply { at: 0, is_tail: true }, 2),
            (Instruction::Return { register: 0 }, 1),
        ];
        let bytecode = Bytecode {
            instructions: start.map(|(instruction, _)| instruction).into(),
            notes: start.map(|(_, top)| Note { top, fault: 0 }).into(),
            routines: vec![Routine { start: 2, arity: 2, function: 0 }],
            widest: 4,
            ..Bytecode::default()
        };
        Self {
            code,
            heap: Heap::default(),
            roots: Vec::new(),
            bindings: FxHashMap::default(),
            memory_limit: MEMORY_LIMIT,
            bytecode,
            strictness: Strictness::default(),
            routines: FxHashMap::default(),
            names: Vec::new(),
            dispatch: FxHashMap::default(),
            cells: Vec::new(),
            cell_numbers: FxHashMap::default(),
            cell_values: Vec::new(),
            terms: FxHashMap::default(),
            stack: vec![Word::default(); 64],
            frames: Vec::new(),
            stops: Vec::new(),
            collect_at: SMALLEST_HEAP,
            calls_left: CALLS_PER_PAUSE,
        }
    }

    /// Forgets every value, and keeps the compiled code.
    pub fn reset(&mut self) {
        self.heap.clear();
        self.roots.clear();
        self.stops.clear();
        self.cell_values.fill(None);
        self.collect_at = SMALLEST_HEAP;
    }

    fn routine(&mut self, function: u32) -> u32 {
        *self.routines.entry(function).or_insert_with(|| {
            let arity = self.code.arity(function);
            self.bytecode.widest = self.bytecode.widest.max(arity as usize + 2);
            self.bytecode.routines.push(Routine { start: 0, arity, function });
            self.bytecode.routines.len() as u32 - 1
        })
    }

    fn cell(&mut self, cell: Cell) -> u32 {
        *self.cell_numbers.entry(cell).or_insert_with_key(|cell| {
            self.cells.push(cell.clone());
            self.cell_values.push(None);
            self.cells.len() as u32 - 1
        })
    }

    /// A word for the term, not yet evaluated. Plain data is built at once, and needs no code.
    pub fn delay(&mut self, term: &Term) -> Word {
        let program = self.code.program().clone();
        if let Some(value) = term.as_number() {
            return self.heap.number(value.clone());
        }
        if let (Head::Con(symbol, _), Some((index, fields))) = (term.head(), program.as_construction(term))
            && term.as_succ().is_none()
            && term.size() < u32::from(u16::MAX)
            && program.class(symbol).is_some_and(|class| !class.params.iter().any(|param| is_kept(&param.ty)))
        {
            let fields: Vec<Word> = grow_stack(|| fields.iter().map(|field| self.delay(field)).collect());
            return self.heap.object(self.code.first_tag(symbol) + index as u32, fields.into_iter());
        }
        let function = *self.terms.entry(term.clone()).or_insert_with(|| self.code.lower(term, &[]));
        self.constant(function)
    }

    fn constant(&mut self, function: u32) -> Word {
        let routine = self.routine(function);
        self.heap.suspend(Kind::Thunk, routine, std::iter::empty())
    }

    pub fn apply(&mut self, function: Word, argument: Word) -> Word {
        self.heap.suspend(Kind::Thunk, APPLY, [function, argument].into_iter())
    }

    #[cold]
    fn fill(&mut self, cell: u32) -> Word {
        let word = match self.cells[cell as usize].clone() {
            Cell::Number(value) => self.heap.number(value),
            Cell::Constant(function) => self.constant(function),
            Cell::Identifier(number) => self.identifier(&self.code.identifier(number).clone()),
        };
        *self.cell_values[cell as usize].insert(word)
    }

    fn identifier(&mut self, identifier: &Term) -> Word {
        let symbol = identifier.head().symbol();
        let initial = || self.code.program().unknown(symbol?)?.initial.clone();
        if let Some(value) = self.bindings.get(identifier).cloned().or_else(initial) {
            return self.delay(&value);
        }
        let name = symbol.map(|symbol| symbol.name()).or(identifier.as_local().map(|local| local.name()));
        let blocked = self.block(name.cloned().map_or(Stop::Stuck, Stop::NoValue));
        self.heap.words.push(blocked);
        Word::new(Kind::Thunk, self.heap.words.len() - 1, 0)
    }

    fn block(&mut self, stop: Stop) -> Word {
        self.stops.push(stop);
        Word::new(Kind::Blocked, 0, self.stops.len() as u32)
    }

    #[cold]
    fn blocked(&self, state: Word) -> Stop {
        match state.label().checked_sub(1) {
            Some(stop) => self.stops[stop as usize].clone(),
            None => Stop::Bottom(Bottom { cause: Cause::Circular, definition: None, site: Site::default() }),
        }
    }

    #[cold]
    fn fault(&self, fault: u32) -> Stop {
        Stop::Bottom(self.code.fault(fault).clone())
    }

    /// Evaluates a word to its outermost constructor. Only the result and `roots` survive.
    pub fn force(&mut self, word: Word, budget: &mut Budget) -> Result<Word, Stop> {
        let word = self.heap.follow(word);
        if !word.is(Kind::Thunk) {
            return Ok(word);
        }
        self.stack[0] = word;
        let (mut base, result) = self.execute(budget);
        // Each thunk in progress needed the one that stopped. Left as it is, it would pass for a black hole.
        if let Err(stop) = &result {
            let blocked = self.block(stop.clone());
            while let Some(frame) = self.frames.pop() {
                if frame.updates {
                    self.heap.words[self.stack[base - 1].address()] = blocked;
                }
                base = frame.base as usize;
            }
        }
        result
    }

    /// Gets ready to enter a routine whose arguments are the last words in use, and gives its start.
    #[cold]
    fn prepare(&mut self, routine: u32, base: usize, budget: &mut Budget) -> Result<usize, Stop> {
        if self.bytecode.routines[routine as usize].start == 0 {
            let before = self.bytecode.instructions.len();
            self.compile(routine);
            budget.spend((self.bytecode.instructions.len() - before) as u64 / 4);
        }
        let Routine { start, arity, .. } = self.bytecode.routines[routine as usize];
        if self.stack.len() < base + 2 * self.bytecode.widest {
            self.stack.resize(base + base / 8 + 4 * self.bytecode.widest, Word::default());
        }
        if self.calls_left == 0 {
            self.calls_left = CALLS_PER_PAUSE;
            if !budget.spend((CALLS_PER_PAUSE / CALLS_PER_STEP).into()) {
                return Err(Stop::OutOfFuel);
            }
            self.check_memory(base + arity as usize)?;
        }
        Ok(start as usize)
    }

    fn check_memory(&mut self, stack_top: usize) -> Result<(), Stop> {
        let stack_words = stack_top + self.frames.len() * size_of::<Frame>() / size_of::<Word>();
        if self.heap.size() >= self.collect_at {
            let cells = self.cell_values.iter_mut().flatten();
            self.heap.collect(
                self.code.tags(),
                self.stack[..stack_top].iter_mut().chain(&mut self.roots).chain(cells),
            );
            let live = self.heap.size();
            let room = (3 * (live + stack_top + self.roots.len())).min(self.memory_limit / 4);
            self.collect_at = live + room.max(SMALLEST_HEAP);
            // The collector needs room for a second copy.
            if 2 * live + stack_words > self.memory_limit {
                return Err(Stop::OutOfMemory);
            }
        }
        if stack_words > self.memory_limit { Err(Stop::OutOfMemory) } else { Ok(()) }
    }
}
