//! Reading files into text.

use std::path::Path;
use std::sync::Arc;

use crate::Failure;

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

/// The one way in which commands read files.
#[derive(Clone, Debug, Default)]
pub struct Reader {}

impl Reader {
    pub fn read(&self, path: &Path) -> Result<Source, Failure> {
        let text = std::fs::read_to_string(path).map_err(|error| Failure::Plain {
            message: format!("cannot read {}: {error}", path.display()),
            hint: None,
        })?;
        Ok(Source::new(path.display().to_string(), text))
    }
}
