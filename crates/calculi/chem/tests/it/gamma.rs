//! What solutions do.

use std::collections::BTreeSet;

use crate::chem;

fn run(solution: &str, flags: &str) -> String {
    chem(format!("run x.gamma {flags}").trim_end(), solution).replace('\n', "; ")
}

/// Holds the results under many seeds against the wanted ones. `PAD` stands for no molecules, then for
/// enough to have the solution indexed, and then for too many to describe.
#[track_caller]
fn check(cases: &[(&str, &[&str])]) {
    for (solution, wanted) in cases {
        let seeds = if wanted.len() > 1 { 60 } else { 6 };
        for size in [0, 20, 70].into_iter().filter(|size| *size == 0 || solution.contains("PAD")) {
            let padded = solution.replace("PAD, ", &"'#', ".repeat(size));
            let unpadded =
                |result: String| result.replace("'#'; ", "").replace("'#', ", "").replace("'#'", "");
            let found: BTreeSet<_> =
                (0..seeds).map(|seed| unpadded(run(&padded, &format!("--seed {seed}")))).collect();
            assert_eq!(
                found,
                wanted.iter().map(|result| result.to_string()).collect(),
                "{solution} with {size}"
            );
        }
    }
}

#[test]
fn expressions_and_printing() {
    check(&[
        ("", &[""]),
        ("-7 / 2, -7 % 2, 1 + 2 * 3, 2 - 3 - 4", &["-1; -3; -5; 7"]),
        (
            "9223372036854775807 + 1 - 1 == 9223372036854775807, 4294967296 * 4294967296",
            &["18446744073709551616; true"],
        ),
        ("a:1 + 1 == a:2, not 1 < 2 or true and false, {1, 2} != {2, 1}", &["false; false; true"]),
        (
            "(a:b):c, a:(b:c), 'A b', 'plain', 'not', {10, 9, {}}",
            &["'A b'; 'not'; (a:b):c; a:b:c; plain; {9, 10, {}}"],
        ),
        ("in:1, 'out'", &["'out'; in:1"]),
        ("k:(gamma(z) -> ()), in(z), out(_), r = in(z)", &["<in>; <out>; <r>; k:<gamma>"]),
    ]);
}

#[test]
fn reactions() {
    check(&[
        ("1, gamma(X, Y) -> ()", &["1; <gamma>"]),
        ("PAD, 1, 2, 3, gamma(X) [X > 0] -> ()", &["1; 2", "1; 3", "2; 3"]),
        ("PAD, a, gamma(a) -> (b), gamma(a) -> (c)", &["<gamma>; b", "<gamma>; c"]),
        ("PAD, a:1, a:2, b:2, b:3, !gamma(a:X, b:X) -> (X)", &["2; <gamma>; a:1; b:3"]),
        ("PAD, a:1, a:5, b:2, b:3, !gamma(a:X, b:Y) [Y == X + 1 and true] -> (Y)", &["2; <gamma>; a:5; b:3"]),
        ("PAD, (a:1):-2, gamma((_:X):-2) -> (X)", &["1"]),
        // An undefined condition or body does not react, even where `or` would not need the value.
        ("PAD, 0, a, 5, !gamma(X) -> (r:10 / X)", &["0; <gamma>; a; r:2"]),
        ("a, gamma(X) [true or X > 0] -> ()", &["<gamma>; a"]),
        ("1, gamma(X) [X] -> ()", &["1; <gamma>"]),
        ("PAD, n:3, rec r = gamma(n:N) [N > 0] -> (n:N - 1, r)", &["<r>; n:0"]),
        ("go, r = gamma(go) -> (r)", &["r"]),
    ]);
}

#[test]
fn rules_are_molecules() {
    check(&[
        ("PAD, k:2, n:5, gamma(k:K) -> (gamma(n:N) -> (N * K))", &["10"]),
        ("k:2, n:5, gamma(k:X) -> (gamma(n:X) -> (X))", &["5"]),
        ("k:0, gamma(k:K) -> (gamma(z) -> (1 / K))", &["<gamma>"]),
        ("PAD, r = !gamma(z) -> (), s = !gamma(z) -> (), gamma(r = R) -> (old:R)", &["<s>; old:<r>"]),
        ("a, b, rec r = gamma(a) -> (gamma(b) -> (r))", &["<r>"]),
        ("a, b, rec r = gamma(a) -> (rec r = gamma(b) [r != 'x'] -> (kept:r))", &["kept:<r>"]),
        ("a:(in(X)), b:(in(Y)), gamma(a:R, b:R) -> (same)", &["same"]),
        ("{1, 2}, go, gamma({*W}) -> (gamma(go) -> (*W, {*W}))", &["1; 2; {1, 2}"]),
    ]);
}

