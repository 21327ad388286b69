//! The shape of the tree, and its typed face.

use fopl_syntax::ast::{AstNode, Expr, Item, JudgmentKind, LiteralValue, Member, Proof};
use fopl_syntax::{
    RESERVED_WORDS, SyntaxKind, SyntaxNode, parse_expr, parse_file, parse_judgment, parse_repl_line,
    quote_name,
};

/// The text, with braces around each inner node of several parts.
fn grouped(node: &SyntaxNode) -> String {
    let parts: Vec<String> = node
        .children_with_tokens()
        .filter(|part| !part.kind().is_trivia())
        .map(|part| part.as_node().map_or(part.to_string(), grouped))
        .collect();
    if parts.len() == 1 { parts.concat() } else { format!("{{{}}}", parts.join(" ")) }
}

#[test]
fn operators_group_as_the_language_says() {
    for (text, expected) in [
        ("a - b - c * -d e", "{{a - b} - {c * {- {d e}}}}"),
        ("a ++ b ++ c + d", "{a ++ {b ++ {c + d}}}"),
        ("a || b && c < d || e", "{{a || {b && {c < d}}} || e}"),
        ("f :: A → B -> C", "{f :: {A → {B -> C}}}"),
        ("a :: T, p, b, q", "{{a :: T} , p , b , q}"),
        ("x = a, p; y ← b; c, q", "{x = {a , p} ; {y ← b ; {c , q}}}"),
        ("k = fn y => y + v; k", "{k = {fn y => {y + v}} ; k}"),
        ("[x = a; x, fn y => y, z]", "{[ {x = a ; x} , {fn y => y} , z ]}"),
        ("f a.b [c] T$d [e]", "{f {a . b {[ c ]}} {T $ d} {[ e ]}}"),
        ("S$empty.push[n].top", "{{{S $ empty} . push {[ n ]}} . top}"),
        ("f x' 'x' with then", "{f x' 'x' with then}"),
        ("endé\u{a0}=\u{338}\u{3000}长度", "{endé =\u{338} 长度}"),
        ("a {- b {- c -} d -} + -- e\r f", "{a + f}"),
    ] {
        let parse = parse_expr(text);
        assert_eq!((grouped(&parse.syntax()).as_str(), parse.errors()), (expected, &[][..]), "{text}");
    }
}

#[test]
fn the_tour_has_no_errors() {
    let parse = parse_file(crate::TOUR);
    assert_eq!(parse.errors(), []);
    assert!(!parse.tree().has_errors());
    assert_eq!(parse.tree().items().count(), 14);
}

