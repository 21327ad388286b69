//! The paper's correctness claim, on generated programs with objects, aliasing, recursion and mistakes.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::chem;

type Text = BoxedStrategy<String>;

fn one_of(texts: &'static [&'static str]) -> Text {
    select(texts).prop_map(String::from).boxed()
}

fn object() -> Text {
    one_of(&["p", "q", "p.link", "q.link.link"])
}

fn number() -> Text {
    let leaf = prop_oneof![
        one_of(&["0", "1", "3", "x", "y", "-x"]),
        object().prop_map(|object| format!("{object}.n"))
    ];
    let operation = |inner: Text| {
        (inner.clone(), one_of(&["+", "-", "*"]), inner).prop_map(|(a, op, b)| format!("({a} {op} {b})"))
    };
    leaf.prop_recursive(2, 4, 2, operation).boxed()
}

fn test() -> Text {
    let comparison = (number(), one_of(&["<", "<=", "=", ">", ">="]), number())
        .prop_map(|(a, op, b)| format!("{a} {op} {b}"));
    let leaf =
        prop_oneof![3 => comparison, 1 => (object(), object()).prop_map(|(a, b)| format!("{a} = {b}"))]
            .boxed();
    prop_oneof![
        leaf.clone(),
        (leaf.clone(), one_of(&["and", "or not"]), leaf).prop_map(|(a, op, b)| format!("{a} {op} {b}"))
    ]
    .boxed()
}

/// Every call passes on less `fuel`, and every round of a loop burns some, so every run ends.
fn statements() -> Text {
    const MISTAKES: &[&str] = &[
        "p.link := null",
        "x := q.extra",
        "p.step(1)",
        "y := p",
        "x := q.other(0, 1, p)",
        "late := 1",
        "x := late",
    ];
    let call = (one_of(&["", "x := ", "y := "]), object(), number(), object()).prop_map(
        |(target, receiver, n, other)| {
            format!("if fuel > 0 then {{ {target}{receiver}.step(fuel - 1, {n}, {other}) }} else {{ skip }}")
        },
    );
    let simple = prop_oneof![
        3 => (one_of(&["x", "y", "p.n", "q.link.n"]), number()).prop_map(|(place, value)| format!("{place} := {value}")),
        3 => (one_of(&["p", "q", "p.link", "q.link"]), object()).prop_map(|(place, value)| format!("{place} := {value}")),
        2 => (one_of(&["p", "q"]), one_of(&["A", "B", "C"]), number()).prop_map(|(to, class, n)| format!("{to} := new {class}({n})")),
        4 => call,
        1 => one_of(MISTAKES),
    ];
    let block = |statement: Text| vec(statement, 1..4).prop_map(|statements| statements.join("; ")).boxed();
    let compound = move |inner: Text| {
        prop_oneof![
            (test(), block(inner.clone()), inner.clone())
                .prop_map(|(test, a, b)| format!("if {test} then {{ {a} }} else {{ {b} }}")),
            (test(), inner).prop_map(|(test, body)| format!(
                "while fuel > 0 and ({test}) do {{ {body}; fuel := fuel - 1 }}"
            )),
        ]
    };
    block(simple.prop_recursive(2, 4, 2, compound).boxed())
}

fn program() -> Text {
    const LOCALS: &str = "int y; A p; if x > 0 then { int late } else { skip };";
    let method = |name: &'static str| {
        (statements(), number()).prop_map(move |(body, result)| {
            format!("int {name}(int fuel, int x, A q) {{ {LOCALS} p := this; {body}; return {result} }}")
        })
    };
    (method("step"), method("step"), method("other"), statements())
        .prop_map(|(a, b, c, main)| {
            format!(
                "class A {{ int n; A link; A(int n) {{ this.n := n; this.link := this }} {a} }}
                 class B extends A {{ int extra; B(int n) {{ super(n + 1); this.extra := n }} {b} }}
                 class C extends B {{ C(int n) {{ super(n * 2) }} {c} }}
                 {{ int fuel; int x; A q; {LOCALS} fuel := 2; p := new A(1); q := new C(2);
                    x := q.step(2, 1, p); {main} }}"
            )
        })
        .boxed()
}

#[test]
fn the_translation_agrees_with_the_natural_semantics() {
    let config =
        Config { cases: 24, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() };
    let stuck = std::cell::Cell::new(0);
    let result = TestRunner::new(config).run(&(program(), any::<[u64; 3]>()), |(program, seeds)| {
        stuck.set(stuck.get() + usize::from(chem("run x.l", &program) == "stuck"));
        for seed in seeds {
            prop_assert_eq!(chem(&format!("agree x.l --seed {seed}"), &program), "agree");
        }
        Ok(())
    });
    result.unwrap();
    assert!(
        (4..=20).contains(&stuck.get()),
        "{} of 24 runs are stuck: both kinds must be common",
        stuck.get()
    );
}
