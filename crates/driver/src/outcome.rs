//! What a run reports about each statement of a file.

use fopl_base::{Diagnostic, Span};
use fopl_check::File;
use fopl_core::Symbol;
use fopl_kernel::Theorem;

use crate::Verdict;

/// The things that get a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Theorem,
    /// An `assert` or a `reject`. A `reject` is proved when its judgment is refuted.
    Assert,
    /// That a class obeys the types after its `Typeof`.
    Class,
    /// That a function is total, where it must be and its form does not show it.
    Totality,
    /// It has no verdict of its own, but may have a warning.
    Assumption,
}

/// Something in a file that a plan will decide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subject {
    pub file: File,
    pub kind: Kind,
    pub symbol: Symbol,
    /// The name, or the whole of an `assert`.
    pub span: Span,
}

/// The verdict on a [`Subject`].
#[derive(Clone, Debug)]
pub struct Outcome {
    pub subject: Subject,
    pub verdict: Verdict,
    pub seconds: f64,
    /// The names of the assumptions that the verdict rests on.
    pub assumes: Vec<String>,
    /// Each identifier of a counterexample with its value, as FOPL.
    pub counterexample: Vec<(String, String)>,
    /// In the subject's file. There is none for a subject that an error of the checker keeps from a verdict.
    pub diagnostics: Vec<Diagnostic>,
    /// What the kernel accepted: for a class, that it obeys each type.
    pub theorems: Vec<Theorem>,
}
