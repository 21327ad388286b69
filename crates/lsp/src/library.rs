//! Copies of the standard library on disk. It is built into the binary, but editors can open only files.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use fopl_base::write_atomically;
use fopl_check::{Database, File, standard_modules};
use fopl_core::Symbol;

pub struct Library {
    /// In the user's cache, where a copy outlives the server, as an editor's tab does.
    lasting: Option<PathBuf>,
    temporary: OnceLock<Option<tempfile::TempDir>>,
}

fn modules() -> impl Iterator<Item = &'static str> {
    standard_modules().chain([Symbol::PRELUDE])
}

/// `std/list.fopl` for the module `std.list`, and for the file that messages call `<std/list.fopl>`.
fn relative_path(name: &str) -> PathBuf {
    let module = name.trim_matches(['<', '>']).trim_end_matches(".fopl");
    PathBuf::from(module.replace('.', "/") + ".fopl")
}

impl Library {
    pub fn new(cache: Option<&Path>) -> Self {
        let lasting = cache.and_then(|cache| std::path::absolute(cache).ok());
        let lasting = lasting.map(|cache| cache.join("library").join(env!("CARGO_PKG_VERSION")));
        Self { lasting, temporary: OnceLock::new() }
    }

    /// Where a file of the library can be read.
    pub fn copy(&self, db: &Database, file: File) -> Option<PathBuf> {
        let source = db.source(file);
        let write_in = |folder: &Path| {
            let path = folder.join(relative_path(&source.name));
            if !fs::read(&path).is_ok_and(|bytes| bytes == source.text.as_bytes()) {
                fs::create_dir_all(path.parent()?).ok()?;
                write_atomically(&path, source.text.as_bytes()).ok()?;
            }
            Some(path)
        };
        let temporary = || self.temporary.get_or_init(|| tempfile::tempdir().ok()).as_ref();
        self.lasting.as_deref().and_then(write_in).or_else(|| write_in(temporary()?.path()))
    }

    /// The file of the library that a path is a copy of.
    pub fn original(&self, db: &Database, path: &Path) -> Option<File> {
        let mut folders = self.lasting.as_deref().into_iter().chain(self.temporary_folder());
        let relative = folders.find_map(|folder| path.strip_prefix(folder).ok())?;
        db.open_standard(modules().find(|module| relative_path(module) == relative)?)
    }

    fn temporary_folder(&self) -> Option<&Path> {
        Some(self.temporary.get()?.as_ref()?.path())
    }

    /// Other threads still hold the library when the process ends, so it is never dropped.
    pub fn clean_up(&self) {
        if let Some(folder) = self.temporary_folder() {
            let _ = fs::remove_dir_all(folder);
        }
    }
}
