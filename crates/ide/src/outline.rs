//! The shape of a file, from its syntax alone: symbols, folds and nested selections.

use fopl_base::Span;
use fopl_check::{Database, File, NameKind};
use fopl_syntax::ast::{self, AstNode};
use fopl_syntax::{SyntaxKind, SyntaxNode};

use crate::cursor::{nodes_at, span_of, token_at, tokens_of};

/// Something that a file declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    pub kind: NameKind,
    pub name_span: Span,
    pub span: Span,
    pub members: Vec<Entry>,
}

/// The most symbols that one search gives.
const MATCHES: usize = 256;

pub fn outline(db: &Database, file: File) -> Vec<Entry> {
    entries(&db.parse(file).syntax())
}

fn entries(parent: &SyntaxNode) -> Vec<Entry> {
    let mut found = Vec::new();
    for node in parent.children() {
        let Some(kind) = declared_kind(&node) else { continue };
        for name in node.children().filter_map(ast::Name::cast).filter(|name| !name.text().trim().is_empty())
        {
            let (name, name_span) = (name.text().into_owned(), name.span());
            found.push(Entry { name, kind, name_span, span: span_of(&node), members: entries(&node) });
        }
        if let Some(keyword) = node.first_token().filter(|_| node.kind() == SyntaxKind::Main) {
            let (name, name_span) = (keyword.text().to_owned(), keyword.text_range().into());
            found.push(Entry { name, kind, name_span, span: span_of(&node), members: Vec::new() });
        }
    }
    found
}

fn declared_kind(node: &SyntaxNode) -> Option<NameKind> {
    Some(match node.kind() {
        SyntaxKind::TypeDecl => NameKind::Type,
        SyntaxKind::ClassDecl => NameKind::Class,
        SyntaxKind::Fun | SyntaxKind::Main => NameKind::Function,
        SyntaxKind::ValDecl => NameKind::Val,
        SyntaxKind::VarDecl => NameKind::Var,
        SyntaxKind::Theorem | SyntaxKind::Assume => NameKind::Theorem,
        SyntaxKind::Axiom => NameKind::Axiom,
        SyntaxKind::Constructor => NameKind::Constructor,
        SyntaxKind::Operation if ast::Operation::cast(node.clone())?.is_selector() => NameKind::Selector,
        SyntaxKind::Operation => NameKind::Method,
        _ => return None,
    })
}

/// The declarations of all loaded files whose names hold the letters of `query` in order, best first. Each
/// comes with the name of its class or type.
pub fn search(db: &Database, query: &str) -> Vec<(File, Option<String>, Entry)> {
    let query = query.to_lowercase();
    let rank = |entry: &Entry| {
        let name = entry.name.to_lowercase();
        let mut letters = name.chars();
        let is_match = query.chars().all(|wanted| letters.any(|letter| letter == wanted));
        is_match.then(|| (!name.starts_with(&query), !name.contains(&query), name.len()))
    };
    let mut found = Vec::new();
    for file in db.files() {
        for mut item in outline(db, file) {
            let members = std::mem::take(&mut item.members).into_iter();
            found.extend(members.filter_map(|it| Some((rank(&it)?, (file, Some(item.name.clone()), it)))));
            found.extend(rank(&item).map(|rank| (rank, (file, None, item))));
        }
    }
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().take(MATCHES).map(|(_, symbol)| symbol).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Code,
    Comment,
    Imports,
}

/// The stretches of more than one line that can be hidden, by where they start.
pub fn folds(db: &Database, file: File) -> Vec<(Span, Fold)> {
    use SyntaxKind::*;
    let (root, text) = (db.parse(file).syntax(), db.source(file).text);
    let is_block = |node: &SyntaxNode| {
        declared_kind(node).is_some()
            || matches!(
                node.kind(),
                Prove | CaseExpr | CaseArm | InductionProof | CasesProof | CalcProof | ProofArm
            )
    };
    let mut found: Vec<_> =
        root.descendants().filter(is_block).map(|node| (span_of(&node), Fold::Code)).collect();
    let comments = tokens_of(&root)
        .filter(|it| it.kind().is_comment())
        .map(|it| (it.text_range().into(), Fold::Comment));
    let imports = root.children().filter(|it| it.kind() == Import).map(|it| (span_of(&it), Fold::Imports));
    for (span, fold) in comments.chain(imports) {
        let is_next_line = |gap: &str| gap.trim().is_empty() && gap.matches('\n').count() <= 1;
        match found.last_mut() {
            Some((run, kind)) if *kind == fold && is_next_line(&text[run.end..span.start]) => {
                run.end = span.end
            }
            _ => found.push((span, fold)),
        }
    }
    found.retain(|(span, _)| text[span.clone()].contains(['\n', '\r']));
    found.sort_by_key(|(span, _)| span.start);
    found
}

/// Ever wider selections around a cursor.
pub fn selections(db: &Database, file: File, offset: usize) -> Vec<Span> {
    let token = token_at(db, file, offset).filter(|token| token.kind() != SyntaxKind::Whitespace);
    let nodes = nodes_at(db, file, offset).map(|node| span_of(&node));
    let mut spans: Vec<Span> =
        token.map(|token| token.text_range().into()).into_iter().chain(nodes).collect();
    spans.dedup();
    spans
}
