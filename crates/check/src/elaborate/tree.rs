//! Drafts: terms whose types may still be unknown, and whose patterns are still nested.

use fopl_base::Span;
use fopl_core::{Arith, BigInt, Head, Local, Name, Term};
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub(crate) struct NodeId(pub(super) u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct VariableId(pub u32);

/// An expression that has been checked, and its type.
#[derive(Clone)]
pub(crate) struct Draft {
    pub node: NodeId,
    pub ty: Term,
}

pub(super) type Children = SmallVec<[NodeId; 4]>;

pub(super) struct Variable {
    pub name: Name,
    pub ty: Term,
    pub is_object: bool,
    pub local: Option<Local>,
}

#[derive(Default)]
pub(super) enum Node {
    /// What is left once the node has been lowered.
    #[default]
    Taken,
    /// A type, or a term that is finished.
    Term(Term),
    Variable(VariableId),
    Number(Term, BigInt),
    /// An operation of a number type, with no operands yet.
    Arith(Term, Arith),
    /// A core node that binds nothing. It gets a site if it has a span.
    Build(Head, Children, Option<Span>),
    /// A `fn` over a value, or a binding if there is a value.
    Bind {
        variable: VariableId,
        value: Option<NodeId>,
        body: NodeId,
    },
    /// A `fn` over a type.
    Generic(Local, NodeId),
    Case(Box<Case>),
    /// A use of subtyping, or a type that is passed at a kind.
    Coerce {
        inner: NodeId,
        from: Term,
        to: Term,
        span: Span,
    },
}

pub(super) struct Case {
    pub span: Span,
    pub ty: Term,
    pub subject: Draft,
    pub arms: Vec<(Pattern, NodeId)>,
}

#[derive(Clone)]
pub(super) enum Pattern {
    Any(Option<VariableId>),
    Constructor(u32, Vec<Pattern>),
    Number(BigInt),
    /// One that has been reported.
    Faulty,
}
