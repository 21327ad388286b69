//! `fopl check --watch`
//!
//! It polls, which works on every file system and with editors that save by renaming.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, SystemTime};

use fopl_base::{Failure, Status, find_fopl_files};
use fopl_driver::Options;

use super::{Args, Format, check};
use crate::commands::Context;

const POLL_INTERVAL: Duration = Duration::from_millis(150);
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

/// When each file and folder was last written, and its size.
type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

fn stamps(paths: impl IntoIterator<Item = PathBuf>) -> Stamps {
    let stamp = |path: &Path| path.metadata().and_then(|it| Ok((it.modified()?, it.len()))).ok();
    paths.into_iter().map(|path| (path.clone(), stamp(&path))).collect()
}

/// The files that are named, and those that they were last seen to import.
fn watched(args: &Args, imported: &[PathBuf]) -> Stamps {
    stamps(find_fopl_files(&args.paths).unwrap_or_default().into_iter().chain(imported.iter().cloned()))
}

pub fn run(
    args: &Args,
    options: &Options,
    context: &Context,
    out: &mut dyn Write,
) -> Result<Status, Failure> {
    if args.paths.iter().any(|path| path.as_os_str() == "-") {
        return Err(Failure::Plain { message: "cannot watch standard input".to_owned(), hint: None });
    }
    find_fopl_files(&args.paths)?;
    loop {
        let (db, cancel) = (context.database(), Arc::new(AtomicBool::new(false)));
        let mut before = watched(args, &[]);
        let named: Vec<_> = before.keys().filter_map(|path| db.open(path).ok()).collect();
        let imported: Vec<PathBuf> = named
            .iter()
            .flat_map(|&file| import_places(&db, file, context))
            .chain(db.with_imports(&named).into_iter().filter_map(|file| Some(db.path(file)?.to_owned())))
            .collect();
        before = stamps(imported.iter().cloned()).into_iter().chain(before).collect();
        if args.format == Format::Text && io::stdout().is_terminal() {
            out.write_all(CLEAR_SCREEN.as_bytes())?;
        }
        thread::scope(|scope| {
            // A change also stops the proofs that it has made stale.
            scope.spawn(|| {
                while !cancel.load(Ordering::Relaxed) && watched(args, &imported) == before {
                    thread::sleep(POLL_INTERVAL);
                }
                cancel.store(true, Ordering::Relaxed);
            });
            let options = Options { cancel: cancel.clone(), ..options.clone() };
            let checked = check(args, &db, &options, context, out).and_then(|_| Ok(out.flush()?));
            match checked {
                Err(failure @ Failure::Output(_)) => {
                    cancel.store(true, Ordering::Relaxed);
                    return Err(failure);
                }
                Err(failure) => crate::complain(&context.error_renderer.failure(&failure)),
                Ok(()) => {}
            }
            crate::complain("watching for changes; Ctrl-C stops\n");
            Ok(())
        })?;
    }
}

/// Every place where a file's imports could be, so that one which comes to exist is noticed.
fn import_places(db: &fopl_check::Database, file: fopl_check::File, context: &Context) -> Vec<PathBuf> {
    let beside = db.path(file).and_then(Path::parent).map(Path::to_owned);
    let folders: Vec<PathBuf> = beside.into_iter().chain(context.library_path()).collect();
    let mut places = Vec::new();
    for item in db.parse(file).tree().items() {
        if let fopl_syntax::ast::Item::Import(import) = item {
            let names: Vec<String> = import.path().map(|name| name.text().to_string()).collect();
            places.extend(folders.iter().map(|folder| folder.join(names.join("/") + ".fopl")));
        }
    }
    places
}
