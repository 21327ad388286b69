//! `fopl completions`

use std::io::Write;

use clap::CommandFactory;
use fopl_base::{Failure, Status};

use super::Context;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub fn run(args: Args, _: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "fopl", &mut script);
    out.write_all(&script)?;
    Ok(Status::Yes)
}
