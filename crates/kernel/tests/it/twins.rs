//! Short ways to write proofs, and to compare a valid one with its forged twin.

use std::panic::Location;

use fopl_kernel::{Branch, Fact, FactId, Given, Instance, Kernel, Lemma, Proof, Rejection, Rule, Step};

use crate::library::KERNEL;
use crate::notation::{claim, locals, symbol, terms};

pub const NOT_TOTAL: &str = "the term is not evidently total";
pub const MISFIT: &str = "the rule does not fit the term";
pub const DIFFER: &str = "the sides differ";
pub const MAYBE_PARTIAL: &str = "a variable is not known to be total";
pub const BAD_ARGUMENT: &str = "an argument is not a total value of its type";

pub type Verdict = Result<(), Rejection>;

/// What went wrong, if anything.
pub struct Twins(Option<String>);

#[track_caller]
pub fn twins(reason: &str, [valid, forged]: [Verdict; 2]) -> Twins {
    let place = Location::caller();
    Twins(match (valid, forged) {
        (Ok(()), Err(rejection)) if rejection.reason == reason => None,
        (valid, forged) => {
            Some(format!("{place}: wanted “{reason}”\n  valid: {valid:?}\n  forged: {forged:?}"))
        }
    })
}

#[track_caller]
pub fn verify(table: impl IntoIterator<Item = Twins>) {
    let failures: Vec<String> = table.into_iter().filter_map(|twins| twins.0).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

pub fn prove_in(kernel: &Kernel, text: &str, proof: Proof) -> Verdict {
    kernel.prove(symbol("goal"), claim(text), proof).map(drop)
}

pub fn prove(text: &str, proof: Proof) -> Verdict {
    prove_in(&KERNEL, text, proof)
}

/// One proof, offered for a valid claim and for a forged one.
#[track_caller]
pub fn claims(reason: &str, proof: Proof, valid: &str, forged: &str) -> Twins {
    twins(reason, [prove(valid, proof.clone()), prove(forged, proof)])
}

/// One claim, with a valid proof and a forged one.
#[track_caller]
pub fn proofs(reason: &str, claim: &str, both: [Proof; 2]) -> Twins {
    twins(reason, both.map(|proof| prove(claim, proof)))
}

/// Rewrites the left side to the right one, or a term to one that is evidently total.
pub fn rewrite(left: Vec<Step>) -> Proof {
    Proof::Rewrite { left, right: Vec::new(), then: Box::new(Proof::Evident) }
}

pub fn by(rules: &[Rule]) -> Proof {
    rewrite(rules.iter().cloned().map(Step::Rule).collect())
}

pub fn inside(child: usize, binders: &str, given: Vec<Given>, rules: &[Rule]) -> Step {
    Step::Inside {
        child,
        locals: locals(binders),
        given,
        steps: rules.iter().cloned().map(Step::Rule).collect(),
    }
}

pub fn instance(fact: Fact, args: &str, premises: Vec<Proof>) -> Instance {
    Instance { fact, args: terms(args), premises }
}

pub fn using(fact: Fact, args: &str) -> Proof {
    Proof::Use(instance(fact, args, Vec::new()))
}

pub fn hypothesis(id: u32) -> Fact {
    Fact::Hypothesis(FactId(id))
}

pub fn step(fact: Fact, args: &str) -> Step {
    Step::Fact { instance: instance(fact, args, Vec::new()), reversed: false }
}

pub fn have(lemma: Lemma, then: Proof) -> Proof {
    Proof::Have { lemmas: vec![lemma], then: Box::new(then) }
}

/// In its proof, the premises are numbered from 100.
pub fn lemma(id: u32, text: &str, proof: Proof) -> Lemma {
    Lemma { id: FactId(id), claim: claim(text), premises: FactId(100), proof }
}

/// Each branch has its fields and its proof, in which the hypothesis 9 gives the subject's value.
pub fn cases(subject: &str, branches: &[(&str, Proof)]) -> Proof {
    let branches =
        branches.iter().map(|(fields, proof)| Branch { fields: locals(fields), proof: proof.clone() });
    Proof::Cases { subject: terms(subject).remove(0), id: FactId(9), branches: branches.collect() }
}
