//! Counting steps, and the work that hides between them.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use fopl_base::Budget;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

fn step(budget: &mut Budget, work: u64) {
    WORK.set(WORK.get() + work);
    budget.spend(1);
}

#[test]
fn only_a_burst_of_work_costs_more_and_only_once() {
    let mut budget = Budget::steps(1_000_000).metered_by(|| WORK.get());
    (0..10).for_each(|_| step(&mut budget, 500));
    assert_eq!(budget.spent(), 10);
    budget.within(u64::MAX, |share| step(share, 4_512));
    assert_eq!(budget.spent(), 1_011);
}

#[test]
fn grace_outlasts_a_deadline_but_not_a_cancellation() {
    assert!(Budget::until(Instant::now()).grace(5_000).spend(2_000));
    assert!(!Budget::steps(0).cancelled_by(Arc::new(AtomicBool::new(true))).grace(5_000).spend(2_000));
}
