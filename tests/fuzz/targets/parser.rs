//! Any bytes decode or are refused; any text prints back; formatting keeps the tokens and is idempotent.
#![no_main]

use fopl_syntax::{SyntaxKind, format, parse_file, parse_repl_line};

fn kinds(text: &str) -> Vec<SyntaxKind> {
    let parts = parse_file(text).syntax().descendants_with_tokens();
    parts.map(|part| part.kind()).filter(|&kind| kind != SyntaxKind::Whitespace).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = fopl_base::Reader::default().decode("input", bytes.to_vec()) else { return };
    let text = &*decoded.source.text;
    assert_eq!(parse_file(text).syntax().to_string(), text);
    assert_eq!(parse_repl_line(text).syntax().to_string(), text);
    if let Ok(formatted) = format(text) {
        assert_eq!(kinds(&formatted), kinds(text));
        assert_eq!(format(&formatted).unwrap(), formatted);
    }
});
