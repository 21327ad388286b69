//! Prints what the checker elaborates, and what substitution makes of it.

use fopl_base::{Reader, Source};
use fopl_check::{Database, File, Scope, StatementKind};
use fopl_core::{Arith, Head, Num, Program, Term, reduce};
use fopl_print::Printer;

struct World {
    db: Database,
    file: File,
}

impl World {
    fn with(declarations: &str) -> Self {
        let db = Database::new(Reader::default(), Vec::new());
        let file = db.extend(None, Source::new("world", [include_str!("world.fopl"), declarations].concat()));
        assert_eq!(db.diagnostics(file), []);
        Self { db, file }
    }

    fn term(&self, text: &str) -> Term {
        let question = self.db.expression(Scope { file: Some(self.file), ..Scope::default() }, text);
        question.unwrap_or_else(|fault| panic!("{text}: {fault:?}")).body.term
    }

    fn program<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Program {
        let mut symbols = Vec::new();
        terms.into_iter().for_each(|term| term.collect_symbols(&mut symbols));
        self.db.program(symbols).unwrap()
    }

    /// Checks the text of a term, and that it reads back as that term.
    fn prints(&self, term: &Term, expected: &str) {
        assert_eq!(Printer::new(&self.program([term])).term(term), expected);
        assert_eq!(self.term(expected).plain(), term.plain(), "{expected}");
    }
}

#[test]
fn the_shortest_text_prints_as_itself() {
    let world = World::with("");
    for text in include_str!("shortest.txt").lines() {
        world.prints(&world.term(text).plain(), text);
    }
}

#[test]
fn longer_text_is_shortened() {
    let world = World::with("");
    for (text, shortest) in [
        ("((a) + (b * 2))", "a + b * 2"),
        ("INT$add a b", "a + b"),
        ("id INT 3", "id 3"),
        ("Square$area sq", "sq.area"),
        ("Square.new[1]", "square 1"),
        ("cons 1 (cons 2 nil)", "[1, 2]"),
        ("not (a == b)", "a != b"),
        ("a, p, b, true", "a, p, b, otherwise"),
        ("['h', 'i']", "\"hi\""),
    ] {
        world.prints(&world.term(text).plain(), shortest);
    }
}

#[test]
fn literal_mode_keeps_the_notation() {
    let world = World::with("");
    for text in
        ["((f (a)))", "Square$area sq", "sq.grow[a].area", "Square.new[(a :: INT)]", "INT$add a (b + 1)"]
    {
        let term = world.term(text);
        assert_eq!(Printer::new(&world.program([&term])).literal().term(&term), text);
    }
}

#[test]
fn a_binder_is_renamed_only_when_it_would_capture() {
    let world = World::with("");
    for (text, expected) in [
        ("(fn (x :: INT) => (a = b; x + a)) a", "a' = b; a + a'"),
        ("(fn (x :: INT) => (v ← 2; x + v)) v", "v' ← 2; v + v'"),
        ("(fn (x :: INT) => (a = x; a)) a", "a = a; a"),
        ("(fn (x :: INT) => fn (f :: INT) => x) (f 1)", "fn (f' :: INT) => f 1"),
        ("(fn (x :: INT) => case xs of | cons a _ => a + x end) a", "case xs of | cons a' _ => a' + a end"),
    ] {
        world.prints(&reduce::beta(&world.term(text).plain()).unwrap(), expected);
    }
}

#[test]
fn terms_with_no_syntax_of_their_own_get_an_equal_one() {
    let (program, int) = (Program::default(), Term::int_type());
    let equal = Term::new(Head::Equal, vec![int.clone()]);
    for (term, expected) in [
        (equal.clone(), "fn (x :: INT) (y :: INT) => x == y"),
        (equal.apply([Term::number(Num::Int, 1)]), "fn (x :: INT) => 1 == x"),
        (Term::bottom(int), "(case true of end :: INT)"),
    ] {
        assert_eq!(Printer::new(&program).term(&term), expected);
        World::with("").term(expected);
    }
}

#[test]
fn statements_print_as_they_are_declared() {
    for text in [
        "(A :: TYPE) (ys zs :: LIST A) : len ys ≡ 0 ⇒ ys ++ zs ≡ zs",
        "(M :: TYPE ≤ MONOID) (x :: M) : M$unit + x ≡ x",
        "(x :: INT) : x < 0 ⇒ x <= 0",
        ": 0 ≡ n",
    ] {
        let world = World::with(&format!("assume it {text}"));
        let Some(StatementKind::Assumption(prop)) =
            world.db.statements(world.file).pop().map(|last| last.kind)
        else {
            panic!("{text}")
        };
        assert_eq!(Printer::new(&world.program(prop.terms())).prop(&prop), text);
    }
}

#[test]
fn a_term_that_is_exponential_as_text_is_cut_off() {
    let double = |term: Term, _| Term::arith(Num::Int, Arith::Add, term.clone(), term);
    let huge = (0..200).fold(Term::number(Num::Int, 1), double);
    let text = Printer::new(&Program::default()).limited_to(50).term(&huge);
    assert!(text.starts_with("1 + 1 + (1 + 1)") && text.ends_with('…') && text.len() < 70, "{text}");
}
