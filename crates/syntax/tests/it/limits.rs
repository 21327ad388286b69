//! Input that is very deep or very long.

use fopl_base::limits::{DEPTH, NUMERAL_DIGITS};
use fopl_syntax::ast::{AstNode, Item};
use fopl_syntax::{format, parse_expr, parse_file};

/// Expressions that grow with `count`.
fn shapes(count: usize) -> Vec<String> {
    let around = |before: &str, after: &str| format!("{}1{}", before.repeat(count), after.repeat(count));
    vec![
        around("(", ")"),
        around("[", "]"),
        around("1 + ", ""),
        around("a ++ ", ""),
        around("A → ", ""),
        around("- ", ""),
        around("x = 1; ", ""),
        around("fn x => ", ""),
        around("", ".f"),
        around("", " a"),
        format!("[{}]", around("1, ", "")),
        format!("case a of | {} => 1 end", around("(", ")")),
    ]
}

#[test]
fn long_but_reasonable_expressions_parse_and_format() {
    for body in shapes(3_000) {
        assert!(format(&format!("fun f = {body}")).is_ok(), "{}", &body[..20]);
    }
}

#[test]
fn a_body_past_the_limit_is_dropped_alone() {
    let literals = ["1".repeat(NUMERAL_DIGITS + 1), format!("\"{}\"", "a".repeat(DEPTH + 1))];
    for body in shapes(DEPTH + 1).into_iter().chain(literals) {
        let text = format!("class C method m :: INT = {body} end fun g = 1");
        let parse = parse_file(&text);
        assert_eq!(
            parse.errors().iter().map(|error| error.code).collect::<Vec<_>>(),
            ["limit"],
            "{}",
            &body[..20]
        );
        let [Item::Class(class), last] = &parse.tree().items().collect::<Vec<_>>()[..] else { panic!() };
        assert!(class.members().count() == 1 && !last.has_errors());
        assert_eq!(parse.syntax().to_string(), text);
    }
}

#[test]
fn other_places_have_the_limit_too() {
    let deep = "(".repeat(200_000);
    assert_eq!(parse_expr(&deep).errors()[0].code, "limit");
    for start in ["theorem t :", "Val a ::", "assert", "class C Typeof", "theorem t : p by cases"] {
        let parse = parse_file(&format!("{start} {} fun g = 1", &deep[..2 * DEPTH]));
        assert_eq!(parse.errors().iter().map(|error| error.code).collect::<Vec<_>>(), ["limit"], "{start}");
        assert_eq!(parse.tree().items().count(), 1);
    }
}
