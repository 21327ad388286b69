//! Requests about a whole file, whose answers the editor draws over it.

use fopl_check::NameKind;
use fopl_ide::{Fold, Token};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::{Context, commands};

const TYPES: &[&str] = &[
    "namespace",
    "interface",
    "class",
    "typeParameter",
    "function",
    "enumMember",
    "property",
    "method",
    "variable",
    "parameter",
    "macro",
];

/// `modification` marks a `Var`.
const MODIFIERS: [&str; 4] = ["declaration", "readonly", "modification", "defaultLibrary"];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.iter().copied().map(SemanticTokenType::new).collect(),
        token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
    }
}

fn token_type(kind: NameKind) -> u32 {
    let name = match kind {
        NameKind::Module => "namespace",
        NameKind::Type => "interface",
        NameKind::Class => "class",
        NameKind::TypeVariable => "typeParameter",
        NameKind::Function => "function",
        NameKind::Constructor => "enumMember",
        NameKind::Field | NameKind::Selector => "property",
        NameKind::Method => "method",
        NameKind::Val | NameKind::Var | NameKind::Local | NameKind::LocalVar => "variable",
        NameKind::Parameter => "parameter",
        NameKind::Theorem | NameKind::Axiom => "macro",
    };
    TYPES.iter().take_while(|other| **other != name).count() as u32
}

fn token_modifiers(token: &Token) -> u32 {
    let is_var = matches!(token.kind, NameKind::Var | NameKind::LocalVar);
    let flags: [bool; MODIFIERS.len()] =
        [token.is_declaration, token.kind == NameKind::Val, is_var, token.is_standard];
    flags.iter().rfold(0, |bits, &flag| bits << 1 | u32::from(flag))
}

fn encoded_tokens(
    cx: &Context,
    document: &TextDocumentIdentifier,
    within: Option<Range>,
) -> Result<SemanticTokens> {
    let (file, lines) = cx.open(document)?;
    let (mut data, mut previous) = (Vec::new(), Position::default());
    let within = within.map_or(0..usize::MAX, |range| lines.span(range));
    for token in fopl_ide::tokens(&cx.db, file) {
        if token.span.end > within.start && token.span.start < within.end {
            let Range { start, end } = lines.range(&token.span);
            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character
                    - if start.line == previous.line { previous.character } else { 0 },
                length: end.character - start.character,
                token_type: token_type(token.kind),
                token_modifiers_bitset: token_modifiers(&token),
            });
            previous = start;
        }
    }
    Ok(SemanticTokens { result_id: None, data })
}

pub fn tokens(cx: Context, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
    Ok(Some(encoded_tokens(&cx, &params.text_document, None)?.into()))
}

pub fn tokens_within(
    cx: Context,
    params: SemanticTokensRangeParams,
) -> Result<Option<SemanticTokensRangeResult>> {
    Ok(Some(encoded_tokens(&cx, &params.text_document, Some(params.range))?.into()))
}

pub fn hints(cx: Context, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
    let (file, lines) = cx.open(&params.text_document)?;
    let hint = |hint: fopl_ide::Hint| InlayHint {
        position: lines.position(hint.offset),
        label: hint.text.into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    Ok(Some(fopl_ide::hints(&cx.db, file, &lines.span(params.range)).into_iter().map(hint).collect()))
}

pub fn folds(cx: Context, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
    let (file, lines) = cx.open(&params.text_document)?;
    let range = |(span, fold)| {
        let Range { start, end } = lines.range(&span);
        let kind = match fold {
            Fold::Code => None,
            Fold::Comment => Some(FoldingRangeKind::Comment),
            Fold::Imports => Some(FoldingRangeKind::Imports),
        };
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    };
    Ok(Some(fopl_ide::folds(&cx.db, file).into_iter().map(range).collect()))
}

pub fn lenses(cx: Context, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
    let (file, lines) = cx.open(&params.text_document)?;
    let lens = |status: fopl_ide::Status| {
        let range = lines.range(&status.span);
        let command = commands::verdict(status.to_string(), &params.text_document, range.start);
        CodeLens { range, command: Some(command), data: None }
    };
    // Nothing proves the standard library while it is being read.
    let statuses = if cx.db.path(file).is_some() { cx.verdicts.statuses(&cx.db, file) } else { Vec::new() };
    Ok(Some(statuses.into_iter().map(lens).collect()))
}

pub fn diagnostics(cx: Context, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
    let (file, lines) = cx.open(&params.text_document)?;
    let found = cx.verdicts.diagnostics(&cx.db, file);
    let items =
        found.iter().map(|diagnostic| lines.diagnostic(&params.text_document.uri, diagnostic)).collect();
    Ok(DocumentDiagnosticReportResult::Report(DocumentDiagnosticReport::Full(
        RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report: FullDocumentDiagnosticReport { result_id: None, items },
        },
    )))
}
