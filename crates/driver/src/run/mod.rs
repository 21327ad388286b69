//! Carries out a plan.
//!
//! Each job is done at most once for each [`Round`], by whichever thread first needs it. What a job sees is
//! fixed by the plan, so the order in which threads come makes no difference.

mod class;
mod consistency;
mod recall;
mod report;
mod schedule;
mod search;
mod totality;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use fopl_check::Judgment;
use fopl_core::{Local, Name, Program, Symbol, Term, grow_stack};
use fopl_kernel::{Kernel, Rejection, Theorem};
use fopl_prove::PaperRules;

use crate::plan::reach::{Reach, symbols};
use crate::plan::{Job, JobId, Needs, Plan, Work};
use crate::{Decision, Kind, Limit, Options, Verdict};

/// All that a goal may use.
#[derive(Clone)]
pub struct Setting {
    /// It has admitted the lemmas, and what is known of totality and of classes.
    pub kernel: Kernel,
    /// The theorems and assumptions that concern the goal, oldest first.
    pub lemmas: Vec<Theorem>,
    /// Classes, each with a type that it obeys.
    pub lawful: Vec<(Term, Term)>,
    /// The theorems that classes obey their types.
    conformances: Vec<Theorem>,
    /// The definitions that the goal and the lemmas reach.
    reach: Reach,
    /// An assumption in scope that has an error, so that no counterexample can be shown to respect it.
    unreadable: Option<Symbol>,
    /// See [`Support::lacks`].
    lacks: Vec<String>,
    limit: Limit,
}

/// A class may be used before its definition, and proved from theorems that come in between.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    /// Sees only what has had its turn.
    First,
    /// Tries again what is still unknown, if later classes give it more to go on.
    Last,
}

/// What came of a job.
#[derive(Default)]
pub(crate) struct Attempt {
    /// The verdict on the whole. A class has the details in `duties`.
    pub decision: Decision,
    /// Each duty of a class that is not met.
    duties: Vec<class::Unmet>,
    /// What later goals may use.
    lemmas: Vec<Theorem>,
    conformances: Vec<Theorem>,
    /// How many lemmas and conformances it had to go on.
    support: usize,
    /// An error of the checker stood in the way.
    is_blocked: bool,
    time: Duration,
}

impl From<Decision> for Attempt {
    fn from(decision: Decision) -> Self {
        Self { decision, ..Self::default() }
    }
}

/// What the jobs that one needs have given.
#[derive(Default)]
struct Support {
    lemmas: Vec<Theorem>,
    conformances: Vec<Theorem>,
    witnesses: Vec<Theorem>,
    unreadable: Option<Symbol>,
    /// A line for each theorem or class that would have helped, had it been proved.
    lacks: Vec<String>,
}

pub(crate) struct Run<'p> {
    plan: &'p Plan,
    options: &'p Options,
    /// Has admitted nothing. It lacks any definition that it refused, and all that rests on one.
    kernel: Kernel,
    refusal: Option<Rejection>,
    attempts: Vec<[OnceLock<Arc<Attempt>>; 2]>,
    totality: totality::Memo,
    definition_keys: recall::DefinitionKeys,
}

impl<'p> Run<'p> {
    pub fn new(plan: &'p Plan, options: &'p Options) -> Self {
        let (kernel, refusal) = check_definitions(&plan.program);
        let attempts = plan.jobs.iter().map(|_| Default::default()).collect();
        let (totality, definition_keys) =
            (totality::Memo::new(kernel.program()), recall::DefinitionKeys::new(kernel.program()));
        Self { plan, options, kernel, refusal, attempts, totality, definition_keys }
    }

