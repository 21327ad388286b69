//! The rules that take a goal apart, the use of facts, and evident totality.

use fopl_kernel::Proof::{self, Evident};
use fopl_kernel::{Bound, Fact, FactId, Lemma, Rule, Step};

use crate::library::{axiom, obeys_shape};
use crate::notation::{atom, locals, symbol, terms};
use crate::twins::*;

#[test]
#[rustfmt::skip]
fn evident_totality() {
    let table = [
        ("INT (inc ^v)", "INT (lazy ^v)"),
        ("INT (inc 'number)", "INT (inc loop)"),
        ("INT (f 1)", "INT (f (⊥ INT))"),
        ("INT (/ i 2)", "INT (/ i 0)"),
        ("INT (% i -2)", "INT (% i j)"),
        ("(-> INT INT) (* 1)", "(-> INT INT) (/ 1)"),
        ("INT (let i loop 0)", "INT (let i! loop 0)"),
        ("INT (let i 1 i)", "INT (let i loop i)"),
        ("INT (if INT 1 p 2 true loop true)", "INT (if INT 1 p 2 q)"),
        ("INT (if INT 1 p 2 true)", "INT (if INT 1 (⊥ BOOL) 2 true)"),
        ("INT (case INT p (0) (1))", "INT (case INT (⊥ BOOL) (0) (1))"),
        ("INT (case INT n (0) (m 1))", "INT (case INT n (0) (m loop))"),
        ("(-> INT INT) (fn i i)", "(-> INT INT) (fn i loop)"),
        ("(List INT) (List.1 INT 1 xs)", "(List INT) (List.1 INT loop xs)"),
        ("Positive x:Positive", "Positive (Positive.0 0)"),
        ("INT ($area SHAPE x:SHAPE)", "INT ($side SHAPE x:SHAPE)"),
        ("SHAPE Square.0", "SHAPE Liar.0"),
        ("(-> INT SHAPE) (fn i Square.0)", "(-> INT SHAPE) (fn i Liar.0)"),
        ("(-> Square INT) ($area SHAPE)", "(-> Liar INT) ($area SHAPE)"),
        ("INT (measure Square Square.0)", "INT (measure Liar Liar.0)"),
        ("Square (:: Square.0 SHAPE)", "Square (:: Liar.0 SHAPE)"),
        ("Liar (if SHAPE Liar.0 true)", "Liar x:SHAPE"),
        ("≤SHAPE Square", "≤SHAPE Liar"),
    ];
    verify(table.map(|(valid, forged)| claims(NOT_TOTAL, Evident, &format!("total {valid}"), &format!("total {forged}"))));
    verify([claims(NOT_TOTAL, Evident, "total INT loop ⇒ total INT (inc loop)", "total Liar x:Liar ⇒ total SHAPE x:Liar")]);
}

