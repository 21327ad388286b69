//! Short proofs and programs that would take for ever to check. Each has a small twin that passes.

use fopl_core::{Arith, Atom, BigInt, Definition, Fresh, Num, Prop, Spec, Term};
use fopl_kernel::{Bound, FactId, Proof};

use crate::library::{KERNEL, extended};
use crate::notation::{locals, symbol, term, terms};
use crate::twins::{twins, verify};

const TOO_LARGE: &str = "it is too large to check";

#[test]
fn rounding_huge_coefficients() {
    let rounded = |exponent: u32| {
        let params = locals("i j");
        let number = |value: BigInt| Term::number(Num::Int, value);
        let part = |base: u32, at: usize| {
            Term::arith(Num::Int, Arith::Mul, number(BigInt::from(base) << exponent), params[at].term())
        };
        let at_most = |a, b| Atom::is(Term::arith(Num::Int, Arith::Le, a, b), true);
        let sum = Term::arith(Num::Int, Arith::Add, part(3, 0), part(5, 1));
        let premises = vec![at_most(number(0.into()), sum), at_most(number(1.into()), number(0.into()))];
        let claim = Prop { params, premises, conclusion: Atom::is(Term::truth(false), true) };
        let lines = vec![Bound::Comparison(FactId(0)), Bound::Round(0), Bound::Comparison(FactId(1))];
        KERNEL.prove(symbol("goal"), claim, Proof::Arithmetic(lines)).map(drop)
    };
    verify([twins(TOO_LARGE, [100, 1_000_000].map(rounded))]);
}

#[test]
fn function_types_that_double() {
    let related = |levels: u32| {
        let double =
            |(sub, sup): (Term, Term), _| (Term::arrow(sup.clone(), sub.clone()), Term::arrow(sub, sup));
        let (sub, sup) = (0..levels).fold((Term::int_type(), Term::eq_type()), double);
        let claim = Atom::equal(sup, Term::bottom(sub.clone()), Term::bottom(sub));
        KERNEL.prove(symbol("goal"), claim.into(), Proof::Evident).map(drop)
    };
    verify([twins("a term has the wrong type", [5, 60].map(related))]);
}

#[test]
fn supertypes_that_double() {
    let hierarchy = |levels: usize| {
        let name = |at: usize| "U".repeat(at + 2);
        let level = |at: usize| {
            let supers = at.checked_sub(1).map(name).map(|up| format!("({up} (List A)) ({up} (-> A A))"));
            let this = Fresh(900).total("Self", term(&format!("TYPE ({} A)", name(at))));
            let (params, supers) = ([locals("A"), vec![this]].concat(), terms(&supers.unwrap_or_default()));
            let spec = Spec { params, supers, operations: Vec::new(), axioms: Vec::new() };
            (&*name(at).leak(), Definition::Spec(spec.into()))
        };
        extended(&(0..levels).map(level).collect::<Vec<_>>()).map(drop)
    };
    verify([twins(TOO_LARGE, [4, 17].map(hierarchy))]);
}
