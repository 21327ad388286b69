//! The strategies agree with each other on generated programs.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::chr;

const DECLARATIONS: &str = ":- chr_constraint p0/1, p1/2, p2/1, p3/2.";

fn constraint(
    levels: std::ops::Range<usize>,
    terms: &'static [&'static str],
) -> impl Strategy<Value = String> {
    (levels, select(terms), select(terms)).prop_map(|(level, a, b)| {
        if level % 2 == 0 { format!("p{level}({a})") } else { format!("p{level}({a}, {b})") }
    })
}

/// A body makes only constraints of a higher level than the heads', so every run ends.
fn rule() -> impl Strategy<Value = String> {
    const TERMS: &[&str] = &["X", "X", "Y", "Y", "Z", "1", "f(X)"];
    const GUARDS: &[&str] = &["true", "true", "true", "X \\== Y", "var(X)", "X = f(W)", "integer(X), X > 0"];
    const BUILT_INS: &[&str] = &["true", "X = Y", "X = 1", "Y = f(W)", "W is 1 + 1", "nonvar(X)"];
    (2..4usize).prop_flat_map(|level| {
        let goal =
            prop_oneof![2 => constraint(level..4, TERMS), 1 => select(BUILT_INS).prop_map(String::from)];
        (vec(constraint(0..level, TERMS), 1..4), 0..4usize, select(GUARDS), vec(goal, 1..3)).prop_map(
            |(heads, kept, guard, body)| {
                let heads = match heads.split_at(kept.min(heads.len())) {
                    (kept, []) => format!("{} ==>", kept.join(", ")),
                    ([], removed) => format!("{} <=>", removed.join(", ")),
                    (kept, removed) => format!("{} \\ {} <=>", kept.join(", "), removed.join(", ")),
                };
                format!("{heads} {guard} | {}.", body.join(", "))
            },
        )
    })
}

fn goal() -> impl Strategy<Value = String> {
    let binding = select(&["A = B", "A = 1", "B = f(1)"][..]).prop_map(String::from);
    vec(prop_oneof![4 => constraint(0..2, &["A", "B", "1", "2", "f(A)"]), 1 => binding], 2..6)
        .prop_map(|goals| goals.join(", "))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_strategy_gives_an_answer_that_all_lists(rules in vec(rule(), 2..6), goal in goal(), seeds: [u64; 3]) {
        let rules = format!("{DECLARATIONS}\n{}", rules.join("\n"));
        let all = chr(&rules, &goal, "--all --limit 400");
        prop_assume!(all != "unknown");
        prop_assert!(!all.contains(" at `"), "{all}");
        for flags in seeds.map(|seed| format!("--seed {seed}")).into_iter().chain([String::new()]) {
            let answer = chr(&rules, &goal, &flags).replace('\n', ", ");
            let answer = if answer.is_empty() { "true" } else { &answer };
            prop_assert!(all.lines().any(|line| line == answer), "{flags}: {answer} is not in\n{all}");
        }
    }
}
