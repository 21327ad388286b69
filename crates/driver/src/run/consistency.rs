//! Looks for a contradiction among assumptions, which would make every later theorem hold.

use fopl_base::Diagnostic;
use fopl_core::{Atom, Prop, Term};
use fopl_kernel::Theorem;
use fopl_refute::Lab;

use super::{Round, Run, Setting};
use crate::Verdict;
use crate::decision::assumption_names;
use crate::plan::JobId;

/// Most assumptions are consistent, and then all of this is spent.
const STEPS: u64 = 30_000;

const HINT: &str = "everything follows from a contradiction, so the verdicts that assume it mean nothing";

impl Run<'_> {
    /// A warning, if an assumption is false or contradicts earlier ones.
    pub(super) fn doubt_assumption(&self, id: JobId, assumption: &Theorem) -> Option<Diagnostic> {
        let job = self.plan.job(id);
        let mut support = self.support(id, Round::First);
        support.lemmas.push(assumption.clone());
        let setting = self.furnish(job, support);
        let others = match self.contradiction(&setting, assumption) {
            // An earlier assumption has the warning.
            Some(theorem) if !theorem.assumes().contains(assumption) && !has_premise(&theorem) => {
                return None;
            }
            Some(theorem) => assumption_names(theorem.assumes().iter().filter(|other| *other != assumption)),
            None if self.is_false(setting, assumption) => Vec::new(),
            None => return None,
        };
        let message = match others.as_slice() {
            [] => format!("the assumption `{}` is false", job.name),
            _ => format!("the assumption `{}` contradicts `{}`", job.name, others.join("` and `")),
        };
        Some(Diagnostic::warning("contradiction", job.span.clone(), message).with_hint(HINT))
    }

    /// A proof that `true ≡ false`, from an instance of the assumption where one is sure to exist.
    fn contradiction(&self, setting: &Setting, assumption: &Theorem) -> Option<Theorem> {
        let claim = assumption.claim();
        let mut lab = Lab::new(setting.kernel.program());
        let has_instance = claim.premises.is_empty()
            && claim.params.iter().all(|param| !param.ty.is_kind() && lab.sample(&param.ty, 0, 0).is_some());
        let mut absurd = Prop::from(Atom::is(Term::truth(true), false));
        if has_instance {
            (absurd.params, absurd.premises) = (claim.params.clone(), vec![claim.conclusion.clone()]);
        }
        let task = setting.task(assumption.name(), &absurd);
        self.recall_or_search(setting, &task, STEPS).theorem
    }

    /// Whether an assumption that leaves nothing to choose has a counterexample.
    fn is_false(&self, mut setting: Setting, assumption: &Theorem) -> bool {
        let program = self.kernel.program();
        let reach = super::Reach::of(program, super::symbols(assumption.claim().terms()));
        if reach
            .symbols()
            .iter()
            .any(|symbol| program.unknown(symbol).is_some() || program.spec(symbol).is_some())
        {
            return false;
        }
        setting.lemmas.clear();
        let task = setting.task(assumption.name(), assumption.claim());
        self.recall_or_search(&setting, &task, STEPS).verdict == Verdict::Refuted
    }
}

fn has_premise(theorem: &Theorem) -> bool {
    !theorem.claim().premises.is_empty()
}
