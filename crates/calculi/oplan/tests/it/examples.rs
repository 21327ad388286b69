//! Chosen programs, and each kind of bad input.

use fopl_base::{Failure, Status};

use crate::support::{output, run, try_run};

const EDGES: &str = "max() = 9223372036854775807; min() = 0 - max() - 1; first(a, b) = a;";

/// A program, a call, and its answer.
pub const CALLS: &[(&str, &str, &str)] = &[
    ("", "10 - 3 - 2 * 2", "3"),
    ("", "div(0-7, 2) * 100 + div(7, 0-2) * 10 + div(0-7, 0-2)", "-327"),
    ("", "mod(0-7, 2) * 100 + mod(7, 0-2) * 10 + mod(0-7, 0-2)", "-91"),
    ("", "9223372036854775807 + 1", "unknown"),
    ("", "4294967296 * 4294967296", "unknown"),
    (EDGES, "min()", "-9223372036854775808"),
    (EDGES, "0 - min()", "unknown"),
    (EDGES, "div(min(), 0-1)", "unknown"),
    (EDGES, "mod(min(), 0-1)", "0"),
    // By value, and left to right.
    (EDGES, "first(1, div(1, 0))", "undefined"),
    (EDGES, "first(s(max()), mod(1, 0))", "unknown"),
    (EDGES, "first(mod(1, 0), s(max()))", "undefined"),
    ("f(x) = div(1, x) < s(9223372036854775807) -> 1; 2;", "f(0)", "undefined"),
    ("f(x) = div(1, x) <= 9223372036854775807 -> 1; 2;", "f(0)", "undefined"),
    ("f(x) = div(1, x) = 1 and 1 = 2 -> 1; 2;", "f(0)", "undefined"),
    ("f(x) = x <> 0 and div(1, x) = 1 -> 1; 2;", "f(0)", "2"),
    ("f(x) = ((x) + 1) * 2 = 4 and (not (x) = 0) -> 1; 2;", "f(1)", "1"),
    // T2 evaluates only its own argument before the first round, and T3 evaluates all.
    ("f(n) = \\1\\ add(5, div(1, 0)) from i=0 until i = n;", "f(0)", "5"),
    ("f(n) = \\0+1\\ add(5, div(1, 0)) from i=0 until i = n;", "f(0)", "undefined"),
    // T2 keeps an argument that mentions the counter, and T3 evaluates it afresh.
    ("f(n) = \\1\\ add(i, 10) from i=0 until i = n;", "f(3)", "30"),
    ("f(n) = \\0+1\\ add(i, 10) from i=0 until i = n;", "f(3)", "13"),
    ("f(n) = \\i\\ s(0) from i=0 until i = n;", "f(0)", "undefined"),
    ("f(n) = \\i\\ s(0) from i=0 until i = n;", "f(1)", "1"),
    ("f() = \\1\\ s(0) from i=9223372036854775807 until i = 0;", "f()", "unknown"),
    ("f(n) = n = 0 -> 0; 1 + f(n - 1);", "f(1000000)", "1000000"),
    ("f(f, s, F) = s(f) * s - F; F(begin) = f(begin, 3, 4);", "F(1)", "2"),
    ("größe(α, β) = α - β; grüße(t1) = größe(t1, 1);", "grüße(3)", "2"),
];

#[test]
fn calls_have_their_answers() {
    for &(program, call, answer) in CALLS {
        let status = match answer {
            "undefined" => Status::No,
            "unknown" => Status::Unknown,
            _ => Status::Yes,
        };
        assert_eq!(run(program, &["run", call]), (status, format!("{answer}\n")), "{program} {call}");
    }
}

#[test]
fn the_limit_counts_calls_and_rounds() {
    let program = "next(x) = s(x); f(n) = \\1\\ next(0) from i=0 until i = n; endless(x) = s(endless(x));";
    assert_eq!(output(program, &["run", "f(3)", "--limit", "7"]), "3\n");
    assert_eq!(run(program, &["run", "f(3)", "--limit", "6"]).0, Status::Unknown);
    assert_eq!(run(program, &["run", "endless(0)", "--limit", "500000"]).0, Status::Unknown);
}

