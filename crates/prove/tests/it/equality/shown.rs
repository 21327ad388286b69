//! Proofs, derivations and e-graphs as the user sees them.

use expect_test::{Expect, expect};
use fopl_base::Budget;
use fopl_prove::{DEFAULT_STEPS, Derived, PaperRules, Verdict, draw_egraph, explain};

use super::world::World;

fn proof(rules: Option<&str>, left: &str, right: &str) -> String {
    let equation = World::new().equation(left, right);
    match equation.decide(rules) {
        Verdict::Proved(theorem) => explain(&equation.kernel, &theorem),
        verdict => panic!("{left} ≡ {right}: {verdict:?}"),
    }
}

fn tree(derived: Derived, expected: Expect) {
    let (Derived::Proved { derivation, .. }
    | Derived::Underivable { derivation }
    | Derived::Impure { derivation, .. }
    | Derived::Partial { derivation, .. }
    | Derived::Unknown { derivation, .. }) = derived;
    expected.assert_eq(&derivation.to_string());
}

#[test]
fn a_proof_is_a_chain_with_one_rule_a_line() {
    expect![[r#"
          v ← a; w ← f v; x = g v w; x, true, 0, q
        ≡ w ← f a; x = g a w; x, true, 0, q   by E13'
        ≡ x = g a (f a); x, true, 0, q        by E13'
        ≡ g a (f a), true, 0, q               by E13
        ≡ g a (f a)                           by E17
        ≡ y = a; g y (f y)                    by E13, backwards
    "#]]
    .assert_eq(&proof(Some("paper"), "v ← a; w ← f v; x = g v w; (x, true, 0, q)", "y = a; g y (f y)"));
}

#[test]
fn a_local_hypothesis_is_shown_with_its_premise() {
    expect![[r#"
          x = f a; g x x
        ≡ x = f a; g (f a) x   by E11, with x ≡ f a
            since x = f a; x ≡ x = f a; f a
                x = f a; x
              ≡ f a            by E10
              ≡ x = f a; f a   by E8', backwards
    "#]]
    .assert_eq(&proof(Some("E11,E10,E8'"), "x = f a; g x x", "x = f a; g (f a) x"));
    expect![[r#"
          (a, p, b, otherwise), p, 0, otherwise
        ≡ (a, true, b, otherwise), p, 0, otherwise   by E19, with p
        ≡ a, p, 0, otherwise                         by E17
    "#]]
    .assert_eq(&proof(Some("E19,E17"), "(a, p, b, otherwise), p, 0, otherwise", "a, p, 0, otherwise"));
}

#[test]
fn notation_is_shown_as_written_where_the_proof_is_about_it() {
    expect![[r#"
          Square.new[(a)].grow[b]
        ≡ Square$grow Square.new[(a)] b       by E16'
        ≡ Square$grow (Square$square (a)) b   by E15'
        ≡ Square$grow (Square$square a) b     by E4
    "#]]
    .assert_eq(&proof(Some("paper"), "Square.new[(a)].grow[b]", "Square$grow (Square$square a) b"));
}

#[test]
fn a_proof_by_induction_is_shown_in_blocks() {
    let text = proof(None, "sum (xs ++ [])", "sum xs");
    for part in ["by induction on", "case (", "by unfold", "by the induction hypothesis"] {
        assert!(text.contains(part), "no `{part}` in\n{text}");
    }
}

#[test]
fn a_long_proof_is_cut_short() {
    let links: String = (1..60).map(|n| format!("x{} = f x{n}; ", n + 1)).collect();
    let text = proof(
        Some("E13"),
        &format!("x1 = a; {links}x60"),
        &format!("{}a{}", "f (".repeat(59), ")".repeat(59)),
    );
    assert!(text.lines().count() < 50 && text.len() < 30_000 && text.contains(" steps)"), "{text}");
}

#[test]
fn a_derivation_is_a_tree() {
    let world = World::new();
    tree(
        world.derive("Square.new[a].grow[1] :: SHAPE").unwrap(),
        expect![[r#"
        Square.new[a].grow[1] :: SHAPE       by T17
        ├─ Square.new[a].grow[1] :: Square   by T10
        │  ├─ Square.new[a] :: Square        by T9'
        │  │  ├─ Square :: CLASS             by T1
        │  │  └─ a :: INT                    by T2
        │  └─ 1 :: INT                       by T3
        └─ Square ≤ SHAPE                    by T15
    "#]],
    );
    tree(
        world.derive("(SHAPE → Cube) ≤ (Square → SHAPE)").unwrap(),
        expect![[r#"
        (SHAPE → Cube) ≤ (Square → SHAPE)   by T14
        ├─ Square ≤ SHAPE                   by T15
        └─ Cube ≤ SHAPE                     by T13
           ├─ Cube ≤ SOLID                  by T15
           └─ SOLID ≤ SHAPE                 by T16
    "#]],
    );
    tree(
        world.derive("total x = fact 3; f v + a").unwrap(),
        expect![[r#"
        total x = fact 3; f v + a   by parts
        ├─ total fact 3             by call
        │  ├─ total fact            by induction
        │  └─ total 3               by constant
        └─ total f v + a            by call
           ├─ total f v             by call
           │  ├─ total f            by declaration
           │  └─ total v            by declaration
           └─ total a               by declaration
    "#]],
    );
}

#[test]
fn a_failed_derivation_leads_to_the_premise_at_fault() {
    let world = World::new();
    tree(
        world.derive("pure g (f a) (v ← v + 1; v)").unwrap(),
        expect![[r#"
        pure g (f a) (v ← v + 1; v)   not by P7
        ├─ pure g                     by P1
        ├─ pure (f a)                 by P4
        └─ pure (v ← v + 1; v)        not by P4
           └─ pure v ← v + 1; v       not by P6'
              └─ pure v + 1           not by P10
                 ├─ pure v            fails: v is a Var
                 └─ pure 1            by P0
    "#]],
    );
    tree(
        world.derive("total f (a / b) + loop 0").unwrap(),
        expect![[r#"
        total f (a / b) + loop 0   not by call
        ├─ total f (a / b)         not by call
        │  ├─ total f              by declaration
        │  └─ total (a / b)        not by parts
        │     └─ total a / b       fails: the divisor may be 0
        │        ├─ total a        by declaration
        │        └─ total b        by declaration
        └─ total loop 0            not by call
           ├─ total loop           fails: loop is not shown to end with a total value
           └─ total 0              by constant
    "#]],
    );
    tree(
        world.derive_subtyping("Square → Cube", "SHAPE → NAMED"),
        expect![[r#"
        (Square → Cube) ≤ (SHAPE → NAMED)   not by T14
        ├─ SHAPE ≤ Square                   fails: SHAPE declares no supertype
        └─ Cube ≤ NAMED                     fails: Cube is below SOLID, SHAPE only
    "#]],
    );
}

#[test]
fn an_egraph_is_drawn_with_names_kept_as_text() {
    let equation = World::new().equation("x = `say \"<b>\" &amp; \\n`; x", "f a");
    let rules = PaperRules::all();
    expect![[r#"
        digraph egraph {
          compound=true
          node [shape=box, style=rounded]
          label="the sides have not met here; arithmetic, cases and induction work outside the e-graph"
          subgraph cluster_0 {
            style=dashed
            label="left side :: INT"
            n0 [label="`say \"<b>\" &amp;amp; \\n`"]
            n1 [label="x = e1; x"]
          }
          subgraph cluster_2 {
            style=dashed
            label="INT → INT"
            n2 [label="f"]
          }
          subgraph cluster_3 {
            style=dashed
            label="INT"
            n3 [label="a"]
          }
          subgraph cluster_4 {
            style=dashed
            label="right side :: INT"
            n4 [label="e1 e2"]
          }
          n1 -> n0 [label=e1]
          n4 -> n2 [label=e1, lhead=cluster_2]
          n4 -> n3 [label=e2, lhead=cluster_3]
        }
    "#]]
    .assert_eq(&draw_egraph(
        &equation.kernel,
        &equation.task(Some(&rules)),
        &mut Budget::steps(DEFAULT_STEPS),
    ));
}
