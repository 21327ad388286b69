//! Notices files that are created, changed or deleted. It polls, as many clients watch nothing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use fopl_base::find_fopl_files;

use crate::threads::guarded;
use crate::workspace::Workspace;

const INTERVAL: Duration = Duration::from_millis(500);

/// In a large workspace, the rest after a look is this many times as long as the look.
const REST: u32 = 50;
const LONGEST_REST: Duration = Duration::from_secs(10);

/// When a file was last written, and its size.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().and_then(|it| Ok((it.modified()?, it.len()))).ok()
}

/// What the disk held at the last look.
#[derive(Default)]
pub struct Watcher {
    members: Vec<PathBuf>,
    stamps: BTreeMap<PathBuf, Stamp>,
}

impl Watcher {
    /// Looks until the server ends, and at once whenever it is woken.
    pub fn watch(mut self, workspace: &Workspace, wake: &Receiver<()>) {
        let mut rest = INTERVAL;
        while wake.recv_timeout(rest) != Err(RecvTimeoutError::Disconnected) {
            wake.try_iter().for_each(drop);
            let start = Instant::now();
            // An edit may cancel this look. The next one makes up for it.
            let _ = guarded(|| self.look(workspace));
            rest = (start.elapsed() * REST).clamp(INTERVAL, LONGEST_REST);
        }
    }

    pub fn look(&mut self, workspace: &Workspace) {
        let (roots, known) = {
            let snapshot = workspace.snapshot();
            (snapshot.roots, snapshot.db.known_paths())
        };
        let members: Vec<PathBuf> =
            roots.iter().flat_map(|root| find_fopl_files(&[root]).unwrap_or_default()).collect();
        for path in members.iter().chain(&known) {
            let now = stamp(path);
            if self.stamps.get(path) != Some(&now) {
                workspace.reload(path);
                self.stamps.insert(path.clone(), now);
            }
        }
        if members != self.members {
            let files = members.iter().filter_map(|path| workspace.snapshot().db.open(path).ok()).collect();
            workspace.set_members(files);
            self.members = members;
        }
    }
}
