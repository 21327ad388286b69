//! Prints outcomes in the order of the text as they become known, under a progress bar on a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use fopl_driver::{Options, Outcome, Plan, Subject};
use indicatif::{ProgressBar, ProgressStyle};

use crate::render::printable;

/// A run that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(250);

/// Runs a plan and writes what `describe` makes of each outcome. The result is false if the run was cancelled.
pub fn run_in_order(
    plan: &Plan,
    options: &Options,
    out: &mut dyn Write,
    describe: impl FnMut(Outcome) -> String,
) -> io::Result<bool> {
    let subjects = plan.subjects();
    if subjects.is_empty() {
        return Ok(true);
    }
    out.flush()?;
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let run =
            move || plan.run(options, &|index, outcome| _ = sender.send((index, outcome.clone()))).is_some();
        let runner = thread::Builder::new().stack_size(crate::STACK_BYTES).spawn_scoped(scope, run)?;
        let written = write_in_order(&subjects, &receiver, out, describe);
        if written.is_err() {
            // Nobody is reading, so there is no point in going on.
            options.cancel.store(true, Ordering::Relaxed);
        }
        let is_complete = runner.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        written.map(|()| is_complete)
    })
}

fn write_in_order(
    subjects: &[Subject],
    receiver: &Receiver<(usize, Outcome)>,
    out: &mut dyn Write,
    mut describe: impl FnMut(Outcome) -> String,
) -> io::Result<()> {
    let mut waiting: Vec<Option<Outcome>> = vec![None; subjects.len()];
    let (start, mut bar, mut written, mut finished) = (Instant::now(), None, 0, 0);
    loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok((index, outcome)) => (waiting[index], finished) = (Some(outcome), finished + 1),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        let mut text = String::new();
        while let Some(outcome) = waiting.get_mut(written).and_then(Option::take) {
            text += &describe(outcome);
            written += 1;
        }
        if bar.is_none() && start.elapsed() >= PATIENCE && io::stderr().is_terminal() {
            bar = Some(new_bar(subjects.len()));
        }
        let mut write = || out.write_all(text.as_bytes()).and_then(|()| out.flush());
        match &bar {
            None if text.is_empty() => {}
            None => write()?,
            Some(bar) => {
                bar.set_position(finished);
                bar.set_message(
                    subjects.get(written).map(|it| printable(&it.symbol.to_string())).unwrap_or_default(),
                );
                if !text.is_empty() {
                    bar.suspend(write)?;
                }
            }
        }
    }
}

/// It clears itself when it is dropped.
fn new_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("proving [{bar:30}] {pos}/{len} {elapsed} {wide_msg}");
    ProgressBar::new(length as u64).with_style(style.expect("the template is valid").progress_chars("=> "))
}
