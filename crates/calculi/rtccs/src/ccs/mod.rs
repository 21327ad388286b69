//! RtCCS as written: a program of definitions, with every name resolved.

mod definitions;
mod parser;

use std::fmt;

use fopl_base::{Source, Span, limits};
use rustc_hash::FxHashMap;

use crate::table::{Id, Table, id};

id!(NameId);
id!(ExprId);
id!(CodeId);
id!(DefinitionId);

/// A variable, as the number of variables bound outside it.
pub type Slot = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Number(u64),
    Identity(u64),
    Bool(bool),
    Error,
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Identity(number) => write!(out, "#{number}"),
            Self::Bool(truth) => write!(out, "{truth}"),
            Self::Error => out.write_str("error"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Expr {
    Value(Value),
    Variable(Slot),
    Next(ExprId),
    Equal(ExprId, ExprId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Prefix {
    Tau,
    Send { name: NameId, index: Option<ExprId>, value: Option<ExprId> },
    Receive { name: NameId, index: Option<ExprId>, binds: Option<Slot> },
}

/// Pairs of an old and a new name, sorted by the old.
pub type Renaming = Box<[(NameId, NameId)]>;

pub fn rename(renaming: &[(NameId, NameId)], name: NameId) -> NameId {
    renaming.binary_search_by_key(&name, |pair| pair.0).map_or(name, |at| renaming[at].1)
}

/// A process that may have free variables. Each `rec` has become a definition and a call.
#[derive(PartialEq, Eq, Hash)]
pub enum Code {
    Nil,
    Prefix(Prefix, CodeId),
    Choice(Box<[CodeId]>),
    Parallel(Box<[CodeId]>),
    Restrict(CodeId, Box<[NameId]>),
    Relabel(CodeId, Renaming),
    Timeout { body: CodeId, fallback: CodeId, delay: ExprId },
    If { test: ExprId, then: CodeId, otherwise: CodeId },
    Call(DefinitionId, Box<[ExprId]>),
}

impl Code {
    /// The processes written directly inside this one.
    pub fn children(&self) -> Vec<CodeId> {
        match self {
            Self::Nil | Self::Call(..) => Vec::new(),
            Self::Prefix(_, inner) | Self::Restrict(inner, _) | Self::Relabel(inner, _) => vec![*inner],
            Self::Choice(parts) | Self::Parallel(parts) => parts.to_vec(),
            Self::Timeout { body, fallback, .. } => vec![*body, *fallback],
            Self::If { then, otherwise, .. } => vec![*then, *otherwise],
        }
    }

    fn expressions(&self) -> Vec<ExprId> {
        match self {
            Self::Prefix(Prefix::Send { index, value, .. }, _) => {
                index.iter().chain(value).copied().collect()
            }
            Self::Prefix(Prefix::Receive { index, .. }, _) => index.iter().copied().collect(),
            Self::Timeout { delay: only, .. } | Self::If { test: only, .. } => vec![*only],
            Self::Call(_, arguments) => arguments.to_vec(),
            _ => Vec::new(),
        }
    }
}

struct Definition {
    name: String,
    /// Which of the program's sources holds `span`.
    source: usize,
    span: Span,
    arity: usize,
    /// Missing while the name has only been used.
    body: Option<CodeId>,
}

/// A file of definitions, and the processes read against it.
#[derive(Default)]
pub struct Program {
    /// What an input from outside ranges over.
    pub values: Vec<Value>,
    pub names: Table<NameId, String>,
    pub codes: Table<CodeId, Code>,
    expressions: Table<ExprId, Expr>,
    free_slots: Vec<Box<[Slot]>>,
    definitions: Vec<Definition>,
    by_name: FxHashMap<String, DefinitionId>,
    sources: Vec<Source>,
}

impl Program {
    pub fn body(&self, definition: DefinitionId) -> CodeId {
        self.definitions[definition.index()].body.expect("reading refuses an undefined name")
    }

    /// The variables that `code` reads, in order.
    pub fn free_slots(&self, code: CodeId) -> &[Slot] {
        &self.free_slots[code.index()]
    }

    pub fn evaluate(&self, expression: ExprId, variables: &[Value]) -> Value {
        let operand = |inner| limits::grow_stack(|| self.evaluate(inner, variables));
        match self.expressions[expression] {
            Expr::Value(value) => value,
            Expr::Variable(slot) => variables[slot],
            Expr::Equal(left, right) => Value::Bool(operand(left) == operand(right)),
            Expr::Next(inner) => match operand(inner) {
                Value::Number(number) => Value::Number(number + 1),
                Value::Identity(number) => Value::Identity(number + 1),
                Value::Bool(_) | Value::Error => Value::Error,
            },
        }
    }

    fn add(&mut self, code: Code) -> CodeId {
        let id = self.codes.intern(code);
        if id.index() == self.free_slots.len() {
            self.free_slots.push(self.find_free_slots(&self.codes[id]));
        }
        id
    }

    fn find_free_slots(&self, code: &Code) -> Box<[Slot]> {
        let mut slots: Vec<_> =
            code.children().iter().flat_map(|&child| self.free_slots(child)).copied().collect();
        if let Code::Prefix(Prefix::Receive { binds: Some(bound), .. }, _) = code {
            slots.retain(|slot| slot != bound);
        }
        let mut pending = code.expressions();
        while let Some(expression) = pending.pop() {
            match self.expressions[expression] {
                Expr::Value(_) => {}
                Expr::Variable(slot) => slots.push(slot),
                Expr::Next(inner) => pending.push(inner),
                Expr::Equal(left, right) => pending.extend([left, right]),
            }
        }
        slots.sort_unstable();
        slots.dedup();
        slots.into()
    }
}
