//! Untyped code for evaluators to run: closures are lifted, calls are saturated, and variables are numbered.
//!
//! Types are erased, except those that a bounded parameter may need in order to find an operation. Such a type
//! is an object like any other, and an object of a class with bounded parameters keeps them after its fields.

mod lower;
mod members;
mod slots;

use std::borrow::Cow;
use std::rc::Rc;

use fopl_core::{BigInt, Head, Local, Name, Program, Symbol, Term, grow_stack};
use rustc_hash::FxHashMap;

use crate::Bottom;

/// An operation on two numbers, which evaluates both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prim {
    Add,
    Sub,
    /// Subtraction that stops at 0.
    Monus,
    Mul,
    Div,
    Mod,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
}

impl Prim {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Lt | Self::Le | Self::Gt | Self::Ge | Self::Eq)
    }

    /// The result, with 1 for true and 0 for false, unless it overflows or is ⊥.
    #[inline(always)]
    pub fn on_small(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Sub => a.checked_sub(b),
            Self::Monus => a.checked_sub(b).map(|difference| difference.max(0)),
            Self::Mul => a.checked_mul(b),
            Self::Div => a.checked_div_euclid(b),
            Self::Mod => a.checked_rem_euclid(b),
            Self::Lt => Some((a < b).into()),
            Self::Le => Some((a <= b).into()),
            Self::Gt => Some((a > b).into()),
            Self::Ge => Some((a >= b).into()),
            Self::Eq => Some((a == b).into()),
        }
    }
}

/// What an expression does. Each comment gives its children; `x.` marks a child with new slots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    /// The function's parameters come first, then the bindings around the expression, outermost first.
    Slot(u32),
    Small(i64),
    Big(Box<BigInt>),
    /// A `Val`, a `Var` or a free variable, by its number in [`Code::identifier`].
    Identifier(u32),
    /// `[arguments…]`, all that the function takes.
    Call(u32),
    /// `[arguments…]`, fewer than the function takes.
    Closure(u32),
    /// `[function, argument]`
    Apply,
    /// `[fields…, types…]`
    Construct(u32),
    /// The field of this number in the object in this slot.
    Field {
        slot: u32,
        field: u32,
    },
    /// `[object or type]`: its operation of this name. See [`Code::member`].
    Member(Name),
    /// `[a, b]`, with the number of the fault that a division by zero is.
    Prim(Prim, u32),
    /// `[a, b]`
    Equal,
    /// `[value]`, with its type.
    Size(Term),
    /// `[value, x. body]`
    Let,
    /// `[value, x. body]`
    Assign,
    /// `[first, then]`
    Sequence,
    /// `[condition, yes, no]`, on any class whose two constructors have no fields.
    If,
    /// `[subject, fields. arm…]`, with the number of fields in each arm. The subject may be a `NAT`.
    Case(Box<[u32]>),
    /// ⊥, by its number in [`Code::fault`].
    Bottom(u32),
    /// Stands for a term that is ill typed or too large.
    Stuck,
    /// Code past the limit of size.
    TooLarge,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub op: Op,
    pub args: Vec<Expr>,
}

impl Expr {
    fn new(op: Op, args: impl Into<Vec<Expr>>) -> Self {
        Self { op, args: args.into() }
    }

    fn leaf(op: Op) -> Self {
        Self::new(op, [])
    }

    /// What is passed for a type that nothing looks at.
    fn erased() -> Self {
        Self::leaf(Op::Small(0))
    }

    fn truth(value: bool) -> Self {
        Self::leaf(Op::Construct(if value { TRUE } else { FALSE }))
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !self.args.is_empty() {
            grow_stack(|| self.args.clear());
        }
    }
}

/// The number of the constructor `true`.
pub const TRUE: u32 = 0;
/// The number of the constructor `false`.
pub const FALSE: u32 = 1;

/// A constructor, or the tag of a type at run time.
#[derive(Clone, Debug)]
pub struct Tag {
    /// The class, or the type.
    pub owner: Symbol,
    /// Which constructor of the class it is. A type has none.
    pub index: Option<u32>,
    pub fields: u32,
    /// The fields and the kept types together.
    pub size: u32,
}

/// Where a function comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    /// A definition, without the parameters that are erased.
    Definition(Symbol),
    /// A constant with all its parameters, for use as a value.
    Curried(Head),
    /// The operation of this name for objects or types with this tag.
    Member(u32, Name),
    /// The operation of a type, which asks its receiver.
    Dispatch(Symbol, Name),
    /// `==` on two objects with this tag.
    Comparison(u32),
}

struct Function {
    arity: u32,
    source: Option<Source>,
    body: Option<Rc<Expr>>,
}

