//! The calls into the prover.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fopl_base::Budget;
use fopl_check::Judgment;
use fopl_core::script::Script;
use fopl_core::{Local, Prop, Symbol};
use fopl_prove::{Inquiry, PaperRules, Task};

use super::{Run, Setting};
use crate::plan::reach::symbols;
use crate::{Decision, Options, Verdict};

/// Turns a panic into an `unknown`, so that one bug costs one verdict.
pub(super) fn shielded<T>(search: impl FnOnce() -> T) -> Result<T, Box<Decision>> {
    catch_unwind(AssertUnwindSafe(search)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Box::new(Decision::fault(format!("the prover crashed ({cause})")))
    })
}

impl Setting {
    /// A claim as a task for the prover.
    pub fn task<'t>(&'t self, name: &Symbol, claim: &'t Prop) -> Task<'t> {
        Task {
            name: name.clone(),
            claim,
            script: None,
            lemmas: &self.lemmas,
            lawful: &self.lawful,
            rules: None,
        }
    }

    pub(super) fn budget(&self, options: &Options) -> Budget {
        Options { limit: self.limit, ..options.clone() }.budget()
    }

    pub(super) fn search(&self, task: &Task<'_>, budget: &mut Budget) -> Decision {
        let program = self.kernel.program();
        let mut decision = Decision::of_search(program, fopl_prove::decide(&self.kernel, task, budget));
        for step in decision.open.iter_mut().filter(|step| step.may_need_totality && task.rules.is_none()) {
            let mut partial = symbols(task.claim.terms());
            partial.retain(|name| program.function(name).is_some() && self.kernel.totality(name).is_none());
            for name in partial {
                step.details +=
                    &format!("`{name}` is not known to be total, so no law or lemma applies to its result\n");
            }
        }
        decision
    }

    /// Adds what only the setting knows to the result of a search.
    pub(super) fn qualify(&self, mut decision: Decision) -> Decision {
        decision.open.iter_mut().take(1).for_each(|step| step.details.extend(self.lacks.iter().cloned()));
        match &self.unreadable {
            Some(name) if decision.verdict == Verdict::Refuted => Decision::unknown(format!(
                "it is false unless the assumption `{name}`, which has an error, saves it"
            )),
            _ => decision,
        }
    }
}

impl Run<'_> {
    pub(super) fn decide(
        &self,
        setting: &Setting,
        name: &Symbol,
        claim: &Prop,
        script: Option<&Script>,
        rules: Option<&PaperRules>,
    ) -> Decision {
        let task = Task { script, rules, ..setting.task(name, claim) };
        setting.qualify(self.recall_or_search(setting, &task, u64::MAX))
    }

    /// Decides a judgment whose free locals are `params`. A proposition lists its own.
    pub(super) fn judge(
        &self,
        setting: &Setting,
        name: &Symbol,
        params: &[Local],
        judgment: &Judgment,
        rules: Option<&PaperRules>,
    ) -> Decision {
        let judgment = match judgment.clone() {
            Judgment::Prop(claim) => return self.decide(setting, name, &claim, None, rules),
            Judgment::Underivable { premise, hint } => {
                return Decision::refuted(
                    [Some(premise), hint].into_iter().flatten().map(|it| it + "\n").collect(),
                );
            }
            Judgment::Typing { term, ty } => fopl_prove::Judgment::Typing { term, ty },
            Judgment::Subtyping { sub, sup } => fopl_prove::Judgment::Subtyping { sub, sup },
            Judgment::Pure { term, ty } => fopl_prove::Judgment::Pure { term, ty },
            Judgment::Total { term, ty } => fopl_prove::Judgment::Total { term, ty },
        };
        let Setting { kernel, lemmas, lawful, .. } = setting;
        let inquiry = Inquiry { name: name.clone(), params, judgment: &judgment, lemmas, lawful };
        let derived = fopl_prove::derive(kernel, &inquiry, &mut setting.budget(self.options));
        setting.qualify(Decision::of_derivation(kernel.program(), derived))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_unknown_that_blames_us() {
        let fault = shielded(|| panic!("index {} is out of range", 7)).unwrap_err();
        assert_eq!(fault.verdict, Verdict::Unknown);
        assert_eq!(fault.open[0].reason, "the prover crashed (index 7 is out of range)");
        assert!(fault.open[0].hint.unwrap().contains("a bug in fopl"));
    }
}
