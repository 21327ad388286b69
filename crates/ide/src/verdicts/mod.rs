//! The verdicts of each file, kept from one edit to the next.
//!
//! A file's verdicts belong to its basis: a hash of the code of the file and of all that it imports. While that
//! stays, they stay, and a search that is under way goes on. When it changes, they are all pending at once. The
//! next run then searches only for the goals that rest on the change, and the driver's cache recalls the others.

mod layout;
mod status;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fopl_base::Diagnostic;
use fopl_check::{Database, File};
use fopl_driver::{Depth, Kind, Options, Plan};
use fopl_syntax::Parse;
use rustc_hash::FxHashMap;

use layout::{Relayout, is_identical, shape};
pub use status::{State, Status};

/// Shared by all threads.
pub struct Verdicts {
    options: Options,
    shapes: Mutex<FxHashMap<File, (Parse, u64)>>,
    records: Mutex<FxHashMap<File, Arc<Record>>>,
}

/// One run over one file.
struct Record {
    basis: u64,
    /// The text that the spans of `statuses` are in.
    parse: Parse,
    statuses: Mutex<Vec<Status>>,
    cancel: Arc<AtomicBool>,
}

/// The proofs of one file, ready to run. It holds no part of the database.
pub struct Job {
    plan: Plan,
    options: Options,
    record: Arc<Record>,
}

/// No table is left half-changed by an unwind, so a poisoned lock is as good as any.
fn lock<T>(table: &Mutex<T>) -> MutexGuard<'_, T> {
    table.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Verdicts {
    pub fn new(options: Options) -> Self {
        let options = Options { cache: options.cache.and_in_memory(), ..options };
        Self { options, shapes: Mutex::default(), records: Mutex::default() }
    }

    /// The limits and the cache of proofs, for other searches to share.
    pub fn options(&self, cancel: Arc<AtomicBool>) -> Options {
        Options { cancel, ..self.options.clone() }
    }

    fn basis(&self, db: &Database, file: File) -> u64 {
        let mut hasher = DefaultHasher::new();
        for file in db.with_imports(&[file]) {
            let parse = db.parse(file);
            let known =
                lock(&self.shapes).get(&file).filter(|(old, _)| is_identical(old, parse)).map(|it| it.1);
            let shape = known.unwrap_or_else(|| {
                let shape = shape(parse);
                lock(&self.shapes).insert(file, (parse.clone(), shape));
                shape
            });
            (file, shape).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// The run over the file's present code. One over older code is stopped and dropped.
    fn record(&self, db: &Database, file: File) -> Option<Arc<Record>> {
        let record = lock(&self.records).get(&file).cloned()?;
        if record.basis == self.basis(db, file) {
            return Some(record);
        }
        record.cancel.store(true, Ordering::Relaxed);
        lock(&self.records).retain(|_, other| !Arc::ptr_eq(other, &record));
        None
    }

    /// Stops the proofs of a file and forgets its verdicts.
    pub fn forget(&self, file: File) {
        if let Some(record) = lock(&self.records).remove(&file) {
            record.cancel.store(true, Ordering::Relaxed);
        }
    }

    fn all_statuses(&self, db: &Database, file: File) -> Option<Vec<Status>> {
        let record = self.record(db, file)?;
        let (mut statuses, relayout) =
            (lock(&record.statuses).clone(), Relayout::new(&record.parse, db.parse(file)));
        for status in &mut statuses {
            status.span = relayout.span(&status.span);
            status.diagnostics = status.diagnostics.iter().map(|it| relayout.diagnostic(it)).collect();
        }
        Some(statuses)
    }

    /// How each theorem, assertion and class stands, and each function whose totality takes a proof.
    pub fn statuses(&self, db: &Database, file: File) -> Vec<Status> {
        let mut statuses = self.all_statuses(db, file).unwrap_or_else(|| Status::foreseen(db.parse(file)));
        statuses.retain(|status| status.kind != Kind::Assumption);
        statuses
    }

    /// The checker's diagnostics, and then those of the proofs that have ended.
    pub fn diagnostics(&self, db: &Database, file: File) -> Vec<Diagnostic> {
        let proofs = self.all_statuses(db, file).into_iter().flatten().flat_map(|status| status.diagnostics);
        db.diagnostics(file).into_iter().chain(proofs).collect()
    }

    /// Whether the diagnostics are all that `fopl check` would give.
    pub fn is_settled(&self, db: &Database, file: File) -> bool {
        self.record(db, file)
            .is_some_and(|record| lock(&record.statuses).iter().all(|it| it.state != State::Pending))
    }

    /// Plans the proofs of a file, unless they have been planned for its present code.
    pub fn plan(&self, db: &Database, file: File) -> Option<Job> {
        if self.record(db, file).is_some() {
            return None;
        }
        let plan = Plan::new(db, &[(file, Depth::Everything)]);
        let statuses =
            Mutex::new(plan.subjects().into_iter().map(|it| Status::pending(it.span, it.kind)).collect());
        let (basis, parse) = (self.basis(db, file), db.parse(file).clone());
        let record = Arc::new(Record { basis, parse, statuses, cancel: Arc::default() });
        lock(&self.records).insert(file, record.clone());
        Some(Job { plan, options: self.options(record.cancel.clone()), record })
    }
}

impl Job {
    pub fn goal_count(&self) -> usize {
        lock(&self.record.statuses).len()
    }

    /// Calls `progress`, from any thread, each time that a verdict has been kept.
    pub fn run(self, threads: Option<NonZeroUsize>, progress: &(dyn Fn() + Sync)) {
        self.plan.run(&Options { threads, ..self.options }, &|index, outcome| {
            let status = Status::of(outcome);
            lock(&self.record.statuses)[index] = status;
            progress();
        });
    }
}
