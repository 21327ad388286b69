//! Seeded random programs that use every construct, and always end.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// Each takes `x` and `X`, and may call those before it. Pascal and FOPL both find these names awkward.
const FUNCTIONS: [&str; 3] = ["end", "End", "x"];

type Text = BoxedStrategy<String>;

/// A program, and calls of each of its functions.
pub fn programs(count: usize) -> Vec<(String, Vec<String>)> {
    let definitions = [0, 1, 2].map(definition).prop_map(|lines| lines.concat());
    let calls = FUNCTIONS.map(|name| (0..6, 0..6).prop_map(move |(x, y)| format!("{name}({x}-1,{y}-2)")));
    let (strategy, mut runner) = ((definitions, calls.prop_map(Vec::from)), TestRunner::deterministic());
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

fn functions(callable: usize) -> impl Strategy<Value = &'static str> + Clone {
    select([&["add", "sub", "mul", "add", "sub", "div", "mod"], &FUNCTIONS[..callable]].concat())
}

fn term(callable: usize, variables: &[&'static str]) -> Text {
    let leaf = prop_oneof![
        30 => select(variables.to_vec()),
        20 => select(vec!["0", "1", "2", "3", "7"]),
        1 => Just("9223372036854775807"),
    ];
    let tree = leaf.prop_map(String::from).prop_recursive(2, 6, 2, move |inner| {
        (0..6, functions(callable), inner.clone(), inner).prop_map(|(form, function, a, b)| match form {
            0 => format!("{a} + {b}"),
            1 => format!("{a} - ({b})"),
            2 => format!("({a}) * {b}"),
            3 => format!("s({a})"),
            _ => format!("{function}({a}, {b})"),
        })
    });
    tree.boxed()
}

fn predicate(term: Text) -> Text {
    let comparison = (term.clone(), select(vec!["=", "<>", "<", ">", "<=", ">="]), term);
    let tree = comparison.prop_map(|(a, relation, b)| format!("{a} {relation} {b}")).prop_recursive(
        2,
        3,
        2,
        |inner| {
            (0..3, inner.clone(), inner).prop_map(|(form, p, q)| match form {
                0 => format!("not ({p})"),
                1 => format!("not {p} and {q}"),
                _ => format!("{p} and ({q})"),
            })
        },
    );
    tree.boxed()
}

fn simple(callable: usize) -> Text {
    let inside = term(callable, &["x", "X", "i"]);
    let position = prop_oneof![
        6 => select(vec!["1", "2", "s(mod(i,2))", "2 - mod(i,2)", "0 + 1", "s(div(i,3))"]).prop_map(String::from),
        1 => inside.clone().prop_map(|term| format!("s({term})")),
    ];
    let stop = prop_oneof![
        (2..6).prop_map(|last| format!("i >= {last}")),
        predicate(inside.clone()).prop_map(|early| format!("not (i < 4 and not ({early}))")),
    ];
    let iteration = (position, functions(callable), inside.clone(), inside, 0..3, stop)
        .prop_map(|(w, h, a, b, start, stop)| format!("\\{w}\\ {h}({a}, {b}) from i={start} until {stop}"));
    prop_oneof![1 => term(callable, &["x", "X"]), 2 => iteration].boxed()
}

fn definition(number: usize) -> Text {
    let (name, outside) = (FUNCTIONS[number], term(number, &["x", "X"]));
    let case = prop_oneof![
        (predicate(outside.clone()), simple(number))
            .prop_map(|(guard, result)| format!("{guard} -> {result}; ")),
        outside.prop_map(move |next| format!("x > 1 and x < 5 -> X + {name}(x - 1, {next}); ")),
    ];
    (prop::collection::vec(case, 0..3), simple(number))
        .prop_map(move |(cases, last)| format!("{name}(x, X) = {}{last};\n", cases.concat()))
        .boxed()
}
