//! The files that are known, and the snapshots through which threads share them.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::{fs, panic, thread};

use fopl_base::{Diagnostic, Failure, Reader, Severity, Source};
use fopl_core::{Name, Symbol};
use fopl_syntax::Parse;
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use crate::sites::SiteRegistry;
use crate::totality::Finding;

pub(crate) const STANDARD: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/standard.rs"));

/// Salsa revalidates a chain of inferred types by recursion that we cannot interrupt to grow the stack.
const STACK_BYTES: usize = 256 << 20;

/// The modules of the standard library, such as `std.list`.
pub fn standard_modules() -> impl Iterator<Item = &'static str> {
    STANDARD.iter().map(|(module, _)| *module)
}

/// A file of a [`Database`].
#[salsa::input(debug, constructor = create)]
pub struct File {
    /// The module of its symbols.
    pub(crate) module: Name,
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) real_path: Option<PathBuf>,
    /// The file whose scope this one extends.
    #[returns(copy)]
    pub(crate) base: Option<File>,
    /// `None` for a path that an import has looked at in vain.
    pub(crate) content: Option<Content>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    pub text: Arc<str>,
    /// What went wrong, or is in doubt, in decoding the file.
    pub notice: Option<Box<Diagnostic>>,
}

impl Content {
    fn plain(text: impl Into<Arc<str>>) -> Self {
        Self { text: text.into(), notice: None }
    }

    pub fn is_readable(&self) -> bool {
        self.notice.as_ref().is_none_or(|notice| notice.severity != Severity::Error)
    }
}

#[salsa::input]
pub(crate) struct Settings {
    pub library_path: Vec<PathBuf>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn parse(db: &dyn Db, file: File) -> Parse {
    let content = file.content(db).as_ref().filter(|content| content.is_readable());
    fopl_syntax::parse_file(content.map_or("", |content| &content.text))
}

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    fn host(&self) -> &Database;
}

/// Files, and all that has been worked out about them.
///
/// A clone is a snapshot for another thread (`Send`, not `Sync`). A change cancels the clones, which unwind
/// (see [`crate::Cancelled::catch`]), and waits until they are dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    pub(crate) shared: Arc<Shared>,
}

#[derive(Default)]
pub(crate) struct Shared {
    reader: Reader,
    settings: OnceLock<Settings>,
    prelude: OnceLock<File>,
    modules: Mutex<FxHashMap<Name, File>>,
    pub sites: Mutex<SiteRegistry>,
    /// A representative of each file's component of the import graph. It holds until the next change.
    pub components: Mutex<FxHashMap<File, File>>,
    /// What is known of each definition's totality. It holds until the next change.
    pub findings: Mutex<FxHashMap<Symbol, Arc<Finding>>>,
}

/// No table is left half-changed by an unwind, so a poisoned lock is as good as any.
pub(crate) fn lock<T>(table: &Mutex<T>) -> MutexGuard<'_, T> {
    table.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs queries with room for salsa's own recursion.
pub(crate) fn with_deep_stack<R>(queries: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, queries)
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn host(&self) -> &Database {
        self
    }
}

impl Default for Database {
    fn default() -> Self {
        Self::new(Reader::default(), Vec::new())
    }
}

impl Database {
    pub fn new(reader: Reader, library_path: Vec<PathBuf>) -> Self {
        Self::over(salsa::Storage::default(), reader, library_path)
    }

    pub(crate) fn over(storage: salsa::Storage<Self>, reader: Reader, library_path: Vec<PathBuf>) -> Self {
        let db = Self { storage, shared: Arc::new(Shared { reader, ..Shared::default() }) };
        db.shared
            .settings
            .get_or_init(|| Settings::builder(library_path).durability(Durability::HIGH).new(&db));
        db
    }

