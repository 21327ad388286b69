//! Typed views of the tree.
//!
//! An accessor returns `None`, or a `Missing` expression or pattern, only where the part is optional or
//! the parser has reported an error. Types are [`Expr`]s. Nodes never start or end with trivia, so an
//! item's green node changes only when its own text does.

/// Declares a view of each kind of node.
macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name($crate::SyntaxNode);

        impl $crate::ast::AstNode for $name {
            #[inline]
            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                (node.kind() == $crate::SyntaxKind::$name).then_some(Self(node))
            }

            #[inline]
            fn syntax(&self) -> &$crate::SyntaxNode {
                &self.0
            }
        }
    )*};
}

/// Declares a choice between views.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident($node:ident),)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant($node),)*
        }

        impl $crate::ast::AstNode for $name {
            #[inline]
            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $($crate::SyntaxKind::$node => $node::cast(node).map(Self::$variant),)*
                    _ => None,
                }
            }

            #[inline]
            fn syntax(&self) -> &$crate::SyntaxNode {
                match self {
                    $(Self::$variant(node) => node.syntax(),)*
                }
            }
        }
    };
}

/// Declares accessors. `one` is the first child of a type, `second` the next, `all` each of them;
/// `one_in` and `all_in` look inside a clause; `has` tests for a token.
macro_rules! accessors {
    ($($node:ident { $($(#[$doc:meta])* $method:ident: $how:ident $($part:ident)+,)* })*) => {$(
        impl $node {
            $(accessors!(@ $(#[$doc])* $method $how $($part)+);)*
        }
    )*};
    (@ $(#[$doc:meta])* $method:ident one $part:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> Option<$part> {
            $crate::ast::children(&self.0).next()
        }
    };
    (@ $(#[$doc:meta])* $method:ident second $part:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> Option<$part> {
            $crate::ast::children(&self.0).nth(1)
        }
    };
    (@ $(#[$doc:meta])* $method:ident all $part:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> impl Iterator<Item = $part> + use<> {
            $crate::ast::children(&self.0)
        }
    };
    (@ $(#[$doc:meta])* $method:ident one_in $clause:ident $part:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> Option<$part> {
            $crate::ast::children(&$crate::ast::clause(&self.0, $crate::SyntaxKind::$clause)?).next()
        }
    };
    (@ $(#[$doc:meta])* $method:ident all_in $clause:ident $part:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> impl Iterator<Item = $part> + use<> {
            let clause = $crate::ast::clause(&self.0, $crate::SyntaxKind::$clause);
            clause.into_iter().flat_map(|clause| $crate::ast::children(&clause))
        }
    };
    (@ $(#[$doc:meta])* $method:ident has $token:ident) => {
        $(#[$doc])*
        pub fn $method(&self) -> bool {
            $crate::ast::has_child(&self.0, $crate::SyntaxKind::$token)
        }
    };
}

mod expressions;
mod items;
mod proofs;

use std::borrow::Cow;

use fopl_base::Span;
use rowan::GreenNodeData;

pub use crate::literal::LiteralValue;
use crate::{SyntaxKind, SyntaxNode};
pub use expressions::*;
pub use items::*;
pub use proofs::*;

/// A typed view of a node.
pub trait AstNode: Sized {
    fn cast(node: SyntaxNode) -> Option<Self>;

    fn syntax(&self) -> &SyntaxNode;

    fn span(&self) -> Span {
        self.syntax().text_range().into()
    }

    /// Whether the parser had to skip or make up anything inside this node. It visits the whole subtree.
    fn has_errors(&self) -> bool {
        let green = self.syntax().green();
        let mut pending: Vec<&GreenNodeData> = vec![&green];
        while let Some(node) = pending.pop() {
            if SyntaxKind::from(node.kind()).is_error() {
                return true;
            }
            pending.extend(node.children().filter_map(|child| child.into_node()));
        }
        false
    }

    /// The `---` lines just above this item or member, without their marks.
    fn docs(&self) -> Option<String> {
        let before =
            std::iter::successors(self.syntax().prev_sibling_or_token(), |at| at.prev_sibling_or_token());
        let mut lines = Vec::new();
        for token in before.map_while(|element| element.into_token()) {
            match token.kind() {
                SyntaxKind::DocComment if crate::ast::starts_line(&token) => {
                    let line = token.text().trim_start_matches('-');
                    lines.push(line.strip_prefix(' ').unwrap_or(line).trim_end().to_owned());
                }
                SyntaxKind::Whitespace if line_breaks(token.text()) < 2 => {}
                SyntaxKind::LineComment | SyntaxKind::BlockComment => {}
                _ => break,
            }
        }
        lines.reverse();
        Some(lines.join("\n").trim_matches('\n').to_owned()).filter(|docs| !docs.is_empty())
    }
}

fn starts_line(token: &crate::SyntaxToken) -> bool {
    let mut before = std::iter::successors(token.prev_sibling_or_token(), |at| at.prev_sibling_or_token());
    let is_indent =
        |space: &crate::SyntaxToken| space.kind() == SyntaxKind::Whitespace && line_breaks(space.text()) == 0;
    before
        .find(|element| !element.as_token().is_some_and(is_indent))
        .is_none_or(|element| element.kind() == SyntaxKind::Whitespace)
}

pub(crate) fn line_breaks(space: &str) -> usize {
    space.matches(['\n', '\r']).count() - space.matches("\r\n").count()
}

nodes! {
    /// A name anywhere but as an expression: being defined, after `.` or `$`, in a pattern or in a proof.
    Name,
}

impl Name {
    /// The name, without backquotes and in Unicode normal form C.
    pub fn text(&self) -> Cow<'_, str> {
        name_text(&self.0)
    }
}

fn name_text(leaf: &SyntaxNode) -> Cow<'_, str> {
    match leaf_text(leaf) {
        Cow::Borrowed(token) => crate::name::normalise(token),
        Cow::Owned(token) => Cow::Owned(crate::name::normalise(&token).into_owned()),
    }
}

// These helpers read the green tree where they can, because each red node or token is an allocation.

fn leaf_text(leaf: &SyntaxNode) -> Cow<'_, str> {
    match leaf.green() {
        Cow::Borrowed(green) => Cow::Borrowed(
            green.children().find_map(|only| only.into_token()).map_or("", |token| token.text()),
        ),
        Cow::Owned(green) => Cow::Owned(green.to_string()),
    }
}

fn find_child_kind<T>(node: &SyntaxNode, pick: impl FnMut(SyntaxKind) -> Option<T>) -> Option<T> {
    node.green().children().map(|child| child.kind().into()).find_map(pick)
}

fn has_child(node: &SyntaxNode, kind: SyntaxKind) -> bool {
    find_child_kind(node, |child| (child == kind).then_some(())).is_some()
}

fn clause(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxNode> {
    node.first_child_by_kind(&|child| child == kind)
}

fn children<T: AstNode>(node: &SyntaxNode) -> impl Iterator<Item = T> + use<T> {
    node.children().filter_map(T::cast)
}
