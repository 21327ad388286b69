//! Editor features for FOPL, as plain functions of a database snapshot. Places are byte offsets.
//!
//! ```
//! let mut db = fopl_check::Database::default();
//! let file = db.set_text("a.fopl".as_ref(), "fun double (n :: INT) = n + n");
//! assert_eq!(fopl_ide::definition(&db, file, 24).unwrap().span, 12..13);
//! ```
//!
//! Whatever searches for a proof comes in two halves: a quick one that reads the database, and a slow one that
//! needs none. So no search ever holds up an edit.

mod actions;
mod completion;
mod cursor;
mod decoration;
mod edit;
mod hierarchy;
mod hover;
mod navigation;
mod outline;
mod questions;
mod rename;
mod signature;
mod verdicts;

pub use actions::{Action, Simplification, actions};
pub use completion::{Completion, completions};
pub use decoration::{Hint, Token, hints, tokens};
pub use edit::{Edit, Location, apply, format};
pub use hierarchy::{implementations, subtypes, supertypes, type_at};
pub use hover::{Hover, goals, hover};
pub use navigation::{definition, highlights, references, type_definition};
pub use outline::{Entry, Fold, folds, outline, search, selections};
pub use questions::{Inquiry, Question, Reply, questions_about};
pub use rename::{renamable, rename};
pub use signature::{Signature, signature};
pub use verdicts::{Job, State, Status, Verdicts};
