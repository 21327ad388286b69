//! `fopl doc`

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use fopl_base::{Failure, Severity, Status, find_fopl_files, write_atomically};
use fopl_check::{Database, File, standard_modules};
use fopl_doc::{MARK, Page};
use fopl_driver::{Depth, Plan};

use super::Context;
use super::check::{Findings, run_in_order};
use crate::flags::Effort;
use crate::render::printable;

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to search for `.fopl` files [default: the current folder, unless --std is given]
    paths: Vec<PathBuf>,

    /// The folder for the pages
    #[arg(short, long, value_name = "DIR", default_value = "fopl-doc")]
    out: PathBuf,

    /// Document the standard library too
    #[arg(long)]
    std: bool,

    /// Show each statement as not checked
    #[arg(long)]
    no_prove: bool,

    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: &Args, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let db = context.database();
    let files = open(args, &db)?;
    if report_errors(&db, &files, context, out)? {
        writeln!(out, "no pages were written, because of these errors")?;
        return Ok(Status::No);
    }
    let depth = if args.no_prove { Depth::Obligations } else { Depth::Everything };
    let plan = Plan::new(&db, &files.iter().map(|&file| (file, depth)).collect::<Vec<_>>());
    let (mut findings, mut outcomes) = (Findings::new(&db, files.len()), Vec::new());
    let is_complete = run_in_order(&plan, &args.effort.options(None), out, |outcome| {
        findings.add_outcome(outcome.clone());
        outcomes.push(outcome);
        String::new()
    })?;
    if !is_complete {
        return Ok(Status::Unknown);
    }
    write_pages(&args.out, &fopl_doc::document(&db, &files, &outcomes))?;
    let index = printable(&args.out.join("index.html").display().to_string());
    writeln!(out, "{}\nwrote {index}", findings.summary())?;
    Ok(Status::Yes)
}

fn open(args: &Args, db: &Database) -> Result<Vec<File>, Failure> {
    let paths = match (args.paths.is_empty(), args.std) {
        (true, true) => Vec::new(),
        (true, false) => find_fopl_files(&["."])?,
        (false, _) => find_fopl_files(&args.paths)?,
    };
    let mut files: Vec<File> = paths.iter().map(|path| db.open(path)).collect::<Result<_, _>>()?;
    if args.std {
        files.extend(standard_modules().filter_map(|module| db.open_standard(module)));
    }
    Ok(files)
}

/// Prints the checker's diagnostics for the files and their imports, and tells whether any is an error.
fn report_errors(db: &Database, files: &[File], context: &Context, out: &mut dyn Write) -> io::Result<bool> {
    let files = db.with_imports(files);
    db.check_in_parallel(&files);
    let mut has_errors = false;
    for file in files {
        let diagnostics = db.diagnostics(file);
        has_errors |= diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        out.write_all(context.renderer.diagnostics(&db.source(file), &diagnostics).as_bytes())?;
    }
    Ok(has_errors)
}

fn write_pages(folder: &Path, pages: &[Page]) -> Result<(), Failure> {
    fs::create_dir_all(folder).map_err(|error| Failure::cannot("create", folder, &error))?;
    let mut paths = pages.iter().map(|page| folder.join(&page.name));
    if let Some(path) = paths.find(|path| path.exists() && !is_generated(path)) {
        return Err(Failure::Plain {
            message: format!("`{}` is in the way, and `fopl doc` did not write it", path.display()),
            hint: Some("move it, or choose another folder with `--out`".to_owned()),
        });
    }
    pages.iter().try_for_each(|page| write_atomically(&folder.join(&page.name), page.text.as_bytes()))
}

fn is_generated(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && fs::File::open(path).and_then(|file| file.take(100).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains(MARK)
}