    fn needs(&self, id: JobId) -> &'p Needs {
        self.plan.job(id).needs.as_ref().expect("the planner gives needs to each job that is needed")
    }

    /// Which attempt at `other` a job sees. No chain of these comes back to where it began.
    fn sees(&self, job: &Job, round: Round, other: &Job) -> Option<Round> {
        let is_earlier = other.rank < job.rank;
        match (round, job.kind(), other.kind()) {
            _ if other.file != job.file => Some(Round::Last),
            (_, _, Kind::Assumption) => Some(Round::First),
            (Round::First, ..) => is_earlier.then_some(Round::First),
            (Round::Last, Kind::Class, _) => Some(if is_earlier { Round::First } else { Round::Last }),
            (Round::Last, ..) => Some(Round::Last),
        }
    }

    fn support(&self, id: JobId, round: Round) -> Support {
        let (job, needs) = (self.plan.job(id), self.needs(id));
        let attempt = |other: JobId| Some(self.attempt(other, self.sees(job, round, self.plan.job(other))?));
        let is_in_scope = |theorem: &&Theorem| !theorem.assumes().iter().any(|it| self.is_later(it, job));
        let mut support = Support::default();
        for (other, attempt) in needs.jobs.iter().filter_map(|&it| Some((self.plan.job(it), attempt(it)?))) {
            for lemma in attempt.lemmas.iter().filter(is_in_scope) {
                support.lemmas.push(lemma.clone());
            }
            support.conformances.extend(attempt.conformances.iter().filter(is_in_scope).cloned());
            if other.kind() == Kind::Assumption && attempt.lemmas.is_empty() {
                support.unreadable = Some(other.name.clone());
            }
            support.lacks.extend(report::lack(job, other, attempt.decision.verdict));
        }
        let brought = support.lemmas.iter().chain(&support.conformances).flat_map(Theorem::assumes);
        for assumption in brought.cloned().collect::<Vec<_>>().into_iter().rev() {
            if !support.lemmas.contains(&assumption) {
                support.lemmas.insert(0, assumption);
            }
        }
        let witnesses = needs.witnesses.iter().filter_map(|&class| attempt(class));
        support.witnesses = witnesses.flat_map(|attempt| attempt.conformances.clone()).collect();
        support
    }

    /// Whether an assumption stands after a job in its file.
    fn is_later(&self, assumption: &Theorem, job: &Job) -> bool {
        self.plan.jobs.iter().any(|other| {
            other.kind() == Kind::Assumption
                && other.file == job.file
                && other.span.start > job.span.start
                && other.name == *assumption.name()
        })
    }

    fn attempt(&self, id: JobId, round: Round) -> Arc<Attempt> {
        self.attempts[id.0][round as usize].get_or_init(|| grow_stack(|| self.work(id, round))).clone()
    }

    fn work(&self, id: JobId, round: Round) -> Arc<Attempt> {
        let job = self.plan.job(id);
        // Nothing rests on an assert, so it can wait for all that there is.
        let first =
            (round == Round::Last && job.kind() != Kind::Assert).then(|| self.attempt(id, Round::First));
        let is_final = |first: &&Arc<Attempt>| {
            first.decision.verdict != Verdict::Unknown || first.is_blocked || job.kind() == Kind::Assumption
        };
        if let Some(first) = first.as_ref().filter(is_final) {
            return first.clone();
        }
        if let Some(obstacle) = self.obstacle(id) {
            return Arc::new(obstacle);
        }
        if let (Work::Totality(_), Round::First) = (&job.work, round) {
            return Arc::new(self.glance_at_totality(&job.name));
        }
        if let Work::Assumption(claim) = &job.work {
            return Arc::new(match self.kernel.assume(job.name.clone(), claim.clone()) {
                Ok(assumption) => Attempt { lemmas: vec![assumption], ..Attempt::default() },
                Err(rejection) => Decision::refused("the assumption", &rejection).into(),
            });
        }
        let support = self.support(id, round);
        let size = support.lemmas.len() + support.conformances.len() + support.witnesses.len();
        if let Some(first) =
            first.as_ref().filter(|first| first.support >= size && job.kind() != Kind::Totality)
        {
            return first.clone();
        }
        let start = Instant::now();
        let attempt = search::shielded(|| self.perform(job, self.furnish(job, support)));
        let time = start.elapsed() + first.map_or(Duration::ZERO, |first| first.time);
        Arc::new(Attempt { support: size, time, ..attempt.unwrap_or_else(|fault| (*fault).into()) })
    }

    /// Why a job cannot even be tried.
    fn obstacle(&self, id: JobId) -> Option<Attempt> {
        let job = self.plan.job(id);
        let blocked = |reason: String| Some(Attempt { is_blocked: true, ..Decision::unknown(reason).into() });
        if let Work::Broken(_) = job.work {
            return blocked("it has an error".to_owned());
        }
        if let Some(broken) = &self.needs(id).broken {
            return blocked(format!("it rests on `{broken}`, which has an error"));
        }
        if self.options.is_cancelled() {
            return blocked("it was interrupted".to_owned());
        }
        let is_refused = job.roots.iter().any(|root| self.kernel.program().get(root).is_none());
        let rejection = self.refusal.as_ref().filter(|_| is_refused)?;
        Some(Decision::refused("a definition", rejection).into())
    }

    fn furnish(&self, job: &Job, support: Support) -> Setting {
        let mut setting = self.setting(&job.name, &job.roots, support);
        if job.needs_proof() {
            self.establish_totality(&mut setting, &job.name);
        }
        setting
    }

    /// A setting that knows nothing yet of totality.
    fn setting(&self, name: &Symbol, roots: &[Symbol], support: Support) -> Setting {
        // The standard library holds under the default budget, whatever the user allows for their own goals.
        let is_standard =
            fopl_check::standard_modules().chain([Symbol::PRELUDE]).any(|it| it == &**name.module());
        let Support { lemmas, conformances, witnesses, unreadable, lacks } = support;
        let mut reach = Reach::of(self.kernel.program(), roots.iter().cloned());
        reach.extend(self.kernel.program(), symbols(lemmas.iter().flat_map(|lemma| lemma.claim().terms())));
        let mut setting = Setting {
            kernel: self.kernel.clone(),
            lemmas: Vec::new(),
            lawful: Vec::new(),
            conformances: Vec::new(),
            reach,
            unreadable,
            lacks,
            limit: if is_standard { Limit::default() } else { self.options.limit },
        };
        lemmas.into_iter().for_each(|lemma| setting.add_lemma(lemma));
        conformances.into_iter().for_each(|conformance| setting.add_conformance(conformance));
        witnesses.iter().for_each(|conformance| setting.add_witness(conformance));
        setting
    }

    fn perform(&self, job: &Job, setting: Setting) -> Attempt {
        match &job.work {
            Work::Theorem { claim, script } => {
                let decision = self.decide(&setting, &job.name, claim, Some(script), None);
                Attempt { lemmas: decision.theorem.iter().cloned().collect(), ..decision.into() }
            }
            Work::Assert { judgment, .. } => self.judge(&setting, &job.name, &[], judgment, None).into(),
            Work::Class(conformance) => self.prove_class(&job.name, conformance, setting),
            Work::Totality(error) => match setting.kernel.totality(&job.name) {
                Some(theorem) => Decision::proved(theorem.clone()).into(),
                None => error
                    .as_ref()
                    .and_then(|_| self.refute_totality(&setting, &job.name))
                    .unwrap_or_default()
                    .into(),
            },
            Work::Assumption(_) | Work::Question { .. } | Work::Broken(_) => Attempt::default(),
        }
    }

    /// All that the one question of a plan may use.
    pub fn question_setting(&self) -> Result<Setting, Box<Decision>> {
        let id = self.plan.targets[0];
        match self.obstacle(id) {
            Some(obstacle) => Err(Box::new(obstacle.decision)),
            None => search::shielded(|| self.furnish(self.plan.job(id), self.support(id, Round::Last))),
        }
    }

    pub fn answer(
        &self,
        setting: &Setting,
        params: &[Local],
        judgment: &Judgment,
        rules: Option<&PaperRules>,
    ) -> Decision {
        let name = &self.plan.job(self.plan.targets[0]).name;
        search::shielded(|| self.judge(setting, name, params, judgment, rules)).unwrap_or_else(|fault| *fault)
    }
}

