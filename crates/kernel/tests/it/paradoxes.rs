//! Programs built to make a false statement look provable: knots, uneven operations, and hidden type arguments.

use fopl_core::{Definition, Head, Hint, Term, Unknown};
use fopl_kernel::{Kernel, Proof, Rule};

use crate::library::{Item, KERNEL, axiom, class, extended, fun, spec};
use crate::notation::{claim, head, symbol, term, terms};
use crate::twins::{
    BAD_ARGUMENT, MAYBE_PARTIAL, NOT_TOTAL, by, cases, lemma, prove, prove_in, twins, using, verify,
};

fn kernel(extra: &[Item]) -> Kernel {
    extended(extra).unwrap()
}

#[test]
fn a_knot_gives_no_totality() {
    let members = [
        "method feed t! x:THING :: INT",
        "method weight t! :: INT",
        "axiom fed T t x:THING | ≡ INT ($weight T t) 0",
        "axiom light ≡ INT ($weight T t) 0",
    ];
    let kernel = kernel(&[spec("THING T", "", &members)]);
    let evident = |claim| prove_in(&kernel, claim, Proof::Evident);
    let weightless = |(name, args)| {
        prove_in(&kernel, "≡ INT ($weight THING x:THING) 0", using(axiom("THING", name), args))
    };
    verify([
        twins(
            NOT_TOTAL,
            ["total INT (case INT xs (0) (i ys i))", "total INT (case INT x:Knot (untie (untie x:Knot)))"]
                .map(evident),
        ),
        twins(
            NOT_TOTAL,
            ["total INT ($feed T t x:THING)", "total INT ($feed THING x:THING x:THING)"].map(evident),
        ),
        twins(NOT_TOTAL, ["total ≤SHAPE SHAPE", "total ≤THING THING"].map(evident)),
        twins(BAD_ARGUMENT, [("light", "THING x:THING"), ("fed", "THING x:THING x:THING")].map(weightless)),
        twins(
            MAYBE_PARTIAL,
            ["untie?", "untie"]
                .map(|field| prove("x:Knot | true", cases("x:Knot", &[(field, Proof::Evident)]))),
        ),
    ]);
}

/// With `THING Super EATS THING`, `x.eat[x] + 1` would be a total `eat`, and equal to its own successor.
#[test]
fn a_knot_through_the_argument_of_a_supertype_gives_no_totality() {
    let heir_of_eats = |food: &str| {
        let members = ["method eat x:E! a :: INT", "axiom still A E x:E a | ≡ INT ($eat E x:E a) 0"];
        kernel(&[spec("EATS A E", "", &members), spec("THING T", &format!("(EATS {food})"), &[])])
    };
    let both = |claim: &str, proof: &dyn Fn(&str) -> Proof| {
        ["INT", "THING"].map(|food| prove_in(&heir_of_eats(food), &claim.replace("FOOD", food), proof(food)))
    };
    let still = |food: &str| using(axiom("EATS", "still"), &format!("{food} THING x:THING y:{food}"));
    verify([
        twins(NOT_TOTAL, both("total INT ($eat THING x:THING y:FOOD)", &|_| Proof::Evident)),
        twins(NOT_TOTAL, both("total INT ($eat (EATS FOOD) x:THING y:FOOD)", &|_| Proof::Evident)),
        twins(NOT_TOTAL, both("total ≤THING THING", &|_| Proof::Evident)),
        twins(BAD_ARGUMENT, both("≡ INT ($eat THING x:THING y:FOOD) 0", &still)),
    ]);
    let producer =
        kernel(&[spec("EATS A E", "", &["method get x:E! :: A"]), spec("THING T", "(EATS THING)", &[])]);
    prove_in(&producer, "total THING ($get THING x:THING)", Proof::Evident).unwrap();
}

#[test]
fn members_of_one_name_in_two_classes_are_not_one_message() {
    let classes = [class("Left", "", &[], "get=eager"), class("Right", "", &[], "get=same")];
    let kernel = kernel(&[&classes[..], &[fun("same i!", "INT", "i!")]].concat());
    let retarget = |(claim, owner)| prove_in(&kernel, claim, by(&[Rule::Retarget(term(owner))]));
    let valid = ("≡ INT ($area Square x:Square) ($area SHAPE x:Square)", "SHAPE");
    verify([twins(
        "the first argument is no receiver",
        [valid, ("≡ INT ($get Left 1) ($get Right 1)", "Right")].map(retarget),
    )]);
}

#[test]
fn a_member_is_total_only_within_its_own_bounds() {
    let kernel = kernel(&[class("Wrap A", "", &[], "get=measure")]);
    let claims = ["total INT ($get (Wrap Square) x:Square)", "total INT ($get (Wrap Liar) x:Liar)"];
    // The member's bound is no bound of the class, so only the call shows it.
    verify([twins(NOT_TOTAL, claims.map(|claim| prove_in(&kernel, claim, Proof::Evident)))]);
}

/// `Late$get ⊥` waits for an argument, but `THING$get ⊥` is ⊥.
#[test]
fn an_operation_of_uneven_arity_differs_between_a_class_and_its_type() {
    let members =
        ["method get t! :: -> INT INT", "axiom waits T t | ≡ (-> INT INT) ($get T (⊥ T)) (fn i (⊥ INT))"];
    let kernels = [fun("get x:Late!", "-> INT INT", "inc"), fun("get x:Late! i", "INT", "i")]
        .map(|get| kernel(&[spec("THING T", "", &members), class("Late", "THING", &[""], "get=get"), get]));
    let both = |claim, proof: Proof| kernels.each_ref().map(|kernel| prove_in(kernel, claim, proof.clone()));
    let to_thing = by(&[Rule::Retarget(term("THING"))]);
    let waits = "x:THING | ≡ (-> INT INT) ($get THING (⊥ THING)) (fn i (⊥ INT))";
    let differ = "the two operations may differ on ⊥";
    verify([
        twins(BAD_ARGUMENT, both(waits, using(axiom("THING", "waits"), "THING x:THING"))),
        twins(differ, both("≡ (-> INT INT) ($get T t) ($get THING t)", to_thing.clone())),
        twins(differ, both("≡ (-> INT INT) ($get Late (⊥ Late)) ($get THING (⊥ Late))", to_thing)),
    ]);
}

