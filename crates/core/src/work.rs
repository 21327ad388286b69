//! A measure of the work done on terms that is the same on every machine.

use std::cell::Cell;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

/// How many nodes this thread has built, or visited in a large term, and what [`count_work`] has added.
pub fn work_done() -> u64 {
    WORK.get()
}

/// Counts other work, in units of about one node.
pub fn count_work(amount: u64) {
    WORK.set(WORK.get().wrapping_add(amount.min(1 << 40)));
}
