//! Code actions, and questions.

use fopl_ide::*;

use crate::fixture::{Fixture, check, options, path};

/// The file after the first action whose title starts so.
fn after(it: &Fixture, title: &str) -> String {
    let mut offered = actions(&it.db, &it.verdicts, it.file, &it.selection).into_iter();
    offered
        .find(|action| action.title.starts_with(title))
        .map(|action| it.edited(it.file, &[action.edit]))
        .unwrap_or_default()
}

#[test]
fn repairs() {
    let cases = [
        ("fun double = 2\nmain ¦doubel", "fun double = 2\nmain double"),
        ("-- Title\n\n--- Doc\nfun f = ¦g\n//- b\nfun g = 1", "-- Title\n\nimport b\n\n--- Doc\nfun f = g"),
        ("import c -- why\nmain ¦g\n//- b\nfun g = 1\n//- c\n", "import c -- why\nimport b\nmain g"),
        (
            "fun f (b :: BOOL) = ¦case b of | true => 1 end",
            "fun f (b :: BOOL) = case b of | true => 1 | false => ? end",
        ),
        (
            "total fun ¦f (b :: BOOL) =\n  case b of\n    | true => 1 -- yes\n  end",
            "total fun f (b :: BOOL) =\n  case b of\n    | true => 1 -- yes\n    | false => ?\n  end",
        ),
        (
            "type T constructor make method m (n :: INT) :: INT end\nclass «C Typeof T»\nend",
            "type T constructor make method m (n :: INT) :: INT end\nclass C Typeof T\n  constructor make\n  method m (n :: INT) :: INT = ?\nend",
        ),
    ];
    check(&cases, |it| after(&it, ""));
}

#[test]
fn splits() {
    let cases = [
        (
            "theorem ¦t (n :: INT) (xs :: LIST INT) : xs ≡ xs",
            "theorem t (n :: INT) (xs :: LIST INT) : xs ≡ xs\n  by induction xs with\n    | nil => ?\n    | cons head tail => ?\n  end",
        ),
        (
            "theorem t (pred :: NAT) : pred ≡ pred\n  by ¦?",
            "theorem t (pred :: NAT) : pred ≡ pred\n  by induction pred with\n    | zero => ?\n    | succ pred' => ?\n  end",
        ),
        (
            "theorem t (a b :: BOOL) : a ≡ a by ¦induction b",
            "theorem t (a b :: BOOL) : a ≡ a by induction b with\n  | true => ?\n  | false => ?\nend",
        ),
        ("theorem ¦t (n :: INT) : n ≡ n", ""),
    ];
    check(&cases, |it| after(&it, "Split"));
}

#[test]
fn the_inserted_proof_proves_the_theorem() {
    let mut it = Fixture::new("theorem ¦t (xs :: LIST INT) : xs ++ [] ≡ xs");
    assert_eq!(after(&it, "Insert"), "");
    it.prove();
    let text = after(&it, "Insert");
    assert!(text.ends_with("by induction xs"), "{text}");
    it.db.set_text(&path("a"), &text);
    it.prove();
    assert_eq!(it.verdicts.statuses(&it.db, it.file)[0].to_string(), "✓ proved");
}

fn simplified(it: Fixture) -> String {
    let action =
        Simplification::new(&it.db, it.file, &it.selection).and_then(|search| search.search(&options()));
    action.map(|action| action.edit.text).unwrap_or_default()
}

#[test]
fn simplifications() {
    let cases = [
        ("fun f (n :: INT) = «n + 0»", "n"),
        ("main «2 * 3 + 1»", "7"),
        ("main «(1 / 0) * 0»", "(1 / 0)"),
        ("fun f (b :: BOOL) = «not (not b)»", "b"),
        ("Val n :: INT\nmain «n - n»", "0"),
        ("fun f (n :: NAT) = n + («2 - 3»)", "0"),
        ("fun f (a b :: INT) = 2 * «((a + b) * 1)»", "(a + b)"),
        (
            "fun len (xs :: LIST INT) :: INT = case xs of | nil => 0 | cons _ ys => 1 + («len ys + 0») end",
            "len ys",
        ),
    ];
    check(&cases, simplified);
}

#[test]
fn nothing_is_simplified_without_a_proof() {
    let cases = [
        // A parameter may be ⊥.
        ("fun f (n :: INT) = «n - n»", ""),
        ("Val a b :: INT\nassume same : a ≡ b\nmain «a - b»", ""),
        // It equals `ones`, but only by the definition that it is part of.
        ("Val ones :: LIST INT = «cons 1 ones»", ""),
        ("main «1 + 2» * 3", ""),
    ];
    check(&cases, simplified);
}

#[test]
fn questions_see_the_scope_at_the_cursor() {
    let it = Fixture::new("Var v :: INT\nfun twice (n :: INT) = n + n\ntheorem t (k :: INT) : ¦k ≡ k");
    let ask = |question| {
        Inquiry::new(&it.db, it.file, it.offset + 1, &question).map(|it| it.answer(&options()).text)
    };
    let cases = [
        (Question::Equal("twice k".into(), "2 * k".into()), "proved"),
        (Question::Equal("twice k".into(), "k".into()), "refuted"),
        (Question::Judgment("total twice".into()), "proved"),
        (Question::Typing("x = k; twice x".into()), "proved"),
        (Question::Purity("v + 1".into()), "refuted"),
        (Question::Value("twice 21".into()), "42"),
    ];
    for (question, expected) in cases {
        assert_eq!(ask(question.clone()).unwrap().lines().next(), Some(expected), "{question:?}");
    }
    assert_eq!(ask(Question::Value("k".into())).unwrap_err(), "`k` has no value here");
}

#[test]
fn a_selected_equation_can_be_asked() {
    let it = Fixture::new("theorem t : «1 + 1 ≡ 2»");
    assert_eq!(
        questions_about(&it.db, it.file, &it.selection),
        [("Are these equal?", Question::Equal("1 + 1".into(), "2".into()))]
    );
}
