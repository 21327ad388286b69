//! File decoding, diagnostics and limits shared by every fopl command.

mod diagnostic;
pub mod limits;
mod outcome;
mod source;

pub use diagnostic::{Diagnostic, Label, Severity, Span, nearest_name};
pub use outcome::{Failure, Status};
pub use source::{Reader, Source};
