//! The lemmas in force, as rewrite rules and as sources of inequalities.

use std::cell::Cell;
use std::rc::Rc;

use fopl_core::{Atom, Head, Program, Prop, Term, reduce};
use fopl_kernel::{FactId, Lemma, Proof};
use rustc_hash::FxHashMap;

use super::connectives::forced_operands;
use super::order::is_greater;
use super::solve::Limits;
use super::state::{Pending, State, restated};
use super::{Search, inequalities, is_type, is_variable};
use crate::context::{Known, recall, rewriting};

pub struct Rewrite {
    pub known: Rc<Known>,
    pub from: Term,
    pub to: Term,
    pub reversed: bool,
    /// The equation has no direction, so it applies only to instances that it makes smaller.
    pub ordered: bool,
    /// Set once it has been caught rewriting without end.
    pub disabled: Cell<bool>,
}

#[derive(Default)]
pub struct Book {
    pub rewrites: FxHashMap<Head, Vec<Rc<Rewrite>>>,
    /// Every lemma, with its conclusion simplified.
    pub lemmas: Vec<Rc<Known>>,
    /// The lemmas about numbers that rewriting cannot use up.
    pub bounds: Vec<Rc<Known>>,
    /// Whether some equation has no direction, or has a variable that its left side lacks.
    pub needs_saturation: bool,
}

/// The term with each message to a class as a call. The arms of a normal term may still hold such messages.
fn resolved(program: &Program, term: &Term) -> Term {
    term.map_upwards(&mut |part| reduce::resolve(program, &part).unwrap_or(part))
}

