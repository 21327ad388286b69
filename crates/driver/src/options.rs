//! How hard to try.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fopl_base::Budget;

use crate::Cache;

/// What each goal may spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// Gives the same verdict on every machine.
    Steps(u64),
    Time(Duration),
}

impl Default for Limit {
    fn default() -> Self {
        Self::Steps(fopl_prove::DEFAULT_STEPS)
    }
}

/// The limits of a run.
#[derive(Clone, Default)]
pub struct Options {
    pub limit: Limit,
    /// The default is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Setting this stops the run within moments.
    pub cancel: Arc<AtomicBool>,
    pub cache: Cache,
}

impl Options {
    /// The budget of one goal.
    pub fn budget(&self) -> Budget {
        let budget = match self.limit {
            Limit::Steps(steps) => Budget::steps(steps),
            Limit::Time(time) => {
                Instant::now().checked_add(time).map_or(Budget::steps(u64::MAX), Budget::until)
            }
        };
        budget.cancelled_by(self.cancel.clone())
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}
