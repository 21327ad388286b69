//! Turns what came of a job into an outcome with diagnostics.

use fopl_base::{Diagnostic, Span};
use fopl_core::Symbol;
use fopl_core::script::Reference;

use super::class::Unmet;
use super::search::shielded;
use super::{Attempt, Round, Run};
use crate::decision::assumption_names;
use crate::plan::{Job, JobId, Work};
use crate::{Decision, Kind, OpenStep, Outcome, Verdict};

impl Run<'_> {
    pub(super) fn outcome(&self, id: JobId) -> Option<Outcome> {
        let (job, attempt) = (self.plan.job(id), self.attempt(id, Round::Last));
        let decision = &attempt.decision;
        let verdict = match (&job.work, decision.verdict) {
            (Work::Assert { expected: false, .. }, Verdict::Proved) => Verdict::Refuted,
            (Work::Assert { expected: false, .. }, Verdict::Refuted) => Verdict::Proved,
            (_, verdict) => verdict,
        };
        let mut theorems: Vec<_> = decision.theorem.iter().chain(&attempt.conformances).cloned().collect();
        let assumes = assumption_names(&theorems);
        if decision.verdict != verdict {
            theorems.clear();
        }
        let is_quiet = attempt.is_blocked || verdict == Verdict::Proved;
        Some(Outcome {
            subject: job.subject()?,
            verdict,
            seconds: attempt.time.as_secs_f64(),
            is_recalled: decision.is_recalled,
            kernel: self.kernel.clone(),
            assumes,
            counterexample: decision.counterexample.clone(),
            diagnostics: if is_quiet { Vec::new() } else { self.diagnostics(id, &attempt) },
            theorems,
        })
    }

    fn diagnostics(&self, id: JobId, attempt: &Attempt) -> Vec<Diagnostic> {
        let (job, decision) = (self.plan.job(id), &attempt.decision);
        let name = format!("`{}`", job.name);
        match &job.work {
            Work::Assumption(_) => match attempt.lemmas.first() {
                Some(it) => shielded(|| self.doubt_assumption(id, it)).ok().flatten().into_iter().collect(),
                None => self.failure(job, &name, decision),
            },
            Work::Totality(Some(error)) if decision.verdict == Verdict::Refuted => {
                let message = error.message.replacen("is not shown to be total", "is not total", 1);
                vec![Diagnostic { message: paragraph(&message, &decision.refutation), ..error.clone() }]
            }
            Work::Totality(Some(error)) if decision.open.is_empty() => vec![error.clone()],
            Work::Totality(_) => self.failure(job, &format!("that {name} is total"), decision),
            Work::Assert { expected: true, .. } => self.failure(job, "the assertion", decision),
            Work::Assert { .. } if decision.verdict == Verdict::Proved => {
                let message = paragraph("the rejected judgment holds", &decision.derivation);
                vec![Diagnostic::error("refuted", job.span.clone(), message)]
            }
            Work::Assert { .. } => {
                let message = "could not refute the rejected judgment, nor prove it";
                let hint = "`reject` needs a counterexample, and running out of fuel is no evidence of ⊥";
                vec![Diagnostic::error("unproved", job.span.clone(), message).with_hint(hint)]
            }
            Work::Class(_) if !attempt.duties.is_empty() => {
                attempt.duties.iter().flat_map(|unmet| self.unmet_duty(job, unmet)).collect()
            }
            _ => self.failure(job, &name, decision),
        }
    }

    /// The errors for a goal, each at the step that fails.
    fn failure(&self, job: &Job, what: &str, decision: &Decision) -> Vec<Diagnostic> {
        if decision.verdict == Verdict::Refuted {
            let grounds = [&*decision.derivation, &decision.refutation].concat();
            let message = paragraph(&format!("{what} is false"), &grounds);
            return vec![Diagnostic::error("refuted", job.span.clone(), message)];
        }
        let error = |step: &OpenStep| {
            let span = self.step_span(job, step).unwrap_or_else(|| job.span.clone());
            let details = [&*decision.derivation, &step.details].concat();
            unproved(span, &format!("could not prove {what}"), step, &details)
        };
        decision.open.iter().map(error).collect()
    }

    /// The errors for one duty. They stand at the class, as an heir's proofs are written in its parent.
    fn unmet_duty(&self, job: &Job, Unmet { duty, decision }: &Unmet) -> Vec<Diagnostic> {
        let (class, spec, name) = (&job.name, &duty.spec, &duty.name);
        if !duty.is_axiom && self.has_totality_error(&class.member(name.clone())) {
            return Vec::new();
        }
        if decision.verdict == Verdict::Refuted {
            let (code, headline) = match duty.is_axiom {
                true => ("refuted", format!("`{class}` breaks the axiom `{name}` of `{spec}`")),
                false => ("not-total", format!("`{class}${name}` is not total, as `{spec}` requires")),
            };
            return vec![Diagnostic::error(
                code,
                job.span.clone(),
                paragraph(&headline, &decision.refutation),
            )];
        }
        let headline = match duty.is_axiom {
            true => format!("could not prove that `{class}` obeys the axiom `{name}` of `{spec}`"),
            false => format!("could not prove that `{class}${name}` is total, as `{spec}` requires"),
        };
        let error = |step: &OpenStep| {
            let error = unproved(job.span.clone(), &headline, step, &step.details);
            match self.step_span(job, step) {
                Some(span) => error.with_label(span, "at this step"),
                None => error,
            }
        };
        decision.open.iter().map(error).collect()
    }

    /// Whether an error at the member itself says that it is not total.
    fn has_totality_error(&self, member: &Symbol) -> bool {
        let is_failed = |(index, job): (usize, &Job)| {
            matches!(job.work, Work::Totality(Some(_)))
                && job.name == *member
                && self.attempt(JobId(index), Round::Last).decision.verdict != Verdict::Proved
        };
        self.plan.partial_members.contains(member) || self.plan.jobs.iter().enumerate().any(is_failed)
    }

    fn step_span(&self, job: &Job, step: &OpenStep) -> Option<Span> {
        let (file, span) = self.plan.places.get(&step.site)?;
        (Some(*file) == job.file).then(|| span.clone())
    }
}

/// A line on what `job` has to do without, if `other` is not proved and the user may be counting on it.
pub(super) fn lack(job: &Job, other: &Job, verdict: Verdict) -> Option<String> {
    let name = &other.name;
    let is_named = || job.work.mentions().references.contains(&&Reference::Theorem(name.clone()));
    let remedy = if other.file == job.file { "" } else { "; check its file" };
    let fault = match (other.kind(), verdict) {
        (_, Verdict::Proved) => return None,
        (Kind::Class, Verdict::Refuted) => {
            "does not obey its type, so no axiom or theorem about that applies to it"
        }
        (Kind::Class, _) => "is not proved to obey its type, so no axiom or theorem about that applies to it",
        (Kind::Theorem, Verdict::Refuted) if is_named() => "is false, so it cannot be used",
        (Kind::Theorem, _) if is_named() => "is not proved, so it cannot be used",
        _ => return None,
    };
    Some(format!("`{name}` {fault}{remedy}\n"))
}

fn unproved(span: Span, headline: &str, step: &OpenStep, details: &str) -> Diagnostic {
    let message = paragraph(&format!("{headline}: {}", step.reason), details);
    Diagnostic { hint: step.hint.map(str::to_owned), ..Diagnostic::error("unproved", span, message) }
}

fn paragraph(headline: &str, details: &str) -> String {
    format!("{headline}\n{details}").trim_end().to_owned()
}
