//! Characters that input methods and word processors put in place of FOPL's own.

use fopl_base::{Diagnostic, Span};

/// The ASCII form of a full-width character.
pub(crate) fn narrow(character: char) -> Option<char> {
    const DISTANCE: u32 = '！' as u32 - '!' as u32;
    ('！'..='～').contains(&character).then(|| char::from_u32(character as u32 - DISTANCE))?
}

/// What to call a character that stands in for ASCII text, and that text.
pub(super) fn lookalike(character: char) -> Option<(&'static str, String)> {
    let (name, meant) = match character {
        '“' | '”' | '„' => ("a curly quote", "\""),
        '‘' | '’' => ("a curly quote", "'"),
        '′' => ("a prime", "'"),
        '。' => ("an ideographic full stop", "."),
        '、' => ("an ideographic comma", ","),
        '【' | '〔' => ("a full-width bracket", "["),
        '】' | '〕' => ("a full-width bracket", "]"),
        '《' => ("a full-width bracket", "<"),
        '》' => ("a full-width bracket", ">"),
        '￥' => ("a full-width yuan sign", "$"),
        '−' | '‐' | '‑' => ("a typographic minus", "-"),
        '–' => ("an en dash", "-"),
        '—' => ("an em dash", "--"),
        '×' => ("a multiplication sign", "*"),
        '÷' => ("a division sign", "/"),
        '∷' => ("a proportion sign", "::"),
        '∧' => ("a logical and", "&&"),
        '∨' => ("a logical or", "||"),
        _ => {
            let meant = narrow(character)?;
            let name = if meant.is_ascii_digit() { "a full-width digit" } else { "full-width punctuation" };
            return Some((name, meant.to_string()));
        }
    };
    Some((name, meant.to_owned()))
}

/// The error for `found`, which stands in for `meant`.
pub(super) fn error(span: Span, found: &str, name: &str, meant: &str) -> Diagnostic {
    let code = found.chars().next().map_or(0, u32::from);
    Diagnostic::error("syntax", span, format!("`{found}` (U+{code:04X}) is {name}: write `{meant}`"))
        .with_hint(format!("replace `{found}` with `{meant}`"))
}
