//! Questions that are asked from outside a file, and their elaborated forms.

use fopl_base::Diagnostic;
use fopl_core::{Local, Term};

use crate::File;

/// The names that a question may use. The default has the prelude's only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    /// A file, or the declarations that [`crate::Database::extend`] adds to one.
    pub file: Option<File>,
    /// A place in the file, whose parameters and local names count too.
    pub offset: Option<usize>,
    /// Whether an undeclared identifier is a `Val` whose type is inferred, and no error.
    pub infer_undeclared: bool,
}

/// A question in core terms, which keep their `Written` and `Ascribe` nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question<T> {
    /// Every free local of `body`, each after those that its type mentions. Those of the scope's offset that
    /// may be ⊥ (all but a theorem's parameters) have `total` unset.
    pub params: Vec<Local>,
    /// Those of `params` that stand for undeclared identifiers and for the types that they leave open.
    pub assumed: Vec<Local>,
    pub body: T,
}

/// An expression and its least type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Typed {
    pub term: Term,
    pub ty: Term,
}

/// Two expressions at one common type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair {
    pub ty: Term,
    pub left: Term,
    pub right: Term,
}

/// Why a question cannot be asked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IllFormed {
    /// Which text the diagnostics are about: 0, or 1 for the right side of a pair.
    pub text: usize,
    /// Never empty.
    pub diagnostics: Vec<Diagnostic>,
}
