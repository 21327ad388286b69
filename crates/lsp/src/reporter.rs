//! Publishes diagnostics and starts proofs, one small task at a time, so that what the user looks at comes first.
//!
//! After a change it checks the open files at once. When typing pauses it starts their proofs, then checks the
//! rest of the workspace, and last proves that, one file at a time.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use fopl_check::File;
use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::jsonrpc::ErrorCode;
use tower_lsp::lsp_types::PublishDiagnosticsParams;

use crate::outbox::{Activity, Message, Outbox, Verdict, Verdicts};
use crate::threads::{guarded, spawn};
use crate::workspace::{Snapshot, Workspace};

/// A gap between two edits that counts as a pause in typing.
const PAUSE: Duration = Duration::from_millis(150);

/// How many files are proved at once, when they are open.
const RUNS: usize = 3;

pub enum Event {
    Changed,
    /// The run with this number has a new verdict.
    Decided(u64),
    Ended(u64),
}

#[derive(Clone, Copy, PartialEq)]
enum Task {
    /// Finds out which files are open.
    Begin,
    Report(File),
    Prove(File),
    /// Finds out which other files there are.
    Survey,
}

struct Run {
    number: u64,
    file: File,
    activity: Activity,
}

pub struct Reporter {
    workspace: Arc<Workspace>,
    outbox: Outbox,
    urgent: VecDeque<Task>,
    /// These wait for a pause.
    later: VecDeque<Task>,
    /// The files whose proofs are still to be started, the open ones first.
    unproved: VecDeque<File>,
    open: Vec<File>,
    last_change: Instant,
    runs: Vec<Run>,
    runs_started: u64,
    published: FxHashMap<File, PublishDiagnosticsParams>,
    verdicts: FxHashMap<File, Verdicts>,
}

impl Reporter {
    pub fn new(workspace: Arc<Workspace>, outbox: Outbox) -> Self {
        let (urgent, later, unproved, open, runs, published, verdicts) = Default::default();
        let last_change = Instant::now();
        Self {
            workspace,
            outbox,
            urgent,
            later,
            unproved,
            open,
            last_change,
            runs,
            runs_started: 0,
            published,
            verdicts,
        }
    }

