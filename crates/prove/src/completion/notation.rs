//! Removes parentheses, ascriptions and the marks of messages from statements, with the proofs that this takes.

use fopl_core::{Atom, Head, Local, Prop, Term, grow_stack};
use fopl_kernel::{Lemma, Proof, Rule, Step};

use super::flat::SIZE_LIMIT;
use crate::context::{Context, Known, inside, rewriting};

/// The term without notation around its applications and their arguments, and the steps that lead there.
fn unwrapped(term: &Term) -> (Term, Vec<Step>) {
    let (mut term, mut steps) = (term.clone(), Vec::new());
    while let (Head::Written(_) | Head::Ascribe, [inner, ..]) = term.parts() {
        term = inner.clone();
        steps.push(Step::Rule(Rule::Unwrap));
    }
    if (term.head().is_constant() || *term.head() == Head::Apply) && term.size() as usize <= SIZE_LIMIT {
        // From the right, since a function that is unwrapped may take in its arguments.
        for child in (0..term.args().len()).rev() {
            let (argument, inner) = grow_stack(|| unwrapped(&term.args()[child]));
            if !inner.is_empty() {
                term = term.with_arg(child, argument);
                steps.push(inside(child, inner));
            }
        }
    }
    (term, steps)
}

/// An equation without notation, and the steps from each side of the one that was written.
pub fn plain_equation(atom: &Atom) -> Option<(Atom, [Vec<Step>; 2])> {
    let (left, right) = atom.sides()?;
    let [(left, first), (right, second)] = [left, right].map(unwrapped);
    Some((Atom::equal(atom.ty().clone(), left, right), [first, second]))
}

/// An unconditional equation without notation. If it had any, it comes with the lemma that restates it.
pub fn plain_fact(cx: &mut Context<'_>, known: &Known) -> Option<(Known, Option<Lemma>)> {
    let Prop { params, premises, .. } = &known.claim;
    if !premises.is_empty() || params.iter().any(|param| param.ty.is_kind()) {
        return None;
    }
    let written = known.claim.specialize(&[], &mut cx.fresh);
    let (conclusion, [left, right]) = plain_equation(&written.conclusion)?;
    if left.is_empty() && right.is_empty() {
        return Some((known.clone(), None));
    }
    let args: Vec<Term> = written.params.iter().map(Local::term).collect();
    let rewrap = Box::new(rewriting(Vec::new(), left, Proof::Evident));
    let mut steps = vec![
        Step::To { to: written.conclusion.sides()?.0.clone(), proof: rewrap },
        Step::Fact { instance: known.instance(&args, Vec::new()), reversed: false },
    ];
    steps.extend(right);
    let (id, claim) = (cx.fact_id(), Prop { conclusion, ..written });
    let lemma =
        Lemma { id, claim: claim.clone(), premises: id, proof: rewriting(steps, Vec::new(), Proof::Evident) };
    Some((Known::hypothesis(id, claim), Some(lemma)))
}
