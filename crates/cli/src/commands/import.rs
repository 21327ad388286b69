//! `fopl import`

use std::io::Write;
use std::path::PathBuf;

use fopl_base::{Failure, Status};

use super::Context;

#[derive(clap::Args)]
pub struct Args {
    /// An SMT-LIB 2.6 or TIP file, or `-` for standard input
    file: PathBuf,
}

pub fn run(args: Args, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let source = context.reader.read(&args.file)?;
    let program = fopl_import::smtlib_to_fopl(&source.text).map_err(|error| Failure::at(&source, *error))?;
    out.write_all(program.as_bytes())?;
    Ok(Status::Yes)
}
