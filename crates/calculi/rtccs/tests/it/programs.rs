//! `translate` and `run` on RT programs.

use std::collections::BTreeSet;

use fopl_base::Status;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::model::Model;
use crate::support::{corpus, output, run};

/// Checks the outcomes of `main`, which has the globals A and X, on two processors.
fn check(classes: &str, main: &str, expected: &str) {
    let (status, out) = run(&format!("program {classes} is var A var X in {main} endp"), &["run"]);
    assert_eq!(out.trim_end(), expected, "{main}");
    let wanted = match expected {
        "unknown" => Status::Unknown,
        _ if expected.ends_with(" stuck") => Status::No,
        _ => Status::Yes,
    };
    assert_eq!(status, wanted);
}

#[test]
fn statements_cost_what_the_paper_says() {
    check("", "X := 1; X := 2", "A=unset X=2 time=4");
    check("", "wait 5", "A=unset X=unset time=8");
    check("", "X := 1; if X == 1 then A := true else A := false endif", "A=true X=1 time=4");
    check("", "X := 0; while X == 0 do X := 1 od", "A=unset X=1 time=5");
    check("", "while false do X := 1 od", "A=unset X=unset time=3");
}

#[test]
fn blocked_and_endless_programs() {
    check("", "A := X", "A=unset X=unset time=2 stuck");
    check("", "wait true", "A=unset X=unset time=2 stuck");
    check("", "while true do wait 1 od", "unknown");
    let twice = "class C is method m(P) in return 1; return 2 endm endc";
    check(twice, "A := C::new; X := A::m(0) timeout 5", "A=#0 X=1 time=4 stuck");
}

#[test]
fn calls_and_timeouts() {
    let slow = "class C is method m(P) in wait 2; return P endm method set(P) in wait 3; A := P endm endc";
    check(slow, "A := C::new; X := A::m(7) timeout 4", "A=#0 X=7 time=7");
    check(slow, "A := C::new; X := A::m(7) timeout 3", "A=#0 X=error time=7");
    check(slow, "A := C::new; X := A::set(7) timeout 1", "A=7 X=error time=8");
    check(slow, "A := C::new; X := A::missing(7) timeout 2", "A=#0 X=error time=6");
    check(slow, "A := 5; X := A::m(7) timeout 2", "A=5 X=error time=6");
}

#[test]
fn inner_variables_hide_outer_ones() {
    let class = "class C is var X new X := 1 method m(A) is var Y in Y := X; return Y endm
        method n(A) is var X in X := A; return X endm endc";
    check(class, "A := C::new; X := 9; X := A::m(0) timeout 9", "A=#0 X=1 time=7");
    check(class, "A := C::new; X := A::n(5) timeout 9; X := A::m(X) timeout 9", "A=#0 X=1 time=10");
}

#[test]
fn a_constructor_may_loop() {
    let class = "class C is var Y new Y := 0; while Y == 0 do Y := 1 od method m(P) in return Y endm endc";
    check(class, "A := C::new; X := A::m(0) timeout 20", "A=#0 X=1 time=7");
}

#[test]
fn more_processors_make_the_buffer_faster() {
    let outcomes = |processors| output(&corpus("buffer.rt"), &["run", "--processors", processors]);
    assert!(outcomes("1").lines().all(|line| line.contains("X=error Y=error")));
    assert_eq!(outcomes("2").lines().count(), 20);
    assert_eq!(outcomes("3"), "B=#0 Got=1 Put=true R=#2 W=#1 X=true Y=true time=16\n");
}

#[test]
fn branches_do_not_copy_their_continuation() {
    let branches = vec!["if X == 1 then X := 2 else X := 1 endif"; 200].join("; ");
    check("", &format!("X := 1; {branches}"), "A=unset X=1 time=203");
}

fn statements(in_method: bool) -> impl Strategy<Value = String> {
    let atom = select(vec!["0", "1", "2", "true", "error", "X", "A", "tick"]).prop_map(String::from);
    let expression = atom.prop_recursive(2, 3, 2, |inner| {
        (inner.clone(), inner).prop_map(|(argument, time)| format!("A::rec({argument}) timeout {time}"))
    });
    let verb =
        select(if in_method { vec!["X :=", "wait", "return"] } else { vec!["X :=", "tick :=", "wait"] });
    let simple = (verb, expression.clone()).prop_map(|(verb, value)| format!("{verb} {value}"));
    simple.prop_recursive(2, 4, 2, move |inner| {
        (0..3, expression.clone(), inner.clone(), inner).prop_map(|(form, test, one, other)| match form {
            0 => format!("if {test} == 1 then {one} else {other} endif"),
            1 => format!("while {test} == 0 do {one}; X := 1 od"),
            _ => format!("{one}; {other}"),
        })
    })
}

/// The ticks on each path to a state that only ticks to itself, unless some path never gets there.
fn ending_times(model: &Model) -> Option<BTreeSet<usize>> {
    let (mut times, mut front) = (BTreeSet::new(), BTreeSet::from([(0, 0)]));
    for _ in 0..=model.0.len() {
        for (state, time) in std::mem::take(&mut front) {
            if model.targets(state, "tick").eq([state]) {
                times.insert(time);
            } else {
                front.extend(
                    model.0[state].iter().map(|(label, to)| (*to, time + usize::from(label == "tick"))),
                );
            }
        }
    }
    front.is_empty().then_some(times)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// The names are keywords of RtCCS on purpose. `run` skips some interleavings, and `lts` none.
    #[test]
    fn lts_accepts_every_translation_and_shows_the_times_of_run(
        (new, method, main) in (statements(false), statements(true), statements(false)),
        processors in select(vec!["1", "2", "3"]),
        tstat in select(vec!["0", "1", "2"]),
    ) {
        let program = format!(
            "program class tau is var tick new tick := 1; {new} method rec(X) in {method} endm endc
             is var A var X in var tick; X := 0; tick := 2; A := tau::new; {main} endp"
        );
        let hardware = ["--processors", processors, "--tstat", tstat];
        let translation = output(&program, &[&["translate"], &hardware[..]].concat());
        let (status, listing) = run(&translation, &["lts", "Main", "--limit", "2000"]);
        prop_assume!(status != Status::Unknown);
        let (_, outcomes) = run(&program, &[&["run"], &hardware[..]].concat());
        let time = |line: &str| line.split_once("time=")?.1.trim_end_matches(" stuck").parse().ok();
        let times: Option<BTreeSet<_>> = outcomes.lines().map(time).collect();
        prop_assert_eq!(times, ending_times(&Model::parse(&listing)));
    }
}
