//! Bad input gets a message at its place.

use crate::answer;

#[test]
fn errors_point_at_their_cause() {
    for (rules, goal, wanted) in [
        ("a(X <=> true.", "go", "syntax at `<=>`: expected `,` or `)`"),
        ("go <=> true", "go", "syntax at ``: expected `,` or `.`"),
        ("a(X) \\ go ==> true.", "go", "syntax at `==>`"),
        ("a(X) <=> X <= 1 | true.", "go", "syntax at `<=`"),
        ("a(X) <=> X.", "go", "syntax at `X`: expected a constraint"),
        ("a(X), X > 1 <=> true.", "go", "syntax at `X > 1`: the built-in `>` cannot be a head"),
        ("/* go", "go", "syntax at `/`: this comment never ends"),
        ("a('x) <=> true.", "go", "syntax at `'`"),
        ("a('\\q') <=> true.", "go", "syntax at `'\\q'`"),
        (
            ":- use_module(library(chr))\ngo <=> true.",
            "go",
            "syntax at `<=>`: the directive before this has no `.`",
        ),
        (":- chr_constraint d().", "go", "syntax at `)`"),
        (":- chr_constraint var/1.", "go", "duplicate-name at `var/1`"),
        ("d(X) <=> true.", "go", "unknown-name at `d(X)`: `d/1` is not"),
        ("go <=> a(1, 2).", "go", "unknown-name at `a(1, 2)`"),
        ("go <=> write(x).", "go", "unknown-name at `write(x)`"),
        ("go <=> a(1) | true.", "go", "constraint-in-guard at `a(1)`"),
        ("d(X) :- true.", "go", "unsupported at `:-`"),
        ("a(1).", "go", "unsupported at `a(1)`"),
        ("go <=> (a(1) ; a(2)).", "go", "unsupported at `;`"),
        ("go <=> (true -> go).", "go", "unsupported at `->`"),
        ("go <=> \\+ fail | true.", "go", "unsupported at `\\+`"),
        ("go # passive <=> true.", "go", "unsupported at `#`"),
        (":- dynamic d/1.", "go", "unsupported at `dynamic`"),
        ("", "a(1.5)", "unsupported at `1.5`"),
        ("", "a(\"x\")", "unsupported at `\"x\"`"),
        ("", "", "syntax at ``: expected a term"),
        ("", "go. go", "syntax at `go`"),
        ("", "A = B = C", "syntax at `=`"),
        ("", "og", "unknown-name at `og`"),
    ] {
        let found = answer(rules, goal, "");
        assert!(found.starts_with(wanted), "{rules} ?- {goal}: {found}");
    }
}

#[test]
fn nesting_is_limited_but_lists_are_not() {
    let nested = |depth: usize| format!("a({}1{})", "f(".repeat(depth), ")".repeat(depth));
    assert_eq!(answer("", &nested(3_900), ""), nested(3_900));
    assert!(answer("", &nested(5_000), "").starts_with("limit"));
    assert!(answer("", &format!("X is 1{}", "+1".repeat(5_000)), "").starts_with("limit"));
    let list = format!("a([X{}])", ",1".repeat(10_000));
    assert_eq!(answer("", &list, ""), list);
}

#[test]
fn other_directives_are_ignored() {
    let rules = ":- module(m, [a/1]). :- chr_option(debug, off). :- chr_type t ---> x ; y. % note\n/* é */";
    assert_eq!(answer(rules, "go", ""), "go");
}
