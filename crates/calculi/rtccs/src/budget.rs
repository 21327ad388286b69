//! The limits on a search, and the ways in which it stops short.

use std::io;

use fopl_base::Failure;

/// Why there is no verdict.
pub enum Stop {
    /// The answer is `unknown`, for this reason.
    Unknown(String),
    Failed(Box<Failure>),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(Box::new(failure))
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Failure::from(error).into()
    }
}

pub const DEFAULT_STATES: u32 = 1_000_000;

/// States can grow without end, so their number alone does not bound memory.
const BYTES_PER_STATE: u64 = 1_500;

/// Keeps every count of terms and transitions within 32 bits.
const MOST_BYTES: u64 = 32_000_000_000;

/// What one phase of a command may use. Bytes are estimated, so that every machine stops alike.
#[derive(Clone, Copy)]
pub struct Budget {
    states: u32,
    bytes: u64,
    spent: u64,
}

impl Budget {
    pub fn new(states: u32) -> Self {
        let bytes = (u64::from(states.max(DEFAULT_STATES)) * BYTES_PER_STATE).min(MOST_BYTES);
        Self { states, bytes, spent: 0 }
    }

    pub fn admit_states(&self, count: usize) -> Result<(), Stop> {
        if count <= self.states as usize {
            return Ok(());
        }
        Err(Stop::Unknown(format!("there are more than {} states; --limit allows more", self.states)))
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), Stop> {
        self.spent += bytes as u64;
        self.admit_bytes(0)
    }

    /// Checks that there is room for something short-lived.
    pub fn admit_bytes(&self, bytes: usize) -> Result<(), Stop> {
        if self.spent + bytes as u64 <= self.bytes {
            return Ok(());
        }
        let megabytes = self.bytes / 1_000_000;
        Err(Stop::Unknown(format!("the system needs more than {megabytes} MB; a higher --limit allows more")))
    }

    pub fn refund(&mut self, bytes: usize) {
        self.spent -= bytes as u64;
    }
}
