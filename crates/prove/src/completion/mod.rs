//! Unfailing completion.

use fopl_core::Atom;
use fopl_kernel::Proof;

use crate::context::{Context, Known};

/// A search that can be continued.
pub struct Completion {}

impl Completion {
    /// Takes the unconditional equations of `known`, and reads every symbol as uninterpreted.
    pub fn new(cx: &mut Context<'_>, known: &[Known], goal: &Atom) -> Self {
        Self {}
    }

    /// Goes on until the budget ends.
    pub fn run(&mut self, cx: &mut Context<'_>) -> Option<Proof> {
        None
    }

    pub fn is_finished(&self) -> bool {
        true
    }
}
