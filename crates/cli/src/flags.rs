//! The options that several commands share.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use fopl_driver::{Cache, Limit, Options};

/// The steps of an evaluation, unless the user sets a limit.
const FUEL: u64 = 30_000_000;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    /// One JSON object
    Json,
}

/// How much each goal or evaluation may spend.
#[derive(clap::Args)]
pub struct Allowance {
    /// Time for each goal or evaluation, in place of a count of steps
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// Steps for each goal or evaluation; the result is the same on every machine
    #[arg(long, value_name = "N", conflicts_with = "timeout")]
    steps: Option<NonZeroU64>,
}

impl Allowance {
    fn limit(&self) -> Option<Limit> {
        self.timeout.map(Limit::Time).or(self.steps.map(|steps| Limit::Steps(steps.get())))
    }

    /// The limit of an evaluation.
    pub fn fuel(&self) -> Limit {
        self.limit().unwrap_or(Limit::Steps(FUEL))
    }
}

/// How to search for proofs.
#[derive(clap::Args)]
pub struct Effort {
    #[command(flatten)]
    pub allowance: Allowance,

    /// Neither read nor write the proof cache; FOPL_NO_CACHE=1 does the same
    #[arg(long)]
    no_cache: bool,
}

impl Effort {
    pub fn options(&self, threads: Option<NonZeroUsize>) -> Options {
        let cache = if self.no_cache { Cache::default() } else { Cache::of_user() };
        Options { limit: self.allowance.limit().unwrap_or_default(), threads, cache, ..Options::default() }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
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
