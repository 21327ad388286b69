//! Where the results of searches are kept. A proof that comes from here is replayed in the kernel, so the
//! worst that a damaged cache can do is cost time.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fopl_certificate::Key;
use fopl_core::Symbol;
use rustc_hash::FxHashMap;

use crate::Decision;

/// A search that takes fewer steps is quicker to repeat than to keep in a file.
const WORTH_A_FILE: u64 = 500;

/// A folder holds one 256th of the entries. Past this many, its oldest go.
const FILES_IN_A_FOLDER: usize = 256;

/// How many results are kept in memory for one name: enough for an edit to be undone.
const VERSIONS_OF_A_NAME: usize = 4;

/// Past this many names, memory is emptied.
const NAMES: usize = 50_000;

/// Keeps proofs from one run to the next. Clones share what is kept. The default keeps nothing.
#[derive(Clone, Default)]
pub struct Cache {
    folder: Option<PathBuf>,
    memory: Option<Arc<Mutex<Memory>>>,
}

type Memory = FxHashMap<Symbol, Vec<(Key, Entry)>>;

#[derive(Clone)]
pub(crate) enum Entry {
    /// A [`fopl_certificate::fragment`].
    Proofs(Arc<str>),
    /// A `refuted` or an `unknown`. The kernel cannot check it, so it is never taken from a file.
    Failure(Arc<Decision>),
}

impl Cache {
    /// A cache that lasts as long as its clones. It also spares searching again for what was not proved.
    pub fn in_memory() -> Self {
        Self::default().and_in_memory()
    }

    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), memory: None }
    }

    /// The user's cache on disk, as the environment places it. `FOPL_NO_CACHE` turns it off.
    pub fn of_user() -> Self {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        if variable("FOPL_NO_CACHE").is_some_and(|value| value != Path::new("0")) {
            return Self::default();
        }
        let caches = variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA"));
        let caches = caches.or_else(|| Some(variable("HOME")?.join(".cache")));
        variable("FOPL_CACHE_DIR")
            .or_else(|| Some(caches?.join("fopl")))
            .map(Self::in_folder)
            .unwrap_or_default()
    }

    #[must_use]
    pub fn and_in_memory(self) -> Self {
        Self { memory: Some(Arc::default()), ..self }
    }

    /// The folder on disk. Proofs take only its subfolder `proofs`.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    pub(crate) fn is_on(&self) -> bool {
        self.folder.is_some() || self.memory.is_some()
    }

    fn memory(&self) -> Option<MutexGuard<'_, Memory>> {
        Some(self.memory.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn path(&self, key: Key) -> Option<PathBuf> {
        let name = key.to_string();
        Some(self.folder.as_ref()?.join("proofs").join(&name[..2]).join(&name[2..]))
    }

    pub(crate) fn get(&self, name: &Symbol, key: Key) -> Option<Entry> {
        let kept = self.memory().and_then(|memory| memory.get(name)?.iter().find(|it| it.0 == key).cloned());
        kept.map(|(_, entry)| entry).or_else(|| {
            let path = self.path(key)?;
            let size = path.metadata().ok().filter(fs::Metadata::is_file)?.len();
            let text = (size <= fopl_base::limits::FILE_BYTES as u64).then(|| fs::read_to_string(path))?;
            Some(Entry::Proofs(text.ok()?.into()))
        })
    }

    /// Keeps what a search of `steps` has found, if that is worth it.
    pub(crate) fn put(&self, name: &Symbol, key: Key, steps: u64, entry: impl FnOnce() -> Entry) {
        let path = self.path(key).filter(|_| steps >= WORTH_A_FILE);
        if path.is_none() && self.memory.is_none() {
            return;
        }
        let entry = entry();
        if let (Some(path), Entry::Proofs(text)) = (path, &entry) {
            // A cache that cannot be written costs time only.
            let _ = write_file(&path, text);
        }
        if let Some(mut memory) = self.memory() {
            if memory.len() >= NAMES {
                memory.clear();
            }
            let versions = memory.entry(name.clone()).or_default();
            versions.retain(|(old, _)| *old != key);
            versions.truncate(VERSIONS_OF_A_NAME - 1);
            versions.insert(0, (key, entry));
        }
    }
}

/// Writes under another name and then renames, so that no reader sees half a file.
fn write_file(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().ok_or(io::ErrorKind::NotFound)?;
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(text.as_bytes())?;
    draft.persist(path)?;
    evict(folder)
}

fn evict(folder: &Path) -> io::Result<()> {
    let files: Vec<fs::DirEntry> = fs::read_dir(folder)?.flatten().collect();
    if files.len() > FILES_IN_A_FOLDER {
        let dated =
            files.iter().filter_map(|file| Some((file.metadata().ok()?.modified().ok()?, file.path())));
        let mut dated: Vec<_> = dated.collect();
        dated.sort();
        dated.iter().take(FILES_IN_A_FOLDER / 4).try_for_each(|(_, path)| fs::remove_file(path))?;
    }
    Ok(())
}
