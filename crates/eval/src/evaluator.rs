//! Evaluates terms a constructor at a time.

use std::borrow::Cow;
use std::rc::Rc;

use fopl_base::Budget;
use fopl_core::{BigInt, Program, Symbol, Term};

use crate::Stop;
use crate::code::Code;
use crate::machine::{Kind, MEMORY_LIMIT, Machine, Word};

/// A value, perhaps not yet computed. It lasts until the next [`Evaluator::bind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle(usize);

/// The outermost form of a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Number(BigInt),
    Object { class: Symbol, index: u32, fields: Vec<Handle> },
    Function,
}

/// Evaluates terms of one program, and keeps what it has compiled from one to the next.
pub struct Evaluator<'p> {
    pub(crate) machine: Machine<'p>,
}

impl<'p> Evaluator<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self::sharing(Rc::new(Cow::Borrowed(program)))
    }

    /// An evaluator that may own its program.
    pub fn sharing(program: Rc<Cow<'p, Program>>) -> Self {
        Self { machine: Machine::new(Code::new(program)) }
    }

    /// Lowers the limit on the stack and two copies of the live data from 1 GiB.
    #[must_use]
    pub fn with_memory(mut self, bytes: usize) -> Self {
        self.machine.memory_limit = MEMORY_LIMIT.min(bytes / size_of::<Word>());
        self
    }

    /// Starts afresh, with these terms for `Val`s, `Var`s and free variables. Any other `Var` has its initial value.
    pub fn bind(&mut self, bindings: impl IntoIterator<Item = (Term, Term)>) {
        self.machine.reset();
        self.machine.bindings.clear();
        self.machine.bindings.extend(bindings);
    }

    pub fn delay(&mut self, term: &Term) -> Handle {
        let word = self.machine.delay(term);
        self.hold(word)
    }

    pub fn apply(&mut self, function: Handle, argument: Handle) -> Handle {
        let word = self.machine.apply(self.word(function), self.word(argument));
        self.hold(word)
    }

    /// Evaluates to the outermost constructor. A value that has run out of fuel stays so.
    pub fn force(&mut self, value: Handle, budget: &mut Budget) -> Result<Shape, Stop> {
        let word = self.machine.force(self.word(value), budget)?;
        match word.kind() {
            Kind::Closure => Ok(Shape::Function),
            Kind::Object => {
                let tag = self.machine.code.tag(word.label()).clone();
                let addresses = word.address()..word.address() + tag.fields as usize;
                let fields = addresses.map(|address| self.hold(self.machine.heap.words[address])).collect();
                Ok(Shape::Object { class: tag.owner, index: tag.index.ok_or(Stop::Stuck)?, fields })
            }
            _ => self.machine.heap.as_number(word).map(Shape::Number).ok_or(Stop::Stuck),
        }
    }

    fn hold(&mut self, word: Word) -> Handle {
        self.machine.roots.push(word);
        Handle(self.machine.roots.len() - 1)
    }

    pub(crate) fn word(&self, handle: Handle) -> Word {
        self.machine.roots[handle.0]
    }
}
