//! Translates TIP and SMT-LIB problems to FOPL.
//!
//! Text becomes S-expressions, then a sorted [`problem::Problem`] in which nothing is left unspecified, and
//! then FOPL.

mod equality;
mod problem;
mod read;
mod sexp;
mod sort;
mod write;

use fopl_base::{Diagnostic, Span};

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// The FOPL for an SMT-LIB 2.6 or TIP script, or the first reason why there is none.
pub fn smtlib_to_fopl(script: &str) -> Result<String> {
    let problem = read::problem(&sexp::parse(script)?)?;
    let text = write::program(&problem, &equality::bounds(&problem)?);
    // Only a limit can stop the generated text from parsing.
    fopl_syntax::format(&text).map_err(|errors| {
        error(errors[0].code, 0..0, format!("this problem does not fit in FOPL: {}", errors[0].message))
    })
}

fn error(code: &'static str, span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(code, span, message))
}

fn hinted(mut error: Box<Diagnostic>, hint: impl Into<String>) -> Box<Diagnostic> {
    error.hint = Some(hint.into());
    error
}

/// The error for valid SMT-LIB that has no counterpart.
fn unsupported(span: Span, what: impl std::fmt::Display) -> Box<Diagnostic> {
    error("unsupported", span, format!("FOPL cannot state {what}"))
}
