//! Reading files into text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use crate::encoding::{Decoding, decode};
use crate::{Diagnostic, Encoding, Failure, Severity, TextFormat, limits};

/// Decoded text, with the name that messages call it by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<Arc<str>>) -> Self {
        Self { name: name.into(), text: text.into() }
    }
}

/// A file's text, with what is known of how it was saved.
#[derive(Clone, Debug)]
pub struct Decoded {
    /// It has no byte-order mark, and its lines end in LF.
    pub source: Source,
    pub format: TextFormat,
    /// An `encoding` warning, if the encoding is a guess.
    pub doubt: Option<Diagnostic>,
}

/// The one way in which commands read files. The path `-` is standard input.
///
/// A file that cannot be opened is a [`Failure::Plain`]. One that can, but is too large or is not text, is a
/// [`Failure::Located`] with a `limit` or an `encoding` error.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    encoding: Option<Encoding>,
    doubts: Arc<Mutex<Vec<(Source, Diagnostic)>>>,
}

impl Reader {
    /// A reader that takes files with no byte-order mark to be in `encoding`, or else works it out.
    pub fn new(encoding: Option<Encoding>) -> Self {
        Self { encoding, ..Self::default() }
    }

    /// Reads a file, and keeps any doubt about its encoding for [`Self::take_doubts`].
    pub fn read(&self, path: &Path) -> Result<Source, Failure> {
        let Decoded { source, doubt, .. } = self.open(path)?;
        if let Some(doubt) = doubt {
            self.doubts.lock().unwrap_or_else(PoisonError::into_inner).push((source.clone(), doubt));
        }
        Ok(source)
    }

    /// The warnings that [`Self::read`] has kept, on this reader and its clones.
    pub fn take_doubts(&self) -> Vec<(Source, Diagnostic)> {
        std::mem::take(&mut self.doubts.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Reads a file, and leaves it to the caller to report any doubt.
    pub fn open(&self, path: &Path) -> Result<Decoded, Failure> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
        let bytes = if is_stdin { read_limited(io::stdin(), 0) } else { read_file(path) };
        match bytes.map_err(|error| Failure::cannot("read", path, &error))? {
            Some(bytes) => self.decode(name, bytes),
            None => {
                let message = format!("this file is larger than {} MiB", limits::FILE_BYTES >> 20);
                let error =
                    Diagnostic::error("limit", 0..0, message).with_hint("split it into several files");
                Err(Failure::at(&Source::new(name, ""), error))
            }
        }
    }

    /// Decodes bytes that are already in memory.
    pub fn decode(&self, name: impl Into<String>, bytes: Vec<u8>) -> Result<Decoded, Failure> {
        let Decoding { text, format, problem } = decode(bytes, self.encoding);
        let source = Source::new(name, text);
        match problem {
            Some(error) if error.severity == Severity::Error => Err(Failure::at(&source, error)),
            doubt => Ok(Decoded { source, format, doubt }),
        }
    }
}

/// `None` if the file is too large.
fn read_file(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    match usize::try_from(file.metadata()?.len()) {
        Ok(size) if size <= limits::FILE_BYTES => read_limited(file, size),
        _ => Ok(None),
    }
}

fn read_limited(input: impl Read, expected_size: usize) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::with_capacity(expected_size + 1);
    input.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limits::FILE_BYTES).then_some(bytes))
}
