//! What to say about the name, expression or proof step under the cursor.

use fopl_base::Span;
use fopl_check::{Analysis, Database, File, NameKind, Occurrence, Totality, show_type};
use fopl_driver::Goals;
use fopl_syntax::ast::{self, AstNode};
use fopl_syntax::{SyntaxKind, SyntaxToken};

use crate::Verdicts;
use crate::cursor::{name_of, nodes_at, occurrence_at, span_of, token_at, touches, type_of};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    /// A signature, a typing or a goal.
    pub code: String,
    /// Sentences in plain text, where backquotes mark code.
    pub facts: Vec<String>,
    pub docs: Option<String>,
}

/// An expression that is longer than this is not repeated before its type.
const SHOWN_BYTES: usize = 60;

pub fn hover(db: &Database, verdicts: &Verdicts, file: File, offset: usize) -> Option<Hover> {
    let token = token_at(db, file, offset).filter(|token| !token.kind().is_trivia())?;
    if is_proof_step(&token) {
        let Goals { goals, .. } = goals(db, file, token.text_range().end().into())?;
        let code = goals.join("\n").trim_end().to_owned();
        return Some(Hover { span: token.text_range().into(), code, facts: Vec::new(), docs: None });
    }
    let Some(name) = occurrence_at(db, file, offset) else { return of_expression(db, file, &token) };
    let mut hover = of_name(db, file, &name);
    if matches!(name.target.kind, NameKind::Theorem | NameKind::Class) && db.path(name.target.file).is_some()
    {
        let statuses = verdicts.statuses(db, name.target.file).into_iter();
        hover
            .facts
            .extend(statuses.filter(|status| status.span == name.target.span).map(|it| it.to_string()));
    }
    Some(hover)
}

fn is_proof_step(token: &SyntaxToken) -> bool {
    let is_step = |node: fopl_syntax::SyntaxNode| {
        node.kind() == SyntaxKind::CalcStep || ast::Proof::cast(node).is_some()
    };
    token.parent().is_some_and(is_step)
}

/// The goals at a cursor that is anywhere in a theorem or a `prove`.
pub fn goals(db: &Database, file: File, offset: usize) -> Option<Goals> {
    let leads_to_proof = |kind| {
        matches!(kind, SyntaxKind::Theorem | SyntaxKind::Prove | SyntaxKind::ProofArm | SyntaxKind::CalcStep)
    };
    let node = nodes_at(db, file, offset).find(|node| leads_to_proof(node.kind()))?;
    let step = match node.children().find_map(ast::Proof::cast) {
        Some(proof) if touches(&proof.span(), offset) => offset,
        Some(proof) => proof.span().start,
        None => name_of(&node).map_or(span_of(&node).start, |name| name.span().start),
    };
    fopl_driver::goals(db, file, step)
}

fn of_name(db: &Database, file: File, name: &Occurrence) -> Hover {
    let (target, text) = (&name.target, db.source(file).text);
    let written = &text[name.span.clone()];
    let mut hover =
        Hover { span: name.span.clone(), code: written.to_owned(), facts: Vec::new(), docs: None };
    if let Some(description) = db.describe(target) {
        (hover.code, hover.docs) = (description.signature, description.docs);
    } else if target.kind == NameKind::Module {
        hover.code = format!("import {written}");
        hover.facts.push(db.source(target.file).name);
    } else if let Some(ty) = &name.ty {
        let mark = if target.kind == NameKind::LocalVar { "Var " } else { "" };
        hover.code = format!("{mark}{written} :: {}", show_type(ty));
    }
    let symbol = target.symbol.as_ref();
    hover.facts.extend(symbol.and_then(|symbol| symbol.owner()).map(|owner| format!("in `{owner}`")));
    match target.kind {
        NameKind::Var | NameKind::LocalVar => {
            hover.facts.push("not pure: it is part of the state".to_owned())
        }
        NameKind::Function | NameKind::Val | NameKind::Parameter | NameKind::Local => {
            hover.facts.push(purity(&db.analysis_at(file, name.span.start), &name.span));
        }
        _ => {}
    }
    let has_code = matches!(
        target.kind,
        NameKind::Function | NameKind::Val | NameKind::Method | NameKind::Selector | NameKind::Field
    );
    hover.facts.extend(symbol.filter(|_| has_code).and_then(|symbol| db.totality(symbol)).map(totality));
    hover
}

fn totality(totality: Totality) -> String {
    match totality {
        Totality::Total => "total".to_owned(),
        Totality::Doubtful(reason) => format!("total only if that can be proved: {reason}"),
        Totality::Partial(reason) => format!("not total: {reason}"),
    }
}

fn purity(analysis: &Analysis, span: &Span) -> String {
    match analysis.reads.iter().find(|(reader, _)| reader == span) {
        Some((_, names)) => format!("reads `{}`", names.join("`, `")),
        None => "pure".to_owned(),
    }
}

/// The innermost expression around a literal, a bracket, an operator or a keyword.
fn of_expression(db: &Database, file: File, token: &SyntaxToken) -> Option<Hover> {
    let (analysis, text) = (db.analysis_at(file, token.text_range().start().into()), db.source(file).text);
    let mut spans = token.parent_ancestors().filter_map(ast::Expr::cast).map(|expr| expr.span());
    let (ty, span) = spans.find_map(|span| Some((type_of(&analysis, &span)?, span)))?;
    let written =
        Some(&text[span.clone()]).filter(|it| it.len() <= SHOWN_BYTES && !it.contains(['\n', '\r']));
    let code = format!("{} :: {}", written.unwrap_or("…"), show_type(ty));
    let facts = if ty.is_kind() { Vec::new() } else { vec![purity(&analysis, &span)] };
    Some(Hover { span, code, facts, docs: None })
}
