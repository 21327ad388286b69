//! The subcommands, one module each.

mod ask;
mod check;
mod completions;
mod doc;
mod eval;
mod explain;
mod fmt;
mod import;
mod lsp;
mod oplan;
mod repl;
mod verify;

use std::io::Write;
use std::path::PathBuf;

use clap::Subcommand;
use fopl_base::{Failure, Reader, Status};
use fopl_check::Database;

use crate::render::Renderer;

/// What the global options set up.
pub struct Context {
    pub reader: Reader,
    /// The folders after `--lib`.
    pub libraries: Vec<PathBuf>,
    /// For standard output.
    pub renderer: Renderer,
    /// For standard error.
    pub error_renderer: Renderer,
}

impl Context {
    /// Where `import` looks: the folders after `--lib`, then those in `FOPL_PATH`.
    pub fn library_path(&self) -> Vec<PathBuf> {
        let listed = std::env::var_os("FOPL_PATH").unwrap_or_default();
        let listed = std::env::split_paths(&listed).filter(|folder| !folder.as_os_str().is_empty());
        self.libraries.iter().cloned().chain(listed).collect()
    }

    pub fn database(&self) -> Database {
        Database::new(self.reader.clone(), self.library_path())
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Type-check files, then prove their theorems, asserts and class axioms
    Check(check::Args),
    /// Decide whether two expressions are equal
    Equal(ask::EqualArgs),
    /// Decide `e :: T`, `S ≤ T`, `pure e`, `total e` or a proposition, and print the derivation
    Derive(ask::DeriveArgs),
    /// Print the least type of an expression
    Type(eval::TypeArgs),
    /// Print the value of an expression
    Eval(eval::EvalArgs),
    /// Print the value of a file's `main`
    Run(eval::RunArgs),
    /// Replay a certificate in the kernel alone, and print what it proves
    Verify(verify::Args),
    /// Evaluate, declare and prove at a prompt
    Repl(repl::Args),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(lsp::Args),
    /// Translate a TIP or SMT-LIB problem to FOPL
    Import(import::Args),
    /// Lay out FOPL files in the standard way
    Fmt(fmt::Args),
    /// Explain an error code or a rule, with an example
    Explain(explain::Args),
    /// Write HTML documentation, with search, verdicts and pictures of the hierarchies
    Doc(doc::Args),
    /// Run and transform programs in the operator language OPLAN
    #[command(subcommand)]
    Oplan(fopl_oplan::Command),
    /// Compare timed processes in RtCCS, and run real-time objects in RT
    #[command(subcommand)]
    Rtccs(fopl_rtccs::Command),
    /// Run Constraint Handling Rules
    #[command(subcommand)]
    Chr(fopl_chr::Command),
    /// Run the chemical calculus γ-sol and its object language L
    #[command(subcommand)]
    Chem(fopl_chem::Command),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    /// `out` is buffered: a command that runs for long flushes it as it goes.
    pub fn run(self, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
        match self {
            Self::Check(args) => check::run(&args, context, out),
            Self::Equal(args) => ask::equal(&args, context, out),
            Self::Derive(args) => ask::derive(&args, context, out),
            Self::Type(args) => eval::type_of(&args, context, out),
            Self::Eval(args) => eval::eval(&args, context, out),
            Self::Run(args) => eval::run(&args, context, out),
            Self::Verify(args) => verify::run(&args, context, out),
            Self::Repl(args) => repl::run(&args, context, out),
            Self::Lsp(args) => lsp::run(&args, context),
            Self::Import(args) => import::run(args, context, out),
            Self::Fmt(args) => fmt::run(args, context, out),
            Self::Explain(args) => explain::run(&args, out),
            Self::Doc(args) => doc::run(&args, context, out),
            Self::Oplan(command) => oplan::run(command, context, out),
            Self::Rtccs(command) => fopl_rtccs::run(command, &context.reader, out),
            Self::Chr(command) => fopl_chr::run(command, &context.reader, out),
            Self::Chem(command) => fopl_chem::run(command, &context.reader, out),
            Self::Completions(args) => completions::run(args, context, out),
        }
    }
}
