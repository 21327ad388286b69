//! The subcommands of `fopl rtccs`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use fopl_base::{Failure, Reader, Source, Status};

use crate::bisimulation::{Formula, refine, saturate};
use crate::budget::{Budget, DEFAULT_STATES, Stop};
use crate::ccs::Program;
use crate::listing::{Format, write_minimal};
use crate::lts::{Lts, State};
use crate::rt::{self, Hardware};
use crate::semantics::{Machine, View};

/// The most modalities that a printed formula may have.
const FORMULA_SIZE: u64 = 100_000_000;

/// Timed processes in RtCCS, and real-time objects in RT.
#[derive(clap::Subcommand, Debug)]
pub enum Command {
    /// Decide whether two processes are bisimilar; if not, print a formula true of P and false of Q
    Equal {
        /// A .ccs file of definitions
        file: PathBuf,
        /// A process, such as a name from the file
        p: String,
        /// The process to compare it with
        q: String,
        /// Match each tau, instead of hiding it
        #[arg(long)]
        strong: bool,
        #[command(flatten)]
        limit: Limit,
    },
    /// Print the transition system of a process, minimised by strong bisimulation
    Lts {
        /// A .ccs file of definitions
        file: PathBuf,
        /// A process, such as a name from the file
        p: String,
        /// Print it in Aldebaran's format
        #[arg(long, conflicts_with = "dot")]
        aut: bool,
        /// Print it for Graphviz
        #[arg(long)]
        dot: bool,
        #[command(flatten)]
        limit: Limit,
    },
    /// Print the RtCCS process that an RT program means
    Translate {
        /// An .rt file
        program: PathBuf,
        #[command(flatten)]
        hardware: Hardware,
    },
    /// Print the globals and the time at the end of every schedule of an RT program
    Run {
        /// An .rt file
        program: PathBuf,
        #[command(flatten)]
        hardware: Hardware,
        #[command(flatten)]
        limit: Limit,
    },
}

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct Limit {
    /// Answer `unknown` if a process has more states than this
    #[arg(long = "limit", value_name = "N", default_value_t = DEFAULT_STATES.into())]
    states: u64,
}

impl Limit {
    fn budget(self) -> Budget {
        Budget::new(self.states.try_into().unwrap_or(u32::MAX))
    }
}

/// Runs a command, writing its answer to `out`. The reason for an `unknown` goes to standard error.
pub fn run(command: Command, reader: &Reader, out: &mut dyn Write) -> Result<Status, Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let status = match answer(command, reader, &mut out) {
        Ok(status) => status,
        Err(Stop::Failed(failure)) => return Err(*failure),
        Err(Stop::Unknown(reason)) => {
            writeln!(out, "unknown")?;
            out.flush()?;
            let _ = writeln!(io::stderr(), "{reason}");
            Status::Unknown
        }
    };
    out.flush()?;
    Ok(status)
}

fn answer(command: Command, reader: &Reader, out: &mut impl Write) -> Result<Status, Stop> {
    match command {
        Command::Equal { file, p, q, strong, limit } => {
            let processes = [Source::new("<P>", p), Source::new("<Q>", q)];
            let (mut lts, mut roots, labels) = explore(&reader.read(&file)?, &processes, limit.budget())?;
            if !strong {
                lts = saturate(lts, &mut roots, limit.budget())?;
            }
            let Some(formula) = Formula::distinguishing(&lts, &refine(&lts), roots[0], roots[1]) else {
                writeln!(out, "equivalent")?;
                return Ok(Status::Yes);
            };
            if formula.size() > FORMULA_SIZE {
                return Err(Stop::Unknown(
                    "they differ, but the formula that shows it is too long to print".into(),
                ));
            }
            writeln!(out, "different")?;
            formula.write(out, &labels, !strong)?;
            Ok(Status::No)
        }
        Command::Lts { file, p, aut, dot, limit } => {
            let (lts, _, labels) = explore(&reader.read(&file)?, &[Source::new("<P>", p)], limit.budget())?;
            let format = match (aut, dot) {
                (true, _) => Format::Aldebaran,
                (_, true) => Format::Dot,
                _ => Format::Text,
            };
            write_minimal(out, &lts, &refine(&lts), &labels, format)?;
            Ok(Status::Yes)
        }
        Command::Translate { program, hardware } => {
            out.write_all(rt::translate(&reader.read(&program)?, hardware)?.text.as_bytes())?;
            Ok(Status::Yes)
        }
        Command::Run { program, hardware, limit } => {
            let outcomes = rt::outcomes(rt::translate(&reader.read(&program)?, hardware)?, limit.budget())?;
            outcomes.iter().try_for_each(|outcome| writeln!(out, "{}", outcome.line))?;
            Ok(if outcomes.iter().any(|outcome| outcome.is_stuck) { Status::No } else { Status::Yes })
        }
    }
}

/// One system that holds all of the `processes`, the state of each, and the text of the labels.
fn explore(
    file: &Source,
    processes: &[Source],
    budget: Budget,
) -> Result<(Lts, Vec<State>, Vec<String>), Stop> {
    let mut program = Program::read(file)?;
    let codes =
        processes.iter().map(|process| program.read_process(process)).collect::<Result<Vec<_>, _>>()?;
    let mut machine = Machine::new(&program, budget)?;
    let (mut lts, mut roots) = (Lts::new(), Vec::new());
    for code in codes {
        roots.push(lts.states() as State);
        machine.explore(code, View::Open, &mut lts)?;
    }
    Ok((lts, roots, machine.into_labels()))
}
