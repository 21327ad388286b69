//! Builds green trees bottom up, and measures their depth on the way.
//!
//! rowan's own builder hashes every small node. Sharing only tokens and one-token nodes saves most of
//! the memory at a fraction of the time.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHashMap;

use crate::SyntaxKind;
use crate::kind::KINDS;

struct Child {
    element: NodeOrToken<GreenNode, GreenToken>,
    is_trivia: bool,
    /// Zero for a token.
    depth: u32,
}

/// Where a node starts. The same marker may start several nested nodes.
#[derive(Clone, Copy)]
pub(crate) struct Marker(usize);

pub(crate) struct Builder<'text> {
    children: Vec<Child>,
    first_of_kind: Vec<Option<GreenToken>>,
    tokens: FxHashMap<(SyntaxKind, &'text str), GreenToken>,
    leaves: FxHashMap<(SyntaxKind, &'text str), GreenNode>,
}

impl<'text> Builder<'text> {
    pub fn new() -> Self {
        Self {
            children: Vec::new(),
            first_of_kind: vec![None; KINDS.len()],
            tokens: FxHashMap::default(),
            leaves: FxHashMap::default(),
        }
    }

    pub fn marker(&self) -> Marker {
        Marker(self.children.len())
    }

    pub fn rewind(&mut self, marker: Marker) {
        self.children.truncate(marker.0);
    }

    #[inline]
    pub fn token(&mut self, kind: SyntaxKind, text: &'text str) {
        let new = || GreenToken::new(kind.into(), text);
        let first = self.first_of_kind[kind as usize].get_or_insert_with(new);
        let token =
            if first.text() == text { first } else { self.tokens.entry((kind, text)).or_insert_with(new) };
        self.children.push(Child { element: token.clone().into(), is_trivia: kind.is_trivia(), depth: 0 });
    }

    /// Adds a node that holds one token.
    pub fn leaf(&mut self, kind: SyntaxKind, token: SyntaxKind, text: &'text str) {
        let new = || GreenNode::new(kind.into(), [GreenToken::new(token.into(), text).into()]);
        let node = self.leaves.entry((kind, text)).or_insert_with(new).clone();
        self.children.push(Child { element: node.into(), is_trivia: false, depth: 1 });
    }

    /// Wraps everything since `marker` but leading trivia, and returns the node's depth.
    ///
    /// A long row of children counts as deep, because lists, arguments and arms nest once elaborated.
    pub fn finish(&mut self, marker: Marker, kind: SyntaxKind) -> usize {
        let start = marker.0 + self.children[marker.0..].iter().take_while(|child| child.is_trivia).count();
        let (mut deepest, mut nodes) = (0, 0);
        for child in &self.children[start..] {
            deepest = deepest.max(child.depth);
            nodes += u32::from(child.depth > 0);
        }
        let is_flat = nodes <= 4 || matches!(kind, SyntaxKind::TypeDecl | SyntaxKind::ClassDecl);
        let depth = deepest + if is_flat { 1 } else { nodes };
        let node = GreenNode::new(kind.into(), self.children.drain(start..).map(|child| child.element));
        self.children.push(Child { element: node.into(), is_trivia: false, depth });
        depth as usize
    }

    pub fn root(self, kind: SyntaxKind) -> GreenNode {
        GreenNode::new(kind.into(), self.children.into_iter().map(|child| child.element))
    }
}
