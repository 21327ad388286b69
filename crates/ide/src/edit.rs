//! Places in files, and changes to them.

use fopl_base::Span;
use fopl_check::{Database, File, Target};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: File,
    pub span: Span,
}

impl From<Target> for Location {
    fn from(target: Target) -> Self {
        Self { file: target.file, span: target.span }
    }
}

/// Puts `text`, whose lines end in LF, in place of `span`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub(crate) fn insert(offset: usize, text: String) -> Self {
        Self { span: offset..offset, text }
    }
}

/// The text after edits that are in order and do not overlap.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut copied) = (String::new(), 0);
    for edit in edits {
        result.extend([&text[copied..edit.span.start], &edit.text]);
        copied = edit.span.end;
    }
    result + &text[copied..]
}

/// Lays a file out as `fopl fmt` does. It touches only the lines that change, so that cursors and marks stay.
pub fn format(db: &Database, file: File) -> Vec<Edit> {
    let text = db.source(file).text;
    let Ok(formatted) = fopl_syntax::format(&text) else { return Vec::new() };
    let (old, new): (Vec<&str>, Vec<&str>) =
        (text.split_inclusive('\n').collect(), formatted.split_inclusive('\n').collect());
    let is_kept = |(old, new): &(&&str, &&str)| {
        old == new || old.strip_suffix("\r\n").is_some_and(|line| Some(line) == new.strip_suffix('\n'))
    };
    let before = old.iter().zip(&new).take_while(is_kept).count();
    let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(is_kept).count();
    let start_of = |line: usize| old[..line].iter().map(|line| line.len()).sum::<usize>();
    let span = start_of(before)..start_of(old.len() - after);
    let edit = Edit { span, text: new[before..new.len() - after].concat() };
    if edit.span.is_empty() && edit.text.is_empty() { Vec::new() } else { vec![edit] }
}
