//! What programs mean, under each strategy.

use crate::answer;

const GCD: &str = "gcd1 @ a(0) <=> true. gcd2 @ a(I) \\ a(J) <=> I =< J | K is J - I, a(K).";

#[track_caller]
fn check(flags: &str, cases: &[(&str, &str, &str)]) {
    for (rules, goal, wanted) in cases {
        assert_eq!(answer(rules, goal, flags), *wanted, "{rules} ?- {goal} {flags}");
    }
}

#[test]
fn confluent_programs_have_one_answer_under_every_strategy() {
    let cases = [
        (GCD, "a(6), a(9).", "a(3)"),
        // Matching is one-way, and a guard binds only the rule's own variables.
        ("a(1) <=> fail. c(X, X) <=> fail. b(f(_)) <=> fail.", "a(X), b(X), c(X, Y)", "a(X); b(X); c(X,Y)"),
        ("a(X) <=> X = 1 | fail. b(X) <=> X is 2 | fail.", "a(X), b(X)", "a(X); b(X)"),
        ("a(X) <=> X = f(Y, Z), W is Y + 1 | c(W, Z).", "a(f(1, V))", "c(2,V)"),
        ("a(X) <=> X \\= 1 | go.", "a(X), a(2)", "a(X); go"),
        // Heads match distinct constraints, once in each order.
        ("a(X), a(X) ==> go.", "a(1)", "a(1)"),
        ("a(X), a(X) ==> go.", "a(1), a(1)", "a(1); a(1); go; go"),
        ("a(X) ==> b(X). a(X), b(X) ==> go.", "a(1)", "a(1); b(1); go"),
        // Waking finds new matches, and the history stops the old ones.
        ("a(X) ==> go.", "a(X), X = f(Y), Y = 1", "X = f(1); Y = 1; a(f(1)); go"),
        ("a(X), b(X) <=> go.", "a(f(X)), b(f(Y)), X = Y", "Y = X; go"),
        ("a(X), b(X) <=> go.", "a([1,2]), b(L), L = [1|T], T = [2]", "L = [1,2]; T = [2]; go"),
        ("a(X) <=> ground(X) | go.", "a(X), X = f(Y), Y = 1", "X = f(1); Y = 1; go"),
        ("c(K, V), a(K) <=> b(V).", "c(f(1), x), c(f(2), y), a(f(2))", "b(y); c(f(1),x)"),
        ("a([X,Y|T]) <=> c(Y, [X|T]).", "a([1]), a([1,2,3])", "a([1]); c(2,[1,3])"),
        ("", "X = f(X)", "false"),
        ("", "f(X, Y) = f(g(Y), g(X))", "false"),
        ("", "f(X, Y, Z) = f(g(Y), g(Z), _)", "X = g(g(Z)); Y = g(Z)"),
        ("", "a(10), a(9), a(-1), a(x10), a(x9), a(_)", "a(-1); a(9); a(10); a(_); a(x9); a(x10)"),
    ];
    for flags in ["", "--seed 0", "--seed 1", "--seed 2"] {
        check(flags, &cases);
    }
    for (rules, goal, wanted) in cases {
        assert_eq!(answer(rules, goal, "--all"), wanted.replace("; ", ", "), "{rules} ?- {goal}");
    }
}

#[test]
fn the_default_strategy_has_a_fixed_order() {
    check(
        "",
        &[
            ("go <=> a(1). go <=> a(2).", "go", "a(1)"),
            ("go, a(X) <=> b(X).", "a(1), a(2), go", "a(1); b(2)"),
            ("a(X) \\ a(Y) <=> c(X, Y).", "a(1), a(2)", "a(1); c(1,2)"),
            ("a(X), a(Y) <=> c(X, Y).", "a(1), a(2)", "c(2,1)"),
            ("c(N, 1), go <=> a(N).", "go, c(1, X), c(2, X), X = 1", "X = 1; a(1); c(2,1)"),
            // A removed active constraint does not go on.
            ("go, a(X) ==> b(X). b(_) \\ go <=> true.", "a(1), a(2), go", "a(1); a(2); b(2)"),
        ],
    );
}

#[test]
fn traces() {
    let article = "introduce a(6)#1; introduce a(9)#2; apply gcd2 1,2; solve 3 is 9-6; introduce a(3)#3; \
        apply gcd2 3,1; solve 3 is 6-3; introduce a(3)#4; apply gcd2 3,4; solve 0 is 3-3; introduce a(0)#5; \
        apply gcd1 5; solve true; a(3)";
    check(
        "--trace",
        &[
            (GCD, "a(6), a(9)", article),
            (
                "x @ b(_) <=> true. a(1) <=> go.",
                "a(X), X = 1",
                "introduce a(X)#1; solve 1=1; apply rule2 1; introduce go#2; X = 1; go",
            ),
            ("", "f(X, 1) = f(2, 2)", "solve f(X,1)=f(2,2); false"),
        ],
    );
}

