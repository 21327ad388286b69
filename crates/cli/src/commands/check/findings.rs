//! All that one `check` has found.

use std::collections::HashMap;

use fopl_base::{Diagnostic, LineIndex, Status};
use fopl_check::{Database, File};
use fopl_driver::{Kind, Outcome, Verdict};
use serde::Serialize;

use crate::json::{self, Object, Problem};

pub struct Findings<'d> {
    db: &'d Database,
    file_count: usize,
    pub problems: Vec<Problem>,
    /// The theorems, asserts and classes.
    pub verdicts: Vec<Located>,
    lines: HashMap<File, LineIndex>,
}

pub struct Located {
    file: String,
    line: usize,
    name: String,
    pub outcome: Outcome,
}

#[derive(Serialize)]
struct Report<'f> {
    diagnostics: &'f [Problem],
    theorems: Vec<Entry<'f>>,
}

#[derive(Serialize)]
struct Entry<'f> {
    file: &'f str,
    name: &'f str,
    kind: &'static str,
    line: usize,
    verdict: String,
    seconds: f64,
    cached: bool,
    assumes: &'f [String],
    counterexample: Option<Object<'f>>,
}

/// What a kind is called, if its verdicts are listed.
fn kind_name(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::Theorem => Some("theorem"),
        Kind::Assert => Some("assert"),
        Kind::Class => Some("class"),
        Kind::Totality | Kind::Assumption => None,
    }
}

/// What to add to a verdict that rests on these assumptions.
pub fn assuming(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!(", assuming {}", names.join(", ")) }
}

impl<'d> Findings<'d> {
    pub fn new(db: &'d Database, file_count: usize) -> Self {
        Self { db, file_count, problems: Vec::new(), verdicts: Vec::new(), lines: HashMap::new() }
    }

    pub fn add_diagnostics(&mut self, file: File, diagnostics: &[Diagnostic]) {
        if !diagnostics.is_empty() {
            self.problems.extend(json::problems(&self.db.source(file), diagnostics));
        }
    }

    pub fn add_outcome(&mut self, outcome: Outcome) {
        self.add_diagnostics(outcome.subject.file, &outcome.diagnostics);
        if kind_name(outcome.subject.kind).is_some() {
            let (file, line, name) = self.locate(&outcome);
            self.verdicts.push(Located { file, line, name, outcome });
        }
    }

    /// The file, the line and the name. An assert goes by the first line of its text.
    fn locate(&mut self, Outcome { subject, .. }: &Outcome) -> (String, usize, String) {
        let source = self.db.source(subject.file);
        let lines = self.lines.entry(subject.file).or_insert_with(|| LineIndex::new(source.text.clone()));
        let text = source.text.get(subject.span.clone()).and_then(|text| text.lines().next());
        let name = match text {
            Some(text) if subject.kind == Kind::Assert => text.trim_end().to_owned(),
            _ => subject.symbol.to_string(),
        };
        (source.name, lines.position(subject.span.start).line, name)
    }

    /// A line for a verdict that rests on an assumption, or for any verdict if `is_verbose`.
    pub fn verdict_line(&mut self, outcome: &Outcome, is_verbose: bool) -> Option<String> {
        let is_listed = is_verbose && kind_name(outcome.subject.kind).is_some();
        if !is_listed && outcome.assumes.is_empty() {
            return None;
        }
        let (file, line, name) = self.locate(outcome);
        let what = if outcome.subject.kind == Kind::Totality { format!("total {name}") } else { name };
        let assuming = assuming(&outcome.assumes);
        Some(format!("{file}:{line}: {} {what}{assuming}\n", outcome.verdict))
    }

    fn error_count(&self) -> usize {
        self.problems.iter().filter(|problem| problem.severity == "error").count()
    }

    fn count(&self, verdict: Verdict) -> usize {
        self.verdicts.iter().filter(|it| it.outcome.verdict == verdict).count()
    }

    pub fn status(&self) -> Status {
        let is_clean = self.error_count() == 0 && self.count(Verdict::Proved) == self.verdicts.len();
        if is_clean { Status::Yes } else { Status::No }
    }

    /// Such as "checked 2 files: 5 proved, 1 refuted, 1 error".
    pub fn summary(&self) -> String {
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let verdicts = [Verdict::Proved, Verdict::Refuted, Verdict::Unknown].map(|it| (self.count(it), it));
        let mut parts: Vec<String> = verdicts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, it)| format!("{count} {it}"))
            .collect();
        let (errors, warnings) = (self.error_count(), self.problems.len() - self.error_count());
        parts.push(if errors == 0 { "no errors".to_owned() } else { counted(errors, "error") });
        parts.extend((warnings > 0).then(|| counted(warnings, "warning")));
        format!("checked {}: {}", counted(self.file_count, "file"), parts.join(", "))
    }

    pub fn to_json(&self) -> impl Serialize {
        let theorems = self.verdicts.iter().map(|Located { file, line, name, outcome }| Entry {
            file,
            name,
            kind: kind_name(outcome.subject.kind).unwrap_or_default(),
            line: *line,
            verdict: outcome.verdict.to_string(),
            seconds: (outcome.seconds * 1e6).round() / 1e6,
            cached: outcome.is_recalled,
            assumes: &outcome.assumes,
            counterexample: (outcome.verdict == Verdict::Refuted).then_some(Object(&outcome.counterexample)),
        });
        Report { diagnostics: &self.problems, theorems: theorems.collect() }
    }
}
