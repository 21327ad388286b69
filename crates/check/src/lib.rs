//! Names, types, purity and totality of FOPL, as incremental queries.
//!
//! ```
//! let mut db = fopl_check::Database::default();
//! let file = db.set_text("a.fopl".as_ref(), "fun one :: INT = true");
//! assert_eq!(db.diagnostics(file)[0].code, "type-mismatch");
//! ```
//!
//! A file is split into definitions, each with its own syntax tree, so no result depends on where a
//! definition stands. Between definitions lie body-free summaries (`declarations`): an edit to a body
//! recomputes its summary, finds it equal, and so retypes nothing else. One elaborator (`elaborate`) checks
//! a definition. Core terms, call summaries and the editor's tables come from running it again on demand.
//!
//! What spans a whole library (import cycles, termination) is worked out by loops outside the queries, and
//! remembered until the next change.

mod database;
mod declarations;
mod diagnostics;
mod editor;
mod elaborate;
mod imports;
#[cfg(test)]
mod incrementality;
mod items;
mod problem;
mod questions;
mod sites;
mod statements;
mod totality;
mod types;

pub use database::{Database, File, standard_modules};
pub use editor::data::*;
pub use problem::{Fix, Problem};
pub use questions::data::*;
pub use salsa::Cancelled;
pub use statements::data::*;
pub use types::show_type;
