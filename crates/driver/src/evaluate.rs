//! Running expressions: `eval` and `run`.

use fopl_base::{Budget, Diagnostic, Failure, Source, Span, Status};
use fopl_check::{Database, File, Place, Scope, StatementKind};
use fopl_core::{Program, Term};
use fopl_eval::{Bottom, Excess, Stop};

use crate::plan::reach::symbols;
use crate::query::ill_formed;

/// An expression, ready to be evaluated. It holds no part of the database.
pub struct Evaluation {
    program: Program,
    term: Term,
    /// Where the expression stands.
    origin: (Source, Span),
}

/// An evaluation that gave no value, as an error at the place where it stopped.
pub struct Stopped {
    /// `No` for ⊥, `Unknown` if fuel or memory ran out, and `None` if the expression cannot be run at all.
    pub status: Option<Status>,
    pub source: Source,
    pub diagnostic: Diagnostic,
}

impl Evaluation {
    pub fn of_expression(db: &Database, scope: Scope, text: &str) -> Result<Self, Failure> {
        const NAME: &str = "<expression>";
        let question = db.expression(scope, text).map_err(|fault| ill_formed(&[(NAME, text)], fault))?;
        let source = Source::new(NAME, text);
        let is_needed = |param: &&fopl_core::Local| !param.ty.is_kind() && question.body.term.mentions(param);
        if let Some(local) = question.params.iter().find(is_needed) {
            let message = format!("`{}` has no value here", local.name());
            return Err(Failure::at(&source, Diagnostic::error("no-value", 0..text.len(), message)));
        }
        Self::new(db, question.body.term, (source, 0..text.len()))
    }

    /// The `main` of a file.
    pub fn of_main(db: &Database, file: File) -> Result<Self, Failure> {
        let source = db.source(file);
        for statement in db.statements(file) {
            if let StatementKind::Main { term, .. } = statement.kind {
                let span =
                    if let Some(Place::File(_, span)) = db.place(statement.site) { span } else { 0..0 };
                return Self::new(db, term, (source, span));
            }
        }
        let hint = "add one, such as `main 1 + 2`, or use `fopl eval --in`".to_owned();
        Err(Failure::Plain { message: format!("{} has no `main`", source.name), hint: Some(hint) })
    }

    fn new(db: &Database, term: Term, origin: (Source, Span)) -> Result<Self, Failure> {
        let program = db.program(symbols([&term])).map_err(|broken| Failure::Plain {
            message: format!("the expression rests on `{}`, which has an error", broken.0),
            hint: None,
        })?;
        Ok(Self { program, term, origin })
    }

    /// The value, printed as FOPL.
    pub fn run(&self, budget: &mut Budget) -> Result<String, Stop> {
        fopl_eval::evaluate(&self.program, &self.term, budget)
    }

    /// Says why and where [`Evaluation::run`] stopped.
    pub fn explain(&self, db: &Database, stop: &Stop) -> Stopped {
        let (status, code, hint) = match stop {
            Stop::Bottom(_) => (Some(Status::No), "bottom", None),
            Stop::OutOfFuel => (
                Some(Status::Unknown),
                "limit",
                Some("it may never end; `--timeout SECONDS` gives it longer"),
            ),
            Stop::OutOfMemory => (Some(Status::Unknown), "limit", Some("it may never end")),
            Stop::TooLarge(excess) => (
                Some(Status::Unknown),
                "limit",
                Some(match excess {
                    Excess::Product => "a product has at most 16,777,216 bits; `%` keeps numbers small",
                    Excess::Text => "it may be endless; ask for a part of it",
                    Excess::Code => "split it into functions",
                }),
            ),
            Stop::NoValue(_) => {
                (None, "no-value", Some("give it one, as in `Val n :: INT = 1` or `Var n :: INT ← 1`"))
            }
            Stop::Stuck => {
                (None, "type-mismatch", Some("this is a bug in fopl; please report it with this input"))
            }
        };
        let place = if let Stop::Bottom(Bottom { site, .. }) = stop { db.place(*site) } else { None };
        let (source, span) = match place {
            Some(Place::File(file, span)) => (db.source(file), span),
            Some(Place::Question(_, span)) => (self.origin.0.clone(), span),
            None => self.origin.clone(),
        };
        let error = Diagnostic::error(code, span, stop.to_string());
        Stopped { status, source, diagnostic: Diagnostic { hint: hint.map(str::to_owned), ..error } }
    }
}
