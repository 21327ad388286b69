//! What an editor can learn about a file.

use fopl_base::Span;
use fopl_core::{Name, Symbol, Term};

use crate::File;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NameKind {
    Module,
    Type,
    Class,
    /// A type parameter, an alias, or a `Val` that is a type.
    TypeVariable,
    Function,
    Constructor,
    Field,
    Selector,
    Method,
    /// A top-level `Val`.
    Val,
    /// A top-level `Var`.
    Var,
    Parameter,
    /// Bound by `=`, `fn` or a pattern.
    Local,
    /// A `Var` parameter, or bound by `←`.
    LocalVar,
    /// A theorem, an assumption or a `have`.
    Theorem,
    Axiom,
}

/// Where a name is declared. Two occurrences mean the same thing when their files and spans are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub file: File,
    /// The name in its declaration; for an inherited member, in the parent's text. Empty for a module.
    pub span: Span,
    pub kind: NameKind,
    /// `None` for a local name or a module. A member's owner is the class or type that it was found in.
    pub symbol: Option<Symbol>,
}

/// One name, or one operator that sends a message, in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub span: Span,
    pub target: Target,
    pub is_declaration: bool,
    pub ty: Option<Term>,
}

/// The names and types of one file, in the order of its text. Half-typed items give what they can.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Analysis {
    pub names: Vec<Occurrence>,
    /// Each expression whose type is known. That of a type is a kind.
    pub types: Vec<(Span, Term)>,
    /// Each binder that is written without its type, and the `=` of each function that omits its result type.
    pub inferred: Vec<(Span, Term)>,
    /// Each expression that reads `Var`s, with their names. Any other is pure by its syntax.
    pub reads: Vec<(Span, Vec<Name>)>,
    /// Each `case` that does not cover its subject, with the patterns that it lacks.
    pub missing_arms: Vec<(Span, Vec<String>)>,
}

/// A name that could be written at some place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub name: Name,
    pub kind: NameKind,
    /// That of a method or a selector starts with its receiver.
    pub ty: Option<Term>,
    pub symbol: Option<Symbol>,
}

/// A declaration, as hover and signature help show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    /// The declaration without its body, such as `fun id (A :: TYPE) (x :: A) :: A`.
    pub signature: String,
    /// Where each parameter is in `signature`, and whether it is a type.
    pub params: Vec<(Span, bool)>,
    pub docs: Option<String>,
}

/// The direct parents of a class or a type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parents {
    /// After `Super` or `Typeof`.
    pub supertypes: Vec<Symbol>,
    pub inherits: Vec<Symbol>,
}

/// What the syntax shows about a function's totality.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Totality {
    Total,
    /// It takes a proof, for this reason.
    Doubtful(String),
    Partial(String),
}
