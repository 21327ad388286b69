//! What a run reports about each statement of a file.

use fopl_base::{Diagnostic, Span};
use fopl_check::File;
use fopl_core::{Program, Symbol};
use fopl_kernel::{Kernel, Theorem};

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
#[derive(Clone)]
pub struct Outcome {
    pub subject: Subject,
    pub verdict: Verdict,
    pub seconds: f64,
    /// It came from the cache, with no search.
    pub is_recalled: bool,
    /// The names of the assumptions that the verdict rests on.
    pub assumes: Vec<String>,
    /// Each identifier of a counterexample with its value, as FOPL.
    pub counterexample: Vec<(String, String)>,
    /// In the subject's file. There is none for a subject that an error of the checker keeps from a verdict.
    pub diagnostics: Vec<Diagnostic>,
    /// What the kernel accepted: for a class, that it obeys each type.
    pub theorems: Vec<Theorem>,
    /// The kernel that `theorems` are about. It has admitted nothing.
    pub(crate) kernel: Kernel,
}

impl Outcome {
    /// The proof of a proved theorem, as the text that may follow its `by`.
    pub fn proof_source(&self) -> Option<String> {
        let theorem = self.theorems.first().filter(|_| self.subject.kind == Kind::Theorem)?;
        let mut kernel = self.kernel.clone();
        theorem.uses().iter().try_for_each(|used| kernel.admit(used.clone())).ok()?;
        Some(fopl_prove::proof_source(&kernel, theorem))
    }
}

/// A certificate for all that is proved among the outcomes of one run.
pub fn certificate<'o>(outcomes: impl IntoIterator<Item = &'o Outcome>) -> String {
    let outcomes: Vec<&Outcome> = outcomes.into_iter().collect();
    let theorems: Vec<Theorem> = outcomes.iter().flat_map(|outcome| outcome.theorems.clone()).collect();
    match outcomes.first() {
        Some(outcome) => fopl_certificate::write(outcome.kernel.program(), &theorems),
        None => fopl_certificate::write(&Program::default(), &[]),
    }
}
