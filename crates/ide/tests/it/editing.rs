//! Hover, completion, signatures, and what is drawn over a file.

use fopl_ide::*;

use crate::fixture::{Fixture, check};

#[test]
fn hovers() {
    let cases = [
        (
            "--- One more.\nfun f (n :: INT) = n + 1\nmain ¦f 1",
            "fun f (n :: INT) :: INT\npure\ntotal\nOne more.",
        ),
        ("Var v :: INT\nmain ¦(v + 1)", "(v + 1) :: INT\nreads `v`"),
        ("Var v :: INT\nmain ¦(v ← 1; v)", "(v ← 1; v) :: INT\npure"),
        ("Var v :: INT\nmain ¦v", "Var v :: INT\nnot pure: it is part of the state"),
        ("main xs = [1]; ¦xs", "xs :: LIST INT\npure"),
        ("theorem ¦t : 1 + 1 ≡ 2", "theorem t : 1 + 1 ≡ 2\n… pending"),
        (
            "theorem t (n :: INT) : n > 0 ⇒ n + 0 ≡ n by ¦?",
            "for    (n :: INT)\ngiven  n > 0\ngoal   n + 0 ≡ n",
        ),
        (
            "theorem t (b :: BOOL) : b || true by cases b with | true => ? | false => ¦auto end",
            "for    (b :: BOOL)\ngiven  b ≡ false\ngoal   false || true",
        ),
        (
            "theorem t (n :: INT) : n + 0 ≡ n by calc n + 0 ≡ 0 + n ¦≡ n end",
            "for    (n :: INT)\ngoal   0 + n ≡ n",
        ),
        ("main 1 -- ¦one", ""),
    ];
    check(&cases, |it| {
        let hover = hover(&it.db, &it.verdicts, it.file, it.offset);
        hover
            .map(|it| [vec![it.code], it.facts, it.docs.into_iter().collect()].concat().join("\n"))
            .unwrap_or_default()
    });
}

#[test]
fn hover_says_why_a_function_is_not_total() {
    let it = Fixture::new("fun ¦first (xs :: LIST INT) = case xs of | cons x _ => x end");
    let facts = hover(&it.db, &it.verdicts, it.file, it.offset).unwrap().facts;
    assert!(facts[1].starts_with("not total: ") && facts[1].contains("nil"), "{facts:?}");
}

#[test]
fn a_goal_shows_its_induction_hypothesis() {
    let it =
        Fixture::new("theorem t (xs :: LIST INT) : xs ++ [] ≡ xs by induction xs with | cons ¦y ys => ? end");
    let goals = goals(&it.db, it.file, it.offset).unwrap().goals;
    assert!(goals[0].contains("given  ys ++ [] ≡ ys"), "{goals:?}");
}

#[test]
fn the_first_completions() {
    let cases = [
        ("class C constructor c (n :: INT) method m = 1 end fun f (x :: C) = x.¦", "m n"),
        ("class C constructor c (n :: INT) method m = 1 end fun f (x :: C) = (x.m¦\nfun g = 1", "m n"),
        ("class C constructor c private method m = 1 end main C$¦", "c"),
        ("class C constructor c end main C.¦", "new"),
        ("fun f (first :: INT) = second = 1; 1 + s¦", "second first f"),
        ("fun f (xs :: LIST INT) = case xs of | cons y ys => ¦", "ys y xs"),
        ("theorem t : true\ntheorem u : true by using ¦", "t u"),
        ("theorem t : true by ¦", "auto using induction"),
        ("th¦", "fun theorem class"),
        ("import ¦\n//- b\nmain 1\n//- c\n\n//- d\n", "b c d"),
        ("fun ¦", ""),
        ("main 1 -- a.¦", ""),
        ("main \"a.¦\"", ""),
    ];
    check(&cases, |it| {
        let (_, found) = completions(&it.db, it.file, it.offset);
        found.into_iter().take(3).map(|it| it.text).collect::<Vec<_>>().join(" ")
    });
}

#[test]
fn the_active_parameter() {
    let prefix = "fun pick (A :: TYPE) (x y :: A) :: A = x\nclass C constructor c method m (a :: INT) (b :: BOOL) = a end\nmain ";
    let cases = [
        ("pick ¦", "x"),
        ("pick 1¦", "x"),
        ("pick 1 ¦", "y"),
        ("pick INT 1 ¦", "y"),
        ("pick (pick 1 2) (¦", "y"),
        ("c.m[¦", "(a :: INT)"),
        ("c.m[1, ¦]", "(b :: BOOL)"),
        ("C$m c ¦", "(a :: INT)"),
        ("c.m[1, true]¦", ""),
    ];
    for (call, expected) in cases {
        let it = Fixture::new(&format!("{prefix}{call}"));
        let active = signature(&it.db, it.file, it.offset)
            .and_then(|it| Some(it.text[it.params[it.active?].clone()].to_owned()));
        assert_eq!(active.unwrap_or_default(), expected, "{call}");
    }
}

#[test]
fn inferred_types_are_hinted() {
    let cases =
        [("fun f (n :: INT) = x = [n]; x", "fun f (n :: INT)⟨:: LIST INT⟩ = x⟨:: LIST INT⟩ = [n]; x")];
    check(&cases, |it| {
        let edit = |hint: Hint| Edit { span: hint.offset..hint.offset, text: format!("⟨{}⟩", hint.text) };
        it.edited(
            it.file,
            &hints(&it.db, it.file, &(0..usize::MAX)).into_iter().map(edit).collect::<Vec<_>>(),
        )
    });
}

#[test]
fn names_are_classified() {
    let cases = [(
        "Var v :: INT fun f (n :: NAT) = [n] ++ nil",
        "Var Class Function Parameter Class Parameter Constructor",
    )];
    check(&cases, |it| {
        tokens(&it.db, it.file).iter().map(|token| format!("{:?}", token.kind)).collect::<Vec<_>>().join(" ")
    });
}

#[test]
fn symbols_folds_and_selections() {
    let it = Fixture::new("-- a\n-- b\nclass Stack\n  method track = (1 + ¦2) * 3\nend\nVal a b :: INT");
    let items = outline(&it.db, it.file);
    assert_eq!(
        Vec::from_iter(items.iter().map(|it| (&*it.name, it.members.len()))),
        [("Stack", 1), ("a", 0), ("b", 0)]
    );
    let found = search(&it.db, "tack").into_iter().filter(|(file, ..)| *file == it.file);
    assert_eq!(Vec::from_iter(found.map(|(_, _, entry)| entry.name)), ["Stack", "track"]);
    assert_eq!(folds(&it.db, it.file), [(0..9, Fold::Comment), (items[0].span.clone(), Fold::Code)]);
    let text = it.db.source(it.file).text;
    let nested: Vec<&str> =
        selections(&it.db, it.file, it.offset).into_iter().map(|span| &text[span]).collect();
    assert_eq!(nested[..4], ["2", "1 + 2", "(1 + 2)", "(1 + 2) * 3"]);
}

#[test]
fn formatting_touches_only_the_lines_that_change() {
    let it = Fixture::new("fun f = 1\r\nfun   g=2\r\nfun h = 3\r\n");
    assert_eq!(format(&it.db, it.file), [Edit { span: 11..22, text: "fun g = 2\n".to_owned() }]);
    for text in ["fun f = 1\n", "fun   f = ("] {
        let it = Fixture::new(text);
        assert_eq!(format(&it.db, it.file), []);
    }
}
