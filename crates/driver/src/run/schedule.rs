//! Shares the targets among threads.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use rustc_hash::FxHashSet;

use super::Run;
use crate::Outcome;
use crate::plan::JobId;

/// Room for the deepest input that the limits allow. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 256 << 20;

/// How far past the first waiting target a thread looks for one that is ready.
const LOOKAHEAD: usize = 256;

struct Queue {
    /// Each target that no thread has taken, with its index.
    waiting: VecDeque<(usize, JobId)>,
    unfinished: FxHashSet<JobId>,
    running: usize,
}

struct Schedule {
    queue: Mutex<Queue>,
    changed: Condvar,
}

/// Marks a target as finished even if its thread unwinds, so that the others do not wait for ever.
struct Turn<'s> {
    schedule: &'s Schedule,
    index: usize,
    id: JobId,
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut queue = self.schedule.lock();
        queue.running -= 1;
        queue.unfinished.remove(&self.id);
        self.schedule.changed.notify_all();
    }
}

impl Schedule {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prefers a target that need not wait for another. Any order would give the same verdicts.
    fn next(&self, run: &Run<'_>) -> Option<Turn<'_>> {
        let mut queue = self.lock();
        while !queue.waiting.is_empty() {
            let is_ready = |&(_, id): &(usize, JobId)| {
                !run.needs(id).jobs.iter().any(|other| queue.unfinished.contains(other))
            };
            let ready = queue.waiting.iter().take(LOOKAHEAD).position(is_ready);
            if let Some(at) = ready.or((queue.running == 0).then_some(0)) {
                let (index, id) = queue.waiting.remove(at)?;
                queue.running += 1;
                return Some(Turn { schedule: self, index, id });
            }
            queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}

impl Run<'_> {
    pub fn decide_targets(&self, progress: &(dyn Fn(usize, &Outcome) + Sync)) -> Option<Vec<Outcome>> {
        let targets = &self.plan.targets;
        let waiting = targets.iter().copied().enumerate().collect();
        let queue = Queue { waiting, unfinished: targets.iter().copied().collect(), running: 0 };
        let schedule = Schedule { queue: Mutex::new(queue), changed: Condvar::new() };
        let outcomes: Vec<OnceLock<Outcome>> = targets.iter().map(|_| OnceLock::new()).collect();
        let work = || {
            while let Some(turn) = schedule.next(self) {
                if let Some(outcome) = self.outcome(turn.id).filter(|_| !self.options.is_cancelled()) {
                    progress(turn.index, outcomes[turn.index].get_or_init(|| outcome));
                }
            }
        };
        thread::scope(|scope| {
            for _ in 1..self.thread_count() {
                // Without this thread, the others do its share.
                let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
            }
            work();
        });
        outcomes.into_iter().map(OnceLock::into_inner).collect()
    }

    fn thread_count(&self) -> usize {
        let cores = || self.options.threads.or_else(|| thread::available_parallelism().ok());
        match self.plan.targets.len() {
            count @ ..=1 => count,
            count => count.min(cores().map_or(1, NonZeroUsize::get)),
        }
    }
}
