//! What the user reads when a goal fails, and a session at the prompt. `UPDATE_EXPECT=1` records them anew.

use expect_test::{Expect, expect};

use crate::support::{Run, Sandbox, command};

fn check(source: &str, expected: &Expect) {
    expected.assert_eq(
        &Sandbox::new().write("a.fopl", source).fopl(&["check", "--steps", "10000", "a.fopl"]).stdout,
    );
}

#[test]
fn a_counterexample_has_both_values() {
    check(
        "theorem commute (xs ys :: LIST INT) : xs ++ ys ≡ ys ++ xs",
        &expect![[r#"
        error: `commute` is false [refuted]
          │ xs = [0]
          │ ys = [1]
          │ xs ++ ys  is  [0, 1]
          │ ys ++ xs  is  [1, 0]
           ╭─[a.fopl:1:9]
         1 │ theorem commute (xs ys :: LIST INT) : xs ++ ys ≡ ys ++ xs
           ·         ───────
           ╰────

        checked 1 file: 1 refuted, 1 error
    "#]],
    );
}

#[test]
fn a_hole_shows_its_goal_and_hypotheses() {
    check(
        "theorem unit (xs :: LIST INT) : xs ++ [] ≡ xs by induction xs with\n  | nil => auto\n  | cons x r => ?\n  end",
        &expect![[r#"
            error: could not prove `unit`: the proof has a hole [unproved]
              │ for    (xs :: LIST INT) (x :: INT) (r :: LIST INT)
              │ given  xs ≡ cons x r
              │ given  r ++ [] ≡ r
              │ goal   cons x r ++ [] ≡ cons x r
               ╭─[a.fopl:3:17]
             3 │   | cons x r => ?
               ·                 ─
               ╰────

            checked 1 file: 1 unknown, 1 error
        "#]],
    );
}

#[test]
fn a_false_step_has_its_own_counterexample() {
    check(
        "theorem t (a :: INT) : a + a ≡ 2 * a by\n  calc a + a ≡ a * a ≡ 2 * a by ? end",
        &expect![[r#"
        error: could not prove `t`: a step of the proof is false [unproved]
          │ for    (a :: INT)
          │ goal   a + a ≡ a * a
          │ counterexample:
          │   a = 1
          │   a + a  is  2
          │   a * a  is  1
           ╭─[a.fopl:2:14]
         2 │   calc a + a ≡ a * a ≡ 2 * a by ? end
           ·              ───────
           ╰────

        error: could not prove `t`: the proof has a hole [unproved]
          │ for    (a :: INT)
          │ goal   a * a ≡ 2 * a
          │ the sides differ in `a` and `2`
           ╭─[a.fopl:2:33]
         2 │   calc a + a ≡ a * a ≡ 2 * a by ? end
           ·                                 ─
           ╰────

        checked 1 file: 1 unknown, 2 errors
    "#]],
    );
}

#[test]
fn missing_totality_is_named() {
    check(
        "fun spin (n :: INT) :: INT = 1 + spin (n + 1)\ntheorem t : spin 0 - spin 0 ≡ 0",
        &expect![[r#"
        error: could not prove `t`: the budget ran out [unproved]
          │ given  spin 0 ≡ ⊥
          │ goal   ⊥ ≡ 0
          │ `spin` is not known to be total, so no law or lemma applies to its result
           ╭─[a.fopl:2:9]
         2 │ theorem t : spin 0 - spin 0 ≡ 0
           ·         ─
           ╰────
          help: prove a lemma first, guide the proof with `by`, or allow more time with `--timeout`

        checked 1 file: 1 unknown, 1 error
    "#]],
    );
}

#[test]
fn a_class_is_told_which_axiom_it_breaks() {
    check(
        "type COUNTER\n  method count :: INT\n  method next :: Self\n  \
         axiom counts (c :: Self) : c.next.count ≡ c.count + 1\nend\n\
         class Stuck Typeof COUNTER\n  constructor at (count :: INT)\n  method next :: Self = self\nend",
        &expect![[r#"
            error: `Stuck` breaks the axiom `counts` of `COUNTER` [refuted]
              │ c = Stuck$at 0
              │ c.next.count  is  0
              │ c.count + 1  is  1
               ╭─[a.fopl:6:7]
             6 │ class Stuck Typeof COUNTER
               ·       ─────
               ╰────

            checked 1 file: 1 refuted, 1 error
        "#]],
    );
}

#[test]
fn assumptions_are_listed_and_doubted() {
    check(
        "Val a :: INT\nassume low : a < 0\nassume high : a > 0\ntheorem anything : a ≡ 7",
        &expect![[r#"
        warning: the assumption `high` contradicts `low` [contradiction]
           ╭─[a.fopl:3:8]
         3 │ assume high : a > 0
           ·        ────
           ╰────
          help: everything follows from a contradiction, so the verdicts that assume it mean nothing

        a.fopl:4: proved anything, assuming high, low
        checked 1 file: 1 proved, no errors, 1 warning
    "#]],
    );
}

#[test]
fn a_session_at_the_prompt() {
    let entries = [
        "fun double (n :: INT) :: INT =\n  twice n",
        ":load a.fopl",
        "fun double (n :: INT) :: INT =\n  twice n",
        "double 21",
        ":t double",
        "Var v :: INT ← 1  assume one : v ≡ 1",
        ":{\ntheorem two : double v ≡ 2\n  by using one\n:}",
        ":pure 1",
        "total fun half (n :: INT) :: INT = 1 / n",
        "half 1",
        ":lod a.fopl",
        ":reload",
        "double v === 3",
        ":reset",
        "v",
        ":quit",
        "1",
    ];
    let sandbox = Sandbox::new();
    sandbox.write("a.fopl", "fun twice (n :: INT) :: INT = n + n");
    let run = Run::of(command(sandbox.path()).arg("repl"), &entries.join("\n"));
    assert_eq!((run.status, &*run.stderr), (0, ""));
    expect![[r#"
        error: the name `twice` is not declared [unknown-name]
           ╭─[<prompt>:2:3]
         2 │   twice n
           ·   ─────
           ╰────
        loaded a.fopl
        42
        INT → INT
        proved two, assuming one
        proved
        pure 1   by P0
        error: `half` is not total: it may divide by zero [not-total]
           ╭─[<prompt>:1:11]
         1 │ total fun half (n :: INT) :: INT = 1 / n
           ·           ────                     ──┬──
           ·             │                        ╰── the divisor may be 0
           ╰────
          help: guard the division, as in `a / b, b != 0, 0, otherwise`
        error: the name `half` is not declared [unknown-name]
           ╭─[<expression>:1:1]
         1 │ half 1
           · ────
           ╰────
        error: there is no command `:lod`
          help: did you mean `:load`?
        loaded a.fopl
        refuted
        v = 1
        double v  is  2
        error: the name `v` is not declared [unknown-name]
           ╭─[<expression>:1:1]
         1 │ v
           · ─
           ╰────
    "#]]
    .assert_eq(&run.stdout);
}

#[test]
fn a_broken_invariant_has_a_counterexample() {
    check(
        "class Pos constructor pos (n :: INT) invariant = self.n > 0 end\ntotal fun less (p :: Pos) :: Pos = pos (p.n - 1)",
        &expect![[r#"
            error: `less` is not total: it makes an object of `Pos`, which counts as total only if its invariant holds [not-total]
              │ p = Pos$pos 1
              │ less p  is  Pos$pos 0
               ╭─[a.fopl:2:11]
             2 │ total fun less (p :: Pos) :: Pos = pos (p.n - 1)
               ·           ────                     ──────┬──────
               ·             │                            ╰── this must satisfy the invariant
               ╰────
              help: build it only under a guard that gives the invariant, or prove that as a theorem first

            checked 1 file: 1 error
        "#]],
    );
}

#[test]
fn a_built_in_class_at_a_bound_is_one_error() {
    check(
        "import std.sort\nfun a :: LIST INT = sort [3, 1, 2]\nVal b = 1",
        &expect![[r#"
        error: expected `ORD`, but this is a number [type-mismatch]
           ╭─[a.fopl:2:27]
         2 │ fun a :: LIST INT = sort [3, 1, 2]
           ·                           ┬
           ·                           ╰── this is a number
           ╰────
          help: `INT` is built in: wrap it in a class that declares `Typeof ORD`, such as `int`, `nat` or `text`

        error: expected `::`, found `=` [syntax]
           ╭─[a.fopl:3:7]
         3 │ Val b = 1
           ·       ─
           ╰────
          help: write its type first, as in `n :: INT = 1`

        checked 1 file: 2 errors
    "#]],
    );
}

#[test]
fn an_open_goal_names_the_import_that_let_it_down() {
    let library = "type T selector n :: INT axiom big (t :: Self) : t.n > 0 end
        class C Typeof T constructor c (n :: INT) end
        theorem wrong (x :: C) : x.n ≡ 1";
    let user = "import library\ntheorem t (x :: C) : x.n - x.n ≡ 0 by calc x.n - x.n ≡ 0 by ? ≡ 0 by using wrong end";
    let run = Sandbox::new().write("library.fopl", library).write("a.fopl", user).fopl(&["check", "a.fopl"]);
    for line in ["`wrong` is false, so it cannot be used; check its file", "`C` does not obey its type"] {
        assert!(run.stdout.contains(line), "{}", run.stdout);
    }
}
