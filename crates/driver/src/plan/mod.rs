//! What there is to decide, and what each part may rest on.
//!
//! Only what a target needs is planned, so a library costs only those theorems that concern the goal.

mod job;
mod planner;
pub(crate) mod reach;

use fopl_base::Span;
use fopl_check::{Database, File};
use fopl_core::{Program, Site, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use job::{Job, JobId, Needs, Work};
pub(crate) use planner::Planner;

use crate::run::Run;
use crate::{Options, Outcome, Subject};

/// How much of a file to decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Only the totality that the checker has left open.
    Obligations,
    /// Theorems, asserts and classes too.
    Everything,
}

/// The work that some files ask for. It holds no part of the database.
#[derive(Default)]
pub struct Plan {
    pub(crate) program: Program,
    pub(crate) jobs: Vec<Job>,
    pub(crate) targets: Vec<JobId>,
    /// Where the steps of written proofs are.
    pub(crate) places: FxHashMap<Site, (File, Span)>,
    /// The functions that must be total, and whose form leaves that open.
    pub(crate) obligations: FxHashSet<Symbol>,
    /// The totality job of each function that another file reaches and the checker doubts.
    pub(crate) totality_jobs: FxHashMap<Symbol, JobId>,
    /// The members of classes that the checker has found to be partial.
    pub(crate) partial_members: FxHashSet<Symbol>,
}

impl Plan {
    /// Plans `files`. Their imports are proved only as far as they are needed, and silently.
    pub fn new(db: &Database, files: &[(File, Depth)]) -> Self {
        Self::continuing(db, files, &[])
    }

    /// Like [`Plan::new`], where each file of `session` carries on from the one before it, assumptions included:
    /// a file, then what [`Database::extend`] has added to it.
    pub fn continuing(db: &Database, files: &[(File, Depth)], session: &[File]) -> Self {
        let mut planner = Planner::new(db, session);
        for &(file, depth) in files {
            planner.add_file(file, depth);
        }
        planner.finish()
    }

    /// What [`Plan::run`] will decide: file by file, in the order of the text.
    pub fn subjects(&self) -> Vec<Subject> {
        self.targets.iter().filter_map(|&id| self.job(id).subject()).collect()
    }

    /// Keeps only some of the subjects. The others are still proved where these need them.
    pub fn retain(&mut self, mut is_wanted: impl FnMut(&Subject) -> bool) {
        self.targets.retain(|id| self.jobs[id.0].subject().is_some_and(|subject| is_wanted(&subject)));
    }

    /// Decides each subject. `progress` hears of each as it ends, from any thread, with its index among the
    /// subjects. The result is `None` if the run was cancelled.
    pub fn run(
        &self,
        options: &Options,
        progress: &(dyn Fn(usize, &Outcome) + Sync),
    ) -> Option<Vec<Outcome>> {
        if self.targets.is_empty() {
            Some(Vec::new())
        } else {
            Run::new(self, options).decide_targets(progress)
        }
    }

    pub(crate) fn job(&self, id: JobId) -> &Job {
        &self.jobs[id.0]
    }
}

impl Job {
    pub(crate) fn subject(&self) -> Option<Subject> {
        Some(Subject {
            file: self.file?,
            kind: self.kind(),
            symbol: self.name.clone(),
            span: self.span.clone(),
        })
    }
}
