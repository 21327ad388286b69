//! How hard to try.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fopl_base::Budget;

use crate::Cache;

/// The limits of a run.
#[derive(Clone, Default)]
pub struct Options {
    /// A time for each goal, in place of the default count of steps.
    pub timeout: Option<Duration>,
    /// The default is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Setting this stops the run within moments.
    pub cancel: Arc<AtomicBool>,
    pub cache: Cache,
}

impl Options {
    /// The budget of one goal.
    pub fn budget(&self) -> Budget {
        let budget = match self.timeout.map(|timeout| Instant::now().checked_add(timeout)) {
            Some(Some(deadline)) => Budget::until(deadline),
            Some(None) => Budget::steps(u64::MAX),
            None => Budget::steps(fopl_prove::DEFAULT_STEPS),
        };
        budget.cancelled_by(self.cancel.clone())
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}
