//! What may be stated, admitted and judged, and what a theorem rests on.

use fopl_core::{Fresh, Prop};
use fopl_kernel::Proof::{self, Evident};
use fopl_kernel::{Fact, Judgment, Kernel, Rule, totality_claim};

use crate::library::{KERNEL, extended};
use crate::notation::{claim, locals, symbol, term};
use crate::twins::*;

const NO_VALUE: &str = "the proof uses an identifier that may have no value";

#[test]
#[rustfmt::skip]
fn statements_are_well_formed() {
    let numbered = |id| {
        let params = vec![Fresh(id).total("x", term("INT"))];
        KERNEL.prove(symbol("goal"), Prop { params, ..claim("true") }, Evident).map(drop)
    };
    verify([
        claims("a variable is not in scope", Evident, "i | total INT i", "j | total INT i"),
        claims("a variable is not in scope", Evident, "A a | true", "a A | true"),
        claims("a variable is not new", Evident, "i j | true", "i i | true"),
        twins("a variable is not new", [Fresh::RESERVED - 1, Fresh::RESERVED].map(numbered)),
        claims("a parameter must range over total values", Evident, "i | true", "i? | true"),
        claims("a variable has no type", Evident, "x:INT | true", "x:0 | true"),
        claims("a type cannot be a Var", Evident, "A | true", "A! | true"),
        claims("a statement has no type", Evident, "≡ INT 0 0", "≡ 0 0 0"),
        claims("a term has the wrong type", Evident, "total Square x:SHAPE ⇒ true", "total Square x:Liar ⇒ true"),
        claims("types cannot be equated", Evident, "total TYPE INT", "≡ TYPE INT INT"),
        claims("a term has the wrong type", Evident, "≡ INT 0 0 ⇒ true", "≡ NAT 0 0 ⇒ true"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_proof_invents_no_value_of_an_empty_type() {
    let mut kernel = KERNEL.clone();
    let total = totality_claim(kernel.program(), &symbol("hidden")).unwrap();
    kernel.admit(kernel.prove(symbol("hidden"), total, by(&[Rule::Unfold])).unwrap()).unwrap();
    let through = |subject, claim| prove_in(&kernel, claim, cases(subject, &[]));
    let number = cases("'number", &[("i", Evident)]);
    verify([
        twins(NO_VALUE, [prove("true", number), through("'nothing", "≡ INT 0 1")]),
        twins(NO_VALUE, [through("'nothing", "≡ Empty hidden (⊥ Empty)"), through("hidden", "≡ INT 0 1")]),
        twins("a variable is not in scope", [through("e:Empty", "e:Empty | ≡ INT 0 1"), through("e:Empty", "≡ INT 0 1")]),
    ]);
}

#[test]
fn admission() {
    let admit =
        |maker: &Kernel, name| KERNEL.clone().admit(maker.prove(symbol(name), claim("true"), Evident)?);
    let other = extended(&[]).unwrap();
    verify([
        twins("the theorem is about another program", [admit(&KERNEL, "new"), admit(&other, "new")]),
        twins("two theorems have one name", [admit(&KERNEL, "new"), admit(&KERNEL, "inc")]),
    ]);
}

#[test]
fn only_the_whole_claim_of_totality_makes_calls_evident() {
    let after = |text| {
        let mut kernel = KERNEL.clone();
        kernel.admit(kernel.assume(symbol("fact"), claim(text))?)?;
        prove_in(&kernel, "total INT (lazy 1)", Evident)
    };
    verify([twins(NOT_TOTAL, ["total INT (lazy i)", "false ⇒ total INT (lazy i)"].map(after))]);
}

#[test]
fn a_theorem_lists_the_assumptions_behind_its_lemmas_and_its_totality() {
    let mut kernel = KERNEL.clone();
    let assumption = kernel.assume(symbol("ends"), claim("total INT loop")).unwrap();
    kernel.admit(assumption.clone()).unwrap();
    let mut add = |name, text, proof: Proof| {
        let theorem = kernel.prove(symbol(name), claim(text), proof).unwrap();
        kernel.admit(theorem.clone()).unwrap();
        theorem.assumes().to_vec()
    };
    let expected = [assumption];
    assert_eq!(add("first", "total INT (inc loop)", Evident), expected);
    assert_eq!(add("second", "total INT (inc loop)", using(Fact::Theorem(symbol("first")), "")), expected);
    assert_eq!(add("third", "total INT (inc 0)", Evident), []);
}

#[test]
#[rustfmt::skip]
fn judgments() {
    let judge = |judgment| KERNEL.judge(&locals(""), judgment).map(drop);
    let typing = |(e, ty)| judge(Judgment::Typing { term: term(e), ty: term(ty) });
    let subtype = |(sub, sup)| judge(Judgment::Subtype { sub: term(sub), sup: term(sup) });
    let pure = |(e, by)| judge(Judgment::Pure { term: term(e), by });
    let constant = |kernel: &Kernel, text| kernel.prove(symbol("constant"), claim(text), by(&[Rule::Unfold])).ok();
    let (impure, zero) = ("a term is not pure", "≡ INT (lazy ^v) 0");
    let shown = || ("lazy ^v", constant(&KERNEL, zero));
    verify([
        twins("a term has the wrong type", [("Square.0", "SHAPE"), ("Square.0", "Liar")].map(typing)),
        twins("a type is needed", [("INT", "CLASS"), ("0", "0")].map(typing)),
        twins("the type is no subtype", [("Square", "SHAPE"), ("SHAPE", "Square")].map(subtype)),
        twins("the type is no subtype", [("CLASS", "TYPE"), ("0", "0")].map(subtype)),
        twins(impure, [("let i! 0 i!", None), ("lazy ^v", None)].map(pure)),
        twins(impure, [shown(), ("inc ^v", constant(&KERNEL, zero))].map(pure)),
        twins(impure, [shown(), ("lazy ^v", constant(&KERNEL, "false ⇒ ≡ INT (lazy ^v) 0"))].map(pure)),
        twins(impure, [shown(), ("lazy ^v", constant(&extended(&[]).unwrap(), zero))].map(pure)),
    ]);
}
