//! Chooses line breaks, in time linear in the text, after Oppen's "Prettyprinting" (1980).
//!
//! A group goes on one line if it fits there. Otherwise each of its own breaks is taken, and the groups
//! inside it decide for themselves.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 110;

/// Deeper nesting indents no further, so that the output stays in proportion to the input.
const DEEPEST_INDENT: usize = 64;

pub(super) enum Op<'text> {
    Text(Cow<'text, str>),
    /// A comment that ends its line. It never counts against the width.
    Remark {
        text: &'text str,
        column: usize,
    },
    /// A space, or a new line if its group does not fit.
    Break,
    NewLine,
    OpenGroup,
    CloseGroup,
    Indent(usize),
    Dedent,
}

/// For each `OpenGroup`, how wide the group is on one line, with the text that must follow on that line.
fn widths(ops: &[Op]) -> Vec<usize> {
    let mut widths = vec![0; ops.len()];
    let (mut open, mut closed) = (Vec::new(), Vec::new());
    let mut position = 0;
    for (index, op) in ops.iter().enumerate() {
        match op {
            Op::Text(text) if text.contains('\n') => position += WIDTH + 1,
            Op::Text(text) => position += text.width(),
            Op::OpenGroup => open.push((index, position)),
            Op::CloseGroup => closed.extend(open.pop()),
            Op::Break | Op::NewLine => {
                closed.drain(..).for_each(|(group, start)| widths[group] = position - start);
                position += if matches!(op, Op::Break) { 1 } else { WIDTH + 1 };
            }
            Op::Remark { .. } | Op::Indent(_) | Op::Dedent => {}
        }
    }
    widths
}

/// The last op must be a `NewLine`.
pub(super) fn print(ops: &[Op]) -> String {
    let mut out = String::new();
    let mut fits = Vec::new();
    let mut indents = vec![0];
    let mut column = 0;
    for (op, width) in ops.iter().zip(widths(ops)) {
        let indent = indents.last().copied().unwrap_or(0);
        match op {
            Op::Text(text) => {
                out += text;
                column = text.rsplit_once('\n').map_or(column + text.width(), |(_, last)| last.width());
            }
            Op::Remark { text, column: wanted } => {
                out.extend(std::iter::repeat_n(' ', wanted.saturating_sub(column).max(1)));
                out += text;
            }
            Op::Break if fits.last() == Some(&true) => {
                out.push(' ');
                column += 1;
            }
            Op::Break | Op::NewLine => {
                out.truncate(out.trim_end_matches(' ').len());
                column = indent.min(DEEPEST_INDENT);
                out.push('\n');
                out.extend(std::iter::repeat_n(' ', column));
            }
            Op::OpenGroup => fits.push(column + width <= WIDTH),
            Op::CloseGroup => drop(fits.pop()),
            Op::Indent(more) => indents.push(indent + more),
            Op::Dedent => drop(indents.pop()),
        }
    }
    out
}
