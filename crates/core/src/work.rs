//! A measure of the work done on terms that is the same on every machine.

use std::cell::Cell;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

/// How many nodes this thread has built, or visited in a large term.
pub fn work_done() -> u64 {
    WORK.get()
}

pub(crate) fn count_work() {
    WORK.set(WORK.get() + 1);
}