#[test]
fn nested_solutions() {
    check(&[
        ("{1, 2}, gamma({X}) -> (X)", &["<gamma>; {1, 2}"]),
        ("{1, 2}, gamma({X, *W}) -> (X, {*W})", &["1; {2}", "2; {1}"]),
        ("PAD, t:{PAD, k:1, z}, t:{PAD, k:2, z}, q:2, gamma(q:K, t:{k:K, *W}) -> ()", &["t:{k:1, z}"]),
        ("PAD, t:{PAD, k:1}, go, gamma(go) -> (gamma(t:{k:1, *W}) -> (found))", &["found"]),
        ("PAD, go, gamma(go) -> (t:{PAD, k:1}), !gamma(t:{k:1, *W}) -> (found)", &["<gamma>; found"]),
        ("{a, 1}, {b, 1}, {b, 2}, gamma({a, *W}, {b, *W}) -> (*W)", &["1; {2, b}"]),
        ("{a, gamma(a) -> (b)}:{c, gamma(c) -> (d)}", &["{b}:{d}"]),
        // `{ }` waits for inertness at every depth, and a variable does not.
        ("{{a, gamma(a) -> (b)}}, gamma({X}) -> (X == {b})", &["true"]),
        ("k:{a, gamma(a) -> (b)}, gamma(k:X) -> (X == {b})", &["false", "true"]),
        ("k:{1, 2, gamma(X) -> ()}, gamma(k:S) -> (S, S)", &["{1}; {1}", "{1}; {2}", "{2}; {2}"]),
        ("PAD, k:{a, gamma(a) -> (b)}, k:{b}, gamma(k:X, k:X) -> (X)", &["{b}"]),
    ]);
}

#[test]
fn valves() {
    check(&[
        ("PAD, a, a, c:d:{in(a)}", &["a; c:d:{a}"]),
        ("PAD, 1, 2, 3, {!in(X) [X > 1]}", &["1; {2, 3, <in>}"]),
        ("{in(X)}", &["{<in>}"]),
        ("a, {in(a)}:{in(a)}", &["{<in>}:{a}", "{a}:{<in>}"]),
        ("a, {{in(a)}}", &["a; {{<in>}}"]),
        ("PAD, a, {in(a), {in(a)}}", &["{{a}}"]),
        ("PAD, a, {go, gamma(go) -> (in(a))}", &["{a}"]),
        ("{{a, b, out(a, b)}, out(a)}", &["a; {b, {}}"]),
        ("a, out(a)", &["<out>; a"]),
        // A ready valve keeps a solution shut, until it has fired or lost its molecule.
        ("{a, b, out(a)}, gamma({*W}) -> (was:{*W})", &["a; was:{b}"]),
        ("PAD, a, {in(a)}, gamma({X}) -> (got:X)", &["got:a"]),
        ("k:{in(z), gamma(z) -> ()}, c:{in(k:{*W})}, gamma(c:{X}) -> (X)", &["k:{<gamma>, <in>}"]),
        ("PAD, a, {in(a)}, gamma({X}) -> (got:X), gamma(a) -> ()", &["<gamma>; got:a", "got:<in>"]),
    ]);
}

#[test]
fn traces_and_limits() {
    assert_eq!(
        run("4, 17, max = !gamma(X, Y) [X < Y] -> (Y, x)", "--trace"),
        "<max> 4, 17 -> 17, x; 17; <max>; x"
    );
    assert_eq!(run("a, {in(a), gamma(a) -> ()}", "--trace"), "<in> a; <gamma> a ->; {}");
    let countdown = "3, !gamma(N) [N > 0] -> (N - 1)";
    assert_eq!([run(countdown, "--limit 3"), run(countdown, "--limit 2")], ["0; <gamma>", "unknown"]);
    assert_eq!(run("1, !gamma(X) -> (X:X)", ""), "unknown");
}

#[test]
fn large_and_deep_solutions() {
    let numbers: Vec<_> = (0..6_000).rev().map(|number| number.to_string()).collect();
    let numbers = numbers.join(", ");
    assert_eq!(run(&format!("{numbers}, !gamma(X, Y) [X >= Y] -> (X)"), ""), "5999; <gamma>");
    let drain = format!("0:{{{numbers}}}, !gamma(S:{{X, *W}}) -> (S + X:{{*W}})");
    assert_eq!(run(&drain, ""), "17997000:{}; <gamma>");
    let lists = "10000:e, 10000:e, !gamma(N:L) [N > 0] -> (N - 1:{L}:N), gamma(0:L, 0:L) -> (same)";
    assert_eq!(run(lists, ""), "<gamma>; same");
}

#[test]
fn bad_input() {
    for (solution, wanted) in [
        ("X", "unknown-name at `X`"),
        ("gamma(X) [Y > 0] -> (X)", "unknown-name at `Y`"),
        ("gamma(X) -> (gamma(Y) -> (Y), Y)", "unknown-name at `Y`"),
        ("gamma({*W}) -> (W)", "type-mismatch at `W`"),
        ("gamma(X) -> (*X)", "type-mismatch at `X`"),
        ("1, a:1 / 0", "type-mismatch at `a:1 / 0`"),
        ("gamma({*V, *W}) -> ()", "syntax at `*`"),
        ("gamma(*W) -> ()", "syntax at `*`"),
        ("gamma() -> (1)", "syntax at `)`"),
        ("gamma(X) -> X", "syntax at `X`"),
        ("gamma({*W}) -> (a:(*W))", "syntax at `(*W)`"),
        ("1 2", "syntax at `2`"),
        ("1,", "syntax at ``"),
        ("{1", "syntax at ``"),
        ("'a", "syntax at `'`"),
        (&"{".repeat(5_000), "limit at `{`"),
        (&"1+".repeat(5_000), "limit at `+`"),
    ] {
        assert_eq!(run(solution, ""), wanted, "{solution}");
    }
}
