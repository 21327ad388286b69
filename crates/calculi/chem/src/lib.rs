//! The chemical calculus γ-sol and the object language L, behind `fopl chem`.
//!
//! `gamma` is a general engine that knows nothing of L. `l` has an interpreter, and a translation whose
//! only link to the engine is the text that it prints.

mod cursor;
mod gamma;
mod integer;
mod l;
mod limit;

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use fopl_base::{Failure, Reader, Source, Status};

use crate::limit::Stop;

const DEFAULT_LIMIT: u64 = 1_000_000;

/// The subcommands of `fopl chem`.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Run a γ-sol solution until it is inert, or an L program to its end
    Run {
        /// An L program if its name ends in .l, and otherwise a solution
        file: PathBuf,
        /// Choose the random steps of a solution; the same N gives the same run
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// Print each step of a solution before the result
        #[arg(long)]
        trace: bool,
        /// Give up after N steps
        #[arg(long, value_name = "N", default_value_t = DEFAULT_LIMIT)]
        limit: u64,
    },
    /// Print an L program as a γ-sol solution
    Translate {
        /// The L program
        file: PathBuf,
    },
    /// Run an L program and its translation, and compare the results
    Agree {
        /// The L program
        file: PathBuf,
        /// Choose the random steps of the translation
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// Give up when either run passes N steps
        #[arg(long, value_name = "N", default_value_t = DEFAULT_LIMIT)]
        limit: u64,
    },
}

/// Carries out a command and writes its answer to `out`.
pub fn run(command: Command, reader: &Reader, out: &mut dyn Write) -> Result<Status, Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let status = match answer(command, reader, &mut out) {
        Ok((status, lines)) => {
            lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
            Ok(status)
        }
        Err(Stop::Limit(limit)) => {
            writeln!(out, "unknown")?;
            out.flush()?;
            eprintln!("{limit}");
            Ok(Status::Unknown)
        }
        Err(Stop::Failure(failure)) => Err(*failure),
    };
    out.flush()?;
    status
}

fn answer(command: Command, reader: &Reader, out: &mut dyn Write) -> Result<(Status, Vec<String>), Stop> {
    match command {
        Command::Run { file, trace: true, .. } if has_extension(&file, "l") => Err(misuse(
            "--trace shows the reactions of a solution, and this is an L program",
            "trace the file that `fopl chem translate` prints",
        )),
        Command::Run { file, limit, .. } if has_extension(&file, "l") => {
            let end = l::interpret(&read_l(&file, reader)?, limit)?;
            Ok((if end.is_some() { Status::Yes } else { Status::No }, l::lines(end)))
        }
        Command::Run { file, seed, trace, limit } => {
            let (program, solution) = gamma::run(&reader.read(&file)?, seed, limit, trace.then_some(out))?;
            Ok((Status::Yes, gamma::Printer::new(&program).sorted(solution.molecules())?))
        }
        Command::Translate { file } => Ok((Status::Yes, l::translate(&read_l(&file, reader)?))),
        Command::Agree { file, seed, limit } => {
            let program = read_l(&file, reader)?;
            let direct = l::interpret(&program, limit)?;
            let translation = Source::new("translation", l::translate(&program).join("\n"));
            let (rules, solution) = gamma::run(&translation, seed, limit, None)?;
            Ok(compare(&l::lines(direct), &l::lines(l::read_back(&rules, &solution))))
        }
    }
}

fn compare(direct: &[String], chemical: &[String]) -> (Status, Vec<String>) {
    if direct == chemical {
        return (Status::Yes, vec!["agree".to_owned()]);
    }
    let mut lines = vec!["differ".to_owned()];
    lines.extend(direct.iter().map(|line| format!("L: {line}")));
    lines.extend(chemical.iter().map(|line| format!("gamma: {line}")));
    (Status::No, lines)
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn misuse(message: &str, hint: &str) -> Stop {
    Failure::Plain { message: message.to_owned(), hint: Some(hint.to_owned()) }.into()
}

fn read_l(file: &Path, reader: &Reader) -> Result<l::Program, Stop> {
    if has_extension(file, "gamma") {
        return Err(misuse(
            &format!("{} is not an L program", file.display()),
            "run it with `fopl chem run`",
        ));
    }
    let source = reader.read(file)?;
    Ok(l::parse(&source.text).map_err(|error| Failure::at(&source, error))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differing_results_are_both_shown() {
        let (status, lines) = compare(&["x = 1".into(), "y = 2".into()], &["stuck".into()]);
        assert_eq!(
            (status, lines.join("\n").as_str()),
            (Status::No, "differ\nL: x = 1\nL: y = 2\ngamma: stuck")
        );
    }
}
