//! Restates facts as plain equations, with the lemmas that this takes.
//!
//! Parentheses, ascriptions and the marks of messages go. A premise becomes a guard, after Claessen and Smallbone
//! (2018): `p ⇒ a ≡ b` is restated as `(a, p, b, otherwise) ≡ b`.

use fopl_core::{Atom, Head, Local, Prop, Term, grow_stack};
use fopl_kernel::{Branch, Lemma, Proof, Rule, Step};

use super::signature::{TERM_LIMIT, first_order_children};
use crate::context::{Context, Known, inside, recall, rewriting};

/// The term without notation around its applications and their arguments, and the steps that lead there.
fn unwrapped(term: &Term) -> (Term, Vec<Step>) {
    let (mut term, mut steps) = (term.clone(), Vec::new());
    while let (Head::Written(_) | Head::Ascribe, [inner, ..]) = term.parts() {
        term = inner.clone();
        steps.push(Step::Rule(Rule::Unwrap));
    }
    if term.size() <= 2 * TERM_LIMIT {
        // From the right, since a function that is unwrapped may take in its arguments.
        for child in (0..first_order_children(&term).len()).rev() {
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

/// The facts that can be restated, and the lemmas that their new forms rest on.
pub fn as_equations(cx: &mut Context<'_>, known: &[Known]) -> (Vec<Known>, Vec<Lemma>) {
    let mut restater = Restater { cx, facts: Vec::new(), lemmas: Vec::new(), guarded: Vec::new() };
    known.iter().for_each(|fact| _ = restater.restate(fact));
    (restater.facts, restater.lemmas)
}

struct Restater<'c, 'k> {
    cx: &'c mut Context<'k>,
    facts: Vec<Known>,
    lemmas: Vec<Lemma>,
    /// Each type and value of a guard for which there is a fact that chooses the arm.
    guarded: Vec<(Term, bool)>,
}

/// `(met, test, unmet, otherwise)`, with the arms exchanged if the test is to be false.
fn guarded(ty: &Term, test: &Term, value: bool, met: Term, unmet: Term) -> Term {
    let (first, second) = if value { (met, unmet) } else { (unmet, met) };
    Term::new(Head::Cond, vec![ty.clone(), first, test.clone(), second, Term::truth(true)])
}

/// Chooses an arm of [`guarded`] once its test is `true` or `false`.
fn choose_arm(value: bool) -> Vec<Step> {
    vec![Step::Rule(Rule::Guard); if value { 1 } else { 2 }]
}

impl Restater<'_, '_> {
    fn add(&mut self, params: Vec<Local>, conclusion: Atom, proof: Proof) {
        let (id, claim) = (self.cx.fact_id(), Prop { params, premises: Vec::new(), conclusion });
        self.facts.push(Known::hypothesis(id, claim.clone()));
        self.lemmas.push(Lemma { id, claim, premises: id, proof });
    }

    fn restate(&mut self, known: &Known) -> Option<()> {
        known.claim.params.iter().all(|param| !param.ty.is_kind()).then_some(())?;
        let Prop { params, premises, conclusion: written } = known.claim.specialize(&[], &mut self.cx.fresh);
        let (conclusion, [first, second]) = plain_equation(&written)?;
        if premises.is_empty() && first.is_empty() && second.is_empty() {
            self.facts.push(known.clone());
            return Some(());
        }
        let (mut tests, mut proofs) = (Vec::new(), Vec::new());
        for premise in &premises {
            let ((plain, [left, right]), id) = (plain_equation(premise)?, self.cx.fact_id());
            let (test, value) = plain.sides().filter(|(test, _)| self.cx.scope.is_total_itself(test))?;
            tests.push((id, test.clone(), value.as_truth()?));
            proofs.push(rewriting(left, right, Proof::Use(recall(id))));
        }
        let args: Vec<Term> = params.iter().map(Local::term).collect();
        let rewrap = Box::new(rewriting(Vec::new(), first, Proof::Evident));
        let mut steps = vec![
            Step::To { to: written.sides()?.0.clone(), proof: rewrap },
            Step::Fact { instance: known.instance(&args, proofs), reversed: false },
        ];
        steps.extend(second);
        let (ty, (left, right)) = (conclusion.ty(), conclusion.sides()?);
        let (mut left, mut proof) = (left.clone(), rewriting(steps, Vec::new(), Proof::Evident));
        for (id, test, value) in tests.into_iter().rev() {
            self.add_choice(ty, value);
            left = guarded(ty, &test, value, left, right.clone());
            let mut rest = Some(proof);
            let branches = [true, false].map(|case| {
                let decide = inside(2, vec![Step::Fact { instance: recall(id), reversed: false }]);
                let then = rest.take_if(|_| case == value).unwrap_or(Proof::Evident);
                Branch {
                    fields: Vec::new(),
                    proof: rewriting([vec![decide], choose_arm(case)].concat(), Vec::new(), then),
                }
            });
            proof = Proof::Cases { subject: test, id, branches: branches.into() };
        }
        self.add(params, Atom::equal(ty.clone(), left, right.clone()), proof);
        Some(())
    }

    /// Adds `(a, true, b, otherwise) ≡ a`, or the like for `false`.
    fn add_choice(&mut self, ty: &Term, value: bool) {
        if !self.guarded.contains(&(ty.clone(), value)) {
            self.guarded.push((ty.clone(), value));
            let [a, b] = ["a", "b"].map(|name| self.cx.fresh.total(name, ty.clone()));
            let choice = Atom::equal(
                ty.clone(),
                guarded(ty, &Term::truth(value), value, a.term(), b.term()),
                a.term(),
            );
            self.add(vec![a, b], choice, rewriting(choose_arm(value), Vec::new(), Proof::Evident));
        }
    }
}
