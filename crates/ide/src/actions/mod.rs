//! Edits that an editor can offer at a place.

mod proofs;
mod repairs;
mod simplify;

use fopl_base::{Diagnostic, Span};
use fopl_check::{Database, File};

use crate::{Edit, Verdicts};
pub use simplify::Simplification;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub title: String,
    pub edit: Edit,
    /// The error that it repairs.
    pub repairs: Option<Diagnostic>,
}

impl Action {
    fn new(title: impl Into<String>, edit: Edit) -> Self {
        Self { title: title.into(), edit, repairs: None }
    }
}

/// The actions at a cursor or a selection, but for a [`Simplification`], which takes a search.
pub fn actions(db: &Database, verdicts: &Verdicts, file: File, selection: &Span) -> Vec<Action> {
    let mut found = repairs::at(db, file, selection);
    found.extend(proofs::insert_found(db, verdicts, file, selection.start));
    found.extend(proofs::split(db, file, selection.start));
    found
}
