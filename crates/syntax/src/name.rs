//! How names are spelled.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// The words that are names only in backquotes.
#[rustfmt::skip]
pub const RESERVED_WORDS: &[&str] = &[
    "import", "type", "class", "Super", "Typeof", "inherit", "end", "total", "fun",
    "decreases", "Val", "Var", "assume", "theorem", "assert", "reject", "main", "partial",
    "constructor", "selector", "method", "axiom", "private", "prove", "by", "pure", "fn",
    "case", "of", "otherwise", "self", "Self", "TYPE", "CLASS",
];

pub(crate) fn starts_name(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

pub(crate) fn continues_name(character: char) -> bool {
    character == '\'' || unicode_ident::is_xid_continue(character)
}

/// The name that a token spells: without backquotes, and with accents composed.
pub(crate) fn normalise(token: &str) -> Cow<'_, str> {
    let bare = token.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(token);
    if bare.is_ascii() || unicode_normalization::is_nfc(bare) {
        Cow::Borrowed(bare)
    } else {
        Cow::Owned(bare.nfc().collect())
    }
}

/// Source text for `name` that is valid anywhere, inside a proof too.
/// No name holds a backquote or a line break.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    let is_plain = name.starts_with(starts_name)
        && name.chars().all(continues_name)
        && !matches!(name, "_" | "with" | "then")
        && !RESERVED_WORDS.contains(&name);
    if is_plain { Cow::Borrowed(name) } else { Cow::Owned(format!("`{name}`")) }
}
