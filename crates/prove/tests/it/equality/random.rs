//! The rules and the prover against the evaluator, on seeded random expressions.

use fopl_base::Budget;
use fopl_core::{Head, Num, Term};
use fopl_eval::{Stop, evaluate};
use fopl_prove::{DEFAULT_STEPS, Verdict};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::expressions::{Conditions, Generator, RULES, Type};
use super::world::{Equation, World, word};

/// Values for `a`, `b`, `v` and `w`; the signs of the last two give `p` and `q`.
type State = [i8; 6];

/// `PROPTEST_CASES` asks for a longer run.
fn runner(cases: u32) -> TestRunner {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

fn samples() -> impl Strategy<Value = (Vec<u8>, Vec<State>)> {
    (prop::collection::vec(any::<u8>(), 250), prop::collection::vec(prop::array::uniform6(-2..=2i8), 12))
}

/// The values of both sides in a state. `None` is ⊥.
fn values(equation: &Equation, state: &State) -> [Option<String>; 2] {
    let (left, right) = equation.claim.conclusion.sides().unwrap();
    let mut value_of = |term: &Term, _| {
        let (Head::Val(symbol) | Head::Var(symbol)) = term.head() else { return None };
        let position = "abvwpq".find(&**symbol.name()).unwrap();
        Some(if position < 4 {
            Term::number(Num::Int, state[position])
        } else {
            Term::truth(state[position] > 0)
        })
    };
    [left, right].map(|side| {
        match evaluate(equation.kernel.program(), &side.map(&mut value_of), &mut Budget::steps(100_000)) {
            Ok(value) => Some(value),
            Err(Stop::Bottom(_)) => None,
            Err(stop) => panic!("an expression without recursion stopped: {stop}"),
        }
    })
}

fn agree(equation: &Equation, states: &[State]) -> bool {
    states.iter().map(|state| values(equation, state)).all(|[left, right]| left == right)
}

#[test]
fn each_rule_keeps_the_value_and_proves_its_instances() {
    let (world, mut runner, mut open) = (World::new(), runner(8), Vec::new());
    for rule in RULES.into_iter().cycle().take(RULES.len() * runner.config().cases as usize) {
        let (choices, states) = samples().new_tree(&mut runner).unwrap().current();
        let (left, right) = Generator::new(&choices).instance(rule, Conditions::Corrected, 3);
        let equation = world.equation(&left, &right);
        assert!(agree(&equation, &states), "{rule}: {left} and {right} differ");
        let misses = [rule, "paper"].into_iter().filter(|allowed| {
            word(&equation.decide_within(Some(allowed), &mut Budget::steps(DEFAULT_STEPS))) != "proved"
        });
        open.extend(misses.map(|allowed| format!("{allowed}: {left} ≡ {right}")));
    }
    assert!(open.is_empty(), "{}", open.join("\n"));
}

/// The counterexample's values, as a state.
fn state_of(bindings: &[(String, String)]) -> Option<State> {
    let mut state = State::default();
    for (name, value) in bindings {
        state["abvwpq".find(name)?] = match &**value {
            "true" => 1,
            "false" => 0,
            number => number.parse().ok()?,
        };
    }
    Some(state)
}

#[test]
fn random_pairs_are_settled_and_never_against_the_evaluator() {
    let (world, mut runner) = (World::new(), runner(300));
    let (count, mut open, mut proved) = (runner.config().cases as usize, Vec::new(), 0);
    for number in 0..count {
        let (choices, states) = samples().new_tree(&mut runner).unwrap().current();
        let mut generator = Generator::new(&choices);
        let (left, right) = if number % 2 == 0 {
            let ty = generator.pick(&[Type::Int, Type::Bool]);
            (generator.any(ty, 4), generator.any(ty, 4))
        } else {
            generator.instance(RULES[number / 2 % RULES.len()], Conditions::AsPrinted, 3)
        };
        let equation = world.equation(&left, &right);
        match equation.decide(None) {
            Verdict::Proved(theorem) => {
                assert!(agree(&equation, &states), "proved, though they differ: {left} ≡ {right}");
                let text = fopl_prove::explain(&equation.kernel, &theorem);
                assert!(text.contains(" by "), "the proof of {left} ≡ {right} is not shown: {text}");
                proved += 1;
            }
            Verdict::Refuted(found) => {
                let is_borne_out = state_of(&found.bindings).is_none_or(|state| !agree(&equation, &[state]));
                assert!(is_borne_out, "refuted, though they agree: {left} ≡ {right} at {found}");
            }
            Verdict::Unknown(_) => open.push(format!("{left} ≡ {right}")),
        }
    }
    println!("of {count} pairs, {proved} proved and {} open:\n{}", open.len(), open.join("\n"));
    assert!(open.len() * 50 <= count, "more than 2% are open");
}
