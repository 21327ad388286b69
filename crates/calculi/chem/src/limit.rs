//! Why a command ends without a result.

use std::{fmt, io};

use fopl_base::Failure;
use fopl_base::limits::DEPTH;

pub const MAX_INTEGER_BITS: u64 = 1 << 22;

/// The most parts that a solution may have, counting a shared part each time it appears.
pub const MAX_SIZE: u64 = 1 << 25;

#[derive(Clone, Copy)]
pub enum Limit {
    Steps(u64),
    Integer,
    Size,
    Nesting,
    Text,
}

pub enum Stop {
    Limit(Limit),
    Failure(Box<Failure>),
}

/// Counts steps against `--limit`.
pub struct Steps {
    taken: u64,
    limit: u64,
}

impl Steps {
    pub fn up_to(limit: u64) -> Self {
        Self { taken: 0, limit }
    }

    pub fn take(&mut self) -> Result<(), Limit> {
        self.taken += 1;
        if self.taken > self.limit { Err(Limit::Steps(self.limit)) } else { Ok(()) }
    }
}

/// Why an expression has no value.
pub enum Fault {
    /// An operand of the wrong kind, or a zero divisor.
    Undefined,
    Limit(Limit),
}

impl Fault {
    /// Tells an undefined value, which is `None`, from a limit, which ends the run.
    pub fn sift<T>(result: Result<T, Self>) -> Result<Option<T>, Limit> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Self::Undefined) => Ok(None),
            Err(Self::Limit(limit)) => Err(limit),
        }
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failure(Box::new(failure))
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Failure::from(error).into()
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps(limit) => write!(f, "the run takes more than {limit} steps; --limit allows more"),
            Self::Integer => write!(f, "an integer has more than {MAX_INTEGER_BITS} bits"),
            Self::Size => write!(f, "the solution has more than {MAX_SIZE} parts"),
            Self::Nesting => write!(f, "reacting solutions are nested more than {DEPTH} deep"),
            Self::Text => write!(f, "the solution is too large to print"),
        }
    }
}
