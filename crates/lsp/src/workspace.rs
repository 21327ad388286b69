//! The texts that the server knows, and the snapshots through which other threads read them.

use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fopl_base::LineIndex;
use fopl_check::{Database, File};
use fopl_driver::Options;
use fopl_ide::Verdicts;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::convert::Lines;
use crate::library::Library;
use crate::reporter::Event;

/// A buffer that is open in the editor. Its text stands in for the file's.
#[derive(Clone)]
pub struct Document {
    pub uri: Url,
    pub file: File,
    pub version: i32,
    path: PathBuf,
    text: Arc<str>,
}

/// A change waits until every snapshot is dropped, so a thread that holds one must not ask for another.
#[derive(Clone)]
pub struct Snapshot {
    pub db: Database,
    /// The one that was last touched comes first.
    pub documents: Arc<Vec<Document>>,
    /// The FOPL files under the roots.
    pub members: Arc<Vec<File>>,
    pub roots: Arc<Vec<PathBuf>>,
    pub verdicts: Arc<Verdicts>,
    library: Arc<Library>,
}

pub struct Workspace {
    present: Mutex<Snapshot>,
    pub library: Arc<Library>,
    pub events: Sender<Event>,
}

impl Workspace {
    pub fn new(db: Database, options: Options, events: Sender<Event>) -> Self {
        let library = Arc::new(Library::new(options.cache.folder()));
        let (documents, members, roots) = Default::default();
        let verdicts = Arc::new(Verdicts::new(options));
        let present = Snapshot { db, documents, members, roots, verdicts, library: library.clone() };
        Self { present: Mutex::new(present), library, events }
    }

    fn lock(&self) -> MutexGuard<'_, Snapshot> {
        self.present.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn snapshot(&self) -> Snapshot {
        self.lock().clone()
    }

    fn change(&self, change: impl FnOnce(&mut Snapshot)) {
        change(&mut self.lock());
        let _ = self.events.send(Event::Changed);
    }

    pub fn change_roots(&self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.change(|present| {
            let roots = Arc::make_mut(&mut present.roots);
            roots.retain(|root| !removed.contains(root));
            roots.extend(added);
        });
    }

    pub fn open(&self, uri: Url, version: i32, text: &str) {
        self.change(|present| {
            let path = present.path_of(&uri);
            // Reading a copy of the standard library changes nothing.
            if present.library.original(&present.db, &path).is_none() {
                present.put(uri, version, path, text);
            }
        });
    }

    pub fn edit(&self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        self.change(|present| {
            let Some(Document { path, text, .. }) = present.documents.iter().find(|it| it.uri == *uri) else {
                return;
            };
            let (path, mut text) = (path.clone(), text.to_string());
            for change in changes {
                let span =
                    change.range.map_or(0..text.len(), |range| Lines(LineIndex::new(&*text)).span(range));
                text.replace_range(span, &change.text);
            }
            present.put(uri.clone(), version, path, &text);
        });
    }

    pub fn close(&self, uri: &Url) {
        self.change(|present| {
            let Some(at) = present.documents.iter().position(|document| document.uri == *uri) else { return };
            let closed = Arc::make_mut(&mut present.documents).remove(at);
            // Through a link, one file can be open under two names.
            match present.document(closed.file).cloned() {
                Some(twin) => present.put(twin.uri, twin.version, twin.path, &twin.text),
                None => present.db.reload(&closed.path),
            }
        });
    }

    /// Takes a file from the disk again, unless it is open.
    pub fn reload(&self, path: &Path) {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut present = self.lock();
        if present.documents.iter().all(|it| it.path != path && present.db.path(it.file) != Some(&real)) {
            present.db.reload(path);
            let _ = self.events.send(Event::Changed);
        }
    }

    pub fn set_members(&self, members: Vec<File>) {
        self.change(|present| present.members = Arc::new(members));
    }
}

impl Snapshot {
    fn put(&mut self, uri: Url, version: i32, path: PathBuf, text: &str) {
        let file = self.db.set_text(&path, text);
        let (text, documents) = (self.db.source(file).text, Arc::make_mut(&mut self.documents));
        documents.retain(|document| document.uri != uri);
        documents.insert(0, Document { uri, file, version, path, text });
    }

    /// A buffer that is no file gets a path in the first root, so that it can import the files there.
    fn path_of(&self, uri: &Url) -> PathBuf {
        uri.to_file_path().ok().filter(|_| uri.scheme() == "file").unwrap_or_else(|| {
            let name = uri.as_str().replace(['/', '\\'], "%2F");
            self.roots.first().cloned().unwrap_or_default().join(format!(".{name}"))
        })
    }

    pub fn document(&self, file: File) -> Option<&Document> {
        self.documents.iter().find(|document| document.file == file)
    }

    pub fn file(&self, uri: &Url) -> Option<File> {
        let open = self.documents.iter().find(|document| document.uri == *uri).map(|document| document.file);
        open.or_else(|| {
            let path = self.path_of(uri);
            self.library.original(&self.db, &path).or_else(|| self.db.open(&path).ok())
        })
    }

    pub fn uri(&self, file: File) -> Option<Url> {
        if let Some(document) = self.document(file) {
            return Some(document.uri.clone());
        }
        match self.db.path(file) {
            // The name is the path as the client spells it, with its links.
            Some(real) => {
                Url::from_file_path(self.db.source(file).name).or_else(|()| Url::from_file_path(real)).ok()
            }
            None => Url::from_file_path(self.library.copy(&self.db, file)?).ok(),
        }
    }

    pub fn lines(&self, file: File) -> Lines {
        Lines(LineIndex::new(self.db.source(file).text))
    }
}