    /// Fails only if the file cannot be opened: `encoding` and `limit` errors are among its diagnostics.
    pub fn open(&self, path: &Path) -> Result<File, Failure> {
        let real = real_path(path);
        if let Some(file) = self.module(&real.to_string_lossy()).filter(|file| file.content(self).is_some()) {
            return Ok(file);
        }
        let content = self.read(path)?;
        Ok(self.register(path, real, Some(content)))
    }

    /// A module of the standard library, or the prelude for [`Symbol::PRELUDE`].
    pub fn open_standard(&self, module: &str) -> Option<File> {
        if module == Symbol::PRELUDE {
            return Some(self.prelude());
        }
        let (_, text) = STANDARD.iter().find(|(name, _)| *name == module)?;
        Some(self.embed(module, format!("<{}.fopl>", module.replace('.', "/")), text))
    }

    /// Gives a path an unsaved text. The path need not exist.
    pub fn set_text(&mut self, path: &Path, text: &str) -> File {
        let content = Some(Content::plain(text));
        let file = self.register(path, real_path(path), content.clone());
        self.set_content(file, content);
        file
    }

    /// Takes a path's text from the disk again: it was closed, created, changed or deleted.
    pub fn reload(&mut self, path: &Path) {
        if let Some(file) = self.module(&real_path(path).to_string_lossy()) {
            self.set_content(file, self.read(path).ok());
        }
    }

    pub fn library_path(&self) -> &[PathBuf] {
        self.settings().library_path(self)
    }

    pub fn set_library_path(&mut self, library_path: Vec<PathBuf>) {
        self.settings().set_library_path(self).to(library_path);
        self.forget_library_facts();
    }

    /// A new file of declarations (`--with`, a prompt) that sees all that `base` sees, and imports it.
    pub fn extend(&self, base: Option<File>, declarations: Source) -> File {
        let mut modules = lock(&self.shared.modules);
        let taken = |module: &String| modules.contains_key(module.as_str());
        let mut names = (1..).map(|number| format!("<declarations {number}>"));
        let module = Name::from(names.find(|module| !taken(module)).unwrap_or_default());
        let content = Some(Content::plain(declarations.text));
        let file = File::create(self, module.clone(), declarations.name, None, base, content);
        modules.insert(module, file);
        file
    }

    /// Every file that has been loaded and exists.
    pub fn files(&self) -> Vec<File> {
        let mut files: Vec<File> = lock(&self.shared.modules).values().copied().collect();
        files.retain(|file| file.content(self).is_some());
        files.sort_by_key(|file| file.module(self));
        files
    }

    /// Every path that has been opened, or that an import has looked at, whether or not it exists.
    pub fn known_paths(&self) -> Vec<PathBuf> {
        lock(&self.shared.modules).values().filter_map(|file| file.real_path(self).clone()).collect()
    }

    /// A database of its own with the same texts, in which to try an edit. Its files have other handles.
    pub fn scratch(&self) -> Self {
        let copy = Self::new(self.shared.reader.clone(), self.library_path().to_vec());
        for file in lock(&self.shared.modules).values() {
            if let Some(real) = file.real_path(self) {
                copy.register(file.name(self).as_ref(), real.clone(), file.content(self).clone());
            }
        }
        copy
    }

    pub fn source(&self, file: File) -> Source {
        let text = file.content(self).as_ref().map_or_else(Arc::default, |content| content.text.clone());
        Source::new(file.name(self), text)
    }

    /// The real path. `None` for the prelude, the standard library and [`Self::extend`].
    pub fn path(&self, file: File) -> Option<&Path> {
        file.real_path(self).as_deref()
    }

    pub fn parse(&self, file: File) -> &Parse {
        parse(self, file)
    }

    pub fn file_of(&self, symbol: &Symbol) -> Option<File> {
        self.open_standard(symbol.module()).or_else(|| self.module(symbol.module()))
    }

    /// Unwinds if a change is waiting for this snapshot.
    pub fn unwind_if_cancelled(&self) {
        salsa::Database::unwind_if_revision_cancelled(self);
    }

