//! What an editor paints over the text: the meaning of each name, and the types that were left out.

use fopl_base::Span;
use fopl_check::{Database, File, NameKind, show_type};
use fopl_syntax::SyntaxKind;

use crate::cursor::{nodes_at, touches};

/// A name, with what it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub span: Span,
    pub kind: NameKind,
    pub is_declaration: bool,
    pub is_standard: bool,
}

/// The names of a file, in order. Each is on one line.
pub fn tokens(db: &Database, file: File) -> Vec<Token> {
    let (analysis, text) = (db.analysis(file), db.source(file).text);
    let is_name = |written: &str| {
        written.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '`'))
            && !written.contains(['\n', '\r'])
    };
    let mut found: Vec<Token> = Vec::new();
    for name in analysis.names.iter().filter(|name| is_name(&text[name.span.clone()])) {
        if found.last().is_none_or(|last| last.span.end <= name.span.start) {
            let (span, kind, is_standard) =
                (name.span.clone(), name.target.kind, db.path(name.target.file).is_none());
            found.push(Token { span, kind, is_declaration: name.is_declaration, is_standard });
        }
    }
    found
}

/// Text to show between two characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: usize,
    pub text: String,
}

/// The inferred types of binders and of results within a span.
pub fn hints(db: &Database, file: File, within: &Span) -> Vec<Hint> {
    let (analysis, text) = (db.analysis(file), db.source(file).text);
    let mut found = Vec::new();
    for (span, ty) in analysis.inferred.iter().filter(|(span, _)| touches(within, span.start)) {
        let offset = match &text[span.clone()] {
            "_" => continue,
            // `cons x :: INT rest :: LIST INT` would be hard to read.
            _ if nodes_at(db, file, span.start).any(|node| node.kind() == SyntaxKind::NamePattern) => {
                continue;
            }
            "=" => text[..span.start].trim_end().len(),
            _ => span.end,
        };
        found.push(Hint { offset, text: format!(":: {}", show_type(ty)) });
    }
    found
}
