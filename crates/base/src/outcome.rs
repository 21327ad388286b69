//! How a command ends.

use std::io;

use crate::{Diagnostic, Source};

/// The answer of a command that could use its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Proved, equal or clean.
    Yes,
    /// Refuted, errors found, or ⊥ reached.
    No,
    /// A budget or a limit ran out.
    Unknown,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Yes => 0,
            Self::No => 1,
            Self::Unknown => 3,
        }
    }
}

/// Why a command has no answer.
#[derive(Debug)]
pub enum Failure {
    /// Input that was read but cannot be used.
    Located(Source, Vec<Diagnostic>),
    /// A problem with no place in a text, such as a missing file.
    Plain { message: String, hint: Option<String> },
    /// The answer could not be written.
    Output(io::Error),
}

impl Failure {
    pub const EXIT_CODE: u8 = 2;

    pub fn at(source: &Source, diagnostic: Diagnostic) -> Self {
        Self::Located(source.clone(), vec![diagnostic])
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
