//! The formatter. It changes only white space, and keeps the author's line breaks where the style allows one.

mod layout;
mod style;

use fopl_base::{Diagnostic, Span, limits::grow_stack};
use rowan::GreenNodeData;
use unicode_width::UnicodeWidthStr;

use crate::SyntaxKind;
use crate::ast::line_breaks;
use layout::Op;
use style::{Gap, Neighbours};

/// The text in the standard layout, with lines that end in LF; or else its syntax errors.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let parse = crate::parse_file(text);
    if !parse.errors().is_empty() {
        return Err(parse.errors().to_vec());
    }
    let mut formatter = Formatter { text, ops: Vec::new() };
    formatter.node(parse.green(), 0);
    let printed = layout::print(&formatter.ops);
    Ok(printed.trim_start().to_owned())
}

/// A child of a node, with the trivia before it.
struct Part<'tree> {
    trivia: Vec<(SyntaxKind, Span)>,
    kind: SyntaxKind,
    span: Span,
    node: Option<&'tree GreenNodeData>,
}

/// The parts of a node that starts at `offset`. The root's last part is `Eof`.
fn parts(node: &GreenNodeData, mut offset: usize) -> Vec<Part<'_>> {
    let mut parts: Vec<Part> = Vec::new();
    let mut trivia = Vec::new();
    let mut next = Some(node);
    while let Some(node) = next.take() {
        let mut children = node.children().peekable();
        while let Some(child) = children.next() {
            let (kind, span) =
                (SyntaxKind::from(child.kind()), offset..offset + usize::from(child.text_len()));
            if let Some(last) =
                child.into_node().filter(|last| children.peek().is_none() && is_chained(node, last))
            {
                next = Some(last);
                break;
            }
            offset = span.end;
            if kind.is_trivia() {
                trivia.push((kind, span));
            } else {
                parts.push(Part { trivia: std::mem::take(&mut trivia), kind, span, node: child.into_node() });
            }
        }
    }
    if SyntaxKind::from(node.kind()) == SyntaxKind::SourceFile {
        parts.push(Part { trivia, kind: SyntaxKind::Eof, span: offset..offset, node: None });
    }
    parts
}

fn is_leaf(node: &GreenNodeData) -> bool {
    node.children().len() == 1 && node.children().all(|only| only.as_token().is_some())
}

fn is_chained(node: &GreenNodeData, last: &GreenNodeData) -> bool {
    let appends =
        |node: &GreenNodeData| node.children().any(|child| child.kind() == SyntaxKind::PlusPlus.into());
    style::continues(node.kind().into(), last.kind().into()) || (appends(last) && appends(node))
}

struct Formatter<'text> {
    text: &'text str,
    ops: Vec<Op<'text>>,
}

impl Formatter<'_> {
    fn node(&mut self, node: &GreenNodeData, offset: usize) {
        let parent = node.kind().into();
        self.ops.extend([Op::OpenGroup, Op::Indent(style::inner_indent(parent))]);
        let mut before = None;
        let mut stretch = Gap::Nothing;
        for (index, part) in parts(node, offset).into_iter().enumerate() {
            let gap = match before {
                Some(before) => style::gap(&Neighbours { parent, before, after: part.kind, index }),
                None if parent == SyntaxKind::SourceFile => Gap::Line(0),
                None => Gap::Nothing,
            };
            self.gap(gap, &part, &mut stretch);
            match part.node {
                Some(inner) if !is_leaf(inner) => grow_stack(|| self.node(inner, part.span.start)),
                _ => self.ops.push(Op::Text(self.text[part.span].into())),
            }
            before = Some(part.kind);
        }
        self.close(stretch);
        self.ops.extend([Op::Dedent, Op::CloseGroup]);
    }

    /// Ends the stretch of parts that `gap` opened.
    fn close(&mut self, gap: Gap) {
        match gap {
            Gap::Nothing | Gap::Space => {}
            Gap::Fill(_) => self.ops.extend([Op::Dedent, Op::CloseGroup]),
            Gap::Hug(_) | Gap::Stack(_) | Gap::Line(_) => self.ops.push(Op::Dedent),
        }
    }

    /// Writes the gap before `part`, and the comments in it. `stretch` is the last gap that could break.
    fn gap(&mut self, gap: Gap, part: &Part, stretch: &mut Gap) {
        // Each comment, with the number of line breaks before it.
        let mut comments = Vec::new();
        let starts_file = part.trivia.first().is_some_and(|(_, span)| span.start == 0);
        let mut breaks = usize::from(starts_file);
        for (kind, span) in &part.trivia {
            match kind {
                SyntaxKind::Whitespace => breaks += line_breaks(&self.text[span.clone()]),
                _ => comments.push((std::mem::take(&mut breaks), *kind, span.clone())),
            }
        }
        let (trailing, leading) =
            comments.split_at(comments.iter().take_while(|(breaks, ..)| *breaks == 0).count());
        for (_, kind, span) in trailing {
            self.trailing_comment(*kind, span);
        }

        let was_broken = breaks > 0 || !leading.is_empty();
        let gap = match gap {
            Gap::Nothing | Gap::Space | Gap::Hug(_) if was_broken && !comments.is_empty() => Gap::Fill(2),
            Gap::Nothing if !comments.is_empty() => Gap::Space,
            _ => gap,
        };
        let (Gap::Hug(indent) | Gap::Fill(indent) | Gap::Stack(indent) | Gap::Line(indent)) = gap else {
            return self.ops.extend((gap == Gap::Space).then(|| Op::Text(" ".into())));
        };
        self.close(std::mem::replace(stretch, gap));
        self.ops.extend(matches!(gap, Gap::Fill(_)).then_some(Op::OpenGroup));
        self.ops.push(Op::Indent(indent));

        // A comment above an `end` belongs with what the `end` closes.
        self.ops.push(Op::Indent(if part.kind == SyntaxKind::EndKw { 2 } else { 0 }));
        for (breaks, kind, span) in leading {
            if *breaks == 0 {
                self.trailing_comment(*kind, span);
            } else {
                self.new_lines(*breaks);
                self.comment(span);
            }
        }
        self.ops.push(Op::Dedent);
        match gap {
            _ if part.kind == SyntaxKind::Eof => self.new_lines(1),
            _ if breaks == 0 && !leading.is_empty() => self.ops.push(Op::Text(" ".into())),
            Gap::Hug(_) => self.ops.push(Op::Text(" ".into())),
            Gap::Fill(_) | Gap::Stack(_) if breaks == 0 => self.ops.push(Op::Break),
            _ => self.new_lines(breaks),
        }
    }

    /// At least one line break, and at most one empty line.
    fn new_lines(&mut self, wanted: usize) {
        self.ops.extend((0..wanted.clamp(1, 2)).map(|_| Op::NewLine));
    }

    fn comment(&mut self, span: &Span) {
        let text = self.text[span.clone()].trim_end();
        self.ops.push(Op::Text(if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text.into()
        }));
    }

    /// A comment that was set off by more than one space keeps its column, as it is probably aligned.
    fn trailing_comment(&mut self, kind: SyntaxKind, span: &Span) {
        if kind == SyntaxKind::BlockComment {
            self.ops.push(Op::Text(" ".into()));
            return self.comment(span);
        }
        let line = self.text[..span.start].rsplit(['\n', '\r']).next().unwrap_or_default();
        let column = if line.ends_with("  ") { line.width() } else { 0 };
        self.ops.push(Op::Remark { text: self.text[span.clone()].trim_end(), column });
    }
}
