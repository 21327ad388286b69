//! Looks in the cache before a search, and keeps the result after it.
//!
//! A key covers all that the search can see, and nothing of where it is written. So a result from the cache
//! is the one that the search would give.

use std::sync::{Arc, LazyLock, OnceLock};

use fopl_base::Budget;
use fopl_certificate::fragment::{self, Unchecked};
use fopl_certificate::{Digest, Key};
use fopl_core::script::{Script, Tactic};
use fopl_core::{Program, Site, Symbol};
use fopl_kernel::{Kernel, Theorem};
use fopl_prove::Task;
use rustc_hash::FxHashMap;

use super::search::shielded;
use super::{Run, Setting};
use crate::cache::Entry;
use crate::plan::reach::Mentions;
use crate::{Decision, Limit, Verdict};

/// Tells this very executable from other builds, which may succeed where it failed.
static BUILD: LazyLock<String> = LazyLock::new(|| {
    let file = std::env::current_exe().and_then(std::fs::metadata);
    format!("{:?}", file.and_then(|file| Ok((file.len(), file.modified()?))).ok())
});

/// The hash of each definition, worked out when it is first needed.
pub(super) struct DefinitionKeys(FxHashMap<Symbol, OnceLock<Key>>);

impl DefinitionKeys {
    pub fn new(program: &Program) -> Self {
        Self(program.iter().map(|(name, _)| (name.clone(), OnceLock::new())).collect())
    }

    fn get(&self, program: &Program, name: &Symbol) -> Option<Key> {
        let definition = program.get(name)?;
        Some(*self.0.get(name)?.get_or_init(|| {
            let mut digest = Digest::default();
            digest.symbol(name);
            digest.definition(definition);
            program
                .function(name)
                .iter()
                .flat_map(|it| &it.decreases)
                .for_each(|measure| digest.term(measure));
            digest.finish()
        }))
    }
}

impl Run<'_> {
    /// Starts a key with the setting of a search, and the budget.
    fn digest(&self, setting: &Setting, budget: &str) -> Digest {
        let mut digest = Digest::default();
        digest.text(&format!("{} {:?} {budget}", env!("CARGO_PKG_VERSION"), setting.limit));
        let add_assumptions = |digest: &mut Digest, theorem: &Theorem| {
            digest.text("assuming");
            theorem.assumes().iter().for_each(|assumption| digest.symbol(assumption.name()));
        };
        for name in setting.reach.symbols() {
            self.definition_keys.get(self.kernel.program(), name).into_iter().for_each(|key| digest.key(key));
            setting.kernel.totality(name).into_iter().for_each(|it| add_assumptions(&mut digest, it));
        }
        for theorem in setting.lemmas.iter().chain(&setting.conformances) {
            digest.text("lemma");
            digest.symbol(theorem.name());
            digest.prop(theorem.claim());
            add_assumptions(&mut digest, theorem);
        }
        digest
    }

    /// Decides a task, or recalls how it was decided.
    pub(super) fn recall_or_search(&self, setting: &Setting, task: &Task<'_>, steps: u64) -> Decision {
        let (cache, mut budget) = (&self.options.cache, setting.budget(self.options).share(steps));
        if !cache.is_on() || task.rules.is_some() {
            return setting.search(task, &mut budget);
        }
        let sites = Mentions::of(task.script).sites();
        let key = self.task_key(setting, task, steps);
        let recalled = match cache.get(&task.name, key) {
            Some(Entry::Proofs(text)) => replay_task(&setting.kernel, task, key, &text).map(Decision::proved),
            Some(Entry::Failure(decision)) => {
                Some(resite(&decision, |index| sites.get(index.0 as usize).copied()))
            }
            None => None,
        };
        if let Some(decision) = recalled {
            return Decision { is_recalled: true, ..decision };
        }
        let decision = setting.search(task, &mut budget);
        if let Some(theorem) = &decision.theorem {
            self.keep(&task.name, key, &budget, &setting.kernel, std::slice::from_ref(theorem));
        } else if self.is_repeatable(setting) || decision.verdict == Verdict::Refuted {
            let index =
                |site| Some(Site(sites.iter().position(|&it| it == site).unwrap_or(sites.len()) as u32));
            cache.put(&task.name, key, 0, || Entry::Failure(Arc::new(resite(&decision, index))));
        }
        decision
    }

    fn task_key(&self, setting: &Setting, task: &Task<'_>, steps: u64) -> Key {
        let mut digest = self.digest(setting, &steps.to_string());
        digest.prop(task.claim);
        task.script.into_iter().for_each(|script| add_script(&mut digest, script));
        let witnesses = task.lawful.iter().flat_map(|(class, ty)| [class, ty]);
        witnesses.clone().for_each(|term| digest.term(term));
        let reach = super::Reach::of(self.kernel.program(), super::symbols(witnesses));
        let keys =
            reach.symbols().iter().filter_map(|name| self.definition_keys.get(self.kernel.program(), name));
        keys.for_each(|key| digest.key(key));
        digest.finish()
    }

    /// Admits the totality of those of `functions` that can be proved total, or were.
    pub(super) fn recall_or_establish(&self, setting: &mut Setting, functions: &[Symbol], steps: u64) {
        let (cache, mut budget) = (&self.options.cache, setting.budget(self.options).share(steps));
        if !cache.is_on() {
            return fopl_prove::establish_group(&mut setting.kernel, functions, &setting.lemmas, &mut budget);
        }
        let key = |scope: &str| {
            let mut digest = self.digest(setting, &format!("totality {steps} {scope}"));
            functions.iter().for_each(|name| digest.symbol(name));
            digest.finish()
        };
        // That a function was not shown total holds only for this build.
        let keys = [key(""), key(&BUILD)];
        let name = functions[0].member("<totality>");
        let is_complete = |kernel: &Kernel| functions.iter().all(|name| kernel.totality(name).is_some());
        for (key, may_be_partial) in keys.into_iter().zip([false, true]) {
            if let Some(Entry::Proofs(text)) = cache.get(&name, key)
                && let Some(kernel) = fragment::read(key, &text).and_then(|it| replay(&setting.kernel, it))
                && (may_be_partial || is_complete(&kernel))
            {
                setting.kernel = kernel;
                return;
            }
        }
        let before = setting.kernel.clone();
        fopl_prove::establish_group(&mut setting.kernel, functions, &setting.lemmas, &mut budget);
        let proved: Vec<Theorem> =
            functions.iter().filter_map(|it| setting.kernel.totality(it).cloned()).collect();
        if is_complete(&setting.kernel) {
            self.keep(&name, keys[0], &budget, &before, &proved);
        } else if self.is_repeatable(setting) {
            self.keep(&name, keys[1], &budget, &before, &proved);
        }
    }

    fn keep(&self, name: &Symbol, key: Key, budget: &Budget, kernel: &Kernel, theorems: &[Theorem]) {
        let proofs = || Entry::Proofs(fragment::write(key, kernel, theorems).into());
        self.options.cache.put(name, key, budget.spent(), proofs);
    }

    /// Whether a search that has just failed would fail again: no clock and no interruption ended it.
    fn is_repeatable(&self, setting: &Setting) -> bool {
        matches!(setting.limit, Limit::Steps(_)) && !self.options.is_cancelled()
    }
}