#[test]
fn a_judgment_is_known_by_its_outermost_operator() {
    for (text, expected) in [
        ("pure x = a; x", "pure"),
        ("total f", "total"),
        ("f a :: INT → INT", "typing"),
        ("(a :: INT)", "prop"),
        ("x = a; x :: INT", "prop"),
        ("a :: INT ≡ b", "prop"),
        ("LIST A <= B", "at most"),
        ("A → B ≤ C → D", "at most"),
        ("a ≤ b ⇒ c", "prop"),
    ] {
        let found = match parse_judgment(text).tree().judgment().unwrap().kind().unwrap() {
            JudgmentKind::Pure(_) => "pure",
            JudgmentKind::Total(_) => "total",
            JudgmentKind::Typing { .. } => "typing",
            JudgmentKind::Prop(prop) if prop.as_at_most().is_some() => "at most",
            JudgmentKind::Prop(_) => "prop",
        };
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn invariant_is_a_keyword_only_where_no_name_could_stand() {
    for (members, expected) in [
        ("Typeof T A invariant = p", 1),
        ("constructor c invariant = p", 1),
        ("method m = f x invariant = p invariant = q", 2),
        ("theorem t : p by cases x invariant = p", 1),
        ("method m = invariant = 1; f invariant", 0),
        ("method invariant = 1 constructor invariant = c", 0),
        ("method m :: LIST invariant = 1", 0),
        ("method m decreases n invariant = 1", 0),
    ] {
        let parse = parse_file(&format!("class C {members} end"));
        let Some(Item::Class(class)) = parse.tree().items().next() else { panic!("{members}") };
        let found = class.members().filter(|member| matches!(member, Member::Invariant(_))).count();
        assert_eq!((found, parse.errors()), (expected, &[][..]), "{members}");
    }
}

#[test]
fn a_lemma_tells_its_own_proof_from_the_rest() {
    for (text, has_proof) in [("have h : p then ?", false), ("have h : p by cases x then ?", true)] {
        let Some(Item::Theorem(theorem)) =
            parse_file(&format!("theorem t : q by {text}")).tree().items().next()
        else {
            panic!()
        };
        let Some(Proof::Have(have)) = theorem.proof() else { panic!("{text}") };
        assert_eq!(have.proof().is_some(), has_proof);
        assert!(matches!(have.rest(), Some(Proof::Hole(_))));
    }
}

fn name_of(text: &str) -> String {
    let Some(Expr::Name(name)) = parse_expr(text).tree().expr() else { panic!("{text} is not a name") };
    name.text().into_owned()
}

#[test]
fn names_are_normalised() {
    assert_eq!(["cafe\u{301}", "`caf\u{e9}`", "`cafe\u{301}`"].map(name_of), ["caf\u{e9}"; 3]);
}

#[test]
fn a_quoted_name_reads_back() {
    for &name in RESERVED_WORDS.iter().chain(&["x'", "_", "_x", "two words", "++", "长度", "1st"]) {
        assert_eq!(name_of(&quote_name(name)), name);
    }
    for word in RESERVED_WORDS {
        assert!(
            parse_expr(word).syntax().descendants_with_tokens().any(|part| part.kind().is_keyword()),
            "{word}"
        );
    }
}

#[test]
fn literals_have_values() {
    for (text, expected) in [
        ("007", Some(LiteralValue::Numeral("007".into()))),
        (r"'\''", Some(LiteralValue::Char('\''))),
        (r"'\u{1F600}'", Some(LiteralValue::Char('😀'))),
        (r#""a\"\\\n-- 长""#, Some(LiteralValue::Str("a\"\\\n-- 长".into()))),
        ("'ab'", None),
        (r#""\u{d800}""#, None),
    ] {
        let parse = parse_expr(text);
        let Some(Expr::Literal(literal)) = parse.tree().expr() else { panic!("{text}") };
        assert_eq!((parse.errors().is_empty(), literal.value()), (expected.is_some(), expected), "{text}");
    }
}

#[test]
fn documentation_is_what_stands_just_above() {
    let text = "--- Stray.\n\n--- One.\n---\n---   Two.\nclass C\n  --- Inner.\r\n  constructor c --- Beside.\n  constructor d\nend";
    let Some(Item::Class(class)) = parse_file(text).tree().items().next() else { panic!() };
    assert_eq!(class.docs().unwrap(), "One.\n\n  Two.");
    assert_eq!(
        class.members().map(|member| member.docs()).collect::<Vec<_>>(),
        [Some("Inner.".into()), None]
    );
}

#[test]
fn a_prompt_takes_items_judgments_and_expressions() {
    let kinds =
        |line| parse_repl_line(line).syntax().children().map(|child| child.kind()).collect::<Vec<_>>();
    assert_eq!(kinds("total fun f = 1 Val a :: INT"), [SyntaxKind::Fun, SyntaxKind::ValDecl]);
    assert_eq!(kinds("total f"), [SyntaxKind::Judgment]);
    assert_eq!(kinds(" -- nothing"), []);
    assert!(
        parse_repl_line("f 1").tree().expr().is_some() && parse_repl_line("f ≡ g").tree().expr().is_none()
    );
}

#[test]
fn a_prompt_knows_when_more_must_follow() {
    for line in ["class C", "fun f =", "case x of | a => 1", "(1 +", "x = 1;", "1, p, 2", "{- a"] {
        assert!(parse_repl_line(line).is_incomplete(), "{line}");
    }
    for line in ["1", "1 + )", "fun 3 = (", "\"a"] {
        assert!(!parse_repl_line(line).is_incomplete(), "{line}");
    }
}
