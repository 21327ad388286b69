//! File decoding, diagnostics and limits shared by every fopl command.

mod budget;
mod diagnostic;
mod encoding;
mod guess;
pub mod limits;
mod lines;
mod order;
mod outcome;
mod source;
mod walk;
mod write;

pub use budget::Budget;
pub use diagnostic::{Diagnostic, Label, Severity, Span, nearest_name};
pub use encoding::{Encoding, TextFormat};
pub use lines::{LineIndex, Position};
pub use order::natural_key;
pub use outcome::{Failure, Status};
pub use source::{Decoded, Reader, Source};
pub use walk::find_fopl_files;
pub use write::write_atomically;
