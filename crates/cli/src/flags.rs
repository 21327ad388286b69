//! The options that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use fopl_driver::{Cache, Options};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    /// One JSON object
    Json,
}

/// How hard to search for proofs.
#[derive(clap::Args)]
pub struct Effort {
    /// Time for each goal, in place of the default count of steps
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

/// Neither read nor write the proof cache; FOPL_NO_CACHE=1 does the same
#[arg(long)]
no_cache: bool,
}

impl Effort {
    pub fn options(&self, threads: Option<NonZeroUsize>) -> Options {
        let cache = if self.no_cache { Cache::default() } else { Cache::of_user() };
Options { timeout: self.timeout, threads, cache, ..Options::default() }
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|time| !time.is_zero()).ok_or("write a number of seconds above 0, such as 5 or 0.5")
}

pub fn folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}

/// An expression may start with `-`, but `--word` would be a comment, so it is a mistyped option.
pub fn expression(text: &str) -> Result<String, &'static str> {
    let is_option = text.starts_with("--") && !text.contains(char::is_whitespace);
    if is_option { Err("there is no such option") } else { Ok(text.to_owned()) }
}
