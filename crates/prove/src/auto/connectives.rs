//! Hypotheses made with `not`, `&&` and `||` that say the same as several simpler ones.

use fopl_core::{Atom, Head, Term};
use fopl_kernel::{FactId, Proof, Rule, Step};

use super::Search;
use super::simplify::forward;
use super::state::{Pending, State, restated};
use super::trail::Trail;
use crate::context::{inside, recall};

/// The value that each operand of `test` must have for `test` to be `value`, if there is no choice.
pub fn forced_operands(test: &Term, value: bool) -> Option<bool> {
    match test.parts() {
        (Head::Fun(name), [_]) if name.is_prelude("not") => Some(!value),
        (Head::Fun(name), [_, _]) if name.is_prelude(if value { "&&" } else { "||" }) => Some(value),
        _ => None,
    }
}

impl Search<'_> {
    /// The facts about its operands that a fact about a connective amounts to.
    pub(super) fn operands_of(
        &mut self,
        state: &State,
        fact: &Pending,
        trail: &mut Trail,
    ) -> Option<Vec<Pending>> {
        let (test, value) = fact.atom.sides()?;
        let wanted = forced_operands(test, value.as_truth()?)?;
        let first = &test.args()[0];
        let proof = self.split_with(state, first, |search, case| {
            let operand = case.atom.sides()?.1;
            if operand.as_truth() == Some(wanted) {
                return Some(Proof::Use(recall(case.id)));
            }
            let (result, steps) = search.with_first_operand(test, case.id, operand)?;
            let equation = Atom::equal(Term::bool_type(), result, value.clone());
            Some(Proof::Absurd { equation, proof: Box::new(restated(fact.id, test, steps, Vec::new())) })
        })?;
        let mut parts = vec![self.derive(Atom::is(first.clone(), wanted), proof, trail)];
        if test.args().len() == 2 {
            let (second, steps) = self.with_first_operand(test, parts[0].id, &Term::truth(wanted))?;
            parts.push(self.derive(
                Atom::is(second, wanted),
                restated(fact.id, test, steps, Vec::new()),
                trail,
            ));
        }
        Some(parts)
    }

    /// What a connective comes to, given the hypothesis `id` that its first operand is `operand`.
    fn with_first_operand(&mut self, test: &Term, id: FactId, operand: &Term) -> Option<(Term, Vec<Step>)> {
        let mut steps = vec![inside(0, vec![forward(recall(id))])];
        let body = self.by(Rule::Unfold, &test.with_arg(0, operand.clone()), &mut steps)?;
        let result =
            self.by(if operand.is_bottom() { Rule::Strict } else { Rule::Select }, &body, &mut steps)?;
        Some((result, steps))
    }
}
