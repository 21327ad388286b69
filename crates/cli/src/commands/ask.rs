//! `fopl equal` and `fopl derive`

use std::io::Write;
use std::path::PathBuf;

use fopl_base::{Failure, Status, write_atomically};
use fopl_driver::{Answer, PaperRules, Query, Verdict};
use serde::Serialize;
use serde_json::json;

use super::Context;
use super::verify::write_certificate;
use crate::flags::{self, Effort, Format};
use crate::json::{self, Object};
use crate::render::printable;
use crate::session::{Declarations, Session};

#[derive(clap::Args)]
pub struct EqualArgs {
    /// An expression; an undeclared identifier is a `Val` whose type is inferred
    #[arg(allow_hyphen_values = true, value_parser = flags::expression)]
    left: String,

    /// The expression to compare it with
    #[arg(allow_hyphen_values = true, value_parser = flags::expression)]
    right: String,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct DeriveArgs {
    /// Whatever may follow `assert`; an undeclared identifier is a `Val` whose type is inferred
    #[arg(allow_hyphen_values = true, value_parser = flags::expression)]
    judgment: String,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    declarations: Declarations,

    /// Use only rules of the paper: `paper` for E1–E19, or a list such as E7,E8'
    #[arg(long, value_name = "RULES")]
    rules: Option<PaperRules>,

    #[command(flatten)]
    effort: Effort,

    /// How to print the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    /// If it is proved, write a certificate for `fopl verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,

    /// Draw the e-graph for Graphviz: on standard output in place of the answer, or with `--dot=FILE` in a file
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    dot: Option<PathBuf>,
}

#[derive(Serialize)]
struct Report<'a> {
    verdict: String,
    rules: &'a [&'static str],
    assumes: Vec<String>,
    counterexample: Option<Object<'a>>,
    inferred: Object<'a>,
    explanation: String,
}

pub fn equal(args: &EqualArgs, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    ask(&args.common, context, out, |session| {
        Query::equal(&session.db, session.scope(true), &session.files, &args.left, &args.right)
    })
}

pub fn derive(args: &DeriveArgs, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    ask(&args.common, context, out, |session| {
        Query::judgment(&session.db, session.scope(true), &session.files, &args.judgment)
    })
}

fn ask(
    args: &Common,
    context: &Context,
    out: &mut dyn Write,
    pose: impl FnOnce(&Session) -> Result<Query, Failure>,
) -> Result<Status, Failure> {
    let query = Session::open(&args.declarations, context).and_then(|session| pose(&session));
    if let (Err(failure), Format::Json) = (&query, args.format) {
        json::write_failure(out, failure, json!({"verdict": null}))?;
    }
    let (query, options) = (query?, args.effort.options(None));
    let answer = query.answer(&options, args.rules.as_ref());
    let decision = &answer.decision;
    if let Some(path) = &args.certificate {
        match answer.certificate() {
            Some(text) => write_certificate(path, &text)?,
            None if decision.verdict == Verdict::Proved => crate::complain(
                "no certificate is written: the kernel checks this judgment directly, with no proof to replay\n",
            ),
            None => crate::complain("no certificate is written, as nothing is proved\n"),
        }
    }
    if let Some(path) = &args.dot {
        let drawing = query.draw(&answer, &options, args.rules.as_ref()).ok_or_else(|| Failure::Plain {
            message: "there is no e-graph to draw".to_owned(),
            hint: Some("`--dot` needs an equation".to_owned()),
        })?;
        if path.as_os_str() == "-" {
            out.write_all(drawing.as_bytes())?;
            return Ok(status(decision.verdict));
        }
        write_atomically(path, drawing.as_bytes())?;
    }
    match args.format {
        Format::Text => out.write_all(describe(&query, &answer).as_bytes())?,
        Format::Json => {
            let report = Report {
                verdict: decision.verdict.to_string(),
                rules: &decision.rules,
                assumes: decision.assumes(),
                counterexample: (decision.verdict == Verdict::Refuted)
                    .then_some(Object(&decision.counterexample)),
                inferred: Object(&query.inferred),
                explanation: answer.grounds(),
            };
            json::write(out, &report)?;
        }
    }
    Ok(status(decision.verdict))
}

fn status(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Proved => Status::Yes,
        Verdict::Refuted => Status::No,
        Verdict::Unknown => Status::Unknown,
    }
}

/// The verdict on a line of its own, then what was taken for granted, then the grounds.
pub fn describe(query: &Query, answer: &Answer) -> String {
    let mut text = format!("{}\n", answer.decision.verdict);
    if !query.inferred.is_empty() {
        let declarations = query.inferred.chunk_by(|one, other| one.1 == other.1).map(|group| {
            let names: Vec<_> = group.iter().map(|(name, _)| fopl_syntax::quote_name(name)).collect();
            format!("Val {} :: {}", names.join(" "), group[0].1)
        });
        text += &format!("taking {}\n", declarations.collect::<Vec<_>>().join("  "));
    }
    let assumes = answer.decision.assumes();
    if !assumes.is_empty() {
        text += &format!("assuming {}\n", assumes.join(", "));
    }
    printable(&(text + &answer.grounds()))
}