/// A kernel that has also checked and admitted `proofs`.
fn replay(kernel: &Kernel, proofs: Vec<Unchecked>) -> Option<Kernel> {
    let mut kernel = kernel.clone();
    for Unchecked { name, claim, proof } in proofs {
        let theorem = shielded(|| kernel.prove(name, claim, proof)).ok()?.ok()?;
        kernel.admit(theorem).ok()?;
    }
    Some(kernel)
}

/// The last proof of a fragment is checked against the task's own claim, whatever the fragment says it proves.
fn replay_task(kernel: &Kernel, task: &Task<'_>, key: Key, text: &str) -> Option<Theorem> {
    let mut proofs = fragment::read(key, text)?;
    let last = proofs.pop()?;
    let kernel = replay(kernel, proofs)?;
    shielded(|| kernel.prove(task.name.clone(), task.claim.clone(), last.proof)).ok()?.ok()
}

/// A kept failure names each step by its number in the proof, since the proof may move.
fn resite(decision: &Decision, change: impl Fn(Site) -> Option<Site>) -> Decision {
    let mut decision = decision.clone();
    decision.open.iter_mut().for_each(|step| step.site = change(step.site).unwrap_or_default());
    decision
}

fn add_script(digest: &mut Digest, script: &Script) {
    let mentions = Mentions::of([script]);
    mentions.terms.iter().for_each(|term| digest.term(term));
    for step in mentions.steps {
        let shape = match &step.tactic {
            Tactic::Auto => "auto".to_owned(),
            Tactic::Hole => "?".to_owned(),
            Tactic::Using(references) => format!("using {references:?}"),
            Tactic::Induction { arms, .. } | Tactic::Cases { arms, .. } => {
                let patterns: Vec<_> = arms.iter().map(|arm| &arm.pattern).collect();
                format!("{} {patterns:?}", matches!(step.tactic, Tactic::Cases { .. }))
            }
            Tactic::Calc { steps, .. } => format!("calc {}", steps.len()),
            Tactic::Have { name, claim, .. } => {
                digest.prop(claim);
                format!("have {name}")
            }
        };
        digest.text(&shape);
    }
}