/// The code of a program. Each function is lowered when it is first asked for.
pub struct Code<'p> {
    program: Rc<Cow<'p, Program>>,
    functions: Vec<Function>,
    by_source: FxHashMap<Source, u32>,
    tags: Vec<Tag>,
    first_tags: FxHashMap<Symbol, u32>,
    identifiers: Vec<Term>,
    identifier_numbers: FxHashMap<Term, u32>,
    definitions: FxHashMap<Term, Term>,
    faults: Vec<Bottom>,
}

/// Whether a parameter of this type or kind is passed at run time.
pub fn is_kept(ty: &Term) -> bool {
    !ty.is_kind() || ty.args().iter().any(|bound| !bound.is_eq_type())
}

impl<'p> Code<'p> {
    pub fn new(program: Rc<Cow<'p, Program>>) -> Self {
        let mut code = Self {
            program,
            functions: Vec::new(),
            by_source: FxHashMap::default(),
            tags: Vec::new(),
            first_tags: FxHashMap::default(),
            identifiers: Vec::new(),
            identifier_numbers: FxHashMap::default(),
            definitions: FxHashMap::default(),
            faults: Vec::new(),
        };
        code.first_tag(&Symbol::prelude("BOOL"));
        code
    }

    pub fn program(&self) -> &Rc<Cow<'p, Program>> {
        &self.program
    }

    /// Lowers `value` wherever `identifier` occurs from now on. Definitions must not form a cycle.
    pub fn define(&mut self, identifier: Term, value: Term) {
        self.definitions.insert(identifier, value);
    }

    /// Makes `term` a function of `params`. Any other free variable is an identifier.
    pub fn lower(&mut self, term: &Term, params: &[Local]) -> u32 {
        let body = lower::function(self, None, params.iter().map(|param| (param, true)), term);
        self.add(params.len() as u32, body)
    }

    fn add(&mut self, arity: u32, body: Expr) -> u32 {
        self.functions.push(Function { arity, source: None, body: Some(Rc::new(body)) });
        self.functions.len() as u32 - 1
    }

    fn function(&mut self, source: Source, arity: usize) -> u32 {
        *self.by_source.entry(source).or_insert_with_key(|source| {
            self.functions.push(Function { arity: arity as u32, source: Some(source.clone()), body: None });
            self.functions.len() as u32 - 1
        })
    }

    pub fn arity(&self, function: u32) -> u32 {
        self.functions[function as usize].arity
    }

    pub fn body(&mut self, function: u32) -> Rc<Expr> {
        let Function { body, source, arity } = &self.functions[function as usize];
        if let Some(body) = body {
            return body.clone();
        }
        let (source, arity) = (source.clone(), *arity);
        let body = source.and_then(|source| self.generate(&source, arity)).unwrap_or(Expr::leaf(Op::Stuck));
        self.functions[function as usize].body.insert(Rc::new(body)).clone()
    }

    /// A function from an object or a type with this tag to its operation `name`.
    pub fn member(&mut self, tag: u32, name: &Name) -> u32 {
        self.function(Source::Member(tag, name.clone()), 1)
    }

    /// A function that compares the fields of two objects with this tag.
    pub(crate) fn comparison(&mut self, tag: u32) -> u32 {
        self.function(Source::Comparison(tag), 2)
    }

    /// The tag of a class's first constructor. The others follow it, and then that of the class as a type.
    pub fn first_tag(&mut self, owner: &Symbol) -> u32 {
        if let Some(first) = self.first_tags.get(owner) {
            return *first;
        }
        let first = self.tags.len() as u32;
        let class = self.program.class(owner);
        let types =
            class.map_or(0, |class| class.params.iter().filter(|param| is_kept(&param.ty)).count() as u32);
        for (index, constructor) in (0..).zip(class.map_or(&[][..], |class| &class.constructors)) {
            let fields = constructor.fields.len() as u32;
            self.tags.push(Tag { owner: owner.clone(), index: Some(index), fields, size: fields + types });
        }
        self.tags.push(Tag { owner: owner.clone(), index: None, fields: 0, size: types });
        self.first_tags.insert(owner.clone(), first);
        first
    }

    pub fn tag(&self, tag: u32) -> &Tag {
        &self.tags[tag as usize]
    }

    pub(crate) fn tags(&self) -> &[Tag] {
        &self.tags
    }

    /// The number of a `Val`, a `Var` or a free variable.
    pub fn identifier_number(&mut self, identifier: &Term) -> u32 {
        *self.identifier_numbers.entry(identifier.clone()).or_insert_with(|| {
            self.identifiers.push(identifier.clone());
            self.identifiers.len() as u32 - 1
        })
    }

    pub fn identifier(&self, number: u32) -> &Term {
        &self.identifiers[number as usize]
    }

    pub fn fault(&self, number: u32) -> &Bottom {
        &self.faults[number as usize]
    }
}
