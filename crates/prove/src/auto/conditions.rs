//! Conditional lemmas. A goal is generalised further than tests allow, and the weakest small condition that makes
//! the result pass, and that holds of the goal, becomes its premise.

use fopl_core::{Atom, Head, Local, Prop, Term};

use super::bank::TESTS;
use super::conjecture::Abstraction;
use super::{Search, sides};

impl Search<'_> {
    /// Adds to a false claim a premise under which it is plausible, and which follows from `context`.
    pub(super) fn with_condition(&mut self, lemma: &Abstraction, context: &[Atom]) -> Option<Abstraction> {
        let Abstraction { claim, args } = lemma;
        let (left, right) = claim.conclusion.sides().filter(|_| claim.params.len() <= 5)?;
        let steps = 8_000 << self.effort.min(3);
        let mut conditions = self.with_bank(&claim.params, false, |search, bank, order| {
            let Search { cx, lab, .. } = search;
            let own: Vec<Term> = bank.variables.iter().map(Local::term).collect();
            let [a, b] =
                [left, right].map(|side| bank.values_of(lab, &side.subst(order, &own), &mut cx.budget));
            let failures: Vec<usize> =
                (0..TESTS).filter(|&test| a[test].zip(b[test]).is_some_and(|(a, b)| a != b)).collect();
            cx.budget.within(steps, |budget| bank.grow(lab, 2, budget));
            let (theirs, mut found) = (order.iter().map(Local::term).collect::<Vec<_>>(), Vec::new());
            for (term, truths) in bank.tests(lab) {
                for value in [true, false] {
                    let count = truths.iter().filter(|&&truth| truth == Some(value)).count();
                    if count >= 3 && failures.iter().all(|&test| truths[test] != Some(value)) {
                        found.push((count, Atom::is(term.subst(&bank.variables, &theirs), value)));
                    }
                }
            }
            found
        })?;
        conditions.sort_by_key(|(count, atom)| {
            (TESTS - count) as u32 + sides(atom).map(Term::size).sum::<u32>() / 2
        });
        conditions.into_iter().take(24).find_map(|(_, condition)| {
            let condition = match condition.sides().map(|(test, value)| (test.parts(), value.as_truth())) {
                Some(((Head::Equal, [ty, a, b]), Some(true))) => {
                    Atom::equal(ty.clone(), a.clone(), b.clone())
                }
                _ => condition,
            };
            let here = self.abstraction(context, &condition.subst(&claim.params, args), &[]);
            let guarded = Prop { premises: vec![condition], ..claim.clone() };
            (self.is_plausible(&guarded) && self.is_plausible(&here.claim))
                .then(|| Abstraction { claim: guarded, args: args.clone() })
        })
    }
}
