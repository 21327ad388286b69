//! Evaluates expressions that the checker has elaborated.

use fopl_base::{Budget, Reader, Source};
use fopl_check::{Database, Place, Scope};
use fopl_core::{Program, Term};
use fopl_eval::{Evaluator, Excess, Stop, evaluate};

const WORLD: &str = include_str!("world.fopl");

struct World(Database, Scope);

impl World {
    fn new() -> Self {
        let db = Database::new(Reader::default(), Vec::new());
        let file = db.extend(None, Source::new("world", WORLD));
        assert_eq!(db.diagnostics(file), []);
        Self(db, Scope { file: Some(file), ..Scope::default() })
    }

    fn elaborate(&self, text: &str) -> (Program, Term) {
        let term =
            self.0.expression(self.1, text).unwrap_or_else(|fault| panic!("{text}: {fault:?}")).body.term;
        let mut symbols = Vec::new();
        term.collect_symbols(&mut symbols);
        (self.0.program(symbols).unwrap(), term)
    }
}

#[test]
fn each_expression_has_its_value() {
    let world = World::new();
    for (text, expected) in include_str!("values.tsv").lines().filter_map(|line| line.split_once('\t')) {
        let (program, term) = world.elaborate(text);
        let mut evaluator = Evaluator::new(&program).with_memory(12 << 20);
        let steps = if expected.ends_with("fuel") { 1_000 } else { 10_000_000 };
        let value = evaluator.delay(&term);
        let shown = evaluator.show(value, &mut Budget::steps(steps));
        assert_eq!(shown.unwrap_or_else(|stop| stop.to_string()), expected, "{text}");
    }
}

#[test]
fn bottom_has_a_place() {
    let world = World::new();
    for (text, culprit) in
        [("1 + 2 / (3 - 3)", "/"), ("first []", "case xs of | cons x _"), ("1 + leaf.item", "item")]
    {
        let (program, term) = world.elaborate(text);
        let Err(Stop::Bottom(bottom)) = evaluate(&program, &term, &mut Budget::steps(1_000)) else {
            panic!("{text}")
        };
        let place = match world.0.place(bottom.site).unwrap() {
            Place::File(_, span) => &WORLD[span],
            Place::Question(_, span) => &text[span],
        };
        assert!(place.contains(culprit) && place != text, "{text}: {place}");
    }
}

#[test]
fn a_value_that_ran_out_of_fuel_never_passes_for_bottom() {
    let (program, term) = World::new().elaborate("x = count 100000 0; [x, x + 1]");
    let mut evaluator = Evaluator::new(&program);
    let value = evaluator.delay(&term);
    assert_eq!(evaluator.show(value, &mut Budget::steps(100)), Err(Stop::OutOfFuel));
    assert_eq!(evaluator.sketch(value, 100, &mut Budget::steps(1_000_000)), "[…, …]");
}

#[test]
fn a_sketch_shows_partial_and_infinite_values() {
    let world = World::new();
    for (text, expected) in [
        ("[1, 1 / 0]", "[1, ⊥]"),
        ("box (cons 1 ([], false))", "Box$box ([1] ++ ⊥)"),
        ("ones", "[1, 1, 1, 1, 1, 1, 1, 1,  …"),
    ] {
        let (program, term) = world.elaborate(text);
        let mut evaluator = Evaluator::new(&program);
        let value = evaluator.delay(&term);
        assert_eq!(evaluator.sketch(value, 24, &mut Budget::steps(1_000)), expected);
    }
}

#[test]
fn a_deep_value_prints_without_a_deep_stack() {
    let (program, term) = World::new().elaborate("spine 50000");
    let text = evaluate(&program, &term, &mut Budget::steps(1_000_000)).unwrap();
    assert_eq!(text.matches("node").count(), 50_000);
}

#[test]
fn the_digits_of_a_huge_number_are_paid_for_first() {
    let world = World::new();
    for (text, expected) in [("shifted 20", Stop::OutOfFuel), ("shifted 22", Stop::TooLarge(Excess::Text))] {
        let (program, term) = world.elaborate(text);
        assert_eq!(evaluate(&program, &term, &mut Budget::steps(1_000_000)), Err(expected));
    }
}
