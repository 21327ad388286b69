//! Each theorem in `claims/` is marked `none`, `any`, or with the lines of its counterexample.

use fopl_base::Budget;
use fopl_core::{Atom, Prop};
use fopl_refute::{Counterexample, Refuter, refute_purity};

use crate::support::{Claim, Library, remark};

fn refuter(claim: &Claim) -> Refuter<'_> {
    Refuter::new(&claim.program, &claim.prop, &claim.assumptions).with_lawful(claim.lawful.clone())
}

fn summary(found: &Counterexample) -> String {
    Counterexample { declarations: Vec::new(), ..found.clone() }.to_string().trim_end().replace('\n', " · ")
}

/// Sections that start with a line `----` are libraries of their own.
fn check(text: &str) {
    let mut faults = Vec::new();
    for section in text.split("\n----\n") {
        for claim in Library::new(section).claims() {
            let expected = remark(section, &claim.name);
            let found =
                refuter(&claim).search(&mut Budget::steps(if expected == "none" { 6_000 } else { 600_000 }));
            if let Some(found) = found.as_ref().filter(|found| !found.declarations.is_empty()) {
                Library::new(&[section, "\n", &found.declarations.join("\n")].concat());
            }
            let actual = found.as_ref().map_or("none".into(), summary);
            if actual != expected && (expected != "any" || found.is_none()) {
                faults.push(format!("{}: {actual}", claim.name));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn values_and_laziness() {
    check(include_str!("claims/values.fopl"));
}

#[test]
fn assumptions_hold_in_a_counterexample() {
    check(include_str!("claims/assumptions.fopl"));
}

#[test]
fn abstract_types_get_lawful_classes() {
    check(include_str!("claims/types.fopl"));
}

#[test]
fn deep_counterexamples_are_solved_for() {
    check(include_str!("claims/deep.fopl"));
}

#[test]
fn a_search_goes_on_where_it_stopped() {
    for claim in Library::new(include_str!("claims/deep.fopl")).claims().iter().take(3) {
        let mut refuter = refuter(claim);
        assert!((0..2_000).any(|_| refuter.search(&mut Budget::steps(100)).is_some()), "{}", claim.name);
    }
}

#[test]
fn a_search_of_few_values_finishes() {
    let claims = Library::new("theorem swap (p q :: BOOL) : p && q ≡ q && p").claims();
    let (mut refuter, mut budget) = (refuter(&claims[0]), Budget::steps(1_000));
    assert_eq!(refuter.search(&mut budget), None);
    assert!(refuter.is_finished() && !budget.is_exhausted());
}

#[test]
fn totality_is_refuted_only_by_a_certain_failure() {
    let library = Library::new(
        "class Even constructor even (n :: INT) invariant = self.n % 2 == 0 end
         fun loop (x :: INT) :: INT = loop x
         Val a b :: INT
         Val e :: Even",
    );
    for (text, expected) in [
        ("a / b", "a = 0 · b = 0 · a / b  is  ⊥"),
        ("[1, 1 / (a - 7)]", "a = 7 · [1, 1 / (a - 7)]  is  [1, ⊥]"),
        ("fn (x :: INT) => 1 / (x - 5)", "(fn (x :: INT) => 1 / (x - 5)) 5  is  ⊥"),
        ("even (e.n + 1)", "e = Even$even 0 · even (e.n + 1)  is  Even$even 1"),
        ("even (e.n + 2)", "none"),
        ("fn (x :: INT) => x", "none"),
        ("loop 0", "none"),
    ] {
        let typed = library.expression(text);
        let program = library.program([&typed.term, &typed.ty]);
        let claim = Prop::from(Atom::Total { ty: typed.ty, term: typed.term });
        let found = Refuter::new(&program, &claim, &[]).search(&mut Budget::steps(8_000));
        assert_eq!(found.as_ref().map_or("none".into(), summary), expected, "{text}");
    }
}

#[test]
fn impurity_is_two_states_that_meet_the_assumptions() {
    let library = Library::new("Val a :: INT  Var v w :: INT  assume pinned : w ≡ 4  theorem scope : true");
    let assumptions = library.claims().remove(0).assumptions;
    for (text, expected) in [
        ("v + a", Some(["v = 1 · a = 0 · w = 4 · v + a  is  1", "v = 0 · a = 0 · w = 4 · v + a  is  0"])),
        ("v - v", None),
        ("v ← a; v", None),
        ("w", None),
    ] {
        let typed = library.expression(text);
        let program = library.program(assumptions[0].terms().chain([&typed.term]));
        let found = refute_purity(&program, &typed.term, &typed.ty, &assumptions, &mut Budget::steps(5_000));
        assert_eq!(
            found.map(|found| [&found.first, &found.second].map(summary)),
            expected.map(|pair| pair.map(String::from))
        );
    }
}
