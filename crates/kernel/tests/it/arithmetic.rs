//! Ring identities, certificates of contradiction, and the built-in laws.

use fopl_core::{Arith, Atom, Num, Term, reduce};
use fopl_kernel::Bound::{self, *};
use fopl_kernel::{FactId, Law, Proof, Rule};

use crate::library::KERNEL;
use crate::notation::{symbol, term, terms};
use crate::twins::{by, claims, prove, twins, verify};

#[test]
#[rustfmt::skip]
fn ring_identities() {
    let ring = |(from, to): (&str, &str)| prove(&format!("≡ EQ ({from}) ({to})"), by(&[Rule::Ring(term(to))]));
    let squared = |times| (0..times).fold(term("+ (+ i j) (+ k 1)"), |root, _| Term::arith(Num::Int, Arith::Mul, root.clone(), root));
    verify([
        twins("the polynomials differ", [("* (+ i 1) (- i 1)", "+ (* i i) (~ 1)"), ("- i j", "- j i")].map(ring)),
        twins("the polynomials differ", [("succ (+n m n)", "+n n (+n 1n m)"), ("+n (-n m n) n", "m")].map(ring)),
        twins("the polynomials differ", [("castn (*n m n)", "* (castn m) (castn n)"), ("castn (cast i)", "i")].map(ring)),
        twins("a term that may be ⊥ is lost", [("- loop loop", "* 0 loop"), ("- loop loop", "0")].map(ring)),
        twins("a term that may be ⊥ is lost", [("0", "* 0 (inc i)"), ("0", "* 0 loop")].map(ring)),
        twins("the terms are not numbers of one type", [("+ 0 1", "1"), ("+ 0 1", "1n")].map(ring)),
        twins("it is too large to check", [2, 6].map(|times| prove("i j k | total INT 0", Proof::Rewrite {
            left: vec![fopl_kernel::Step::Rule(Rule::Ring(Term::arith(Num::Int, Arith::Mul, squared(times), term("0"))))],
            right: Vec::new(),
            then: Box::new(Proof::Evident),
        }))),
    ]);
}

#[test]
#[rustfmt::skip]
fn contradictions() {
    let [first, second] = [0, 1].map(FactId);
    let sum = |parts: &[(i32, usize)]| Sum(parts.iter().map(|&(factor, line)| (factor.into(), line)).collect());
    let both = || vec![Comparison(first), Comparison(second), sum(&[(1, 0), (1, 1)])];
    let with = |line| vec![Comparison(first), line, sum(&[(1, 0), (1, 1)])];
    let apart = || vec![Comparison(second), Apart(first, 0)];
    let (consistent, partial) = ("the inequalities do not contradict each other", "a total number is needed");
    let premises: [(&str, Vec<Bound>, &str, &str); 16] = [
        (consistent, both(), "< i j ⇒ <= j i", "<= i j ⇒ <= j i"),
        (consistent, both(), "> i j ⇒ >= j i", ">= i j ⇒ >= j i"),
        (consistent, both(), "≡ BOOL (<= i j) false ⇒ ≡ BOOL (> i j) false", "≡ BOOL (< i j) false ⇒ ≡ BOOL (> i j) false"),
        (consistent, both(), "≡ BOOL (>= i j) false ⇒ ≡ BOOL (< i j) false", "≡ BOOL (>= i j) false ⇒ < i j"),
        (consistent, vec![Comparison(first)], "< loop loop", "< loop 0"),
        ("the hypothesis is no comparison", vec![Comparison(first)], "< i i", "≡ BOOL (< i i) p"),
        ("the hypothesis is no comparison", vec![Comparison(first)], "< i i", "≡ EQ (+ 1 0) false"),
        ("a hypothesis is no plain equation", vec![Comparison(first)], "< i i", "total BOOL (< i i)"),
        ("a hypothesis is not in scope", vec![Comparison(second)], "true ⇒ < i i", "< i i"),
        (partial, vec![Equation(first, term("1"))], "≡ INT i (+ i 1)", "≡ INT loop (+ loop 1)"),
        (partial, vec![Equation(first, term("-1"))], "== INT (+ loop 1) loop", "≡ BOOL (== INT (+ loop 1) loop) false"),
        ("the hypothesis is no disequality", apart(), "≡ BOOL (== INT i i) false ⇒ <= i i", "== INT i i ⇒ <= i i"),
        ("the line is not the difference", apart(), "≡ BOOL (== INT i i) false ⇒ <= i i", "≡ BOOL (== INT i j) false ⇒ <= i i"),
        (consistent, with(Natural(term("n"))), "<n n 0n", "<=n n 0n"),
        (consistent, vec![Comparison(first), Product(0, 0), Comparison(second), sum(&[(1, 1), (1, 2)])], "<= 0 i ⇒ < (* i i) 0", "<= 0 i ⇒ <= (* i i) 0"),
        (consistent, vec![Comparison(first), Round(0), Comparison(second), sum(&[(2, 1), (1, 2)])], "<= 1 (* 2 i) ⇒ <= (* 2 i) 1", "<= 0 (* 2 i) ⇒ <= (* 2 i) 1"),
    ];
    let absurd = |premises: &str| format!("{premises} ⇒ ≡ INT 0 1");
    verify(premises.map(|(reason, lines, valid, forged)| claims(reason, Proof::Arithmetic(lines), &absurd(valid), &absurd(forged))));

    let refute = |(premises, lines): (&str, Vec<Bound>)| prove(&absurd(premises), Proof::Arithmetic(lines));
    let scaled = |factor, line| vec![Comparison(first), sum(&[(factor, line)])];
    let natural = || ("<n n 0n", with(Natural(term("n"))));
    verify([
        twins("a factor is negative", [("< 0 0", scaled(2, 0)), ("<= 0 1", scaled(-1, 0))].map(refute)),
        twins("a line is not yet derived", [("< 0 0", scaled(1, 0)), ("< 0 0", scaled(1, 1))].map(refute)),
        twins("a NAT is needed", [natural(), ("< i 0", with(Natural(term("i"))))].map(refute)),
        twins(partial, [natural(), ("<n n 0n", with(Natural(term("⊥ NAT"))))].map(refute)),
        twins(partial, ["i", "loop"].map(|root| refute(("< (* i i) 0", with(Square(term(root))))))),
        twins(partial, ["1", "loop"].map(|factor| refute(("≡ INT 0 1", vec![Equation(first, term(factor))])))),
        twins(consistent, [natural(), ("true", Vec::new())].map(refute)),
    ]);
}

