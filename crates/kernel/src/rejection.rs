//! Why the kernel refused.

use std::fmt;

use fopl_core::{Symbol, Term};

/// The side condition that failed.
#[derive(Clone, Debug)]
pub struct Rejection {
    pub reason: &'static str,
    pub term: Option<Term>,
    /// The definition that was being checked.
    pub definition: Option<Symbol>,
}

impl Rejection {
    pub(crate) const TOO_LARGE: &str = "it is too large to check";

    /// Whether the kernel gave up, and found nothing wrong.
    pub fn is_limit(&self) -> bool {
        self.reason == Self::TOO_LARGE
    }
}

pub(crate) type Checked<T = ()> = Result<T, Rejection>;

pub(crate) fn reject(reason: &'static str, term: &Term) -> Rejection {
    Rejection { reason, term: Some(term.clone()), definition: None }
}

pub(crate) fn require(condition: bool, reason: &'static str, term: &Term) -> Checked {
    if condition { Ok(()) } else { Err(reject(reason, term)) }
}

impl From<&'static str> for Rejection {
    fn from(reason: &'static str) -> Self {
        Self { reason, term: None, definition: None }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.reason)?;
        self.definition.iter().try_for_each(|name| write!(f, ", in the definition of {name}"))?;
        self.term.iter().try_for_each(|term| write!(f, ": {term:?}"))
    }
}

impl std::error::Error for Rejection {}
