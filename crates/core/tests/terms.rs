//! Large terms, which remember their equals.

use fopl_core::{Arith, Num, Term, work_done};

/// `((first + 1) + 1) + …`, built anew.
fn chain(first: i32, length: usize) -> Term {
    let one = || Term::number(Num::Int, 1);
    (0..length).fold(Term::number(Num::Int, first), |sum, _| Term::arith(Num::Int, Arith::Add, sum, one()))
}

#[test]
fn comparing_does_not_change_what_is_equal() {
    let shapes = [(0, 900), (1, 900), (0, 901)];
    let terms: Vec<_> = shapes
        .iter()
        .cycle()
        .take(12)
        .map(|&(first, length)| ((first, length), chain(first, length)))
        .collect();
    for _ in 0..2 {
        for ((shape, term), (other_shape, other)) in
            terms.iter().flat_map(|a| terms.iter().rev().map(move |b| (a, b)))
        {
            assert_eq!(term == other, shape == other_shape);
        }
    }
}

#[test]
fn shared_terms_are_compared_without_being_written_out() {
    let doubled =
        || (0..200).fold(chain(0, 0), |half, _| Term::arith(Num::Int, Arith::Add, half.clone(), half));
    assert!(doubled() == doubled());
}

#[test]
fn building_and_visiting_count_as_work() {
    let start = work_done();
    let term = chain(0, 1_000);
    assert_eq!(work_done() - start, 2_001);
    term.for_each(&mut |_| {});
    assert!(work_done() - start > 2_500);
}