impl Search<'_> {
    /// Adds a lemma that has parameters or premises.
    pub(super) fn learn(&mut self, known: Known) {
        let Some(known) = self.simplified(known) else { return };
        if let Some(parts) = self.taken_apart(&known) {
            return parts.into_iter().for_each(|part| self.learn(part));
        }
        let known = Rc::new(known);
        self.book.lemmas.push(known.clone());
        let Prop { params, conclusion, .. } = &known.claim;
        let Some((left, right)) = conclusion.sides() else { return };
        let constant = |term: &Term| term.as_truth().is_some() || term.as_number().is_some();
        let falls =
            |a: &Term, b: &Term| !constant(a) && (constant(b) || is_greater(&self.signature, params, a, b));
        let [a, b] = [left, right].map(|side| resolved(self.cx.program(), &side.plain()));
        let directions = match (falls(&a, &b), falls(&b, &a)) {
            _ if self.would_hide_axioms(right, left) => vec![(left, right, false)],
            _ if self.would_hide_axioms(left, right) => vec![(right, left, true)],
            (true, _) => vec![(left, right, false)],
            (_, true) => vec![(right, left, true)],
            _ => vec![(left, right, false), (right, left, true)],
        };
        let ordered = directions.len() > 1;
        let mut usable = false;
        for (from, to, reversed) in directions {
            let flexible = is_variable(from) && from.as_local().is_some_and(|local| params.contains(local));
            if !flexible && !inequalities::is_ring_operation(from) {
                let (from, to, disabled) = (from.clone(), to.clone(), Cell::new(false));
                let rule = Rewrite { known: known.clone(), from, to, reversed, ordered, disabled };
                self.book.rewrites.entry(rule.from.head().clone()).or_default().push(Rc::new(rule));
                usable = true;
            }
        }
        let numeric = conclusion.ty().as_num().is_some();
        if inequalities::is_comparison(left) && constant(right) || numeric && (ordered || !usable) {
            self.book.bounds.push(known.clone());
        }
        self.book.needs_saturation |= ordered || !usable && !numeric;
    }

    /// Whether rewriting `call` to `other` would remove every use of an operation that has rules of its own, as
    /// `m.get[k]` to `lookup k m.toList` would.
    fn would_hide_axioms(&self, call: &Term, other: &Term) -> bool {
        self.signature.is_known_by_axioms(call.head())
            && self.book.rewrites.contains_key(call.head())
            && call.args().iter().all(|arg| is_type(arg) || is_variable(arg) && other.contains(arg))
            && matches!(other.head(), Head::Fun(name) if !self.signature.seals(name))
            && !other.any(&mut |part| part.head() == call.head())
    }

    /// Proves `conclusion` under the parameters and premises of `known`, given a way to do so from its instance.
    fn corollary(
        &mut self,
        known: &Known,
        build: impl FnOnce(&mut Self, &Prop, Pending) -> Option<(Atom, Proof)>,
    ) -> Option<Known> {
        let mut claim = known.claim.specialize(&[], &mut self.cx.fresh);
        let premises = self.cx.fact_ids(claim.premises.len());
        let args: Vec<Term> = claim.params.iter().map(|param| param.term()).collect();
        let mut given = Vec::new();
        for (position, premise) in claim.premises.iter_mut().enumerate() {
            // Normal premises are the ones that match hypotheses.
            let mut steps = Vec::new();
            *premise = premise.map(|term| {
                let (normal, taken) = self.simplify(&State::default(), term);
                steps.push(taken);
                normal
            });
            let mut sides = steps.into_iter().skip(1);
            let stated = Proof::Use(recall(FactId(premises.0 + position as u32)));
            given.push(rewriting(sides.next().unwrap_or_default(), sides.next().unwrap_or_default(), stated));
        }
        let instance = self.cx.lemma(claim.conclusion.clone(), Proof::Use(known.instance(&args, given)));
        let (conclusion, then) = build(self, &claim, Pending::new(instance.id, claim.conclusion.clone()))?;
        let (id, claim) = (self.cx.fact_id(), Prop { conclusion, ..claim });
        let proof = Proof::Have { lemmas: vec![instance], then: Box::new(then) };
        self.pool.push(Lemma { id, claim: claim.clone(), premises, proof });
        Some(Known { name: known.name.clone(), ..Known::hypothesis(id, claim) })
    }

    /// The lemma in normal form, unless that makes it trivial.
    fn simplified(&mut self, known: Known) -> Option<Known> {
        let state = State::default();
        let Some((left, right)) = known.claim.conclusion.sides() else { return Some(known) };
        if known.claim.atoms().flat_map(super::sides).all(|side| self.simplify(&state, side).1.is_empty()) {
            return (left != right).then_some(known);
        }
        self.corollary(&known, |search, claim, instance| {
            let (left, right) = claim.conclusion.sides()?;
            let ((new_left, first), (new_right, second)) =
                (search.simplify(&state, left), search.simplify(&state, right));
            let proof = restated(instance.id, left, first, second);
            (new_left != new_right)
                .then(|| (Atom::equal(claim.conclusion.ty().clone(), new_left, new_right), proof))
        })
    }

    /// Reads `not a`, `a && b` and `a == b` as the equations that they amount to.
    fn taken_apart(&mut self, known: &Known) -> Option<Vec<Known>> {
        let parts = |conclusion: &Atom| {
            let (test, value) =
                conclusion.sides().and_then(|(left, right)| Some((left, right.as_truth()?)))?;
            match test.parts() {
                (Head::Equal, [ty, a, b]) if value => {
                    Some(vec![Atom::equal(ty.clone(), a.clone(), b.clone())])
                }
                (_, operands) => forced_operands(test, value)
                    .map(|wanted| operands.iter().map(|operand| Atom::is(operand.clone(), wanted)).collect()),
            }
        };
        let count = parts(&known.claim.conclusion)?.len();
        let part = |index: usize| {
            self.corollary(known, |search, claim, instance| {
                let goal = parts(&claim.conclusion)?.swap_remove(index);
                search
                    .solve(State::default(), vec![instance], &goal, Limits::SHALLOW)
                    .map(|proof| (goal, proof))
            })
        };
        (0..count).map(part).collect()
    }
}
