//! The declarations that a question is asked in: `--in` and `--with`.

use std::path::PathBuf;

use fopl_base::{Failure, Severity, Source};
use fopl_check::{Database, File, Scope};

use crate::commands::Context;

#[derive(clap::Args, Default)]
pub struct Declarations {
    /// Use the declarations, assumptions and theorems of a file
    #[arg(long = "in", value_name = "FILE")]
    pub file: Option<PathBuf>,

    /// Add declarations, such as 'Val x :: INT'; may be repeated
    #[arg(long, value_name = "DECLARATIONS", allow_hyphen_values = true)]
    pub with: Vec<String>,
}

/// A file and the declarations that were added to it, none with an error.
pub struct Session {
    pub db: Database,
    /// Each carries on from the one before.
    pub files: Vec<File>,
}

impl Session {
    pub fn open(declarations: &Declarations, context: &Context) -> Result<Self, Failure> {
        let mut session = Self { db: context.database(), files: Vec::new() };
        if let Some(path) = &declarations.file {
            let file = session.db.open(path)?;
            session.enter(file)?;
        }
        if !declarations.with.is_empty() {
            session.declare(Source::new("<with>", declarations.with.join("\n")))?;
        }
        Ok(session)
    }

    /// Adds declarations, unless they have an error.
    pub fn declare(&mut self, source: Source) -> Result<File, Failure> {
        let file = self.db.extend(self.files.last().copied(), source);
        self.enter(file).map(|()| file)
    }

    fn enter(&mut self, file: File) -> Result<(), Failure> {
        let is_new = |other: &File| *other == file || self.db.path(*other).is_some();
        for other in self.db.with_imports(&[file]).into_iter().filter(is_new) {
            let mut errors = self.db.diagnostics(other);
            errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
            if !errors.is_empty() {
                return Err(Failure::Located(self.db.source(other), errors));
            }
        }
        self.files.push(file);
        Ok(())
    }

    pub fn scope(&self, infer_undeclared: bool) -> Scope {
        Scope { file: self.files.last().copied(), offset: None, infer_undeclared }
    }
}
