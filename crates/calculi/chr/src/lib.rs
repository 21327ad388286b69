//! Constraint Handling Rules: a subset of SWI-Prolog's CHR, behind `fopl chr`.
//!
//! `syntax` reads rules, `compile` turns them into a `program` of occurrence lists, `search` finds
//! the rule instances that a `store` allows, and each `strategy` chooses among the possible steps.

mod compile;
mod log;
mod pattern;
mod program;
mod search;
mod stop;
mod store;
mod strategy;
mod syntax;
mod terms;

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use fopl_base::{Failure, Reader, Source, Status};

use crate::log::Log;
use crate::program::Program;
use crate::stop::Stop;

/// The subcommands of `fopl chr`.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Run a goal and print its bindings and the final store
    Run {
        /// The rules
        file: PathBuf,
        /// Constraints and built-ins, separated by commas, such as 'gcd(6), gcd(9)'
        goal: String,
        /// Print each step before the answer
        #[arg(long)]
        trace: bool,
        /// Take the steps in a random order; the same N gives the same run
        #[arg(long, value_name = "N")]
        seed: Option<u64>,
        /// Explore every run and print each distinct answer
        #[arg(long, conflicts_with_all = ["trace", "seed"])]
        all: bool,
        /// Give up after N steps, or N states under --all
        #[arg(long, value_name = "N", default_value_t = 10_000_000)]
        limit: u64,
    },
}

/// Carries out a command and writes its answer to `out`.
pub fn run(command: Command, reader: &Reader, out: &mut dyn Write) -> Result<Status, Failure> {
    let Command::Run { file, goal, trace, seed, all, limit } = command;
    let program = compile::compile(reader.read(&file)?, Source::new("goal", goal))?;
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let end = if all {
        strategy::exhaustive::answers(&program, limit)
    } else {
        let log = Log::new(&program, limit, trace.then_some(&mut out as &mut dyn Write));
        match seed {
            Some(seed) => strategy::random::answer(&program, log, seed),
            None => strategy::refined::answer(&program, log),
        }
    };
    let status = conclude(&program, end, &mut out);
    out.flush()?;
    status
}

/// What a strategy prints when it gets to the end, and whether some run succeeded.
struct Conclusion {
    text: String,
    success: bool,
}

fn conclude(
    program: &Program,
    end: Result<Conclusion, Stop>,
    out: &mut impl Write,
) -> Result<Status, Failure> {
    match end {
        Ok(Conclusion { text, success }) => {
            out.write_all(text.as_bytes())?;
            Ok(if success { Status::Yes } else { Status::No })
        }
        Err(Stop::Failed) => {
            writeln!(out, "false")?;
            Ok(Status::No)
        }
        Err(Stop::Limit(limit)) => {
            writeln!(out, "unknown")?;
            out.flush()?;
            eprintln!("{limit}");
            Ok(Status::Unknown)
        }
        Err(Stop::Error(error)) => Err(error.explain(program)),
        Err(Stop::Output(error)) => Err(error.into()),
    }
}
