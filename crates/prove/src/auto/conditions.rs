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
        let steps = 4_000 << self.effort.min(3);
        let (failures, mut conditions) = self.with_bank(&claim.params, false, |search, bank, order| {
            let Search { cx, lab, .. } = search;
            let own: Vec<Term> = bank.variables.iter().map(Local::term).collect();
            let [a, b] =
                [left, right].map(|side| bank.values_of(lab, &side.subst(order, &own), &mut cx.budget));
            let failures = tests_where(|test| a[test].zip(b[test]).is_some_and(|(a, b)| a != b));
            cx.budget.within(steps, |budget| bank.grow(lab, 2, budget));
            let (theirs, mut found) = (order.iter().map(Local::term).collect::<Vec<_>>(), Vec::new());
            for (term, truths) in bank.tests(lab) {
                for value in [true, false] {
                    let holds = tests_where(|test| truths[test] == Some(value));
                    if (holds & !failures).count_ones() >= 3 && failures & !holds != 0 {
                        found.push((holds, Atom::is(term.subst(&bank.variables, &theirs), value)));
                    }
                }
            }
            (failures, found)
        })?;
        conditions
            .sort_by_key(|(holds, atom)| holds.count_zeros() + 2 * sides(atom).map(Term::size).sum::<u32>());
        let singles = conditions.iter().map(|condition| vec![condition]);
        let simplest = &conditions[..conditions.len().min(PAIRED)];
        let pairs =
            simplest.iter().enumerate().flat_map(|(at, a)| simplest[..at].iter().map(move |b| vec![b, a]));
        let suffices = |chosen: &Vec<&(u32, Atom)>| {
            let holds = chosen.iter().fold(u32::MAX, |all, (holds, _)| all & holds);
            holds & failures == 0
                && holds.count_ones() >= 2
                && (chosen.len() == 1 || chosen.iter().all(|(holds, _)| holds & failures != 0))
        };
        singles.filter(suffices).take(12).chain(pairs.filter(suffices).take(40)).find_map(|chosen| {
            let premises: Vec<Atom> =
                chosen.into_iter().map(|(_, condition)| as_equation(condition)).collect();
            let holds_here = |condition: &Atom| {
                let here = self.abstraction(context, &condition.subst(&claim.params, args), &[]);
                self.is_plausible(&here.claim)
            };
            let guarded = premises.iter().all(holds_here).then(|| Prop { premises, ..claim.clone() })?;
            (self.is_plausible(&guarded) && self.prove_quickly(&guarded).is_none())
                .then(|| Abstraction { claim: guarded, args: args.clone() })
        })
    }
}

/// How many of the simplest conditions are also tried in pairs.
const PAIRED: usize = 60;

/// A set of tests, as bits.
fn tests_where(test: impl Fn(usize) -> bool) -> u32 {
    (0..TESTS).filter(|&at| test(at)).fold(0, |set, at| set | 1 << at)
}

fn as_equation(condition: &Atom) -> Atom {
    match condition.sides().map(|(test, value)| (test.parts(), value.as_truth())) {
        Some(((Head::Equal, [ty, a, b]), Some(true))) => Atom::equal(ty.clone(), a.clone(), b.clone()),
        _ => condition.clone(),
    }
}
