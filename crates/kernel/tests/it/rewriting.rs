//! The rules that rewrite a term, at its top or inside it.

use fopl_kernel::Rule::{self, *};
use fopl_kernel::{FactId, Given, Proof, Step};

use crate::notation::{atom, locals, term};
use crate::twins::*;

const IMPURE: &str = "a term is not pure";
const PARTIAL: &str = "a value is not total";

/// The rule, its reason for refusing, and the sides of a valid and of a forged equation between `INT`s.
fn verify_rules(table: &[(Rule, &str, &str, &str)]) {
    verify(table.iter().map(|(rule, reason, valid, forged)| {
        claims(reason, by(std::slice::from_ref(rule)), &format!("≡ INT {valid}"), &format!("≡ INT {forged}"))
    }));
}

#[test]
#[rustfmt::skip]
fn the_papers_rules() {
    verify_rules(&[
        (Unwrap, MISFIT, "(parens i) i", "(inc i) i"),
        (Unwrap, DIFFER, "(:: i INT) i", "(:: i INT) j"),
        (Repeat, IMPURE, "(let i! loop loop) loop", "(let i! ^v ^v) ^v"),
        (Repeat, MISFIT, "(let i! 1 1) 1", "(let i! 1 2) 1"),
        (Swap, IMPURE, "(let i! 1 (let j! 2 (- i! j!))) (let j! 2 (let i! 1 (- i! j!)))", "(let i! ^v (let j! 2 0)) (let j! 2 (let i! ^v 0))"),
        (Swap, IMPURE, "(let i! 1 (let j! k 0)) (let j! k (let i! 1 0))", "(let i! 1 (let j! k! 0)) (let j! k! (let i! 1 0))"),
        (Swap, "the second value reads the first variable", "(let i! 1 (let j! 2 0)) (let j! 2 (let i! 1 0))", "(let i! 1 (let j! i! 0)) 0"),
        (Unused, "the variable is used", "(let i loop 0) 0", "(let i 0 i) 0"),
        (Unused, PARTIAL, "(let i! (inc 1) 0) 0", "(let i! loop 0) 0"),
        (Argument, IMPURE, "(let i 1 (f i)) (f 1)", "(let i ^v (f i)) (f ^v)"),
        (Argument, MISFIT, "(let i 1 (+ 2 i)) (+ 2 1)", "(let i 1 (+ i i)) (+ 1 1)"),
        (Identity, MISFIT, "(let i! loop i!) loop", "(let i! 1 j) 1"),
        (Substitute, IMPURE, "(let i loop (+ i i)) (+ loop loop)", "(let i ^v (+ i i)) (+ ^v ^v)"),
        (Substitute, PARTIAL, "(let i! 1 (lazy i!)) (lazy 1)", "(let i! loop (lazy i!)) (lazy loop)"),
        (Call(1), PARTIAL, "(let i! loop (eager i!)) (eager loop)", "(let i! loop (lazy i!)) (lazy loop)"),
        (Call(1), MISFIT, "(let i! ^v (lazy i!)) (lazy ^v)", "(let i! 1 (lazy 2)) (lazy 2)"),
        (Call(2), "an argument reads an earlier variable", "(let i! 1 (let j! 2 (- i! j!))) (- 1 2)", "(let i! 1 (let j! i! (- i! j!))) (- 1 1)"),
        (Resolve, MISFIT, "($area Square Square.0) (one Square.0)", "($area SHAPE Square.0) (one Square.0)"),
        (Retarget(term("SHAPE")), MISFIT, "($area Liar (⊥ Liar)) ($area SHAPE (⊥ Liar))", "(one Square.0) ($area SHAPE Square.0)"),
        (Retarget(term("SHAPE")), "the two operations may differ on ⊥", "($area S s) ($area SHAPE s)", "($area S (⊥ S)) ($area SHAPE (⊥ S))"),
        (Retarget(term("Square")), "the first argument is no receiver", "($area SHAPE Square.0) ($area Square Square.0)", "($area SHAPE Liar.0) 1"),
        (Retarget(term("Square")), "the first argument is no receiver", "(send ($area SHAPE Square.0)) (send ($area Square Square.0))", "(send ($area SHAPE Liar.0)) 1"),
        (Resolve, MISFIT, "(send ($area Square Square.0)) (send (one Square.0))", "(parens ($area Square Square.0)) (parens (one Square.0))"),
        (Guard, MISFIT, "(if INT 1 true 2 true) 1", "(if INT 1 p 2 true) 1"),
        (Guard, DIFFER, "(if INT 1 false 2 p) (if INT 2 p)", "(if INT 1 false 2 p) 2"),
        (Guard, DIFFER, "(if INT 1 false) (⊥ INT)", "(if INT 1 false) 1"),
        (SameArms, "the arms differ", "(if INT 1 p 1 true) 1", "(if INT 1 p 2 true) 1"),
        (SameArms, "no guard is true", "(if INT 1 true) 1", "(if INT 1 false) 1"),
        (SameArms, "a guard is not total", "(if INT 1 (< i 0) 1 true) 1", "(if INT 1 (< loop 0) 1 true) 1"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_rules_of_computation() {
    let (may_stop, no_stop) = ("a value may be ⊥", "no ⊥ is evaluated");
    verify_rules(&[
        (Inline, may_stop, "(let i loop 0) 0", "(let i! loop 0) 0"),
        (Inline, may_stop, "(let i! loop (eager i!)) (eager loop)", "(let i! loop (lazy i!)) (lazy loop)"),
        (Inline, may_stop, "(let i! loop (let j 0 i!)) (let j 0 loop)", "(let i! loop (let j i! 0)) (let j loop 0)"),
        (Inline, may_stop, "(let xs! (List.1 INT loop ys) 0) 0", "(let n! (succ (⊥ NAT)) 0) 0"),
        (Inline, may_stop, "(let f! (fn i loop) 0) 0", "(let f! (⊥ (-> INT INT)) 0) 0"),
        (Unfold, DIFFER, "(lazy loop) 0", "(eager loop) 0"),
        (Unfold, MISFIT, "(eager loop) (let i! loop 0)", "(f 1) 0"),
        (Beta, MISFIT, "((fn i (+ i j)) 1) (+ 1 j)", "(f 1) 1"),
        (Select, MISFIT, "(case INT (List.1 INT 1 xs) (0) (i ys i)) 1", "(case INT xs (0) (i ys 0)) 0"),
        (Select, DIFFER, "(case INT 3n (0) (n (castn n))) (castn 2n)", "(case INT 0n (0) (n 1)) 1"),
        (Select, PARTIAL, "(case INT (succ m) (0) (n 1)) 1", "(case INT (succ (⊥ NAT)) (0) (n 1)) 1"),
        (Compute, MISFIT, "(/ -7 2) -4", "(* 0 loop) 0"),
        (Compute, DIFFER, "(/ i 0) (⊥ INT)", "(/ 0 0) 0"),
        (Strict, no_stop, "(eager (⊥ INT)) (⊥ INT)", "(lazy (⊥ INT)) (⊥ INT)"),
        (Strict, no_stop, "(let i! (⊥ INT) 0) (⊥ INT)", "(let i (⊥ INT) 0) (⊥ INT)"),
        (Strict, no_stop, "(if INT 0 (⊥ BOOL)) (⊥ INT)", "(if INT 0 true 1 (⊥ BOOL)) (⊥ INT)"),
        (Strict, no_stop, "($area SHAPE (⊥ SHAPE)) (⊥ INT)", "($area SHAPE x:SHAPE) (⊥ INT)"),
        (Retype(term("SHAPE")), "a term has the wrong type", "(let x:Square Square.0 0) (let x:SHAPE Square.0 0)", "(let i 1 0) 0"),
        (Retype(term("INT")), MISFIT, "(⊥ INT) (⊥ INT)", "(inc 1) (inc 1)"),
    ]);
    let (nil, cons) = ("(List.0 INT)", "(List.1 INT i xs)");
    verify([
        claims(MISFIT, by(&[Compare]), &format!("≡ BOOL (== (List INT) {nil} {cons}) false"), "≡ BOOL (== NAT (succ m) (succ n)) (== NAT m n)"),
        claims(DIFFER, by(&[Compare]), &format!("≡ BOOL (== (List INT) {cons} {cons}) (if BOOL (== (List INT) xs xs) (== INT i i) false true)"), &format!("== (List INT) {cons} {cons}")),
        claims(MISFIT, by(&[Size]), &format!("≡ NAT (size (List INT) {cons}) (+n 1n (size (List INT) xs))"), "≡ NAT (size (List INT) xs) 0n"),
        claims(DIFFER, by(&[Size]), "≡ NAT (size NAT n) n", "≡ NAT (size INT 1) 1n"),
        claims(no_stop, by(&[Strict]), "≡ NAT (succ (⊥ NAT)) (⊥ NAT)", "≡ (-> INT INT) (+ (⊥ INT)) (⊥ (-> INT INT))"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rewriting_inside_a_term() {
    let drop_in = |child, binders| rewrite(vec![inside(child, binders, vec![], &[Unused])]);
    let visit = |child, binders| rewrite(vec![inside(child, binders, vec![], &[])]);
    let (lambda, bound) = ("≡ (-> INT INT) (fn k i) (fn k i)", "≡ INT (let j 1 j) (let j 1 j)");
    let type_argument = |rules: &[Rule]| rewrite(vec![inside(0, "", vec![], rules)]);
    verify([
        proofs("the term has no such child", "≡ INT (inc 1) (inc 1)", [visit(0, ""), visit(1, "")]),
        proofs("the binders do not match", lambda, [visit(1, "j?"), visit(1, "")]),
        proofs("a variable has the wrong type", lambda, [visit(1, "j?"), visit(1, "n?")]),
        proofs(MAYBE_PARTIAL, lambda, [visit(1, "j?"), visit(1, "j")]),
        proofs("a variable is not new", "i j! | ≡ INT (let k 1 i) (let k 1 i)", [visit(2, "k"), visit(2, "i")]),
        proofs("only ← binds a Var", bound, [visit(2, "j"), visit(2, "j!")]),
        proofs("a type cannot be rewritten", bound, [visit(1, ""), visit(0, "")]),
        proofs("a type cannot be rewritten", "≡ (List INT) (List.0 INT) (List.0 INT)", [type_argument(&[]), type_argument(&[Unwrap])]),
        claims(MAYBE_PARTIAL, drop_in(2, "j"), "≡ INT (let j 1 (let k! j 0)) (let j 1 0)", "≡ INT (let j loop (let k! j 0)) (let j loop 0)"),
        claims(MAYBE_PARTIAL, drop_in(3, "j ys"), "≡ INT (case INT xs (0) (j ys (let k! j 0))) (case INT xs (0) (j ys 0))",
            "≡ INT (case INT (List.1 INT loop xs) (0) (j ys (let k! j 0))) (case INT (List.1 INT loop xs) (0) (j ys 0))"),
    ]);
}

#[test]
#[rustfmt::skip]
fn local_hypotheses() {
    let id = FactId(5);
    let under = |child, binders, given| Step::Inside { child, locals: locals(binders), given: vec![given], steps: vec![step(hypothesis(5), "")] };
    let guard = |child, arm| under(child, "", Given::Guard { id, arm });
    let guarded = |reason, valid: (usize, usize, &str), forged| {
        let check = |(child, arm, arms)| prove(&format!("≡ BOOL (if BOOL p p p q q true) (if BOOL {arms})"), rewrite(vec![guard(child, arm)]));
        twins(reason, [valid, forged].map(check))
    };
    let binding = |equation: &str, proof| rewrite(vec![under(2, "j?", Given::Binding { id, equation: atom(equation), proof })]);
    let inlined = Proof::Rewrite { left: vec![Step::Rule(Inline)], right: vec![Step::Rule(Inline)], then: Box::new(Proof::Evident) };
    let known = |value: &str, equal: &str| prove(&format!("≡ INT (let j {value} j) (let j {value} {equal})"), binding(&format!("≡ INT j? {equal}"), inlined.clone()));
    let subject = |child| rewrite(vec![under(child, "", Given::Subject { id })]);
    let escaped = rewrite(vec![guard(1, 0), Step::Inside { child: 2, locals: vec![], given: vec![], steps: vec![step(hypothesis(5), "")] }]);
    verify([
        guarded("the guard says nothing here", (1, 0, "true p p q q true"), (2, 0, "p true p q q true")),
        guarded("the guard says nothing here", (5, 1, "p p p q false true"), (4, 1, "p p p false q true")),
        guarded(DIFFER, (3, 0, "p p false q q true"), (3, 0, "p p true q q true")),
        twins("there is no such fact", [prove("≡ BOOL (if BOOL p p) (if BOOL true p)", rewrite(vec![guard(1, 0)])), prove("≡ BOOL (if BOOL p p) (if BOOL true true)", escaped)]),
        proofs("the hypothesis does not fit the term", "≡ BOOL (case BOOL p (p) (p)) (case BOOL p (true) (p))", [subject(2), subject(1)]),
        proofs(DIFFER, "≡ BOOL (case BOOL p (p) (p)) (case BOOL p (p) (false))", [subject(3), subject(2)]),
        twins(DIFFER, [known("1", "1"), known("1", "2")]),
        twins("the hypothesis reads another Var", [known("i", "i"), known("^v", "^v")]),
        proofs("the fact is no equation", "≡ INT (let j 1 j) (let j 1 1)", ["≡ INT j? 1", "total INT j?"].map(|equation| binding(equation, inlined.clone()))),
    ]);
}

#[test]
#[rustfmt::skip]
fn rewriting_with_a_fact() {
    let forward = rewrite(vec![step(hypothesis(0), "")]);
    let backward = rewrite(vec![Step::Fact { instance: instance(hypothesis(0), "", vec![]), reversed: true }]);
    let to = |to| rewrite(vec![Step::To { to: term(to), proof: Box::new(by(&[Compute])) }]);
    let (one, area) = ("(fn x:SHAPE ($area SHAPE x:SHAPE))", "(fn x:SHAPE 1)");
    let carried = |from, to| format!("≡ (-> {from} INT) {one} {area} ⇒ ≡ (-> {to} INT) {one} {area}");
    let wider = "the functions are equal only at a wider type";
    verify([
        proofs("the fact is about another term", "≡ INT i j ⇒ ≡ INT j i", [backward, forward.clone()]),
        claims("the fact is no equation", forward.clone(), "≡ INT loop 0 ⇒ total INT loop", "total INT loop ⇒ ≡ INT loop 0"),
        claims("a term has the wrong type", forward.clone(), "≡ SHAPE x:Square y:SHAPE ⇒ total SHAPE x:Square", "≡ SHAPE x:Square y:SHAPE ⇒ total Square x:Square"),
        claims(wider, forward, &carried("SHAPE", "Square"), &carried("Square", "SHAPE")),
        claims(wider, using(hypothesis(0), ""), &carried("SHAPE", "Square"), &carried("Square", "SHAPE")),
        proofs(DIFFER, "total INT (+ 1 1)", [to("2"), to("3")]),
        proofs("a variable is not in scope", "total INT (+ 1 1)", [to("2"), to("i")]),
    ]);
}