#[test]
#[rustfmt::skip]
fn using_a_fact() {
    let first = || using(hypothesis(0), "");
    let general = |args| have(lemma(1, "j | total INT j", Evident), using(hypothesis(1), args));
    let conditional = |premises| have(lemma(1, "| p ⇒ p", using(hypothesis(100), "")), Proof::Use(instance(hypothesis(1), "", premises)));
    let big = |class: &str| prove(&format!("< 0 ($area {class} x:{class})"), using(axiom("SHAPE", "big"), &format!("{class} x:{class}")));
    let invariant = |value: &str| prove(&format!("is_positive {value}"), using(Fact::Invariant(symbol("Positive")), value));
    let inner_total = lemma(1, "| total INT loop ⇒ total INT (inc loop)", Evident);
    verify([
        claims(DIFFER, Evident, "≡ INT loop loop", "≡ INT 0 1"),
        claims("the fact is not the goal", first(), "≡ INT i j ⇒ ≡ INT i j", "≡ INT i j ⇒ ≡ INT i k"),
        claims("the fact is not the goal", first(), "total INT loop ⇒ total INT loop", "≡ INT loop loop ⇒ total INT loop"),
        claims("the term is total at another type", first(), "total Square x:Square ⇒ total SHAPE x:Square", "total Liar x:Liar ⇒ total SHAPE x:Liar"),
        twins(BAD_ARGUMENT, [prove("total INT 1", general("1")), prove("total INT loop", general("loop"))]),
        proofs(BAD_ARGUMENT, "total INT 1", [general("1"), general("1 1")]),
        proofs(BAD_ARGUMENT, "total INT 1", [general("1"), general("1n")]),
        proofs("a premise is not proved", "p ⇒ p", [conditional(vec![first()]), conditional(vec![])]),
        proofs(DIFFER, "p ⇒ p", [conditional(vec![first()]), conditional(vec![Evident])]),
        proofs("there is no such fact", "total INT (inc 1)", ["inc", "lazy"].map(|name| using(Fact::Theorem(symbol(name)), "1"))),
        proofs("there is no such fact", "true", [Evident, using(hypothesis(1), "")].map(|proof| have(lemma(1, "| true", proof), Evident))),
        claims(NOT_TOTAL, have(inner_total, Evident), "total INT (inc 1)", "total INT (inc loop)"),
        twins(BAD_ARGUMENT, [big("Square"), big("Liar")]),
        twins(BAD_ARGUMENT, [big("SHAPE"), big("Liar")]),
        twins(BAD_ARGUMENT, [invariant("x:Positive"), invariant("(Positive.0 0)")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn cases_and_constructors() {
    let split = |subject, fields: &[&str]| cases(subject, &fields.iter().map(|fields| (*fields, Evident)).collect::<Vec<_>>());
    let splits = |reason, valid: (&'static str, &[&str]), forged: (&'static str, &[&str])| proofs(reason, "xs p f | true", [valid, forged].map(|(subject, fields)| split(subject, fields)));
    let premise = || Box::new(using(hypothesis(0), ""));
    let absurd = |equation: &str| prove(&format!("{equation} ⇒ ≡ INT 0 1"), Proof::Absurd { equation: atom(equation), proof: premise() });
    let injective = |(equation, field): (&str, usize)| prove(&format!("{equation} ⇒ ≡ INT i j"), Proof::Injective { equation: atom(equation), field, proof: premise() });
    let (conses, equal) = ("≡ (List INT) (List.1 INT i xs) (List.1 INT j ys)", "the sides may be equal");
    let known = || ("", using(hypothesis(9), ""));
    verify([
        splits("a case is missing", ("p", &["", ""]), ("p", &[""])),
        splits("the subject may be ⊥", ("loop", &["i", ""]), ("loop", &["i"])),
        splits("the subject has no class", ("(f 1)", &["i"]), ("f", &["i"])),
        splits("the binders do not match", ("xs", &["", "i ys"]), ("xs", &["", "i"])),
        splits("a variable is not new", ("xs", &["", "i ys"]), ("xs", &["", "i xs"])),
        splits(MAYBE_PARTIAL, ("(List.1 INT loop xs)", &["", "i? ys?", ""]), ("(List.1 INT loop xs)", &["", "i ys?", ""])),
        twins("the fact is not the goal", [prove("≡ Square x:Square Square.0", cases("x:Square", &[known()])), prove("p", cases("p", &[known(), known()]))]),
        twins(equal, ["≡ INT 1 2", "≡ INT 1 1"].map(absurd)),
        twins(equal, ["≡ NAT (succ n) 0n", "≡ NAT (succ n) 1n"].map(absurd)),
        twins(equal, ["≡ INT i (⊥ INT)", "≡ INT loop (⊥ INT)"].map(absurd)),
        twins(equal, ["≡ (List INT) (⊥ (List INT)) (List.1 INT loop xs)", "≡ NAT (⊥ NAT) (succ (⊥ NAT))"].map(absurd)),
        twins(equal, ["≡ (List INT) (List.0 INT) (List.1 INT i xs)", conses].map(absurd)),
        twins("the fact is no equation", ["≡ BOOL true false", "total INT loop"].map(absurd)),
        claims("the fact is not the goal", Proof::Absurd { equation: atom("false"), proof: premise() }, "false ⇒ ≡ INT 0 1", "true ⇒ ≡ INT 0 1"),
        twins("the fact is not the goal", [(conses, 0), (conses, 1)].map(injective)),
        twins("the sides have different constructors", [(conses, 0), (conses, 2)].map(injective)),
        twins("the sides have different constructors", [(conses, 0), ("≡ INT (lazy i) (lazy j)", 0)].map(injective)),
    ]);
}

#[test]
#[rustfmt::skip]
fn extensionality() {
    let apply = |argument, proof| Proof::Extension { argument: locals(argument).remove(0), proof: Box::new(proof) };
    let both = |left: Rule| Proof::Rewrite { left: vec![Step::Rule(left)], right: vec![Step::Rule(Rule::Beta)], then: Box::new(Evident) };
    let constant = "≡ (-> INT INT) lazy (fn i 0)";
    verify([
        proofs(MAYBE_PARTIAL, constant, ["i?", "i"].map(|argument| apply(argument, both(Rule::Unfold)))),
        proofs("a variable has the wrong type", constant, ["i?", "n?"].map(|argument| apply(argument, both(Rule::Unfold)))),
        claims("the goal is not about functions", apply("i?", both(Rule::Unfold)), constant, "≡ INT 0 1"),
        claims("a function may be ⊥", apply("i?", both(Rule::Unfold)), constant, "≡ (-> INT INT) (⊥ (-> INT INT)) (fn i (⊥ INT))"),
        claims("a function may be ⊥", apply("e:Empty", cases("e:Empty", &[])), "total (-> Empty INT) (fn e:Empty loop)", "total (-> Empty INT) (⊥ (-> Empty INT))"),
        claims("a variable is not new", apply("i", by(&[Rule::Unfold])), "total (-> INT INT) lazy", "i | total (-> INT INT) lazy"),
    ]);
}

/// The claims are trivial: only the descent from `m` to `n` is in question.
#[test]
#[rustfmt::skip]
fn induction() {
    let assumed = |id| using(hypothesis(id), "");
    let falls = |measure: &str, descent: &[u32]| {
        let step = Proof::Use(instance(hypothesis(1), "n", descent.iter().map(|&id| assumed(id)).collect()));
        let below = lemma(2, "| <=n n m ⇒ <n n m ⇒ true", step);
        Proof::Induction { lemmas: vec![(lemma(1, "m | true", have(below, Evident)), terms(measure))], then: Box::new(Evident) }
    };
    let (at_most, less) = (100, 101);
    let together = |second| Proof::Induction {
        lemmas: vec![(lemma(1, "m | true", Evident), terms("m")), (lemma(2, "m | true", Evident), terms(second))],
        then: Box::new(using(hypothesis(2), "n")),
    };
    let as_equation = |id| {
        let proof = Proof::Arithmetic(vec![Bound::Comparison(FactId(id))]);
        Proof::Induction { lemmas: vec![(lemma(1, "| < 0 0", proof), terms("0n"))], then: Box::new(Evident) }
    };
    verify([
        proofs("the measure does not fall", "n | true", [falls("m", &[less]), falls("m", &[])]),
        proofs("the measure does not fall", "n | true", [falls("m m", &[at_most, less]), falls("m", &[at_most, less])]),
        proofs("the fact is not the goal", "n | true", [falls("m m", &[less]), falls("m m", &[at_most])]),
        proofs("the fact is not the goal", "n | true", [falls("m", &[less]), falls("n", &[less])]),
        proofs("a term has the wrong type", "n | true", [together("m"), together("(castn m)")]),
        proofs("the measures differ in length", "n | true", [together("m"), together("m m")]),
        proofs("a hypothesis is no plain equation", "< 0 0 ⇒ true", [as_equation(0), as_equation(1)]),
    ]);
}

#[test]
#[rustfmt::skip]
fn invariants_and_conformance() {
    let kept = || Proof::Invariant(Box::new(by(&[Rule::Unfold, Rule::Select, Rule::Compute])));
    let positive = "total Positive (Positive.0 1)";
    let (square, obeys) = ("total ≤SHAPE Square", |class| Proof::Implements(obeys_shape(class)));
    let changed = |change: fn(&mut Vec<Lemma>)| {
        let mut lemmas = obeys_shape("Square");
        change(&mut lemmas);
        [obeys("Square"), Proof::Implements(lemmas)]
    };
    let mut circular = obeys_shape("Liar");
    circular[1].proof = using(axiom("SHAPE", "big"), "Liar x:Liar");
    let unstated = "a lemma does not state the duty";
    verify([
        claims(DIFFER, kept(), positive, "total Positive (Positive.0 0)"),
        claims("a field is not total", kept(), positive, "total Positive (Positive.0 loop)"),
        claims("the term is no constructor with an invariant", kept(), positive, "total Positive (⊥ Positive)"),
        claims("the goal is not about totality", kept(), positive, "≡ INT 0 1"),
        claims("the goal is not about totality", obeys("Square"), square, "≡ INT 0 1"),
        claims("the goal is not about a class and a type", obeys("Square"), square, "total ≤SHAPE SHAPE"),
        claims(unstated, obeys("Square"), square, "total ≤SHAPE Liar"),
        twins(DIFFER, [prove(square, obeys("Square")), prove("total ≤SHAPE Liar", obeys("Liar"))]),
        twins(BAD_ARGUMENT, [prove(square, obeys("Square")), prove("total ≤SHAPE Liar", Proof::Implements(circular))]),
        proofs("an operation or an axiom is left out", square, changed(|lemmas| lemmas.truncate(1))),
        proofs(unstated, square, changed(|lemmas| lemmas[1].claim.premises.push(atom("false")))),
        proofs(unstated, square, changed(|lemmas| lemmas[1].claim.params.extend(locals("e:Empty")))),
    ]);
}
