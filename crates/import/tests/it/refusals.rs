//! Scripts that are wrong, too large, or beyond FOPL.

use fopl_import::smtlib_to_fopl;

/// A script, the code of its error, the text that the error points at, and words of its message.
const CASES: &[(&str, &str, &str, &str)] = &[
    ("(prove (exists ((x Int)) true))", "unsupported", "exists", "`exists`"),
    ("(assert (exists ((x Int)) true))", "unsupported", "exists", "`exists`"),
    ("(prove (=> (forall ((x Int)) true) true))", "unsupported", "forall", "`forall`"),
    ("(prove (= true (forall ((x Int)) true)))", "unsupported", "forall", "`forall`"),
    ("(prove (ite (forall ((x Int)) true) true true))", "unsupported", "forall", "`forall`"),
    ("(prove (let ((p (forall ((x Int)) true))) p))", "unsupported", "forall", "`forall`"),
    ("(define-fun p () Bool (forall ((x Int)) true))", "unsupported", "forall", "`forall`"),
    ("(declare-const r Real)", "unsupported", "Real", "reals"),
    ("(prove (< 1.5 2))", "unsupported", "1.5", "reals"),
    ("(declare-const a (Array Int Int))", "unsupported", "(Array Int Int)", "arrays"),
    ("(declare-const b (_ BitVec 8))", "unsupported", "(_ BitVec 8)", "bit vectors"),
    ("(declare-sort S 1)", "unsupported", "1", "parameters"),
    ("(push 1)", "unsupported", "(push 1)", "`push`"),
    ("(check-sat) (assert true)", "unsupported", "(assert true)", "after"),
    ("(prove (forall ((f (=> Int Int))) (=> (= f f) true)))", "unsupported", "(= f f)", "functions"),
    ("(declare-datatype T ((c (next T))))", "type-mismatch", "T", "no finite value"),
    (
        "(declare-datatype B (par (a) ((b (x a))))) (declare-datatype T ((c (y (B T)))))",
        "type-mismatch",
        "T",
        "finite",
    ),
    ("(declare-datatype T ((a) (b))) (prove (match a ((a true))))", "not-total", "a", "`b`"),
    ("(prove (+ 1 true))", "type-mismatch", "true", "`Int`"),
    ("(prove (par (a) (forall ((x a)) (<= x x))))", "type-mismatch", "x", "`Int`"),
    ("(declare-fun f (Int) Bool) (prove (f 1 2))", "type-mismatch", "(f 1 2)", "1 argument, not 2"),
    ("(declare-const u (par (a) a)) (prove (= u u))", "ambiguous", "u", "sorts"),
    ("(define-fun f () Int f)", "unknown-name", "f", "`f`"),
    ("(declare-const c Int) (declare-const c Bool)", "duplicate-name", "c", "already"),
    ("(prove (not true)", "syntax", "(", "never closed"),
    ("(prove true))", "syntax", ")", "closes nothing"),
    ("(declare-const |c Int)", "syntax", "|", "never closed"),
];

#[test]
fn each_error_names_its_cause_and_place() {
    for &(script, code, place, words) in CASES {
        let error = smtlib_to_fopl(script).expect_err(script);
        assert_eq!((error.code, &script[error.span.clone()]), (code, place), "{script}");
        assert!(error.message.contains(words), "{script}: {}", error.message);
    }
}

#[test]
fn huge_problems_meet_a_limit() {
    let doubling_sorts: String =
        (0..60).map(|n| format!("(define-sort S{} () (=> S{n} S{n}))", n + 1)).collect();
    for script in [
        format!("(prove {}true{})", "(not ".repeat(200_000), ")".repeat(200_000)),
        format!("(prove (= 0 (+ {})))", "1 ".repeat(10_000)),
        format!("(prove (distinct {}))", "1 ".repeat(10_000)),
        format!("(declare-sort S0 0) {doubling_sorts}"),
        format!(
            "(declare-datatype P (par (a b) ((p (l a) (r b))))) (prove (let ((x 0)) {}true{}))",
            "(let ((x (p x x))) ".repeat(60),
            ")".repeat(60)
        ),
    ] {
        assert_eq!(smtlib_to_fopl(&script).unwrap_err().code, "limit", "{}", &script[..60]);
    }
}