    pub fn run(mut self, events: &Receiver<Event>) {
        loop {
            events.try_iter().for_each(|event| self.hear(event));
            let until_pause = PAUSE.saturating_sub(self.last_change.elapsed());
            if let Some(task) = self.next_task(until_pause.is_zero()) {
                self.perform(task);
                continue;
            }
            self.outbox.show(self.runs.last().map(|run| run.activity.clone()));
            match events.recv_timeout(if until_pause.is_zero() { Duration::MAX } else { until_pause }) {
                Ok(event) => self.hear(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn hear(&mut self, event: Event) {
        match event {
            Event::Changed => (self.urgent, self.last_change) = ([Task::Begin].into(), Instant::now()),
            Event::Decided(number) => {
                let Some(run) = self.runs.iter_mut().find(|run| run.number == number) else { return };
                run.activity.done += 1;
                let file = run.file;
                if self.open.contains(&file) {
                    self.report_soon(file);
                }
            }
            Event::Ended(number) => {
                if let Some(at) = self.runs.iter().position(|run| run.number == number) {
                    let run = self.runs.remove(at);
                    self.report_soon(run.file);
                }
            }
        }
    }

    fn report_soon(&mut self, file: File) {
        if !self.urgent.contains(&Task::Report(file)) {
            self.urgent.push_back(Task::Report(file));
        }
    }

    fn next_task(&mut self, has_paused: bool) -> Option<Task> {
        if !self.urgent.is_empty() || !has_paused {
            return self.urgent.pop_front();
        }
        let may_start = |file: &mut File| match self.open.iter().position(|open| open == file) {
            Some(recency) => recency == 0 || self.runs.len() < RUNS,
            None => self.runs.is_empty() && self.later.is_empty(),
        };
        self.unproved.pop_front_if(may_start).map(Task::Prove).or_else(|| self.later.pop_front())
    }

    fn perform(&mut self, task: Task) {
        let snapshot = self.workspace.snapshot();
        let outcome = guarded(|| match task {
            Task::Begin => self.begin(&snapshot),
            Task::Report(file) => self.report(&snapshot, file),
            Task::Prove(file) => self.prove(&snapshot, file),
            Task::Survey => self.survey(&snapshot),
        });
        match outcome {
            // The change that cancelled it starts everything again.
            Err(error) if error.code != ErrorCode::ContentModified => {
                self.outbox.send(Message::Fault(error.message.to_string()));
                if let Task::Report(file) | Task::Prove(file) = task {
                    let crash = fopl_base::Diagnostic::error("crash", 0..0, error.message);
                    let _ = guarded(|| self.publish(&snapshot, file, &[crash]));
                }
            }
            _ => {}
        }
    }

    fn begin(&mut self, snapshot: &Snapshot) {
        self.open = snapshot.documents.iter().map(|document| document.file).collect();
        self.verdicts.retain(|file, _| self.open.contains(file));
        self.urgent = self.open.iter().copied().map(Task::Report).collect();
        self.unproved = self.open.iter().copied().collect();
        self.later = [Task::Survey].into();
    }

    /// As on the command line, a file that is only imported is checked but not proved.
    fn survey(&mut self, snapshot: &Snapshot) {
        let Snapshot { db, members, .. } = snapshot;
        let existing: FxHashSet<File> = db.files().into_iter().collect();
        let named: FxHashSet<File> = members.iter().chain(&self.open).copied().collect();
        let mut files = db.with_imports(&[&self.open[..], &members[..]].concat());
        files.retain(|file| existing.contains(file) && db.path(*file).is_some());
        let kept: FxHashSet<File> = files.iter().copied().collect();
        let gone = self.published.keys().chain(self.runs.iter().map(|run| &run.file));
        for file in gone.copied().filter(|file| !kept.contains(file)).collect::<Vec<_>>() {
            snapshot.verdicts.forget(file);
            self.withdraw(file);
        }
        files.retain(|file| !self.open.contains(file));
        self.later.extend(files.iter().copied().map(Task::Report));
        self.unproved.extend(files.iter().filter(|file| named.contains(file)));
    }

    fn withdraw(&mut self, file: File) {
        if let Some(old) = self.published.remove(&file).filter(|old| !old.diagnostics.is_empty()) {
            self.outbox.send(Message::Diagnostics(PublishDiagnosticsParams::new(old.uri, Vec::new(), None)));
        }
    }

    fn report(&mut self, snapshot: &Snapshot, file: File) {
        let Snapshot { db, verdicts, .. } = snapshot;
        // In this order, a verdict that comes in between is never announced before its diagnostic.
        let standing = snapshot
            .document(file)
            .map(|it| (it, verdicts.is_settled(db, file), verdicts.statuses(db, file)));
        self.publish(snapshot, file, &verdicts.diagnostics(db, file));
        let Some((document, settled, statuses)) = standing else { return };
        let lines = snapshot.lines(file);
        let verdict = |status: &fopl_ide::Status| Verdict {
            range: lines.range(&status.span),
            verdict: status.state.to_string(),
            title: status.to_string(),
        };
        let verdicts = statuses.iter().map(verdict).collect();
        let notice = Verdicts { uri: document.uri.clone(), version: document.version, settled, verdicts };
        if self.verdicts.insert(file, notice.clone()).as_ref() != Some(&notice) {
            self.outbox.send(Message::Verdicts(notice));
        }
    }

    fn publish(&mut self, snapshot: &Snapshot, file: File, diagnostics: &[fopl_base::Diagnostic]) {
        let version = snapshot.document(file).map(|document| document.version);
        if version.is_none() && diagnostics.is_empty() {
            return self.withdraw(file);
        }
        let (Some(uri), lines) = (snapshot.uri(file), snapshot.lines(file)) else { return };
        if self.published.get(&file).is_some_and(|old| old.uri != uri) {
            self.withdraw(file);
        }
        let diagnostics = diagnostics.iter().map(|diagnostic| lines.diagnostic(&uri, diagnostic)).collect();
        let params = PublishDiagnosticsParams { uri, diagnostics, version };
        if self.published.insert(file, params.clone()).as_ref() != Some(&params) {
            self.outbox.send(Message::Diagnostics(params));
        }
    }

    fn prove(&mut self, snapshot: &Snapshot, file: File) {
        let Some(job) = snapshot.verdicts.plan(&snapshot.db, file) else { return };
        let is_open = self.open.contains(&file);
        if is_open {
            self.report_soon(file);
        }
        let total = job.goal_count();
        if total == 0 {
            return;
        }
        self.runs_started += 1;
        let (number, events) = (self.runs_started, self.workspace.events.clone());
        let started = spawn("proofs", move || {
            let threads = (!is_open).then_some(NonZeroUsize::MIN);
            // The verdicts that a crash leaves out stay pending.
            let _ = guarded(|| job.run(threads, &|| drop(events.send(Event::Decided(number)))));
            let _ = events.send(Event::Ended(number));
        });
        let name = snapshot.db.path(file).and_then(|path| path.file_name()).unwrap_or_default();
        let activity =
            Activity { file: name.display().to_string().trim_start_matches('.').to_owned(), done: 0, total };
        match started {
            Ok(()) => self.runs.push(Run { number, file, activity }),
            Err(error) => {
                snapshot.verdicts.forget(file);
                self.outbox.send(Message::Fault(format!("cannot start a thread: {error}")));
            }
        }
    }
}
