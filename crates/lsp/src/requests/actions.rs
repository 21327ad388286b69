//! Code actions: edits, and questions about the selection.

use fopl_ide::{Action, Simplification};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::{Context, commands};

pub fn actions(cx: Context, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let (file, lines) = cx.open(&params.text_document)?;
    let (uri, selection) = (&params.text_document.uri, lines.span(params.range));
    let is_wanted = |kind: &CodeActionKind| {
        let only = params.context.only.as_ref();
        only.is_none_or(|only| only.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str())))
    };
    let is_editable = cx.db.path(file).is_some();
    let mut edits =
        if is_editable { fopl_ide::actions(&cx.db, &cx.verdicts, file, &selection) } else { Vec::new() };
    let questions = fopl_ide::questions_about(&cx.db, file, &selection);
    let simplification = is_wanted(&CodeActionKind::REFACTOR_REWRITE)
        .then(|| Simplification::new(&cx.db, file, &selection))
        .flatten();
    let options = cx.into_options();
    edits.extend(simplification.and_then(|simplification| simplification.search(&options)));

    let edit = |Action { title, edit, repairs }| CodeAction {
        title,
        kind: Some(if repairs.is_some() {
            CodeActionKind::QUICKFIX
        } else {
            CodeActionKind::REFACTOR_REWRITE
        }),
        diagnostics: repairs.map(|diagnostic| vec![lines.diagnostic(uri, &diagnostic)]),
        edit: Some(WorkspaceEdit::new([(uri.clone(), vec![lines.edit(&edit)])].into())),
        ..Default::default()
    };
    // Just inside the selection, where its local names are in scope.
    let inside = lines.position(lines.0.text().ceil_char_boundary(selection.start + 1));
    let question = |(title, question): (&str, _)| CodeAction {
        title: title.to_owned(),
        command: Some(commands::ask(title, &params.text_document, inside, question)),
        ..Default::default()
    };
    let all = edits.into_iter().map(edit).chain(questions.into_iter().map(question));
    let wanted = all.filter(|action| is_wanted(action.kind.as_ref().unwrap_or(&CodeActionKind::EMPTY)));
    Ok(Some(wanted.map(CodeActionOrCommand::from).collect()))
}