fn value(term: &Term) -> Term {
    let program = KERNEL.program();
    let term = term.with_args(term.args().iter().map(value).collect());
    reduce::compute(&term).or_else(|| reduce::compare(program, &term)).unwrap_or(term)
}

fn holds(atom: &Atom) -> bool {
    match atom {
        Atom::Equal { left, right, .. } => value(left) == value(right) && value(left).args().is_empty(),
        Atom::Total { term, .. } => value(term).as_number().is_some(),
    }
}

#[test]
fn every_law_is_well_formed_and_holds_on_small_values() {
    use Law::*;
    let numeric = [QuotientTotal, RemainderTotal, Division, RemainderBelow];
    let others = [Reflexive, Symmetric, Identical, RemainderSign, RemainderBelowNegative];
    let laws = numeric.iter().flat_map(|law| [law(Num::Int), law(Num::Nat)]).chain(others);
    for law in laws.chain([Difference, DifferenceStops, ToNat, ToNatStops]) {
        let claim = law.statement();
        KERNEL.assume(symbol("law"), claim.clone()).unwrap();
        let mut instances: Vec<Vec<Term>> = vec![Vec::new()];
        for param in &claim.params {
            let extend = |args: &Vec<Term>| {
                let values = terms(match param.ty.subst(&claim.params, args) {
                    ty if ty.is_kind() => "INT NAT BOOL",
                    ty if ty == Term::int_type() => "-7 -3 -2 -1 0 1 2 3 7",
                    ty if ty == Term::nat_type() => "0n 1n 2n 3n 7n",
                    _ => "true false",
                });
                values.into_iter().map(|value| [&args[..], &[value]].concat()).collect::<Vec<_>>()
            };
            instances = instances.iter().flat_map(extend).collect();
        }
        instances.retain(|args| claim.premises.iter().all(|atom| holds(&atom.subst(&claim.params, args))));
        assert!(instances.len() >= 5, "{law:?} is hardly tested");
        for args in instances {
            assert!(holds(&claim.conclusion.subst(&claim.params, &args)), "{law:?} fails at {args:?}");
        }
    }
}
