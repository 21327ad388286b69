//! How much a search may do.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// A count of steps, so that a verdict is the same on every machine. A step is about a microsecond of work.
#[derive(Clone, Debug)]
pub struct Budget {
    left: u64,
    spent: u64,
    next_poll: u64,
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    meter: Option<Meter>,
}

/// A count of low-level work that goes up by itself. It catches a step that takes far longer than it says.
#[derive(Clone, Copy, Debug)]
struct Meter {
    read: fn() -> u64,
    last: u64,
}

impl Meter {
    /// The work between two readings that is taken to be counted already.
    const USUAL: u64 = 512;
    const WORK_PER_STEP: u64 = 4;

    fn reset(self) -> Self {
        Self { last: (self.read)(), ..self }
    }

    /// The steps that unusual work since the last reading is worth.
    fn excess(&mut self) -> u64 {
        let before = std::mem::replace(self, self.reset());
        self.last.saturating_sub(before.last + Self::USUAL) / Self::WORK_PER_STEP
    }
}

/// Steps between two looks at the clock and the cancellation flag.
const POLL_INTERVAL: u64 = 1_000;

impl Budget {
    pub fn steps(steps: u64) -> Self {
        Self { left: steps, spent: 0, next_poll: 0, deadline: None, cancel: None, meter: None }
    }

    /// A budget of time in place of steps.
    pub fn until(deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..Self::steps(u64::MAX) }
    }

    /// Also runs out once `flag` is set.
    #[must_use]
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Also counts bursts of the work that `read` measures on this thread.
    #[must_use]
    pub fn metered_by(self, read: fn() -> u64) -> Self {
        Self { meter: Some(Meter { read, last: read() }), ..self }
    }

    /// Counts `steps`, and says whether the search may go on.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> bool {
        let steps = steps.saturating_add(self.meter.as_mut().map_or(0, Meter::excess));
        self.left = self.left.saturating_sub(steps);
        self.spent = self.spent.saturating_add(steps);
        if self.spent >= self.next_poll {
            self.poll();
        }
        self.left > 0
    }

    fn poll(&mut self) {
        self.next_poll = self.spent.saturating_add(POLL_INTERVAL);
        let cancelled = self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if cancelled || self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.left = 0;
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.left == 0
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Splits off at most `steps`. Hand the share to [`Budget::settle`] afterwards.
    pub fn share(&self, steps: u64) -> Self {
        let meter = self.meter.map(Meter::reset);
        Self { left: self.left.min(steps), spent: 0, next_poll: POLL_INTERVAL, meter, ..self.clone() }
    }

    /// `steps` more, however few are left and however late it is, for finishing what must not be lost.
    pub fn grace(&self, steps: u64) -> Self {
        Self { left: steps, deadline: None, ..self.share(0) }
    }

    /// Counts what a share has spent.
    pub fn settle(&mut self, share: &Self) {
        // The share has counted the work up to its own last reading.
        self.meter = self.meter.map(|own| share.meter.unwrap_or_else(|| own.reset()));
        self.spend(share.spent);
    }

    /// Runs `search` on a share of at most `steps`.
    pub fn within<R>(&mut self, steps: u64, search: impl FnOnce(&mut Self) -> R) -> R {
        let mut share = self.share(steps);
        let result = search(&mut share);
        self.settle(&share);
        result
    }
}
