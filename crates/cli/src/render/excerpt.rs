//! The few clipped lines that miette is shown. Given a whole file, it would rescan it for every label,
//! print lines of any length, and panic past column 65,535.

use std::collections::BTreeMap;

use fopl_base::{Diagnostic, LineIndex, Position, Span};
use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::{printable, printable_character};

/// A longer line is cut down to this many characters.
const WIDTH: usize = 160;

/// How much of a cut line comes before its label, in characters.
const LEAD: usize = 60;

#[derive(Debug)]
pub struct Excerpt {
    name: String,
    text: String,
    /// Where each line lies in `text`, with the place in the file of its first label.
    lines: Vec<(Span, Position)>,
    pub labels: Vec<LabeledSpan>,
}

struct Mark {
    span: Span,
    text: Option<String>,
    is_primary: bool,
}

impl Excerpt {
    pub fn new(name: &str, index: &LineIndex, diagnostic: &Diagnostic) -> Self {
        let mut excerpt =
            Self { name: printable(name), text: String::new(), lines: Vec::new(), labels: Vec::new() };
        let mut marks = vec![Mark { span: diagnostic.span.clone(), text: None, is_primary: true }];
        for label in &diagnostic.labels {
            let text = Some(printable(&label.text)).filter(|text| !text.is_empty());
            if label.span == diagnostic.span && marks[0].text.is_none() {
                marks[0].text = text;
            } else {
                marks.push(Mark { span: label.span.clone(), text, is_primary: false });
            }
        }
        let mut by_line: BTreeMap<usize, Vec<Mark>> = BTreeMap::new();
        for mark in marks {
            by_line.entry(index.position(mark.span.start).line).or_default().push(mark);
        }
        for marks in by_line.into_values() {
            excerpt.add_line(index, marks);
        }
        excerpt
    }

    /// A mark that spans lines is shown on its first.
    fn add_line(&mut self, index: &LineIndex, marks: Vec<Mark>) {
        let position = index.position(marks[0].span.start);
        let line = index.line_span(position.line);
        let characters =
            || index.text()[line.clone()].char_indices().map(|(at, character)| (line.start + at, character));
        let is_long = characters().nth(WIDTH).is_some();
        let skipped = if is_long { position.column.saturating_sub(LEAD) } else { 0 };

        let start = self.text.len();
        self.text += if skipped > 0 { "…" } else { "" };
        let mut rest = characters().skip(skipped);
        // Offsets in the file, each with its offset in the excerpt.
        let mut offsets = Vec::new();
        for (offset, character) in rest.by_ref().take(WIDTH) {
            offsets.push((offset, self.text.len()));
            self.text.push(printable_character(character));
        }
        let cut = rest.next().map(|(offset, _)| offset);
        offsets.push((cut.unwrap_or(line.end), self.text.len()));
        self.text += if cut.is_some() { "…\n" } else { " \n" };
        self.lines.push((start..self.text.len(), position));

        let shown =
            |offset| offsets[offsets.partition_point(|&(at, _)| at < offset).min(offsets.len() - 1)].1;
        for Mark { span, text, is_primary } in marks {
            let is_visible = span.end >= offsets[0].0 && cut.is_none_or(|cut| span.start < cut);
            let span = shown(span.start)..shown(span.end.max(span.start));
            if is_primary {
                self.labels.push(LabeledSpan::new_primary_with_span(text, span));
            } else if is_visible {
                self.labels.push(LabeledSpan::new_with_span(text, span));
            }
        }
    }

    fn line_at(&self, offset: usize) -> Result<&(Span, Position), MietteError> {
        self.lines.iter().find(|(span, _)| span.contains(&offset)).ok_or(MietteError::OutOfBounds)
    }
}

impl SourceCode for Excerpt {
    /// Always gives whole lines, and no others around them.
    fn read_span(
        &self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'_> + '_>, MietteError> {
        let (first, from) = self.line_at(span.offset())?;
        let (last, to) = self.line_at(span.offset() + span.len())?;
        let whole = first.start..last.end;
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            self.text[whole.clone()].as_bytes(),
            whole.into(),
            from.line - 1,
            from.column - 1,
            to.line - from.line + 1,
        )))
    }
}
