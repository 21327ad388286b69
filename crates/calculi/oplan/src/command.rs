//! The subcommands of `fopl oplan`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use fopl_base::{Failure, Reader, Source, Status};

use crate::check::{read_call, read_program};
use crate::{machine, pascal, to_fopl, transform};

/// The operator language OPLAN.
#[derive(clap::Subcommand, Debug)]
pub enum Command {
    /// Print the value of a call
    Run {
        /// An .op file of definitions
        file: PathBuf,
        /// A term without variables, such as 'ack(2,3)'
        call: String,
        /// Answer `unknown` after this many calls of defined functions and rounds
        #[arg(long, value_name = "N", default_value_t = 10_000_000)]
        limit: u64,
    },
    /// Print each definition as a while program
    Transform {
        /// An .op file of definitions
        file: PathBuf,
        /// Show each use of the rules T1 to T4
        #[arg(long)]
        steps: bool,
    },
    /// Print a Free Pascal program that prints the value of a call
    Pascal {
        /// An .op file of definitions
        file: PathBuf,
        /// A term without variables, such as 'ack(2,3)'
        call: String,
    },
    /// Print the definitions as a FOPL library
    ToFopl {
        /// An .op file of definitions
        file: PathBuf,
    },
}

/// Runs a command, writing its answer to `out`. Why a call has no value goes to standard error.
pub fn run(command: Command, reader: &Reader, out: &mut dyn Write) -> Result<Status, Failure> {
    run_with_reasons(command, reader, out, &mut io::stderr())
}

/// As [`run`], but why a call has no value goes to `reasons`, which may fail without harm.
pub fn run_with_reasons(
    command: Command,
    reader: &Reader,
    out: &mut dyn Write,
    reasons: &mut dyn Write,
) -> Result<Status, Failure> {
    let (Command::Run { file, .. }
    | Command::Transform { file, .. }
    | Command::Pascal { file, .. }
    | Command::ToFopl { file }) = &command;
    let source = reader.read(file)?;
    let program = read_program(&source)?;
    let read = |call: String| read_call(&program, &Source::new("<call>", call));
    let out = &mut BufWriter::new(out);
    match command {
        Command::Run { call, limit, .. } => match machine::evaluate(&program, &read(call)?, limit) {
            Ok(value) => writeln!(out, "{value}")?,
            Err(halt) => {
                let (answer, status) = if halt.is_undefined() {
                    ("undefined", Status::No)
                } else {
                    ("unknown", Status::Unknown)
                };
                writeln!(out, "{answer}")?;
                out.flush()?;
                let _ = writeln!(reasons, "{halt}");
                return Ok(status);
            }
        },
        Command::Transform { steps, .. } => {
            for definition in &program.definitions {
                transform::write_definition(out, definition, steps)?;
            }
        }
        Command::Pascal { call, .. } => match pascal::obstacle(&program) {
            Some(error) => return Err(Failure::at(&source, error)),
            None => pascal::write_program(out, &program, &read(call)?)?,
        },
        Command::ToFopl { .. } => to_fopl::write_library(out, &program)?,
    }
    out.flush()?;
    Ok(Status::Yes)
}
