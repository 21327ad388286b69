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
    check("theorem commute (xs ys :: LIST INT) : xs ++ ys ≡ ys ++ xs", &expect![[""]]);
}

#[test]
fn a_hole_shows_its_goal_and_hypotheses() {
    check(
        "theorem unit (xs :: LIST INT) : xs ++ [] ≡ xs by induction xs with\n  | nil => auto\n  | cons x r => ?\n  end",
        &expect![[""]],
    );
}

#[test]
fn a_false_step_has_its_own_counterexample() {
    check("theorem t (a :: INT) : a + a ≡ 2 * a by\n  calc a + a ≡ a * a ≡ 2 * a by ? end", &expect![[""]]);
}

#[test]
fn missing_totality_is_named() {
    check("fun spin (n :: INT) :: INT = 1 + spin (n + 1)\ntheorem t : spin 0 - spin 0 ≡ 0", &expect![[""]]);
}

#[test]
fn a_class_is_told_which_axiom_it_breaks() {
    check(
        "type COUNTER\n  method count :: INT\n  method next :: Self\n  \
         axiom counts (c :: Self) : c.next.count ≡ c.count + 1\nend\n\
         class Stuck Typeof COUNTER\n  constructor at (count :: INT)\n  method next :: Self = self\nend",
        &expect![[""]],
    );
}

#[test]
fn assumptions_are_listed_and_doubted() {
    check("Val a :: INT\nassume low : a < 0\nassume high : a > 0\ntheorem anything : a ≡ 7", &expect![[""]]);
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
    expect![[""]].assert_eq(&run.stdout);
}
