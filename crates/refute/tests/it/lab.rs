//! Each conjecture is marked `false`, or with the fewest of 100 trials that must be relevant.

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Num, Prop, Term};
use fopl_refute::{Lab, Trial};

use crate::support::{Library, remark};

const CONJECTURES: &str = include_str!("claims/conjectures.fopl");

#[test]
fn conjectures_are_falsified_or_pass() {
    let mut faults = Vec::new();
    for claim in Library::new(CONJECTURES).claims() {
        let trial = Lab::new(&claim.program).test(&claim.prop, 100, &mut Budget::steps(100_000));
        match (trial, remark(CONJECTURES, &claim.name).parse::<u32>()) {
            (Trial::Falsified, Err(_)) => {}
            (Trial::Passed { relevant }, Ok(fewest)) if relevant >= fewest => {}
            _ => faults.push(format!("{}: {trial:?}", claim.name)),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn samples_are_repeatable_and_often_coincide() {
    let library = Library::new(CONJECTURES);
    let (ty, rev) = (library.expression("[1]").ty, library.expression("rev INT").term.plain());
    let program = library.program([&rev]);
    let (mut lab, list) = (Lab::new(&program), Fresh::default().total("xs", ty.clone()));
    let mut coincidences = 0;
    for round in 0..60 {
        let value = lab.sample(&ty, 0, round).unwrap();
        assert_eq!(lab.sample(&ty, 0, round), Some(value));
        coincidences += u32::from(lab.sample(&ty, 1, round) == Some(value));
        let twice = rev.apply([rev.apply([list.term()])]);
        assert_eq!(lab.eval(&twice, &[(list.clone(), value)], &mut Budget::steps(1_000)), Some(value));
    }
    assert!((6..30).contains(&coincidences), "{coincidences}");
}

#[test]
fn size_counts_constructors_with_fields_and_naturals() {
    let library = Library::new("");
    for (text, size) in [("[7, 8]", 2), ("[NAT$7, 8]", 17), ("[[true], []]", 3), ("fn (x :: INT) => x", 0)] {
        let typed = library.expression(text);
        let program = library.program([&typed.term]);
        let claim =
            Atom::equal(Term::nat_type(), Term::size_of(typed.ty, typed.term), Term::number(Num::Nat, size));
        let trial = Lab::new(&program).test(&Prop::from(claim), 1, &mut Budget::steps(1_000));
        assert_eq!(trial, Trial::Passed { relevant: 1 }, "{text}");
    }
}
