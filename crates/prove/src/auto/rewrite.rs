//! Rewriting with lemmas, conditional ones too.

use fopl_core::{Atom, Term};
use fopl_kernel::{Instance, Proof, Step};

use super::Search;
use super::book::Rewrite;
use super::inequalities::is_comparison;
use super::matching::Match;
use super::order::is_greater;
use super::state::State;
use crate::arithmetic;
use crate::context::{Known, rewriting};

/// How deep the premises of lemmas may need further conditional lemmas.
pub const BACKCHAINING: u32 = 2;

impl Search<'_> {
    pub(super) fn rewrite_by_lemma(
        &mut self,
        state: &State,
        term: &Term,
        steps: &mut Vec<Step>,
    ) -> Option<Term> {
        let rules = self.book.rewrites.get(term.head())?;
        self.cx.budget.spend(rules.len() as u64 / 4);
        let fits = |rule: &&std::rc::Rc<Rewrite>| {
            !rule.disabled.get() && Match::of(&rule.known.claim.params, &rule.from, term).is_some()
        };
        let mut candidates: Vec<_> = rules.iter().rev().filter(fits).cloned().collect();
        // Contradictory hypotheses can meet a rule's premises, and must not hide the contradiction.
        candidates.sort_by_key(|rule| !rule.known.claim.premises.is_empty());
        let (result, step) = candidates.iter().find_map(|rule| self.try_rule(state, rule, term))?;
        steps.push(step);
        Some(result)
    }

    fn try_rule(&mut self, state: &State, rule: &Rewrite, term: &Term) -> Option<(Term, Step)> {
        let params = &rule.known.claim.params;
        for matched in self.match_premises(state, &rule.known, Match::of(params, &rule.from, term)?) {
            let Some(args) = matched.complete(&mut self.cx.scope) else { continue };
            let result = rule.to.subst(params, &args);
            if rule.ordered && !is_greater(&self.signature, &[], term, &result)
                || !self.may_replace(term, &result)
            {
                continue;
            }
            let Some(instance) = self.instantiate(state, &rule.known, &args) else { continue };
            self.memo.fuel = self.memo.fuel.saturating_sub(1 + result.size().min(1 << 20) / 256);
            if self.memo.fuel == 0 {
                rule.disabled.set(true);
                self.findings.looping = rule.known.name.clone().or(self.findings.looping.take());
                return None;
            }
            return Some((result, Step::Fact { instance, reversed: rule.reversed }));
        }
        None
    }

    /// Whether `new` fits wherever `old` does.
    pub(super) fn may_replace(&mut self, old: &Term, new: &Term) -> bool {
        !self.signature.subtyping
            || self
                .type_of(old)
                .zip(self.type_of(new))
                .is_some_and(|(old, new)| self.cx.scope.is_subtype(&new, &old))
    }

    /// The ways to give the remaining parameters values by matching premises against hypotheses.
    pub(super) fn match_premises<'p>(
        &self,
        state: &State,
        known: &Known,
        start: Match<'p>,
    ) -> Vec<Match<'p>> {
        known.claim.premises.iter().filter_map(Atom::sides).fold(vec![start], |found, (left, right)| {
            let extend = |matched: Match<'p>| match matched.covers(left) && matched.covers(right) {
                true => vec![matched],
                false => state
                    .facts
                    .iter()
                    .filter_map(|f| matched.clone().with(left, &f.left)?.with(right, &f.right))
                    .collect(),
            };
            found.into_iter().flat_map(extend).take(8).collect()
        })
    }

    /// Whether the kernel will take `args` for the parameters of `known`.
    pub(super) fn accepts(&mut self, known: &Known, args: &[Term]) -> bool {
        let params = &known.claim.params;
        self.cx.budget.spend(1 + args.len() as u64);
        params.iter().zip(args).all(|(param, arg)| {
            let ty = param.ty.subst(params, args);
            let typed = self.cx.scope.check(arg, &ty).is_ok();
            let total = typed && self.cx.scope.is_total(arg, &ty);
            if typed
                && !total
                && !ty.is_kind()
                && known.name.is_some()
                && !self.findings.not_total.contains(arg)
            {
                self.findings.not_total.push(arg.clone());
            }
            total
        })
    }

    /// An instance of a lemma, if simplification proves its premises.
    pub(super) fn instantiate(&mut self, state: &State, known: &Known, args: &[Term]) -> Option<Instance> {
        let claim = &known.claim;
        if !claim.premises.is_empty() && self.memo.backchaining >= BACKCHAINING || !self.accepts(known, args)
        {
            return None;
        }
        self.memo.backchaining += 1;
        let premises =
            claim.premises.iter().map(|premise| self.discharge(state, &premise.subst(&claim.params, args)));
        let premises: Option<Vec<Proof>> = premises.collect();
        self.memo.backchaining -= 1;
        Some(known.instance(args, premises?))
    }

    /// Proves an atom by simplification and arithmetic alone.
    pub(super) fn discharge(&mut self, state: &State, atom: &Atom) -> Option<Proof> {
        let (ty, left, right) = match atom {
            Atom::Total { ty, term } => return self.cx.scope.is_total(term, ty).then_some(Proof::Evident),
            Atom::Equal { ty, left, right } => (ty, left, right),
        };
        let (mut first, mut second) = (Vec::new(), Vec::new());
        let (left, right) =
            (self.normalize(state, left, &mut first), self.normalize(state, right, &mut second));
        let then = match left == right {
            true => Proof::Evident,
            false
                if is_comparison(&left)
                    && right.as_truth().is_some()
                    && self.memo.backchaining == 1
                    && !self.book.bounds.is_empty() =>
            {
                self.within(600, |search| search.prove_numeric(state, &Atom::equal(ty.clone(), left, right)))?
            }
            false => {
                let goal = Atom::equal(ty.as_num()?.ty(), left, right);
                self.cx.within(300, |cx| arithmetic::prove(cx, &state.numeric, Some(&goal)))?
            }
        };
        Some(rewriting(first, second, then))
    }
}
