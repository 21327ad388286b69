//! Proves that a class obeys its types, one operation or axiom at a time.

use fopl_check::Conformance;
use fopl_core::script::Script;
use fopl_core::{Atom, Fresh, Head, Local, Prop, Symbol, Term};
use fopl_kernel::{Duty, Fact, FactId, Instance, Lemma, Proof, Theorem, conformance_claim, duties};

use super::{Attempt, Run, Setting};
use crate::{Decision, Verdict};

/// A duty that is refuted or unknown.
pub(super) struct Unmet {
    pub duty: Duty,
    pub decision: Decision,
}

struct ClassProof<'c> {
    run: &'c Run<'c>,
    name: &'c Symbol,
    conformance: &'c Conformance,
    /// It gains each duty as it is met.
    setting: Setting,
    /// Each duty so far, since two types may share a supertype, with the claim that met it and its theorem.
    tried: Vec<(Prop, Option<(Prop, Theorem)>)>,
    attempt: Attempt,
    /// Whether every axiom so far came from the cache.
    is_recalled: bool,
}

impl Run<'_> {
    pub(super) fn prove_class(&self, name: &Symbol, conformance: &Conformance, setting: Setting) -> Attempt {
        let mut proof = ClassProof {
            run: self,
            name,
            conformance,
            setting,
            tried: Vec::new(),
            attempt: Attempt::default(),
            is_recalled: self.options.cache.is_on(),
        };
        for (index, (bound, _)) in conformance.types.iter().enumerate() {
            proof.prove_type(index, bound);
        }
        let mut attempt = proof.attempt;
        if let Some(unmet) = attempt.duties.iter().find(|unmet| unmet.decision.verdict == Verdict::Refuted) {
            attempt.decision = unmet.decision.clone();
        } else if attempt.conformances.len() == conformance.types.len() {
            attempt.decision.verdict = Verdict::Proved;
        }
        attempt.decision.is_recalled = proof.is_recalled;
        attempt
    }
}

fn terms(locals: &[Local]) -> Vec<Term> {
    locals.iter().map(Local::term).collect()
}

impl<'c> ClassProof<'c> {
    fn prove_type(&mut self, index: usize, bound: &Term) {
        let (params, program) = (&self.conformance.params, self.run.kernel.program());
        let class = Term::new(Head::Class(self.name.clone()), terms(params));
        // Every duty is tried, so that the user hears of all that fail.
        let met: Vec<_> = duties(program, &class, bound).into_iter().map(|duty| self.meet(duty)).collect();
        let (Some(met), Some(claim)) =
            (met.into_iter().collect::<Option<Vec<_>>>(), conformance_claim(program, self.name, index))
        else {
            return;
        };
        let lemmas = met.into_iter().map(|(claim, theorem)| restate(params, claim, &theorem)).collect();
        let spec = bound.head().symbol().map(Symbol::to_string).unwrap_or_default();
        let name = self.setting.unused_name(self.name, &format!("Typeof {spec}").into());
        match self.setting.kernel.prove(name, claim, Proof::Implements(lemmas)) {
            Ok(theorem) => {
                self.attempt.conformances.push(theorem.clone());
                self.setting.add_conformance(theorem);
                if index + 1 < self.conformance.types.len() {
                    self.run.establish_totality(&mut self.setting, self.name);
                }
            }
            Err(rejection) => {
                self.attempt.decision = Decision::refused("the proof", &rejection);
            }
        }
    }

    /// The claim that meets a duty, with the class's parameters free, and its theorem.
    fn meet(&mut self, duty: Duty) -> Option<(Prop, Theorem)> {
        let claim = duty.claim(&mut Fresh::after(&self.conformance.params));
        if let Some((_, known)) = self.tried.iter().find(|(tried, _)| *tried == claim) {
            return known.clone();
        }
        let narrowed = self.narrowed(&duty, &claim).and_then(|narrow| {
            let theorem = self.decide(&duty, &narrow).theorem?;
            Some((narrow, theorem))
        });
        let met = narrowed.or_else(|| {
            let decision = self.decide(&duty, &claim);
            let theorem = decision.theorem.clone();
            self.attempt.duties.extend(theorem.is_none().then(|| Unmet { duty: duty.clone(), decision }));
            Some((claim.clone(), theorem?))
        });
        if let Some((_, theorem)) = &met {
            self.setting.add_lemma(theorem.clone());
            self.attempt.lemmas.extend(duty.is_axiom.then(|| theorem.clone()));
        }
        self.tried.push((claim, met.clone()));
        met
    }

    /// That an operation gives a total object of the class itself. This needs no conformance, as the type would.
    fn narrowed(&self, duty: &Duty, claim: &Prop) -> Option<Prop> {
        let (Atom::Total { term, .. }, Some(class)) = (&claim.conclusion, &duty.narrow_result) else {
            return None;
        };
        Some(Prop { conclusion: Atom::Total { ty: class.clone(), term: term.clone() }, ..claim.clone() })
    }

    fn decide(&mut self, duty: &Duty, claim: &Prop) -> Decision {
        let whole = Prop { params: [&self.conformance.params[..], &claim.params].concat(), ..claim.clone() };
        let (claim, script) = match self.written_proof(duty, &whole) {
            Some((_, None)) => return Decision::default(),
            Some((claim, script)) => (claim, script),
            None => (&whole, None),
        };
        let wanted = if duty.is_axiom {
            duty.name.clone()
        } else {
            format!("{} is total for {}", duty.name, duty.spec).into()
        };
        let decision = self.run.decide(
            &self.setting,
            &self.setting.unused_name(self.name, &wanted),
            claim,
            script,
            None,
        );
        self.is_recalled &= decision.is_recalled || !duty.is_axiom;
        decision
    }

    /// The `prove` for an axiom, with the claim in its own names. It has no script if it has an error.
    fn written_proof(&self, duty: &Duty, claim: &Prop) -> Option<(&'c Prop, Option<&'c Script>)> {
        let given = self.conformance.proofs.iter().find(|given| {
            let same = || {
                let renamed = given.claim.specialize(&terms(&claim.params), &mut Fresh::after(&claim.params));
                renamed.params.is_empty() && renamed.atoms().eq(claim.atoms())
            };
            duty.is_axiom && given.name == duty.name && given.ty.head().symbol() == Some(&duty.spec) && same()
        })?;
        Some((&given.claim, given.proof.as_ref()))
    }
}

/// A theorem about a class as a lemma in the scope of the class's parameters.
fn restate(class_params: &[Local], claim: Prop, theorem: &Theorem) -> Lemma {
    let premise = |index| {
        Proof::Use(Instance { fact: Fact::Hypothesis(FactId(index)), args: Vec::new(), premises: Vec::new() })
    };
    let count = claim.premises.len() as u32;
    let proof = Proof::Use(Instance {
        fact: Fact::Theorem(theorem.name().clone()),
        args: [terms(class_params), terms(&claim.params)].concat(),
        premises: (0..count).map(premise).collect(),
    });
    Lemma { id: FactId(count), claim, premises: FactId(0), proof }
}
