//! The `fopl` command.

mod commands;
mod crash;
mod flags;
mod json;
mod render;
mod session;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ColorChoice, Parser};
use fopl_base::{Encoding, Failure, Reader};

use commands::{Command, Context};
use render::Renderer;

/// Room for the deepest input that the limits allow. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 256 << 20;

/// What a shell reports for a process that a closed pipe has stopped.
const CLOSED_PIPE_EXIT_CODE: u8 = 141;

#[derive(Parser)]
#[command(
    name = "fopl",
    version,
    about,
    after_help = "Exit status: 0 proved or clean; 1 refuted, errors found, or ⊥ reached; 2 unusable input; 3 unknown."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// A folder in which `import` looks, before those in FOPL_PATH; may be repeated
    #[arg(long, global = true, value_name = "FOLDER", value_parser = flags::folder, help_heading = "Global options")]
    lib: Vec<PathBuf>,

    /// The encoding of files with no byte-order mark, such as gb18030 [default: detected]
    #[arg(long, global = true, value_name = "NAME", help_heading = "Global options")]
    encoding: Option<Encoding>,

    /// When to colour messages
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", help_heading = "Global options")]
    color: ColorChoice,
}

// Checking and proving are mostly the making and freeing of small nodes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    crash::explain_panics();
    let cli = Cli::parse();
    let exit_code = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| run(cli)) {
        Ok(worker) => worker.join().unwrap_or(crash::EXIT_CODE),
        Err(error) => {
            complain(&format!("fopl cannot start: {error}\n"));
            Failure::EXIT_CODE
        }
    };
    ExitCode::from(exit_code)
}

fn run(cli: Cli) -> u8 {
    let context = Context {
        reader: Reader::new(cli.encoding),
        libraries: cli.lib,
        renderer: Renderer::new(cli.color, &io::stdout()),
        error_renderer: Renderer::new(cli.color, &io::stderr()),
    };
    let mut out = BufWriter::new(io::stdout());
    let outcome = cli.command.run(&context, &mut out);
    let flushed = out.flush();

    for (source, doubt) in context.reader.take_doubts() {
        complain(&context.error_renderer.diagnostics(&source, &[doubt]));
    }
    match outcome.and_then(|status| Ok(flushed.map(|()| status)?)) {
        Ok(status) => status.exit_code(),
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => CLOSED_PIPE_EXIT_CODE,
        Err(failure) => {
            complain(&context.error_renderer.failure(&failure));
            Failure::EXIT_CODE
        }
    }
}

/// Writes to standard error. Unlike `eprint!`, it does not panic when that is closed.
fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
