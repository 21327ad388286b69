//! `fopl oplan`, whose contract puts a `FILE:LINE:COLUMN: message` line before the usual excerpts.

use std::io::{self, Write};

use fopl_base::{Failure, LineIndex, Position, Status};

use super::Context;
use crate::render::printable;

pub fn run(command: fopl_oplan::Command, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let outcome = fopl_oplan::run(command, &context.reader, out);
    if let Err(Failure::Located(source, diagnostics)) = &outcome {
        let index = LineIndex::new(source.text.clone());
        for diagnostic in diagnostics {
            let Position { line, column } = index.position(diagnostic.span.start);
            let summary = format!("{}:{line}:{column}: {}", source.name, diagnostic.message);
            let _ = writeln!(io::stderr(), "{}", printable(&summary));
        }
    }
    outcome
}
