//! E1–E19, alone and together.

use fopl_base::Budget;
use fopl_core::Symbol;
use fopl_prove::{DEFAULT_STEPS, PaperRules, Task, Verdict, decide};

use super::world::{World, fits, rows, word};

/// Checks each row both ways round. A proof by named rules must use the first, and must need more than E4.
fn check(table: &str) {
    let (world, mut faults) = (World::new(), Vec::new());
    for row in rows(table) {
        let [allowed, left, right, wanted] = row[..] else { panic!("a row has four columns: {row:?}") };
        for (left, right) in [(left, right), (right, left)] {
            let equation = world.equation(left, right);
            let verdict = equation.decide(Some(allowed).filter(|&names| names != "any"));
            let is_earned = match (&verdict, allowed.split(',').next()) {
                (_, Some("any" | "paper" | "E4")) => true,
                (Verdict::Proved(theorem), Some(first)) => {
                    let by_notation = equation.decide_within(Some("E4"), &mut Budget::steps(4_000));
                    theorem.rules().contains(&first) && word(&by_notation) == "unknown"
                }
                _ => true,
            };
            if !(fits(word(&verdict), wanted) && is_earned) {
                faults.push(format!(
                    "{allowed}: {left} ≡ {right} is {}, and should be {wanted}",
                    word(&verdict)
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_rule_proves_its_own_equation() {
    check(include_str!("../../../../../tests/cases/rules.tsv"));
}

#[test]
fn rules_work_together_under_binders_and_backwards() {
    check(include_str!("combined.tsv"));
}

#[test]
fn what_the_printed_rules_and_other_provers_get_wrong_is_not_proved() {
    check(include_str!("unsound.tsv"));
}

#[test]
fn named_rules_may_use_an_assumption_but_not_a_theorem() {
    let mut equation = World::new().equation("a + b", "b + a");
    let Verdict::Proved(theorem) = equation.decide(None) else { panic!("addition commutes") };
    let assumption =
        equation.kernel.assume(Symbol::new("test", None, "given"), equation.claim.clone()).unwrap();
    let rules = PaperRules::all();
    for (lemma, wanted) in [(theorem, "unknown"), (assumption, "proved")] {
        equation.kernel.admit(lemma.clone()).unwrap();
        let task = Task { lemmas: &[lemma], ..equation.task(Some(&rules)) };
        assert_eq!(word(&decide(&equation.kernel, &task, &mut Budget::steps(10_000))), wanted);
    }
}

/// `x1 = START; x2 = g x1 x1; …`
fn chain(name: &str, binds: &str, start: &str, length: usize) -> String {
    let links: String =
        (1..length).map(|n| format!("{name}{} {binds} g {name}{n} {name}{n}; ", n + 1)).collect();
    format!("{name}1 {binds} {start}; {links}{name}{length}")
}

#[test]
fn a_chain_of_bindings_costs_steps_in_proportion_to_its_length() {
    let world = World::new();
    for (binds, start) in [("=", "a"), ("=", "(a, true)"), ("←", "a")] {
        let [short, long] = [60, 120].map(|length| {
            let equation = world.equation(&chain("x", "=", "a", length), &chain("y", binds, start, length));
            let mut budget = Budget::steps(DEFAULT_STEPS);
            assert_eq!(word(&equation.decide_within(Some("paper"), &mut budget)), "proved");
            budget.spent()
        });
        assert!(long <= 2 * short + 100, "{short} steps, then {long} for twice the length");
    }
}

#[test]
fn a_search_that_cannot_succeed_keeps_to_its_budget() {
    let equation = World::new().equation(&chain("x", "←", "v + 0", 60), &chain("y", "←", "0 + v", 60));
    let mut budget = Budget::steps(20_000);
    assert_eq!(word(&equation.decide_within(Some("paper"), &mut budget)), "unknown");
    assert!(budget.spent() < 30_000, "{} steps", budget.spent());
}

#[test]
fn a_choice_of_rules_is_read_as_people_write_it() {
    for text in ["E7,E8'", "E7,E8′", "e7, e8’", "E7 E8',"] {
        let rules: PaperRules = text.parse().unwrap();
        assert!(["E7", "E8'", "E1", "E5", "E12'"].iter().all(|name| rules.allows(name)), "{text}");
        assert!(!["E8", "E6", "unfold"].iter().any(|name| rules.allows(name)), "{text}");
    }
    assert!(PaperRules::all().allows("E19") && !PaperRules::all().allows("arithmetic"));
    assert_eq!("paper".parse(), Ok(PaperRules::all()));
}

#[test]
fn an_unknown_rule_is_refused_with_a_hint() {
    let list = "write `paper`, or names with commas between them: E1 to E19, E8', E10', E11', E12', E13', E15', \
                E16', E17'";
    for (text, message) in [
        ("E7,E9'", "there is no rule `E9'`; did you mean `E9`?".to_owned()),
        ("13", "there is no rule `13`; did you mean `E13` or `E13'`?".to_owned()),
        ("E20", format!("there is no rule `E20`; {list}")),
        ("T7", format!("there is no rule `T7`; {list}")),
        (",", format!("no rule is named; {list}")),
    ] {
        assert_eq!(text.parse::<PaperRules>().unwrap_err().to_string(), message);
    }
}
