//! Each kind of bad input, with the text that its message points at.

use fopl_base::Failure;

use crate::support::try_run;

fn check(text: &str, args: &[&str], code: &str, culprit: &str) {
    let Err(Failure::Located(source, errors)) = try_run(text, args) else { panic!("accepted: {text}") };
    assert_eq!((errors[0].code, &source.text[errors[0].span.clone()]), (code, culprit), "{text}");
    assert!(errors[0].hint.is_some());
}

#[test]
fn files_of_processes() {
    for (text, code, culprit) in [
        ("P = a.;", "syntax", ";"),
        ("P = a.0", "syntax", ""),
        ("p = 0;", "syntax", "p"),
        ("P = tick.0;", "syntax", "tick"),
        ("P = a(1).0;", "syntax", "1"),
        ("P = 0 € 0;", "syntax", "€"),
        ("P = Q;", "unknown-name", "Q"),
        ("P = a(x).0 + 'b(x).0;", "unknown-name", "x"),
        ("P = a@x(x).0;", "unknown-name", "x"),
        ("P = (rec X: a.X) + b.X;", "unknown-name", "X"),
        ("P = 0; P = 0;", "duplicate-name", "P"),
        ("P(x, x) = 0;", "duplicate-name", "x"),
        ("P = 0[a/b, c/b];", "duplicate-name", "b"),
        ("P = a.Q; Q(x) = 0;", "arity", "Q"),
        ("P = rec X: a.X(1);", "arity", "X"),
        ("P = Q | a.0; Q = P \\ {a};", "cycle", "Q"),
        ("P = a.rec X: (X + b.0);", "cycle", "X"),
        ("P = <P, 0>_1;", "cycle", "P"),
        ("P = <0, P>_0;", "cycle", "P"),
        ("P = if true then 0 else P;", "cycle", "P"),
        ("P = Q(0); Q(t) = <0, Q(t)>_t;", "cycle", "Q"),
        ("P = Q(0, 0); Q(t, n) = <0, Q(t, next(n))>_t;", "cycle", "Q"),
        ("P = <0, 0>_99999999999999999999;", "limit", "99999999999999999999"),
        (&format!("P = {};", "(".repeat(10_000)), "limit", "("),
        (&format!("P = 'a{};", "(".repeat(10_000)), "limit", "("),
    ] {
        check(text, &["lts", "P"], code, culprit);
    }
}

#[test]
fn processes_on_the_command_line() {
    check("P = 0;", &["equal", "P", "Q"], "unknown-name", "Q");
    check("P = 0;", &["lts", "P P"], "syntax", "P");
    check("P = 0;", &["lts", "rec X: X"], "cycle", "X");
}

#[test]
fn programs() {
    for (classes, main, code, culprit) in [
        ("", "X := 1;", "syntax", "endp"),
        ("", "X = 1", "syntax", "="),
        ("", "if X then wait 1 else wait 2 endif", "syntax", "then"),
        ("", "X := X::m(1)", "syntax", "endp"),
        ("", "return 1", "syntax", "return"),
        ("class C is new return 1 endc", "wait 1", "syntax", "return"),
        ("", "Y := 1", "unknown-name", "Y"),
        ("", "X := C::new", "unknown-name", "C"),
        ("class C is var Y endc", "X := Y", "unknown-name", "Y"),
        (
            "class C is method m(P) in wait 1 endm method n(Q) in wait P endm endc",
            "wait 1",
            "unknown-name",
            "P",
        ),
        ("", "var X wait 1", "duplicate-name", "X"),
        ("class C is endc class C is endc", "wait 1", "duplicate-name", "C"),
        ("class C is var Y var Y endc", "wait 1", "duplicate-name", "Y"),
        ("class C is method m(P) is var P in wait 1 endm endc", "wait 1", "duplicate-name", "P"),
        (
            "class C is method m(P) in wait 1 endm method m(P) in wait 1 endm endc",
            "wait 1",
            "duplicate-name",
            "m",
        ),
        ("", &"while true do ".repeat(10_000), "limit", "while"),
    ] {
        check(&format!("program {classes} is var X in {main} endp"), &["translate"], code, culprit);
    }
}
