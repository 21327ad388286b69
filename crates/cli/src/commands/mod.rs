//! The subcommands, one module each.

mod completions;
mod fmt;
mod import;

use std::io::Write;

use clap::Subcommand;
use fopl_base::{Failure, Reader, Status};

use crate::render::Renderer;

/// What the global options set up.
pub struct Context {
    pub reader: Reader,
    /// For standard output.
    pub renderer: Renderer,
    /// For standard error.
    pub error_renderer: Renderer,
}

#[derive(Subcommand)]
pub enum Command {
    /// Translate a TIP or SMT-LIB problem to FOPL
    Import(import::Args),
    /// Lay out FOPL files in the standard way
    Fmt(fmt::Args),
    /// Run and transform programs in the operator language OPLAN
    #[command(subcommand)]
    Oplan(fopl_oplan::Command),
    /// Compare timed processes in RtCCS, and run real-time objects in RT
    #[command(subcommand)]
    Rtccs(fopl_rtccs::Command),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    /// `out` is buffered: a command that runs for long flushes it as it goes.
    pub fn run(self, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
        match self {
            Self::Import(args) => import::run(args, context, out),
            Self::Fmt(args) => fmt::run(args, context, out),
            Self::Oplan(command) => fopl_oplan::run(command, &context.reader, out),
            Self::Rtccs(command) => fopl_rtccs::run(command, &context.reader, out),
            Self::Completions(args) => completions::run(args, context, out),
        }
    }
}
