//! Finding the FOPL files in folders.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use crate::Failure;

/// The files that `paths` name, and the `.fopl` files under the folders that they name.
///
/// Each file comes once, however many links lead to it, and a folder's files come sorted. Hidden entries and
/// links to nothing are skipped. A folder with no FOPL in it is a failure, as it is probably the wrong one.
pub fn find_fopl_files(paths: &[impl AsRef<Path>]) -> Result<Vec<PathBuf>, Failure> {
    let mut seen = HashSet::new();
    let mut files = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        let cannot_read = |error| Failure::cannot("read", path, &error);
        let found = if path != Path::new("-") && fs::metadata(path).map_err(cannot_read)?.is_dir() {
            walk(path)?
        } else {
            // Standard input and pipes have no canonical path.
            vec![Found {
                path: path.to_owned(),
                real: fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()),
            }]
        };
        if found.is_empty() {
            let message = format!("there is no FOPL in {}", path.display());
            return Err(Failure::Plain {
                message,
                hint: Some("the name of a FOPL file ends in `.fopl`".to_owned()),
            });
        }
        files.extend(found.into_iter().filter(|file| seen.insert(file.real.clone())).map(|file| file.path));
    }
    Ok(files)
}

struct Found {
    path: PathBuf,
    /// With links resolved.
    real: PathBuf,
}

fn walk(root: &Path) -> Result<Vec<Found>, Failure> {
    let real = fs::canonicalize(root).map_err(|error| Failure::cannot("read", root, &error))?;
    // Links wait at the back, so that a file is known by its own path where it has one.
    let mut pending = VecDeque::from([(Found { path: root.to_owned(), real }, true)]);
    let mut seen = HashSet::new();
    let mut files = Vec::new();
    while let Some((found, is_folder)) = pending.pop_front() {
        if !seen.insert(found.real.clone()) {
            continue;
        }
        if !is_folder {
            files.push(found);
            continue;
        }
        let cannot_read = |error| Failure::cannot("read", &found.path, &error);
        let mut entries: Vec<_> =
            fs::read_dir(&found.path).and_then(Iterator::collect).map_err(cannot_read)?;
        entries.retain(|entry: &fs::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            let (path, kind) = (entry.path(), entry.file_type().map_err(cannot_read)?);
            let is_fopl = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fopl"));
            if kind.is_dir() || (kind.is_file() && is_fopl) {
                pending.push_front((Found { path, real: found.real.join(entry.file_name()) }, kind.is_dir()));
            } else if kind.is_symlink()
                && let Ok(real) = fs::canonicalize(&path)
                && (real.is_dir() || (real.is_file() && is_fopl))
            {
                let is_folder = real.is_dir();
                pending.push_back((Found { path, real }, is_folder));
            }
        }
    }
    files.sort_by(|one, other| one.path.cmp(&other.path));
    Ok(files)
}
