//! Requests that help with the text at the cursor.

use std::collections::HashMap;

use fopl_base::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::Context;
use crate::convert::{code_block, completion_kind, prose};
use crate::threads::refusal;

pub fn hover(cx: Context, params: HoverParams) -> Result<Option<Hover>> {
    let (file, offset, lines) = cx.cursor(&params.text_document_position_params)?;
    let Some(hover) = fopl_ide::hover(&cx.db, &cx.verdicts, file, offset) else { return Ok(None) };
    let (mut kind, mut parts) =
        (MarkupKind::PlainText, vec![hover.code, hover.facts.join(" · "), hover.docs.unwrap_or_default()]);
    if cx.abilities.markdown {
        (kind, parts) =
            (MarkupKind::Markdown, vec![code_block(&parts[0]), prose(&parts[1]), prose(&parts[2])]);
    }
    parts.retain(|part| !part.is_empty());
    let contents = HoverContents::Markup(MarkupContent { kind, value: parts.join("\n\n") });
    Ok(Some(Hover { contents, range: Some(lines.range(&hover.span)) }))
}

pub fn completion(cx: Context, params: CompletionParams) -> Result<Option<CompletionResponse>> {
    let (file, offset, lines) = cx.cursor(&params.text_document_position)?;
    let (span, completions) = fopl_ide::completions(&cx.db, file, offset);
    let range = lines.range(&span);
    let item = |(rank, completion): (usize, fopl_ide::Completion)| CompletionItem {
        kind: Some(completion.kind.map_or(CompletionItemKind::KEYWORD, completion_kind)),
        detail: completion.ty,
        sort_text: Some(format!("{rank:05}")),
        text_edit: Some(TextEdit::new(range, completion.text.clone()).into()),
        label: completion.text,
        ..Default::default()
    };
    Ok(Some(completions.into_iter().enumerate().map(item).collect::<Vec<_>>().into()))
}

pub fn signature_help(cx: Context, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
    let (file, offset, _) = cx.cursor(&params.text_document_position_params)?;
    let Some(signature) = fopl_ide::signature(&cx.db, file, offset) else { return Ok(None) };
    let units = |offset: usize| signature.text[..offset].encode_utf16().count() as u32;
    let parameter = |span: &Span| ParameterInformation {
        label: match cx.abilities.label_offsets {
            true => ParameterLabel::LabelOffsets([units(span.start), units(span.end)]),
            false => ParameterLabel::Simple(signature.text[span.clone()].to_owned()),
        },
        documentation: None,
    };
    let information = SignatureInformation {
        parameters: Some(signature.params.iter().map(parameter).collect()),
        label: signature.text.clone(),
        documentation: signature.docs.map(Documentation::String),
        active_parameter: None,
    };
    let active_parameter = Some(signature.active.unwrap_or(signature.params.len()) as u32);
    Ok(Some(SignatureHelp { signatures: vec![information], active_signature: Some(0), active_parameter }))
}

pub fn prepare_rename(
    cx: Context,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let (file, offset, lines) = cx.cursor(&params)?;
    let span = fopl_ide::renamable(&cx.db, file, offset).map_err(refusal)?;
    Ok(Some(PrepareRenameResponse::Range(lines.range(&span))))
}

pub fn rename(cx: Context, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let (file, offset, _) = cx.cursor(&params.text_document_position)?;
    let mut changes = HashMap::new();
    for (file, edits) in fopl_ide::rename(&cx.db, file, offset, &params.new_name).map_err(refusal)? {
        let uri = cx.uri(file).ok_or_else(|| refusal(format!("cannot edit {}", cx.db.source(file).name)))?;
        let lines = cx.lines(file);
        changes.insert(uri, edits.iter().map(|edit| lines.edit(edit)).collect());
    }
    Ok(Some(WorkspaceEdit::new(changes)))
}

pub fn format(cx: Context, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
    let (file, lines) = cx.open(&params.text_document)?;
    Ok(Some(fopl_ide::format(&cx.db, file).iter().map(|edit| lines.edit(edit)).collect()))
}

/// Clients read nested ranges by recursion, so only this many are sent.
const SELECTIONS: usize = 64;

pub fn selections(cx: Context, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
    let (file, lines) = cx.open(&params.text_document)?;
    let nest = |position: Position| {
        let spans = fopl_ide::selections(&cx.db, file, lines.offset(position));
        let nested = spans.iter().take(SELECTIONS).rfold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: lines.range(span), parent: parent.map(Box::new) })
        });
        nested.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
    };
    Ok(Some(params.positions.into_iter().map(nest).collect()))
}
