//! `fopl lsp`

use fopl_base::{Failure, Status};

use super::Context;
use crate::flags::Effort;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    effort: Effort,

    /// Some clients pass this. Standard input and output are the only transport.
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(args: &Args, context: &Context) -> Result<Status, Failure> {
    let was_shut_down = fopl_lsp::serve(context.database(), args.effort.options(None))?;
    Ok(if was_shut_down { Status::Yes } else { Status::No })
}