#[test]
fn built_ins() {
    let hold = "X is -7 // 2, X == -3, -7 rem 2 =:= -1, -7 mod 2 =:= 1, 7 mod -2 =:= -1, abs(-3) =:= max(1, min(3, 4)), \
        2 - 3 - 4 =:= -5, - X * 2 =:= 6, 1 =\\= 2, 1 =< 1, 2 >= 1, f(_) \\== f(_), f(1) \\= f(2), var(_), nonvar(f(_)), \
        atom(a), atomic([]), integer(1), number(-1), compound([1]), ground(f(X))";
    check(
        "",
        &[
            ("", hold, "X = -3"),
            (
                "",
                "X is 9223372036854775807 + 1, Y is X - 1, Y == 9223372036854775807",
                "X = 9223372036854775808; Y = 9223372036854775807",
            ),
            (
                "",
                "X = -9223372036854775808, Y is X // -1, Z is X mod -1",
                "X = -9223372036854775808; Y = 9223372036854775808; Z = 0",
            ),
            ("", "X is -100000000000000000000 mod 7", "X = 5"),
            ("a(X) <=> Y is X * 2, b(Y).", "a(1 + 2)", "b(6)"),
            ("", "atom(1)", "false"),
            ("", "X is 1 // 0", "arithmetic at `X is 1 // 0`: division by zero in `_ is 1//0`"),
            ("", "X is 4 / 2", "arithmetic at `X is 4 / 2`: `4/2` is not a number in `_ is 4/2`"),
            (
                "a(X) <=> X > 0 | true.",
                "a(_)",
                "arithmetic at `X > 0`: arithmetic on an unbound variable in `_>0`",
            ),
            (
                "a(X) <=> Y is Y + X.",
                "a(1)",
                "arithmetic at `Y is Y + X`: arithmetic on an unbound variable in `_ is _+1`",
            ),
        ],
    );
}

#[test]
fn arithmetic_waits_in_the_standard_semantics() {
    for flags in ["--seed 1", "--seed 2", "--all"] {
        let wanted = |lines: &str| if flags == "--all" { lines.replace(';', ",") } else { lines.to_owned() };
        assert_eq!(
            answer("a(X) <=> X > 1 | go.", "a(Y), Y is X + 1, X = 1", flags),
            wanted("Y = 2; X = 1; go")
        );
        assert_eq!(answer("a(X) <=> X > 1 | go.", "a(Y)", flags), "a(Y)");
        assert!(answer("", "go, Y is X + 1", flags).starts_with("arithmetic at `Y is X + 1`"));
    }
}

#[test]
fn every_run() {
    check(
        "--all",
        &[
            ("go <=> a(10). go <=> a(9). go <=> fail. go <=> true.", "go", "a(9); a(10); false; true"),
            ("a(X) <=> var(X) | go.", "a(X), X = 1", "X = 1, a(1); X = 1, go"),
            ("go <=> go.", "go", "unknown"),
            ("a(_) <=> a(_). a(_) <=> go.", "a(X)", "go"),
            // The history of the removed `b` goes with it, which closes the cycle.
            ("a(X), b(X) ==> true. b(X) <=> b(X). b(_) <=> true.", "a(1), b(1)", "a(1)"),
        ],
    );
}

#[test]
fn a_seed_fixes_the_run_and_every_answer_has_one() {
    let rules = "go, a(X) <=> b(X). go <=> true.";
    let run = |seed| answer(rules, "go, a(1), a(2), a(3)", &format!("--seed {seed}"));
    let answers: std::collections::BTreeSet<_> = (0..150).map(run).collect();
    assert_eq!(answers.len(), 4);
    assert!((0..10).all(|seed| run(seed) == run(seed)));
}

#[test]
fn limits() {
    check("--limit 3", &[("go <=> true.", "go", "")]);
    check("--limit 2", &[("go <=> true.", "go", "unknown")]);
    for flags in ["--limit 500", "--limit 500 --seed 1", "--limit 500 --all"] {
        check(flags, &[("a(X) <=> Y is X - 1, a(Y).", "a(1)", "unknown")]);
    }
}

#[test]
fn deep_runs_and_terms_need_no_stack() {
    let rules = "c(0, L) <=> a(L). c(N, L) <=> M is N - 1, c(M, f(L, N)), true. a(L), a(L) <=> go.";
    check("", &[(rules, "c(30000, X), c(30000, X)", "go")]);
}

#[test]
fn shared_subterms_are_visited_once() {
    let rules = "c(0, T) <=> a(T). c(N, T) <=> M is N - 1, c(M, f(T, T)). a(S), a(T) <=> S = T, go.";
    check("", &[(rules, "c(100, X), c(100, Y)", "Y = X; go")]);
}

#[test]
fn a_long_bucket_survives_removals_and_bindings() {
    let rules = "c(0, _) <=> true. c(N, K) <=> M is N - 1, b(K:N), a(K), c(M, K). \
        go \\ b(_:N) <=> N mod 50 > 0 | true. b(K:_), go \\ a(K) <=> K == k | true.";
    check("", &[(rules, "c(100, K), go, K = k", "K = k; b(k:50); b(k:100); go")]);
}
