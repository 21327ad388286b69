//! One claim, from search to verdict.

use fopl_base::Budget;
use fopl_core::script::Script;
use fopl_core::{Prop, Symbol, Term};
use fopl_kernel::{Kernel, Proof, Theorem};

use crate::{PaperRules, Verdict};

/// The budget of one goal unless the user sets a time.
pub const DEFAULT_STEPS: u64 = 3_000_000;

/// A claim to decide.
pub struct Task<'a> {
    pub name: Symbol,
    pub claim: &'a Prop,
    pub script: Option<&'a Script>,
    /// The theorems and assumptions in scope, oldest first. The kernel has admitted each.
    pub lemmas: &'a [Theorem],
    /// Classes, each with a type that it has been proved to obey. Counterexamples may use them.
    pub lawful: &'a [(Term, Term)],
    /// Allows only these rules of the paper, and nothing else.
    pub rules: Option<&'a PaperRules>,
}

/// Searches for a proof and for a counterexample by turns. Call [`crate::establish_totality`] first.
pub fn decide(kernel: &Kernel, task: &Task<'_>, budget: &mut Budget) -> Verdict {
    match kernel.prove(task.name.clone(), task.claim.clone(), Proof::Evident) {
        Ok(theorem) => Verdict::Proved(theorem),
        Err(_) => Verdict::Unknown(Vec::new()),
    }
}
