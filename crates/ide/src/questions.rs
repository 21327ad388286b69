//! The command line's questions, asked in the scope at the cursor.

use fopl_base::{Failure, Span};
use fopl_check::{Database, File, Scope};
use fopl_driver::{Evaluation, Limit, Options, Query, Verdict, type_of};
use fopl_syntax::ast::{self, AstNode, BinaryOp, Expr};

use crate::cursor::{self, selected};

/// The steps of an evaluation, unless the user sets a limit.
const FUEL: u64 = 30_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    Equal(String, String),
    /// Whatever may follow `assert`.
    Judgment(String),
    /// The derivation of an expression's least type.
    Typing(String),
    Purity(String),
    Value(String),
}

/// The answer to a [`Question`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// `None` for a value.
    pub verdict: Option<Verdict>,
    /// What the command line would print.
    pub text: String,
}

/// A question that is ready to be answered. It holds no part of the database.
pub struct Inquiry(Work);

enum Work {
    Decide(Query),
    Evaluate(Evaluation),
}

impl Inquiry {
    /// Fails, with a message, on a question that is ill-formed.
    pub fn new(db: &Database, file: File, offset: usize, question: &Question) -> Result<Self, String> {
        let scope = |infer_undeclared| Scope { file: Some(file), offset: Some(offset), infer_undeclared };
        let judge = |text: &str| Query::judgment(db, scope(false), &[], text).map(Work::Decide);
        let work = match question {
            Question::Equal(left, right) => Query::equal(db, scope(true), &[], left, right).map(Work::Decide),
            Question::Judgment(text) => judge(text),
            Question::Typing(text) => {
                type_of(db, scope(false), text).and_then(|ty| judge(&format!("{} :: {ty}", operand(text))))
            }
            Question::Purity(text) => judge(&format!("pure {text}")),
            Question::Value(text) => Evaluation::of_expression(db, scope(false), text).map(Work::Evaluate),
        };
        work.map(Self).map_err(describe)
    }

    pub fn answer(&self, options: &Options) -> Reply {
        match &self.0 {
            Work::Decide(query) => {
                let answer = query.answer(options, None);
                let (verdict, assumes) = (answer.decision.verdict, answer.decision.assumes());
                let mut text = format!("{verdict}\n");
                text.extend(query.inferred.iter().map(|(name, ty)| format!("for any {name} :: {ty}\n")));
                text.extend((!assumes.is_empty()).then(|| format!("assuming {}\n", assumes.join(", "))));
                Reply { verdict: Some(verdict), text: (text + &answer.grounds()).trim_end().to_owned() }
            }
            Work::Evaluate(evaluation) => {
                let limit =
                    if options.limit == Limit::default() { Limit::Steps(FUEL) } else { options.limit };
                let value = evaluation.run(&mut Options { limit, ..options.clone() }.budget());
                Reply { verdict: None, text: value.unwrap_or_else(|stop| stop.to_string()) }
            }
        }
    }
}

/// The text of an expression, fit to stand before `::`.
pub(crate) fn operand(text: &str) -> String {
    let expr = fopl_syntax::parse_expr(text).tree().expr();
    match expr {
        Some(expr) if is_loose(&expr) => format!("({})", expr.syntax()),
        Some(expr) => expr.syntax().to_string(),
        None => text.to_owned(),
    }
}

pub(crate) fn is_loose(expr: &Expr) -> bool {
    matches!(expr, Expr::Bind(_) | Expr::Assign(_) | Expr::Fn(_) | Expr::Cond(_) | Expr::Ascribe(_))
}

fn describe(failure: Failure) -> String {
    let (message, hint) = match failure {
        Failure::Located(_, errors) => {
            errors.into_iter().next().map(|it| (it.message, it.hint)).unwrap_or_default()
        }
        Failure::Plain { message, hint } => (message, hint),
        Failure::Output(error) => (error.to_string(), None),
    };
    hint.into_iter().fold(message, |message, hint| format!("{message}; {hint}"))
}

/// The questions that fit a selection, each with its title. They let an editor ask without a prompt.
pub fn questions_about(db: &Database, file: File, selection: &Span) -> Vec<(&'static str, Question)> {
    let text = |expr: Expr| expr.syntax().to_string();
    let expr = selected::<Expr>(db, file, selection).filter(|expr| !expr.has_errors());
    let sides = match &expr {
        Some(Expr::Binary(test)) if test.op() == Some(BinaryOp::Eq) => test.lhs().zip(test.rhs()),
        _ => selected::<ast::Equation>(db, file, selection).and_then(|it| it.lhs().zip(it.rhs())),
    };
    let mut found = Vec::new();
    found.extend(sides.map(|(left, right)| ("Are these equal?", Question::Equal(text(left), text(right)))));
    let is_value = |expr: &Expr| {
        cursor::type_of(&db.analysis_at(file, expr.span().start), &expr.span())
            .is_some_and(|ty| !ty.is_kind())
    };
    if let Some(expr) = expr.filter(is_value).map(text) {
        found.push(("Show the value", Question::Value(expr.clone())));
        found.push(("Show the typing derivation", Question::Typing(expr.clone())));
        found.push(("Show the purity derivation", Question::Purity(expr)));
    }
    found
}
