//! Byte offsets to lines and columns, and back. LF, CRLF and a lone CR each end a line.

use std::sync::Arc;

use crate::Span;

/// A place as people count it: from 1, with columns in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// The lines of one text. Places past the end of a line or of the text mean that end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    text: Arc<str>,
    starts: Vec<usize>,
}

impl LineIndex {
    pub fn new(text: impl Into<Arc<str>>) -> Self {
        let text = text.into();
        let bytes = text.as_bytes();
        let ends_line =
            |at: usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let starts =
            std::iter::once(0).chain((0..bytes.len()).filter(|&at| ends_line(at)).map(|at| at + 1)).collect();
        Self { text, starts }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn position(&self, offset: usize) -> Position {
        let (line, before) = self.line_up_to(offset);
        Position { line: line + 1, column: before.chars().count() + 1 }
    }

    /// The text of the line numbered `line` (from 1), without its line end.
    pub fn line_span(&self, line: usize) -> Span {
        let start_of = |line: usize| self.starts.get(line).copied().unwrap_or(self.text.len());
        let (start, next) = (start_of(line.saturating_sub(1)), start_of(line));
        start..start + self.text[start..next].trim_end_matches(['\n', '\r']).len()
    }

    /// Line and column as the Language Server Protocol counts them: from 0, in UTF-16 units.
    pub fn utf16_position(&self, offset: usize) -> (u32, u32) {
        let (line, before) = self.line_up_to(offset);
        (line as u32, before.encode_utf16().count() as u32)
    }

    /// The inverse of [`Self::utf16_position`]. A column inside a character means that character's start.
    pub fn utf16_offset(&self, line: u32, column: u32) -> usize {
        let span = self.line_span(line as usize + 1);
        let mut units = 0;
        let inside = self.text[span.clone()].find(|character: char| {
            units += character.len_utf16();
            units > column as usize
        });
        inside.map_or(span.end, |offset| span.start + offset)
    }

    fn line_up_to(&self, offset: usize) -> (usize, &str) {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        (line, self.text[self.starts[line]..offset].trim_end_matches('\r'))
    }
}
