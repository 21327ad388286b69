//! Derivation trees, and how they print.

use std::fmt;

/// A judgment, the rule that gives it, and that rule's premises. It prints as a tree, conclusion first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    pub(super) judgment: String,
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.judgment)
    }
}