/// Otherwise `T$get t`, which is total for every `T` that obeys `THING`, would be ⊥ at `Early`.
#[test]
fn a_member_with_fewer_parameters_must_be_total_with_those_alone() {
    let obeys = |get, duty, proof| {
        let thing = spec("THING T", "", &["method get t! e:Empty :: INT"]);
        let kernel = kernel(&[thing, class("Early", "THING", &[""], "get=get"), get]);
        prove_in(&kernel, "total ≤THING Early", Proof::Implements(vec![lemma(1, duty, proof)]))
    };
    let early = |body| fun("get x:Early!", "-> Empty INT", body);
    let vacuous = |get| obeys(get, "total INT ($get Early x:Early e:Empty)", cases("e:Empty", &[]));
    let direct = |body| {
        obeys(early(body), "total (-> Empty INT) ($get Early x:Early)", by(&[Rule::Resolve, Rule::Unfold]))
    };
    let members = [fun("get x:Early! e:Empty", "INT", "loop"), early("⊥ (-> Empty INT)")];
    verify([
        twins("a lemma does not state the duty", members.map(vacuous)),
        twins(NOT_TOTAL, ["fn e:Empty 0", "⊥ (-> Empty INT)"].map(direct)),
    ]);
}

/// Each axiom but `one` holds in every class with a constant `n`, and fails between two of them.
#[test]
fn an_axiom_that_compares_two_objects_needs_a_class() {
    let members = [
        "method n t! :: INT",
        "axiom one ≡ INT ($n T t) ($n T t)",
        "axiom two ≡ INT ($n T t) ($n T u)",
        "axiom none T | ≡ INT 0 0",
        "axiom typed ≡ (-> T INT) (fn u ($n T u)) (fn u (let u! u ($n T t)))",
        "axiom packed ≡ ANY (Pack.0 T (fn u ($n T u))) (Pack.0 T (fn u (let u! u ($n T t))))",
    ];
    let pack = class("Pack A", "ANY", &["(-> A INT)"], "");
    let kernel = kernel(&[spec("THING T", "", &members), spec("ANY X:≤ANY", "", &[]), pack]);
    let at = |name: &str, args: &str| {
        let axioms = &kernel.program().spec(&symbol("THING")).unwrap().axioms;
        let general = &axioms.iter().find(|axiom| &*axiom.name == name).unwrap().claim;
        let mut claim = claim("T t x:THING | true");
        claim.conclusion = general.conclusion.subst(&general.params, &terms(args));
        kernel.prove(symbol("goal"), claim, using(axiom("THING", name), args)).map(drop)
    };
    verify([
        twins(BAD_ARGUMENT, [at("one", "THING x:THING"), at("two", "THING x:THING x:THING")]),
        twins(BAD_ARGUMENT, [at("two", "T t t"), at("two", "THING t t")]),
        twins(BAD_ARGUMENT, [at("none", "T"), at("none", "THING")]),
        twins(BAD_ARGUMENT, [at("typed", "T t"), at("typed", "THING x:THING")]),
        twins(BAD_ARGUMENT, [at("packed", "T t"), at("packed", "THING x:THING")]),
    ]);
}

#[test]
fn a_body_is_checked_again_under_a_narrower_bound() {
    let total_with = |test| {
        let items =
            [spec("THING T", "", &["partial test t! on_bool :: INT"]), spec("OTHER X:≤OTHER", "", &[test])];
        let claim = "total (all O (-> O INT)) (fn T (fn t ($test T t (fn p (case INT p (0) (0))))))";
        prove_in(&kernel(&items), claim, Proof::Evident)
    };
    let tests = ["method test x:X:≤OTHER! on_bool :: INT", "method test x:X:≤OTHER! on_nat :: INT"];
    verify([twins(NOT_TOTAL, tests.map(total_with))]);
}

#[test]
fn a_variable_has_no_children() {
    let lambda = |body| Term::new(Head::Lambda(Hint("x".into())), vec![term("INT"), body]);
    let ty = fopl_kernel::Scope::new(&KERNEL).type_of(&lambda(lambda(term("#0 #5"))));
    assert_eq!(ty.unwrap(), term("-> INT (-> INT INT)"));

    // With a child, this bound would give its `Val` ever more supertypes.
    let ty = Term::kind(vec![Term::new(head("'endless"), vec![term("#0")])]);
    let endless = Definition::Unknown(Unknown { ty, object: false, initial: None }.into());
    let early = fun("early x:'endless", "SHAPE", "x:'endless");
    assert_eq!(extended(&[early, ("endless", endless)]).err().unwrap().reason, "a term has the wrong type");
}

#[test]
fn the_largest_index_is_refused_like_any_other() {
    let kernel = kernel(&[fun("pick A B", "-> A INT", "fn a 0")]);
    let claims = ["≡ INT (pick INT INT 0) (pick INT INT 0)", "≡ INT (pick #4294967295 INT 0) 0"];
    verify([twins("a term is malformed", claims.map(|claim| prove_in(&kernel, claim, Proof::Evident)))]);
}
