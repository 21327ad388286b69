//! Diagnostics, with what an editor needs to repair them.

use fopl_base::{Diagnostic, Severity};

/// A diagnostic and the repairs that are known for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub diagnostic: Diagnostic,
    pub fixes: Vec<Fix>,
}

/// A repair, as source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Put this name in place of the diagnostic's span.
    Rename(String),
    /// Import this module, such as `std.list`.
    Import(String),
    /// Give arms with these patterns to the `case` at the diagnostic's last label.
    AddArms(Vec<String>),
    /// Give the class around the diagnostic's span these members, such as `method size :: INT`. They lack bodies.
    AddMembers(Vec<String>),
}

impl From<Diagnostic> for Problem {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, fixes: Vec::new() }
    }
}

impl Problem {
    pub fn is_error(&self) -> bool {
        self.diagnostic.severity == Severity::Error
    }
}
