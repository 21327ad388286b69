//! The parts that the JSON outputs share.

use std::io::{self, Write};

use fopl_base::{Diagnostic, Failure, LineIndex, Severity, Source};
use serde::{Serialize, Serializer};
use serde_json::Value;

#[derive(Serialize)]
pub struct Problem {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    pub severity: &'static str,
    pub code: &'static str,
    pub message: String,
    pub hint: Option<String>,
}

pub fn problems(source: &Source, diagnostics: &[Diagnostic]) -> Vec<Problem> {
    if diagnostics.is_empty() {
        return Vec::new();
    }
    let lines = LineIndex::new(source.text.clone());
    let problem = |diagnostic: &Diagnostic| {
        let (start, end) = (lines.position(diagnostic.span.start), lines.position(diagnostic.span.end));
        Problem {
            file: source.name.clone(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            severity: if diagnostic.severity == Severity::Error { "error" } else { "warning" },
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            hint: diagnostic.hint.clone(),
        }
    };
    diagnostics.iter().map(problem).collect()
}

/// Pairs as an object, in their own order.
pub struct Object<'p>(pub &'p [(String, String)]);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

pub fn write(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// Says why there is no answer, in the command's usual object: `empty` has its other fields.
pub fn write_failure(out: &mut dyn Write, failure: &Failure, mut empty: Value) -> io::Result<()> {
    let (error, diagnostics) = match failure {
        Failure::Located(source, diagnostics) => {
            (diagnostics.first().map(|first| first.message.clone()), problems(source, diagnostics))
        }
        Failure::Plain { message, .. } => (Some(message.clone()), Vec::new()),
        Failure::Output(_) => return Ok(()),
    };
    empty["error"] = error.into();
    empty["diagnostics"] = serde_json::to_value(diagnostics)?;
    write(out, &empty)
}