    pub(crate) fn settings(&self) -> Settings {
        *self.shared.settings.get().expect("the constructor sets it")
    }

    pub(crate) fn prelude(&self) -> File {
        let load = || self.embed(Symbol::PRELUDE, Symbol::PRELUDE.to_owned(), include_str!("prelude.fopl"));
        *self.shared.prelude.get_or_init(load)
    }

    /// The file at a path that an import may mean, whether it exists or not: it may be created later.
    pub(crate) fn probe(&self, path: &Path, shown_as: &Path) -> File {
        let real = real_path(path);
        self.module(&real.to_string_lossy())
            .unwrap_or_else(|| self.register(shown_as, real, self.read(path).ok()))
    }

    /// Runs `job` on each file, on all cores.
    pub(crate) fn for_each_in_parallel(&self, files: &[File], job: impl Fn(&Self, File) + Sync) {
        let threads =
            if files.len() < 4 { 1 } else { thread::available_parallelism().map_or(1, usize::from) };
        // Neighbours tend to import each other, so a thread that takes a run of them seldom waits.
        let runs: Vec<&[File]> = files.chunks((files.len() / (threads * 16)).max(1)).collect();
        let next = AtomicUsize::new(0);
        let work = |db: &Self| {
            while let Some(run) = runs.get(next.fetch_add(1, Ordering::Relaxed)) {
                run.iter().for_each(|&file| job(db, file));
            }
        };
        thread::scope(|scope| {
            let spawn = |snapshot: Self| {
                thread::Builder::new().spawn_scoped(scope, move || with_deep_stack(|| work(&snapshot)))
            };
            let helpers: Vec<_> =
                (1..threads.min(runs.len())).filter_map(|_| spawn(self.clone()).ok()).collect();
            with_deep_stack(|| work(self));
            for helper in helpers {
                helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            }
        });
    }

    fn module(&self, module: &str) -> Option<File> {
        lock(&self.shared.modules).get(module).copied()
    }

    fn read(&self, path: &Path) -> Result<Content, Failure> {
        match self.shared.reader.open(path) {
            Ok(decoded) => Ok(Content { text: decoded.source.text, notice: decoded.doubt.map(Box::new) }),
            Err(Failure::Located(source, errors)) => {
                Ok(Content { text: source.text, notice: errors.into_iter().next().map(Box::new) })
            }
            Err(failure) => Err(failure),
        }
    }

    fn register(&self, shown_as: &Path, real: PathBuf, content: Option<Content>) -> File {
        let module = Name::from(real.to_string_lossy());
        let name =
            if shown_as == Path::new("-") { "<stdin>".to_owned() } else { shown_as.display().to_string() };
        let create = || File::create(self, module.clone(), name, Some(real), None, content);
        *lock(&self.shared.modules).entry(module.clone()).or_insert_with(create)
    }

    fn embed(&self, module: &str, name: String, text: &str) -> File {
        let create = || {
            let content = Some(Content::plain(text));
            File::builder(module.into(), name, None, None, content).durability(Durability::HIGH).new(self)
        };
        *lock(&self.shared.modules).entry(module.into()).or_insert_with(create)
    }

    fn set_content(&mut self, file: File, content: Option<Content>) {
        if *file.content(self) != content {
            file.set_content(self).to(content);
            self.forget_library_facts();
        }
    }

    fn forget_library_facts(&mut self) {
        lock(&self.shared.components).clear();
        lock(&self.shared.findings).clear();
    }
}

/// The path with links resolved, as far as it exists.
fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let mut resolved = path
            .ancestors()
            .skip(1)
            .filter_map(|folder| Some(fs::canonicalize(folder).ok()?.join(path.strip_prefix(folder).ok()?)));
        resolved.next().unwrap_or_else(|| path.clone())
    })
}
