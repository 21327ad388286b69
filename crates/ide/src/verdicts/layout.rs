//! Tells a change of meaning from a change of comments and spaces, and carries places across the latter.

use std::hash::{DefaultHasher, Hash, Hasher};

use fopl_base::{Diagnostic, Span};
use fopl_syntax::rowan::{GreenNodeData, NodeOrToken};
use fopl_syntax::{Parse, SyntaxKind};

use crate::cursor::tokens_of;

/// A hash of a tree without its comments and spaces.
pub fn shape(parse: &Parse) -> u64 {
    let mut hasher = DefaultHasher::new();
    let mut pending: Vec<&GreenNodeData> = vec![parse.green()];
    while let Some(node) = pending.pop() {
        for child in node.children().filter(|child| !SyntaxKind::from(child.kind()).is_trivia()) {
            hasher.write_u16(child.kind().0);
            match child {
                NodeOrToken::Node(inner) => pending.push(inner),
                NodeOrToken::Token(token) => token.text().hash(&mut hasher),
            }
        }
        hasher.write_u16(u16::MAX);
    }
    hasher.finish()
}

pub fn is_identical(one: &Parse, other: &Parse) -> bool {
    std::ptr::eq::<GreenNodeData>(&**one.green(), &**other.green())
}

/// Where each token of one text is in another text of the same [`shape`].
pub struct Relayout(Vec<(Span, Span)>);

impl Relayout {
    pub fn new(old: &Parse, new: &Parse) -> Self {
        let code = |parse: &Parse| {
            tokens_of(&parse.syntax())
                .filter(|token| !token.kind().is_trivia())
                .map(|it| Span::from(it.text_range()))
        };
        Self(if is_identical(old, new) { Vec::new() } else { code(old).zip(code(new)).collect() })
    }

    pub fn span(&self, span: &Span) -> Span {
        let moved = |tokens_before: usize, offset: usize| match tokens_before.checked_sub(1) {
            Some(last) => (self.0[last].1.start + offset - self.0[last].0.start).min(self.0[last].1.end),
            None if self.0.is_empty() => offset,
            None => 0,
        };
        let end = moved(self.0.partition_point(|(old, _)| old.start < span.end), span.end);
        moved(self.0.partition_point(|(old, _)| old.start <= span.start), span.start).min(end)..end
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> Diagnostic {
        let mut moved = Diagnostic { span: self.span(&diagnostic.span), ..diagnostic.clone() };
        moved.labels.iter_mut().for_each(|label| label.span = self.span(&label.span));
        moved
    }
}
