//! The requests, each a function from a snapshot and its parameters to its result.

pub mod actions;
pub mod commands;
pub mod decoration;
pub mod editing;
pub mod navigation;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fopl_check::File;
use fopl_driver::Options;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Location, TextDocumentIdentifier, TextDocumentPositionParams};

use crate::capabilities::Abilities;
use crate::convert::Lines;
use crate::threads::refusal;
use crate::workspace::Snapshot;

/// What a request works from. Drop it before a search: an edit waits for its snapshot.
pub struct Context {
    pub snapshot: Snapshot,
    pub abilities: Abilities,
    /// Set when the client gives up.
    pub cancel: Arc<AtomicBool>,
}

impl std::ops::Deref for Context {
    type Target = Snapshot;

    fn deref(&self) -> &Snapshot {
        &self.snapshot
    }
}

impl Context {
    fn open(&self, document: &TextDocumentIdentifier) -> Result<(File, Lines)> {
        let file =
            self.file(&document.uri).ok_or_else(|| refusal(format!("cannot read {}", document.uri)))?;
        Ok((file, self.lines(file)))
    }

    fn cursor(&self, at: &TextDocumentPositionParams) -> Result<(File, usize, Lines)> {
        let (file, lines) = self.open(&at.text_document)?;
        Ok((file, lines.offset(at.position), lines))
    }

    fn locations(&self, places: impl IntoIterator<Item = fopl_ide::Location>) -> Vec<Location> {
        let places: Vec<_> = places.into_iter().collect();
        let mut found = Vec::new();
        for run in places.chunk_by(|one, other| one.file == other.file) {
            if let (Some(uri), lines) = (self.uri(run[0].file), self.lines(run[0].file)) {
                found.extend(run.iter().map(|place| Location::new(uri.clone(), lines.range(&place.span))));
            }
        }
        found
    }

    /// Gives up the snapshot, and keeps what a search needs.
    fn into_options(self) -> Options {
        self.snapshot.verdicts.options(self.cancel)
    }
}
