//! Short ways to write definitions, and the ones that most tests share.

use std::sync::{Arc, LazyLock};

use fopl_core::{Axiom, Class, Constructor, Definition, Function, Operation, Program, Spec, Unknown};
use fopl_kernel::{Fact, Kernel, Proof, Rejection, Rule, conformance_claim, totality_claim};

use crate::notation::{claim, head, locals, symbol, term, terms};
use crate::twins::{by, inside, lemma, rewrite};

pub type Item = (&'static str, Definition);

/// `name params…`
fn header(text: &'static str) -> (&'static str, Vec<fopl_core::Local>) {
    let (name, params) = text.split_once(' ').unwrap_or((text, ""));
    (name, locals(params))
}

pub fn fun(name: &'static str, result: &str, body: &str) -> Item {
    let (name, params) = header(name);
    let function = Function { params, result: term(result), body: term(body), decreases: Vec::new() };
    (name, Definition::Function(Arc::new(function)))
}

/// `'name` or `^name`.
pub fn unknown(name: &'static str, ty: &str) -> Item {
    let unknown = Unknown { ty: term(ty), object: name.starts_with('^'), initial: None };
    (&name[1..], Definition::Unknown(Arc::new(unknown)))
}

/// A constructor is the types of its fields. A member is `name=function`; one of them may be the `invariant`.
pub fn class(name: &'static str, implements: &str, constructors: &[&str], members: &str) -> Item {
    let (name, params) = header(name);
    let constructor = |fields: &&str| Constructor {
        name: "make".into(),
        fields: terms(fields).into_iter().map(|ty| ("field".into(), ty)).collect(),
    };
    let members = members.split(' ').filter_map(|member| member.split_once('='));
    let class = Class {
        params,
        constructors: constructors.iter().map(constructor).collect(),
        implements: terms(implements),
        invariant: members.clone().find(|(name, _)| *name == "invariant").map(|(_, test)| symbol(test)),
        members: members.map(|(name, member)| (name.into(), head(member))).collect(),
    };
    (name, Definition::Class(Arc::new(class)))
}

/// The last parameter is `Self`. A member is `axiom name claim`, or `kind name params… :: result`.
pub fn spec(name: &'static str, supers: &str, members: &[&'static str]) -> Item {
    let (name, params) = header(name);
    let mut spec = Spec { params, supers: terms(supers), operations: Vec::new(), axioms: Vec::new() };
    for (kind, rest) in members.iter().filter_map(|member| member.split_once(' ')) {
        if kind == "axiom" {
            let (name, text) = rest.split_once(' ').unwrap();
            spec.axioms.push(Axiom { name: name.into(), claim: claim(text) });
        } else {
            let (signature, result) = rest.split_once(" :: ").unwrap();
            let ((name, params), result) = (header(signature), term(result));
            let (constructor, partial) = (kind == "constructor", kind == "partial");
            spec.operations.push(Operation { name: name.into(), constructor, partial, params, result });
        }
    }
    (name, Definition::Spec(Arc::new(spec)))
}

pub fn axiom(spec: &str, name: &str) -> Fact {
    Fact::Axiom(symbol(spec), name.into())
}

fn shared() -> Vec<Item> {
    vec![
        fun("loop", "INT", "loop"),
        fun("inc i", "INT", "+ i 1"),
        fun("lazy i", "INT", "0"),
        fun("eager i!", "INT", "0"),
        fun("measure S s", "INT", "$area S s"),
        unknown("^v", "INT"),
        unknown("'number", "INT"),
        unknown("'nothing", "Empty"),
        fun("hidden", "Empty", "'nothing"),
        class("List A", "", &["", "A (List A)"], ""),
        class("Empty", "", &[], ""),
        class("Knot", "", &["(-> Knot INT)"], ""),
        class("Positive", "", &["INT"], "invariant=is_positive"),
        fun("is_positive x:Positive!", "BOOL", "case BOOL x:Positive! (i (< 0 i))"),
        spec(
            "SHAPE S",
            "",
            &["method area s! :: INT", "partial side s! :: INT", "axiom big < 0 ($area S s)"],
        ),
        class("Square", "SHAPE", &[""], "area=one side=one"),
        class("Liar", "SHAPE", &[""], "area=zero side=zero"),
        fun("one x:Square!", "INT", "1"),
        fun("zero x:Liar!", "INT", "0"),
    ]
}

/// The proof that `class` obeys `SHAPE`, which holds of `Square` only.
pub fn obeys_shape(class: &str) -> Vec<fopl_kernel::Lemma> {
    let area = [Rule::Resolve, Rule::Unfold, Rule::Unused];
    let steps = vec![inside(1, "", vec![], &area), fopl_kernel::Step::Rule(Rule::Compute)];
    vec![
        lemma(1, &format!("total INT ($area {class} x:{class})"), by(&area)),
        lemma(2, &format!("< 0 ($area {class} x:{class})"), rewrite(steps)),
    ]
}

/// The shared definitions and `extra`, with `inc` and `measure` shown total and `Square` shown to obey `SHAPE`.
pub fn extended(extra: &[Item]) -> Result<Kernel, Rejection> {
    let mut program = Program::default();
    for (name, definition) in shared().iter().chain(extra) {
        assert!(program.define(symbol(name), definition.clone()), "{name} is defined twice");
    }
    let total = |name| (name, totality_claim(&program, &symbol(name)), by(&[Rule::Unfold]));
    let square = conformance_claim(&program, &symbol("Square"), 0);
    let facts =
        [total("inc"), total("measure"), ("Square", square, Proof::Implements(obeys_shape("Square")))];
    let mut kernel = Kernel::new(program)?;
    for (name, claim, proof) in facts {
        kernel.admit(kernel.prove(symbol(name), claim.unwrap(), proof).unwrap()).unwrap();
    }
    Ok(kernel)
}

pub static KERNEL: LazyLock<Kernel> = LazyLock::new(|| extended(&[]).unwrap());
