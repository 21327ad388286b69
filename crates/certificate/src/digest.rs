//! Hashes of what terms mean, for the keys of a cache.

use std::fmt;

use fopl_core::{Definition, Prop, Symbol, Term};
use sha2::{Digest as _, Sha256};

use crate::codec::Code;
use crate::writer::Writer;

/// A SHA-256 hash. It prints in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key([u8; 32]);

impl Key {
    pub(crate) fn of_bytes(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// Hashes a sequence of things. Places in the source, and how terms are shared in memory, make no difference.
#[derive(Default)]
pub struct Digest(Writer);

impl Digest {
    pub fn text(&mut self, text: &str) {
        self.0.string(text);
    }

    pub fn key(&mut self, key: Key) {
        self.0.word(key);
    }

    pub fn symbol(&mut self, symbol: &Symbol) {
        symbol.write(&mut self.0);
    }

    pub fn term(&mut self, term: &Term) {
        term.write(&mut self.0);
    }

    pub fn prop(&mut self, prop: &Prop) {
        prop.write(&mut self.0);
    }

    /// All that a certificate would hold of a definition.
    pub fn definition(&mut self, definition: &Definition) {
        definition.write(&mut self.0);
    }

    pub fn finish(mut self) -> Key {
        self.0.end_line();
        Key::of_bytes(self.0.finish().as_bytes())
    }
}
