//! Expressions, pairs and judgments that are asked about from outside a file.

use fopl_check::{Judgment, Place, Scope, show_type};
use fopl_core::Local;

use crate::support::load;

const WORLD: &str = "
type SHAPE method area :: INT end
type MONOID constructor unit method add (other :: Self) :: Self end
class Square Typeof SHAPE constructor square (side :: INT) method area = 1 end
class Dot Typeof SHAPE constructor dot method area = 0 end
fun fold (M :: TYPE ≤ MONOID) (xs :: LIST M) :: M = M$unit
fun broken (n :: Missing) :: INT = 1
Val n :: NAT";

fn list(params: &[Local]) -> String {
    params
        .iter()
        .map(|param| format!("{} :: {}", param.name(), show_type(&param.ty)))
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn undeclared_identifiers_get_the_most_general_types() {
    let (db, file) = load(WORLD);
    let scope = Scope { file: Some(file), infer_undeclared: true, offset: None };
    for (left, right, assumed, ty) in [
        ("x + y", "y + x", "x :: INT, y :: INT", "INT"),
        ("x + n", "1", "x :: NAT", "NAT"),
        ("xs ++ []", "xs", "A :: TYPE, xs :: LIST A", "LIST A"),
        ("xs ++ ys", "ys ++ xs", "A :: TYPE, xs :: LIST A, ys :: LIST A", "LIST A"),
        ("f x", "x", "A :: TYPE, f :: A → A, x :: A", "A"),
        ("x == x", "true", "A :: TYPE[T ≤ EQ], x :: A", "BOOL"),
        ("a, p, a, otherwise", "a", "A :: TYPE, a :: A, p :: BOOL", "A"),
        ("xs.head", "0", "xs :: LIST INT", "INT"),
        ("fold [x]", "x", "A :: TYPE[T ≤ MONOID], x :: A", "A"),
        ("v ← a; f v", "f a", "A :: TYPE, B :: TYPE, a :: B, f :: B → A", "A"),
        ("dot", "square 1", "", "SHAPE"),
    ] {
        let question = db.pair(scope, left, right).unwrap_or_else(|error| panic!("{left}: {error:?}"));
        assert_eq!(
            (list(&question.assumed).as_str(), show_type(&question.body.ty).as_str()),
            (assumed, ty),
            "{left}"
        );
    }
}

#[test]
fn an_error_says_which_side_it_is_in() {
    let (db, file) = load(WORLD);
    for (left, right, text, code, span) in [
        ("1", "true", 1, "type-mismatch", 0..4),
        ("nope", "1", 0, "unknown-name", 0..4),
        ("1", "1 + nope", 1, "unknown-name", 4..8),
        ("1", "", 1, "syntax", 0..0),
        ("INT", "INT", 0, "type-mismatch", 0..3),
    ] {
        let error = db.pair(Scope { file: Some(file), ..Scope::default() }, left, right).unwrap_err();
        assert_eq!(
            (error.text, error.diagnostics[0].code, error.diagnostics[0].span.clone()),
            (text, code, span)
        );
    }
}

#[test]
fn a_false_typing_judgment_is_a_result() {
    let (db, file) = load(WORLD);
    let ask = |text| {
        db.judgment(Scope { file: Some(file), ..Scope::default() }, text).map(|question| question.body)
    };
    for (text, wanted) in [
        ("n :: BOOL", "at `n`: expected `BOOL`, but this is `NAT`"),
        ("1 + true :: INT", "at `true`: expected a number, but this is `BOOL`"),
        ("SHAPE :: CLASS", "at `SHAPE`: a class is needed here, and `SHAPE` is not one"),
        ("SHAPE ≤ Dot", "`SHAPE` is not `Dot`, and a class has no other subtype"),
        ("TYPE ≤ CLASS", "`TYPE` is no subtype of `CLASS`"),
    ] {
        assert!(
            matches!(ask(text), Ok(Judgment::Underivable { premise, .. }) if premise == wanted),
            "{:?}",
            ask(text)
        );
    }
    assert!(matches!(ask("dot :: SHAPE"), Ok(Judgment::Typing { .. })));
    assert!(matches!(ask("n ≤ n"), Ok(Judgment::Prop(_))));
    assert!(ask("nope :: INT").is_err() && ask("n :: Nope").is_err());
}

#[test]
fn a_question_can_use_the_locals_at_an_offset() {
    let text = "fun f (A :: TYPE) (xs :: LIST A) = k = [xs]; case xs of | cons y _ => y end";
    let (db, file) = load(text);
    let at = |part| Scope { file: Some(file), offset: text.rfind(part), infer_undeclared: false };
    let question = db.expression(at("y end"), "cons [y] k").unwrap();
    assert_eq!(list(&question.params), "A :: TYPE, y :: A, k :: LIST (LIST A)");
    assert!(question.params[1..].iter().all(|param| !param.total));
    assert!(db.expression(at("[xs]"), "k").is_err());
}

#[test]
fn a_site_of_a_question_is_a_place_in_its_text() {
    let (db, _) = load("");
    let right = db.pair(Scope::default(), "1", " 1 / 0").unwrap().body.right.plain();
    assert_eq!(db.place(right.site()), Some(Place::Question(1, 1..6)));
}
