//! What the tests share.

use std::path::{Path, PathBuf};

use fopl_check::{Database, File};

pub fn load(text: &str) -> (Database, File) {
    let mut db = Database::default();
    let file = db.set_text(Path::new("test.fopl"), text);
    (db, file)
}

pub fn codes(db: &Database, file: File) -> Vec<&'static str> {
    db.diagnostics(file).iter().map(|diagnostic| diagnostic.code).collect()
}

/// The FOPL files under a folder of the project.
pub fn files_in(folder: &str) -> Vec<PathBuf> {
    fopl_base::find_fopl_files(&[Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder)]).unwrap()
}
