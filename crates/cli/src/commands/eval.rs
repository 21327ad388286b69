//! `fopl type`, `fopl eval` and `fopl run`

use std::io::Write;
use std::path::PathBuf;

use fopl_base::{Failure, Status};
use fopl_driver::{Evaluation, Options, Stopped};
use serde_json::json;

use super::Context;
use crate::flags::{self, Allowance, Format};
use crate::json;
use crate::render::printable;
use crate::session::{Declarations, Session};

#[derive(clap::Args)]
pub struct TypeArgs {
    /// An expression or a type
    #[arg(allow_hyphen_values = true, value_parser = flags::expression)]
    expression: String,

    #[command(flatten)]
    declarations: Declarations,

    /// How to print the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(clap::Args)]
pub struct EvalArgs {
    /// An expression; each `Var` starts with its initial value
    #[arg(allow_hyphen_values = true, value_parser = flags::expression)]
    expression: String,

    #[command(flatten)]
    declarations: Declarations,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct RunArgs {
    /// A file with a `main`
    file: PathBuf,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    allowance: Allowance,

    /// How to print the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

/// A failure, with the status that it means if it is not unusable input.
struct NoAnswer(Failure, Option<Status>);

impl From<Failure> for NoAnswer {
    fn from(failure: Failure) -> Self {
        let status = matches!(failure, Failure::Located(..)).then_some(Status::No);
        Self(failure, status)
    }
}

pub fn type_of(args: &TypeArgs, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let ty = Session::open(&args.declarations, context)
        .and_then(|session| fopl_driver::type_of(&session.db, session.scope(false), &args.expression));
    finish("type", ty.map_err(NoAnswer::from), args.format, context, out)
}

pub fn eval(args: &EvalArgs, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let value = evaluate(&args.declarations, &args.common, context, |session| {
        Evaluation::of_expression(&session.db, session.scope(false), &args.expression)
    });
    finish("value", value, args.common.format, context, out)
}

pub fn run(args: &RunArgs, context: &Context, out: &mut dyn Write) -> Result<Status, Failure> {
    let declarations = Declarations { file: Some(args.file.clone()), with: Vec::new() };
    let value = evaluate(&declarations, &args.common, context, |session| {
        Evaluation::of_main(&session.db, session.files[0])
    });
    finish("value", value, args.common.format, context, out)
}

fn evaluate(
    declarations: &Declarations,
    args: &Common,
    context: &Context,
    prepare: impl FnOnce(&Session) -> Result<Evaluation, Failure>,
) -> Result<String, NoAnswer> {
    let session = Session::open(declarations, context)?;
    let evaluation = prepare(&session)?;
    let mut budget = Options { limit: args.allowance.fuel(), ..Options::default() }.budget();
    evaluation.run(&mut budget).map_err(|stop| {
        let Stopped { status, source, diagnostic } = evaluation.explain(&session.db, &stop);
        NoAnswer(Failure::at(&source, diagnostic), status)
    })
}

/// Prints the answer, which JSON calls `field`, or why there is none.
fn finish(
    field: &str,
    answer: Result<String, NoAnswer>,
    format: Format,
    context: &Context,
    out: &mut dyn Write,
) -> Result<Status, Failure> {
    match (&answer, format) {
        (Ok(text), Format::Text) => writeln!(out, "{}", printable(text))?,
        (Ok(text), Format::Json) => json::write(out, &json!({field: text}))?,
        (Err(NoAnswer(failure, _)), Format::Json) => json::write_failure(out, failure, json!({field: null}))?,
        (Err(_), Format::Text) => {}
    }
    match answer {
        Ok(_) => Ok(Status::Yes),
        Err(NoAnswer(failure, None)) => Err(failure),
        Err(NoAnswer(failure, Some(status))) => {
            crate::complain(&context.error_renderer.failure(&failure));
            Ok(status)
        }
    }
}
