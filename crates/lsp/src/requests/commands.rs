//! The commands of `workspace/executeCommand`. Each takes one object, and gives one with a `text`.

use fopl_ide::{Inquiry, Question};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::Context;
use crate::threads::refusal;

const EQUAL: &str = "fopl.equal";
const DERIVE: &str = "fopl.derive";
const TYPING: &str = "fopl.typing";
const PURITY: &str = "fopl.purity";
const EVALUATE: &str = "fopl.evaluate";
const GOAL: &str = "fopl.goal";
const VERDICT: &str = "fopl.verdict";
pub const ALL: &[&str] = &[EQUAL, DERIVE, TYPING, PURITY, EVALUATE, GOAL, VERDICT];

#[derive(Deserialize)]
struct Argument {
    #[serde(flatten)]
    at: TextDocumentPositionParams,
    left: Option<String>,
    right: Option<String>,
    judgment: Option<String>,
    expression: Option<String>,
    /// Also shows the text as a message, for a client that drops the results of commands.
    #[serde(default)]
    show: bool,
}

#[derive(Serialize)]
pub struct Reply {
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<String>,
    #[serde(skip)]
    pub show: bool,
}

fn command(
    title: String,
    name: &str,
    document: &TextDocumentIdentifier,
    position: Position,
    mut argument: Value,
) -> Command {
    (argument["textDocument"], argument["position"], argument["show"]) =
        (json!(document), json!(position), json!(true));
    Command::new(title, name.to_owned(), Some(vec![argument]))
}

pub fn verdict(title: String, document: &TextDocumentIdentifier, position: Position) -> Command {
    command(title, VERDICT, document, position, json!({}))
}

pub fn ask(
    title: &str,
    document: &TextDocumentIdentifier,
    position: Position,
    question: Question,
) -> Command {
    let (name, argument) = match question {
        Question::Equal(left, right) => (EQUAL, json!({"left": left, "right": right})),
        Question::Judgment(judgment) => (DERIVE, json!({"judgment": judgment})),
        Question::Typing(expression) => (TYPING, json!({"expression": expression})),
        Question::Purity(expression) => (PURITY, json!({"expression": expression})),
        Question::Value(expression) => (EVALUATE, json!({"expression": expression})),
    };
    command(title.to_owned(), name, document, position, argument)
}

pub fn execute(cx: Context, params: ExecuteCommandParams) -> Result<Option<Reply>> {
    let name = params.command.as_str();
    if !ALL.contains(&name) {
        return Err(Error::invalid_params(format!(
            "there is no command {name}; there are {}",
            ALL.join(", ")
        )));
    }
    let argument = serde_json::from_value(params.arguments.into_iter().next().unwrap_or_default());
    let Argument { at, left, right, judgment, expression, show } = argument.map_err(|error| {
        Error::invalid_params(format!("{name} takes one object with `textDocument` and `position`: {error}"))
    })?;
    let (file, offset, _) = cx.cursor(&at)?;
    let need = |text: Option<String>, field| {
        text.ok_or_else(|| Error::invalid_params(format!("{name} needs `{field}`")))
    };
    let question = match name {
        GOAL => {
            let goals = fopl_ide::goals(&cx.db, file, offset)
                .map(|found| found.goals.join("\n").trim_end().to_owned());
            return Ok(goals.map(|text| Reply { text, verdict: None, show }));
        }
        VERDICT => {
            let mut statuses = cx.verdicts.statuses(&cx.db, file).into_iter();
            return Ok(statuses.find(|status| status.span.contains(&offset)).map(|status| {
                let grounds = status.diagnostics.iter().map(|diagnostic| diagnostic.message.clone());
                let proof = status.proof.iter().map(|proof| format!("by {proof}"));
                let lines: Vec<String> =
                    [status.to_string()].into_iter().chain(grounds).chain(proof).collect();
                Reply { text: lines.join("\n"), verdict: Some(status.state.to_string()), show }
            }));
        }
        EQUAL => Question::Equal(need(left, "left")?, need(right, "right")?),
        DERIVE => Question::Judgment(need(judgment, "judgment")?),
        TYPING => Question::Typing(need(expression, "expression")?),
        PURITY => Question::Purity(need(expression, "expression")?),
        _ => Question::Value(need(expression, "expression")?),
    };
    let inquiry = Inquiry::new(&cx.db, file, offset, &question).map_err(refusal)?;
    let options = cx.into_options();
    let reply = inquiry.answer(&options);
    Ok(Some(Reply { text: reply.text, verdict: reply.verdict.map(|verdict| verdict.to_string()), show }))
}
