//! `fopl check`

mod findings;
mod progress;
mod sarif;
mod watch;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;
use fopl_base::{Failure, Status, find_fopl_files, nearest_name};
use fopl_check::{Database, File};
use fopl_driver::{Depth, Kind, Options, Plan};
use serde_json::json;

use super::Context;
use super::verify::write_certificate;
use crate::flags::Effort;
use crate::json;
use crate::render::printable;
pub use findings::{Findings, assuming};
pub use progress::run_in_order;

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to search for `.fopl` files; `-` is standard input
    #[arg(default_value = ".")]
    paths: Vec<PathBuf>,

    /// Stop after types, purity and totality
    #[arg(long)]
    no_prove: bool,

    #[command(flatten)]
    effort: Effort,

    /// How to print the findings
    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    /// List every verdict, not only those that fail or rest on an assumption
    #[arg(short, long)]
    verbose: bool,

    /// Prove only this theorem, and print its proof as FOPL
    #[arg(long, value_name = "NAME", conflicts_with_all = ["no_prove", "format"])]
    show_proof: Option<String>,

    /// Write a certificate of all that is proved, for `fopl verify`
    #[arg(long, value_name = "FILE", conflicts_with = "no_prove")]
    certificate: Option<PathBuf>,

    /// Check again whenever a file changes
    #[arg(long)]
    watch: bool,

    /// How many proofs to search for at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    /// One JSON object
    Json,
    /// SARIF 2.1.0, for annotations in CI
    Sarif,
}

pub fn run(args: &Args, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let options = args.effort.options(args.jobs);
    if args.watch {
        return watch::run(args, &Options { cache: options.cache.and_in_memory(), ..options }, context, out);
    }
    let db = context.database();
    let status = check(args, &db, &options, context, out);
    // The process is about to end, and freeing a large library piece by piece takes a while.
    std::mem::forget(db);
    status
}

fn check(
    args: &Args,
    db: &Database,
    options: &Options,
    context: &Context,
    out: &mut dyn Write,
) -> Result<Status, Failure> {
    let opened = open(args, db);
    if let (Err(failure), Format::Json) = (&opened, args.format) {
        json::write_failure(out, failure, json!({"theorems": []}))?;
    }
    let files = opened?;
    let is_text = args.format == Format::Text;
    let mut findings = Findings::new(db, files.len());
    for &(file, _) in &files {
        let diagnostics = db.diagnostics(file);
        if is_text && !diagnostics.is_empty() {
            out.write_all(context.renderer.diagnostics(&db.source(file), &diagnostics).as_bytes())?;
        }
        findings.add_diagnostics(file, &diagnostics);
    }
    let mut plan = Plan::new(db, &files);
    if let Some(name) = &args.show_proof {
        keep_theorem(&mut plan, name)?;
    }
    let is_complete = run_in_order(&plan, options, out, |outcome| {
        let text = is_text.then(|| {
            let source = db.source(outcome.subject.file);
            let line = findings
                .verdict_line(&outcome, args.verbose || args.show_proof.is_some())
                .unwrap_or_default();
            let proof = args.show_proof.as_ref().and_then(|_| outcome.proof_source());
            let proof = proof.map(|proof| format!("by {}\n", proof.trim_end())).unwrap_or_default();
            printable(&(line + &proof)) + &context.renderer.diagnostics(&source, &outcome.diagnostics)
        });
        findings.add_outcome(outcome);
        text.unwrap_or_default()
    })?;
    if !is_complete {
        return Ok(Status::Unknown);
    }
    if let Some(path) = &args.certificate {
        write_certificate(path, &fopl_driver::certificate(findings.verdicts.iter().map(|it| &it.outcome)))?;
    }
    match args.format {
        Format::Text => writeln!(out, "{}", findings.summary())?,
        Format::Json => json::write(out, &findings.to_json())?,
        Format::Sarif => json::write(out, &sarif::log(&findings.problems))?,
    }
    Ok(findings.status())
}

fn keep_theorem(plan: &mut Plan, name: &str) -> Result<(), Failure> {
    let theorems = plan.subjects().into_iter().filter(|subject| subject.kind == Kind::Theorem);
    let names: Vec<String> = theorems.map(|subject| subject.symbol.to_string()).collect();
    if !names.iter().any(|known| known == name) {
        let hint = nearest_name(name, names.iter().map(String::as_str))
            .map(|near| format!("did you mean `{near}`?"));
        return Err(Failure::Plain { message: format!("these files have no theorem `{name}`"), hint });
    }
    plan.retain(|subject| subject.kind == Kind::Theorem && subject.symbol.to_string() == name);
    Ok(())
}

/// The named files and the user's own files that they import, each with how far to check it.
fn open(args: &Args, db: &Database) -> Result<Vec<(File, Depth)>, Failure> {
    let paths = find_fopl_files(&args.paths)?;
    let named: Vec<File> = paths.iter().map(|path| db.open(path)).collect::<Result<_, _>>()?;
    let is_named: std::collections::HashSet<File> = named.iter().copied().collect();
    let mut files = db.with_imports(&named);
    files.retain(|file| is_named.contains(file) || db.path(*file).is_some());
    if files.len() > 1 {
        db.check_in_parallel(&files);
    }
    let depth = |file| {
        if is_named.contains(&file) && !args.no_prove { Depth::Everything } else { Depth::Obligations }
    };
    Ok(files.into_iter().map(|file| (file, depth(file))).collect())
}
