//! Runs a command on a text.

use clap::{FromArgMatches, Subcommand};
use fopl_base::{Failure, Reader, Status};
use fopl_oplan::Command;

/// Runs `command FILE rest…`, where the file holds `text`.
pub fn try_run(text: &str, args: &[&str]) -> Result<(Status, String), Failure> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let words = [&["oplan", args[0], file.path().to_str().unwrap()], &args[1..]].concat();
    let matches =
        Command::augment_subcommands(clap::Command::new("oplan")).try_get_matches_from(words).unwrap();
    let (command, mut out, mut reason) =
        (Command::from_arg_matches(&matches).unwrap(), Vec::new(), Vec::new());
    let result = fopl_oplan::run_with_reasons(command, &Reader::default(), &mut out, &mut reason);
    assert_eq!(matches!(result, Ok(Status::No | Status::Unknown)), !reason.is_empty());
    assert!(result.is_ok() || out.is_empty());
    Ok((result?, String::from_utf8(out).unwrap()))
}

pub fn run(text: &str, args: &[&str]) -> (Status, String) {
    try_run(text, args).unwrap()
}

/// The output of a command that must succeed.
pub fn output(text: &str, args: &[&str]) -> String {
    let (status, out) = run(text, args);
    assert_eq!(status, Status::Yes, "{args:?} on {text}: {out}");
    out
}
