//! The values of numerals, characters and strings.

use fopl_base::{Diagnostic, Span, limits};

use crate::SyntaxKind;

/// What a literal denotes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LiteralValue {
    /// ASCII decimal digits, with no sign.
    Numeral(String),
    Char(char),
    Str(String),
}

/// The value of a token that starts at `offset`, or what is wrong with it.
pub(crate) fn value(kind: SyntaxKind, token: &str, offset: usize) -> Result<LiteralValue, Box<Diagnostic>> {
    let whole = offset..offset + token.len();
    if kind == SyntaxKind::Numeral {
        if token.len() > limits::NUMERAL_DIGITS {
            return Err(too_long(whole, "numeral", limits::NUMERAL_DIGITS, "digits"));
        }
        return Ok(LiteralValue::Numeral(token.chars().map(ascii_digit).collect()));
    }
    let text = unescape(token, offset)?;
    let mut characters = text.chars();
    match (kind, characters.next(), characters.next()) {
        (SyntaxKind::Char, Some(only), None) => Ok(LiteralValue::Char(only)),
        (SyntaxKind::Char, ..) => Err(Box::new(
            Diagnostic::error("syntax", whole, "single quotes hold exactly one character")
                .with_hint("write a string in double quotes"),
        )),
        _ if text.chars().count() > limits::DEPTH => {
            Err(too_long(whole, "string", limits::DEPTH, "characters"))
        }
        _ => Ok(LiteralValue::Str(text)),
    }
}

fn too_long(span: Span, what: &str, limit: usize, unit: &str) -> Box<Diagnostic> {
    let message = format!("this {what} has more than {limit} {unit}");
    Box::new(Diagnostic::error("limit", span, message).with_hint("compute it from shorter parts"))
}

/// A full-width digit has had its own error, and stands for the digit that it looks like.
fn ascii_digit(digit: char) -> char {
    crate::lexer::narrow(digit).unwrap_or(digit)
}

fn unescape(token: &str, offset: usize) -> Result<String, Box<Diagnostic>> {
    let mut inside = token.char_indices();
    inside.next();
    inside.next_back();
    let mut text = String::new();
    while let Some((start, character)) = inside.next() {
        if character != '\\' {
            text.push(character);
            continue;
        }
        let escaped = match inside.next().map(|(_, letter)| letter) {
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('0') => Some('\0'),
            Some(itself @ ('\\' | '\'' | '"')) => Some(itself),
            Some('u') => code_point(&mut inside),
            _ => None,
        };
        text.push(escaped.ok_or_else(|| {
            Diagnostic::error("syntax", offset + start..offset + inside.offset(), "this is not an escape")
                .with_hint(r#"the escapes are \n \r \t \0 \\ \' \" and \u{3bb}"#)
        })?);
    }
    Ok(text)
}

fn code_point(rest: &mut std::str::CharIndices) -> Option<char> {
    let (digits, _) = rest.as_str().strip_prefix('{')?.split_once('}')?;
    if !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    rest.nth(digits.len() + 1);
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}
