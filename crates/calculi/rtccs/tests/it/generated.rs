//! The commands against the reference, on generated processes.

use std::cell::Cell;

use fopl_base::Status;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::model::Model;
use crate::reference::Process::*;
use crate::reference::{Act, Datum, Definitions, Process};
use crate::support::{output, run};

const MOST_STATES: usize = 50;

fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config =
        Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let result = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    result.unwrap();
}

fn name() -> impl Strategy<Value = char> + Clone {
    select(vec!['a', 'a', 'b', 'b', 'c'])
}

fn datum() -> impl Strategy<Value = Datum> + Clone {
    select(vec![None, Some(0), Some(1)])
}

fn act() -> impl Strategy<Value = Act> + Clone {
    let parts =
        (name(), any::<bool>(), prop::option::weighted(0.1, datum()), prop::option::weighted(0.35, datum()));
    let visible = parts.prop_map(|(name, sends, index, value)| Act::On {
        name,
        sends,
        index,
        value: value.map(|value| value.filter(|_| sends)),
    });
    prop_oneof![1 => Just(Act::Tau), 7 => visible]
}

fn prefixed(rest: impl Strategy<Value = Process>) -> impl Strategy<Value = Process> {
    (act(), rest).prop_map(|(act, rest)| Prefix(act, rest.into()))
}

fn process(depth: u32) -> BoxedStrategy<Process> {
    if depth == 0 {
        let call = (0..2_usize, datum()).prop_map(|(number, argument)| Call(number, argument));
        return prop_oneof![Just(Nil), prefixed(Just(Nil)), call].boxed();
    }
    let inner = process(depth - 1);
    let both = [inner.clone(), inner.clone()].prop_map(Box::new);
    prop_oneof![
        1 => process(0),
        5 => prefixed(inner.clone()),
        2 => both.clone().prop_map(Choice),
        2 => both.clone().prop_map(Parallel),
        1 => inner.clone().prop_map(|twin| Parallel([twin.clone(), twin].into())),
        3 => (both.clone(), name()).prop_map(|(both, name)| Restrict(Parallel(both).into(), name)),
        1 => (inner.clone(), name()).prop_map(|(inner, name)| Restrict(inner.into(), name)),
        2 => (inner, name(), name()).prop_map(|(inner, new, old)| Relabel(inner.into(), new, old)),
        2 => (both.clone(), 0..3_u8).prop_map(|(both, ticks)| Timeout(both, ticks)),
        1 => (datum(), both).prop_map(|(test, both)| IfOne(test, both)),
    ]
    .boxed()
}

/// Two guarded definitions, and a closed process that may call them.
fn system() -> impl Strategy<Value = (Definitions, Process)> {
    let body = prop_oneof![
        prefixed(process(1)),
        [prefixed(process(0)), prefixed(process(0))].prop_map(|both| Choice(both.into())),
        (prefixed(process(0)), process(0), 1..3_u8).prop_map(|(p, q, ticks)| Timeout([p, q].into(), ticks)),
    ];
    (prop::collection::vec(body, 2).prop_map(Definitions), process(3).prop_map(|open| open.with(0)))
}

/// Puts `act` before the part that `path` leads to.
fn insert(process: &mut Process, path: &[usize], act: Act) {
    match (path.split_first(), process.children()) {
        (Some((turn, rest)), children @ [_, ..]) => insert(&mut children[turn % children.len()], rest, act),
        _ => *process = Prefix(act, process.clone().into()),
    }
}

/// How often each verdict was met, so that a test cannot pass on one kind alone.
#[derive(Default)]
struct Tally([[Cell<u32>; 2]; 2]);

impl Tally {
    /// Checks both verdicts on `p` and `q`, which are the `states` of `model`, and any formula.
    fn compare(&self, file: &str, [p, q]: [&Process; 2], model: &Model, states: [usize; 2]) {
        let (p, q) = (p.to_string(), q.to_string());
        let modes = [(model.clone(), &["--strong"][..], ["<", ">"]), (model.weak(), &[], ["<<", ">>"])];
        for (counts, (model, flags, brackets)) in self.0.iter().zip(modes) {
            let (status, out) = run(file, &[&["equal", &p, &q], flags].concat());
            let same = model.bisimilarity()[states[0]][states[1]];
            counts[usize::from(same)].update(|count| count + 1);
            if same {
                assert_eq!((status, out.as_str()), (Status::Yes, "equivalent\n"), "{file}{p}\n{q}");
            } else {
                assert_eq!(status, Status::No, "{file}{p}\n{q}");
                let truth = model.check(out.strip_prefix("different\n").unwrap().trim_end(), brackets);
                assert!(truth[states[0]] && !truth[states[1]], "{file}{p}\n{q}\n{out}");
            }
        }
    }

    fn assert_varied(&self) {
        assert!(self.0.as_flattened().iter().all(|count| count.get() >= 15), "{:?}", self.0);
    }
}

#[test]
fn a_listing_is_the_minimal_system_and_obeys_the_laws_of_time() {
    let checked = Cell::new(0);
    for_all(400, system(), |(definitions, process)| {
        let Some(expected) = definitions.model(&process, MOST_STATES) else { return };
        let listed = Model::parse(&output(&definitions.to_string(), &["lts", &process.to_string()]));
        let (states, related) = (listed.0.len(), listed.beside(&expected).bisimilarity());
        assert!(related[0][states], "{definitions}{process}");
        for (state, related) in related[..states].iter().enumerate() {
            assert_eq!(related[..states].iter().filter(|same| **same).count(), 1);
            let has_tau = listed.targets(state, "tau").next().is_some();
            assert_eq!(listed.targets(state, "tick").count(), usize::from(!has_tau));
        }
        checked.update(|count| count + 1);
    });
    assert!(checked.get() >= 200, "{checked:?}");
}

#[test]
fn a_process_and_a_near_copy_are_compared_rightly() {
    let tally = Tally::default();
    let change = (prop::collection::vec(0..2_usize, 0..5), prop_oneof![Just(Act::Tau), act()]);
    for_all(250, (system(), change), |((definitions, p), (path, act))| {
        let mut q = p.clone();
        insert(&mut q, &path, act);
        let q = q.with(0);
        if let [Some(one), Some(other)] = [&p, &q].map(|side| definitions.model(side, MOST_STATES / 2)) {
            tally.compare(&definitions.to_string(), [&p, &q], &one.beside(&other), [0, one.0.len()]);
        }
    });
    tally.assert_varied();
}

#[test]
fn states_of_a_tangled_graph_are_compared_rightly() {
    let tally = Tally::default();
    let signal = |name| Act::On { name, sends: false, index: None, value: None };
    let graph = (2..9_usize).prop_flat_map(move |states| {
        let edge = (select(vec![Act::Tau, Act::Tau, signal('a'), signal('a'), signal('b')]), 0..states);
        let edge = edge.prop_map(|(act, to)| Prefix(act, Call(to, Some(0)).into()));
        let sum = |edges: Vec<_>| edges.into_iter().fold(Nil, |sum, edge| Choice([sum, edge].into()));
        prop::collection::vec(prop::collection::vec(edge, 0..4).prop_map(sum), states).prop_map(Definitions)
    });
    for_all(500, graph, |definitions| {
        let [p, q] = [0, 1].map(|number| Call(number, Some(0)));
        let [one, other] = [&p, &q].map(|side| definitions.model(side, MOST_STATES).unwrap());
        tally.compare(&definitions.to_string(), [&p, &q], &one.beside(&other), [0, one.0.len()]);
    });
    tally.assert_varied();
}
