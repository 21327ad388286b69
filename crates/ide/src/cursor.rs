//! What is at a place in a file.

use fopl_base::Span;
use fopl_check::{Analysis, Database, File, Occurrence, Target};
use fopl_core::Term;
use fopl_syntax::ast::{self, AstNode};
use fopl_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextSize};

pub fn span_of(node: &SyntaxNode) -> Span {
    node.text_range().into()
}

/// Whether a cursor at `offset` is in the span or at one of its ends.
pub fn touches(span: &Span, offset: usize) -> bool {
    span.start <= offset && offset <= span.end
}

pub fn tokens_of(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}

/// The one or two tokens that touch an offset.
fn tokens_at(db: &Database, file: File, offset: usize) -> impl Iterator<Item = SyntaxToken> + use<> {
    let root = db.parse(file).syntax();
    let offset = TextSize::try_from(offset).unwrap_or_default().min(root.text_range().end());
    root.token_at_offset(offset)
}

/// The token that a cursor means: a word rather than a sign, and a sign rather than a space.
pub fn token_at(db: &Database, file: File, offset: usize) -> Option<SyntaxToken> {
    tokens_at(db, file, offset).max_by_key(|token| match token.kind() {
        SyntaxKind::Whitespace => 0,
        kind if kind.is_punctuation() => 1,
        _ => 2,
    })
}

/// The token that holds the character before a cursor.
pub fn token_before(db: &Database, file: File, offset: usize) -> Option<SyntaxToken> {
    tokens_at(db, file, offset).next().filter(|_| offset > 0)
}

/// The last token that ends by `offset` and is no space or comment.
pub fn code_before(db: &Database, file: File, offset: usize) -> Option<SyntaxToken> {
    // `prev_token` stops at the empty nodes that syntax errors leave, so this steps by offsets.
    let earlier = |token: &SyntaxToken| token_before(db, file, token.text_range().start().into());
    std::iter::successors(token_before(db, file, offset), earlier)
        .find(|token| !token.kind().is_trivia() && usize::from(token.text_range().end()) <= offset)
}

/// The nodes around a cursor, innermost first.
pub fn nodes_at(db: &Database, file: File, offset: usize) -> impl Iterator<Item = SyntaxNode> + use<> {
    token_at(db, file, offset).into_iter().flat_map(|token| token.parent_ancestors())
}

pub fn occurrence_at(db: &Database, file: File, offset: usize) -> Option<Occurrence> {
    let start = usize::from(token_at(db, file, offset)?.text_range().start());
    let analysis = db.analysis_at(file, start);
    let earlier = &analysis.names[..analysis.names.partition_point(|name| name.span.start <= start)];
    earlier.last().filter(|name| name.span.contains(&start)).cloned()
}

pub fn type_of<'a>(analysis: &'a Analysis, span: &Span) -> Option<&'a Term> {
    analysis.types.iter().find(|(typed, _)| typed == span).map(|(_, ty)| ty)
}

/// The selection without the spaces at its ends.
pub fn trimmed(text: &str, selection: &Span) -> Option<Span> {
    let selected = text.get(selection.clone())?;
    let start = selection.end - selected.trim_start().len();
    Some(start..start + selected.trim().len()).filter(|span| !span.is_empty())
}

/// The outermost node of a kind that a selection covers exactly.
pub fn selected<T: AstNode>(db: &Database, file: File, selection: &Span) -> Option<T> {
    let span = trimmed(&db.source(file).text, selection)?;
    let first = tokens_at(db, file, span.start).last()?;
    first.parent_ancestors().filter(|node| span_of(node) == span).filter_map(T::cast).last()
}

/// Two targets are one if they are declared at one place, whichever heir they were reached through.
pub fn is_same(one: &Target, other: &Target) -> bool {
    one.file == other.file && one.span == other.span
}

/// The name that an item or a member declares first.
pub fn name_of(node: &SyntaxNode) -> Option<ast::Name> {
    node.children().find_map(ast::Name::cast)
}

/// The spaces that start the line of `offset`.
pub fn indent_at(text: &str, offset: usize) -> &str {
    let line = &text[text[..offset].rfind(['\n', '\r']).map_or(0, |end| end + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}
