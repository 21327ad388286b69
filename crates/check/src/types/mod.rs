//! Types, which are core terms: comparing them, inferring them, and finding their operations.

mod operations;
mod show;
mod solver;
mod subtype;

use fopl_base::{Diagnostic, Span};
use fopl_core::{Head, Term};

pub(crate) use operations::{Operation, builtin_operation, builtin_operations};
pub(crate) use show::show_member;
pub use show::show_type;
pub(crate) use solver::{Solver, Unsolved, as_unknown};
pub(crate) use subtype::Violation;

/// The most parts that a type may have, written out in full.
pub(crate) const MAX_TYPE_SIZE: u32 = 20_000;

/// Stands for a type or a term that has been reported. It fits anywhere, and is never handed on as core.
pub(crate) fn error() -> Term {
    Term::leaf(Head::Bottom)
}

pub(crate) fn is_error(term: &Term) -> bool {
    matches!(term.parts(), (Head::Bottom, []))
}

pub(crate) fn has_error(term: &Term) -> bool {
    term.any(&mut is_error)
}

pub(crate) fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error(
        "limit",
        span,
        format!("a type here has more than {MAX_TYPE_SIZE} parts when it is written out"),
    )
    .with_hint("declare a class for a part that repeats")
}