#[test]
fn predicates_print_in_full_parentheses() {
    assert_eq!(
        output("f(a) = not a = 1 and a * a - (a + 1) <> 2 and a >= 0 -> 007; s((a + 1));", &["transform"]),
        "f(a) = if (((not (a=1)) and ((a*a)-(a+1)<>2)) and (a>=0)) then f := 7 else f := s(a+1)\n"
    );
}

#[test]
fn every_command_takes_the_deepest_term() {
    let program = format!("f(x) = {}x{};", "s(".repeat(3_990), ")".repeat(3_990));
    assert_eq!(output(&program, &["run", "f(10)"]), "4000\n");
    for args in [&["transform", "--steps"][..], &["pascal", "f(1)"], &["to-fopl"]] {
        assert!(output(&program, args).len() > 3_990);
    }
}

#[test]
fn pascal_refuses_more_parameters_than_its_compiler_takes() {
    let program =
        |count| format!("f({}) = 0;", (0..count).map(|n| format!("x{n}")).collect::<Vec<_>>().join(","));
    assert!(try_run(&program(255), &["pascal", "1"]).is_ok());
    assert!(matches!(try_run(&program(256), &["pascal", "1"]), Err(Failure::Located(..))));
}

#[test]
fn bad_input_is_pointed_at() {
    for (program, call, code, culprit) in [
        ("f(x) = x", "1", "syntax", ""),
        ("f(x) = -1;", "1", "syntax", "-"),
        ("f(x) = x / 2;", "1", "syntax", "/"),
        ("f(x) = x = 0;", "1", "syntax", ";"),
        ("f(x) = x + 1 -> 1; 2;", "1", "syntax", "x + 1"),
        ("f(x) = 1 + (x = 0);", "1", "syntax", "(x = 0)"),
        ("f(until) = 1;", "1", "syntax", "until"),
        ("f(x,) = 1;", "1", "syntax", ")"),
        ("g() = 1; f(x) = \\x\\ g() from i=0 until i = x;", "1", "syntax", "g()"),
        ("f(x) = g(x);", "1", "unknown-name", "g"),
        ("f(x) = y;", "1", "unknown-name", "y"),
        ("f(x) = x = 0 -> \\1\\ s(0) from i=0 until i = x; i;", "1", "unknown-name", "i"),
        ("f(x) = f(x, x);", "1", "arity", "f"),
        ("f(x) = \\1\\ add(0) from i=0 until i = x;", "1", "arity", "add"),
        ("f(x) = \\0\\ s(0) from i=0 until i = x;", "1", "arity", "0"),
        ("f(x) = \\2\\ s(0) from i=0 until i = x;", "1", "arity", "2"),
        ("f() = 1; f() = 2;", "1", "duplicate-name", "f"),
        ("f(x, x) = 1;", "1", "duplicate-name", "x"),
        ("mod(x, y) = 1;", "1", "duplicate-name", "mod"),
        ("f(i) = \\1\\ s(0) from i=0 until i = 1;", "1", "duplicate-name", "i"),
        ("mrs() = 1;", "1", "duplicate-name", "mrs"),
        ("f(mrs12) = 1;", "1", "duplicate-name", "mrs12"),
        ("f(x) = x;", "f(x)", "unknown-name", "x"),
        ("f(x) = x;", "f(1) 2", "syntax", "2"),
        ("", "9223372036854775808", "limit", "9223372036854775808"),
        ("", &"(".repeat(10_000), "limit", "("),
        ("", &["1"; 10_000].join("+"), "limit", &["1"; 4_002].join("+")),
    ] {
        let Err(Failure::Located(source, errors)) = try_run(program, &["run", call]) else {
            panic!("{program}")
        };
        assert_eq!((errors[0].code, &source.text[errors[0].span.clone()]), (code, culprit), "{program}");
        assert!(errors[0].hint.is_some());
    }
}