impl Setting {
    fn add_lemma(&mut self, lemma: Theorem) {
        if self.kernel.admit(lemma.clone()).is_ok() {
            self.lemmas.push(lemma);
        }
    }

    fn add_conformance(&mut self, conformance: Theorem) {
        if self.kernel.admit(conformance.clone()).is_ok() {
            self.add_witness(&conformance);
            self.conformances.push(conformance);
        }
    }

    fn add_witness(&mut self, conformance: &Theorem) {
        // Under an assumption, the class might not be lawful in the very state that a counterexample chooses.
        if let (fopl_core::Atom::Total { ty, term }, []) =
            (&conformance.claim().conclusion, conformance.assumes())
        {
            self.lawful.extend(ty.args().iter().map(|bound| (term.clone(), bound.clone())));
        }
    }

    /// A name in a class that no admitted theorem has.
    fn unused_name(&self, class: &Symbol, wanted: &Name) -> Symbol {
        let mut names = (0..).map(|primes| class.member(format!("{wanted}{}", "'".repeat(primes))));
        names.find(|name| self.kernel.theorem(name).is_none()).expect("there is no end to the names")
    }
}

/// A kernel for as much of a program as it accepts. The checker has passed it all, so a refusal is our fault.
fn check_definitions(whole: &Program) -> (Kernel, Option<Rejection>) {
    let (mut program, mut refusal) = (whole.clone(), None);
    let mut refused = rustc_hash::FxHashSet::default();
    loop {
        let rejection = match search::shielded(|| Kernel::new(program)) {
            Ok(Ok(kernel)) => return (kernel, refusal),
            Ok(Err(rejection)) => rejection,
            Err(_) => Rejection::from("it crashed"),
        };
        program = Program::default();
        if rejection.definition.as_ref().is_some_and(|name| refused.insert(name.clone())) {
            while let Some((name, _)) = whole.iter().find(|(name, definition)| {
                !refused.contains(*name) && definition.references().iter().any(|used| refused.contains(used))
            }) {
                refused.insert(name.clone());
            }
            for (name, definition) in whole.iter().filter(|(name, _)| !refused.contains(*name)) {
                program.define(name.clone(), definition.clone());
            }
        }
        refusal.get_or_insert(rejection);
    }
}
