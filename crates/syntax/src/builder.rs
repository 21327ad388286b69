//! Builds green trees bottom up, and measures their depth on the way.
//!
//! rowan's own builder hashes every small node. Sharing only tokens and one-token nodes saves most of
//! the memory at a fraction of the time.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::SyntaxKind;

/// A rough count of distinct names saves growing their table.
const BYTES_PER_NAME: usize = 32;
const MOST_NAMES_RESERVED: usize = 4096;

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
    /// The tokens of one ASCII character, which need no hashing.
    characters: [Option<GreenToken>; 128],
    tokens: FxHashMap<(SyntaxKind, &'text str), GreenToken>,
    leaves: FxHashMap<(SyntaxKind, &'text str), GreenNode>,
}

impl<'text> Builder<'text> {
    pub fn new(text_length: usize) -> Self {
        let names = (text_length / BYTES_PER_NAME).min(MOST_NAMES_RESERVED);
        Self {
            children: Vec::new(),
            characters: [const { None }; 128],
            tokens: FxHashMap::default(),
            leaves: FxHashMap::with_capacity_and_hasher(names, FxBuildHasher),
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
        let token = match text.as_bytes() {
            &[character] => self.characters[usize::from(character)].get_or_insert_with(new),
            _ => self.tokens.entry((kind, text)).or_insert_with(new),
        };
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
