//! How a command ends.

use std::io::{self, ErrorKind};
use std::path::Path;

use crate::{Diagnostic, Source};

/// The answer of a command that could use its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Proved, equal or clean.
    Yes,
    /// Refuted, errors found, or ⊥ reached.
    No,
    /// A budget or a limit ran out.
    Unknown,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Yes => 0,
            Self::No => 1,
            Self::Unknown => 3,
        }
    }
}

/// Why a command has no answer.
#[derive(Debug)]
pub enum Failure {
    /// Input that was read but cannot be used.
    Located(Source, Vec<Diagnostic>),
    /// A problem with no place in a text, such as a missing file.
    Plain { message: String, hint: Option<String> },
    /// The answer could not be written.
    Output(io::Error),
}

impl Failure {
    pub const EXIT_CODE: u8 = 2;

    pub fn at(source: &Source, diagnostic: Diagnostic) -> Self {
        Self::Located(source.clone(), vec![diagnostic])
    }

    /// A file operation that failed, as in "cannot read a.fopl: there is no such file".
    pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> Self {
        let (reason, hint) = match error.kind() {
            ErrorKind::NotFound => ("there is no such file or folder".to_owned(), near_file(path)),
            ErrorKind::IsADirectory => ("it is a folder".to_owned(), Some("name a file in it".to_owned())),
            ErrorKind::PermissionDenied => ("permission is denied".to_owned(), None),
            _ => (error.to_string(), None),
        };
        Self::Plain { message: format!("cannot {verb} {}: {reason}", path.display()), hint }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// A hint that names a neighbour of a missing file.
fn near_file(path: &Path) -> Option<String> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names: Vec<String> =
        folder.read_dir().ok()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    let wanted = path.file_name()?.to_str()?;
    let with_extension = names
        .iter()
        .map(String::as_str)
        .filter(|name| name.rsplit_once('.').is_some_and(|(stem, _)| stem == wanted))
        .min();
    let near = with_extension.or_else(|| crate::nearest_name(wanted, names.iter().map(String::as_str)))?;
    Some(format!("did you mean {}?", path.with_file_name(near).display()))
}
