//! A proof that was found, as FOPL that can be pasted after `by`. It keeps what took search to find, which is the
//! lemmas and the inductions, and leaves the routine steps to `auto`.

use fopl_core::{Head, Hint, Local, Name, Prop, Term, Variable, grow_stack};
use fopl_kernel::{Kernel, Lemma, Proof, Theorem};
use fopl_print::Printer;

use crate::auto::OWN_CLAIM;

/// Collects the general lemmas of a proof, each after those that it uses.
fn collect<'p>(proof: &'p Proof, found: &mut Vec<&'p Lemma>) {
    grow_stack(|| match proof {
        Proof::Have { lemmas, then } => {
            found.extend(
                lemmas.iter().filter(|lemma| !lemma.claim.params.is_empty() && !restates(&lemma.proof)),
            );
            collect(then, found);
        }
        Proof::Rewrite { then, .. } => collect(then, found),
        _ => {}
    });
}

/// Whether a lemma only puts another fact in a different form.
fn restates(proof: &Proof) -> bool {
    matches!(proof, Proof::Have { lemmas, .. } if matches!(&lemmas[..], [Lemma { proof: Proof::Use(instance), .. }] if !instance.args.is_empty()))
}

/// The position of the parameter that a lemma's induction splits first.
fn subject(lemma: &Lemma) -> Option<usize> {
    let Proof::Induction { lemmas, .. } = &lemma.proof else { return None };
    let [(Lemma { claim, proof: Proof::Cases { subject, .. }, .. }, measure)] = &lemmas[..] else {
        return None;
    };
    let is_structural =
        measure.first().is_some_and(|part| part == subject || part.args().last() == Some(subject));
    claim.params.iter().position(|param| is_structural && subject.as_local() == Some(param))
}

/// The claim with parameter names that differ from each other.
fn with_distinct_names(claim: &Prop) -> Prop {
    let mut params: Vec<Local> = Vec::new();
    for param in &claim.params {
        let mut name = param.name().to_string();
        while params.iter().any(|other| **other.name() == name) {
            name.push('\'');
        }
        params.push(Local::new(Variable { hint: Hint(name.into()), ..(**param).clone() }));
    }
    let values: Vec<Term> = params.iter().map(Local::term).collect();
    let premises = claim.premises.iter().map(|atom| atom.subst(&claim.params, &values)).collect();
    Prop { premises, conclusion: claim.conclusion.subst(&claim.params, &values), params }
}

/// Whether FOPL can state the claim.
fn is_expressible(claim: &Prop) -> bool {
    claim.atoms().all(|atom| atom.sides().is_some())
        && !claim.terms().any(|term| term.any(&mut |part| *part.head() == Head::Size))
}

/// The text of a proof of `theorem`.
pub fn proof_source(kernel: &Kernel, theorem: &Theorem) -> String {
    let mut lemmas = Vec::new();
    theorem.proof().into_iter().for_each(|proof| collect(proof, &mut lemmas));
    let (claim, printer) = (theorem.claim(), Printer::new(kernel.program()));
    let quoted =
        |name: &Name| printer.term(&fopl_core::Fresh::default().total(name.clone(), Term::int_type()).term());
    let complete = lemmas.iter().all(|lemma| is_expressible(&lemma.claim));
    let last = lemmas.pop_if(|lemma| lemma.id == OWN_CLAIM);
    let mut text = String::new();
    for (number, lemma) in lemmas.iter().filter(|lemma| is_expressible(&lemma.claim)).enumerate() {
        let stated = with_distinct_names(&lemma.claim);
        let by = subject(lemma)
            .filter(|_| complete)
            .map(|at| format!(" by induction {}", quoted(stated.params[at].name())));
        text +=
            &format!("have lemma{} {}{}\nthen ", number + 1, printer.prop(&stated), by.unwrap_or_default());
    }
    let variable = last.and_then(|lemma| Some(lemma.claim.params[subject(lemma)?].name()));
    let variable = variable.filter(|name| complete && claim.params.iter().any(|param| param.name() == *name));
    let cited = theorem
        .uses()
        .iter()
        .filter(|used| used.claim().conclusion.sides().is_some() && used.name().owner().is_none());
    let cited: Vec<String> = cited
        .filter(|used| used.name().module() == theorem.name().module())
        .map(|used| quoted(used.name().name()))
        .collect();
    text + &match variable {
        Some(name) => format!("induction {}", quoted(name)),
        None if last.is_none() && lemmas.is_empty() && !cited.is_empty() => {
            format!("using {}", cited.join(", "))
        }
        None => "auto".into(),
    }
}
