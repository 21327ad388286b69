//! `fopl repl`

mod complete;
mod state;

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use fopl_base::{Failure, Status};
use fopl_driver::Options;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::Context;
use crate::flags::Effort;
use complete::Completion;
use state::{Next, State};

#[derive(clap::Args)]
pub struct Args {
    /// A file to load at the start
    file: Option<PathBuf>,

    #[command(flatten)]
    effort: Effort,
}

type Prompt<'s, 'c> = Editor<Completion<'s, 'c>, FileHistory>;

pub fn run(args: &Args, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let options = args.effort.options(None);
    let options = Options { cache: options.cache.and_in_memory(), ..options };
    let (cancel, is_interactive) = (options.cancel.clone(), io::stdin().is_terminal());
    let state = RefCell::new(State::new(context, options, args.effort.allowance.fuel()));
    let config =
        Config::builder().completion_type(CompletionType::List).max_history_size(1000).map_err(broken)?;
    let mut prompt = Prompt::with_config(config.build()).map_err(broken)?;
    prompt.set_helper(Some(Completion(&state)));
    let history = history_file().filter(|_| is_interactive);
    if is_interactive {
        signal_hook::flag::register(signal_hook::consts::SIGINT, cancel.clone())?;
        writeln!(out, "fopl {}. Type :help for help, and :quit to leave.", env!("CARGO_PKG_VERSION"))?;
    }
    // A history that cannot be read or written is no reason to stop.
    history.iter().for_each(|path| _ = prompt.load_history(path));
    if let Some(path) = &args.file {
        let loaded = state.borrow_mut().load(path.clone(), out);
        report(loaded, context, out)?;
    }
    loop {
        out.flush()?;
        let Some(entry) = read_entry(&mut prompt, is_interactive)? else { return Ok(Status::Yes) };
        if !entry.trim().is_empty() {
            _ = prompt.add_history_entry(entry.as_str());
            history.iter().for_each(|path| _ = prompt.append_history(path));
        }
        cancel.store(false, Ordering::Relaxed);
        let next = state.borrow_mut().respond(&entry, out);
        if let Ok(Next::Quit) = next {
            return Ok(Status::Yes);
        }
        report(next.map(drop), context, out)?;
    }
}

/// Shows a failure and carries on, unless it is the output that has failed.
fn report(result: Result<(), Failure>, context: &Context, out: &mut dyn Write) -> Result<(), Failure> {
    match result {
        Ok(()) | Err(Failure::Output(_)) => result,
        Err(failure) => Ok(writeln!(out, "{}", context.renderer.failure(&failure).trim_end())?),
    }
}

/// Reads lines until they make a whole entry. `None` is the end of the input.
fn read_entry(prompt: &mut Prompt<'_, '_>, is_interactive: bool) -> Result<Option<String>, Failure> {
    let mut entry = String::new();
    loop {
        let text = if entry.is_empty() { "fopl> " } else { "  ... " };
        match prompt.readline(if is_interactive { text } else { "" }) {
            Ok(line) => {
                entry += &line;
                if is_whole(&entry, &line) {
                    return Ok(Some(entry));
                }
                entry.push('\n');
            }
            Err(ReadlineError::Interrupted) => entry.clear(),
            Err(ReadlineError::Eof) => return Ok(Some(entry).filter(|entry| !entry.is_empty())),
            Err(error) => return Err(broken(error)),
        }
    }
}

fn is_whole(entry: &str, last_line: &str) -> bool {
    match entry.trim() {
        block if block.starts_with(":{") => block.ends_with(":}"),
        command if command.starts_with(':') => true,
        _ => last_line.trim().is_empty() || !fopl_syntax::parse_repl_line(entry).is_incomplete(),
    }
}

fn broken(error: ReadlineError) -> Failure {
    Failure::Plain { message: format!("cannot read the input: {error}"), hint: None }
}

fn history_file() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let states = variable("XDG_STATE_HOME").or_else(|| variable("LOCALAPPDATA"));
    let folder = states.or_else(|| Some(variable("HOME")?.join(".local/state")))?.join("fopl");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
