//! Text to tokens. Every byte belongs to exactly one token.

mod lookalike;

use fopl_base::{Diagnostic, Span, limits};
use logos::Logos;

use crate::SyntaxKind::{self, *};
use crate::literal;
use crate::name::{continues_name, starts_name};
use lookalike::lookalike;
pub(crate) use lookalike::narrow;

/// Errors past this many in one text are dropped: it is probably not FOPL.
pub(crate) const MOST_ERRORS: usize = 200;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: SyntaxKind,
    start: u32,
    end: u32,
}

impl Token {
    pub fn span(self) -> Span {
        self.start as usize..self.end as usize
    }
}

#[derive(Default)]
pub(crate) struct Lexed {
    /// What the grammar sees. The last is `Eof`.
    pub tokens: Vec<Token>,
    pub trivia: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    pub ends_inside_comment: bool,
}

pub(crate) fn lex(text: &str) -> Lexed {
    let mut lexed = Lexed::default();
    lexed.tokens.reserve(text.len() / 4);
    lexed.trivia.reserve(text.len() / 5);
    let mut start = 0;
    while start < text.len() {
        let (kind, length) = lexed.token(&text[start..], start);
        let token = Token { kind, start: start as u32, end: (start + length) as u32 };
        if kind.is_trivia() { &mut lexed.trivia } else { &mut lexed.tokens }.push(token);
        start += length;
    }
    lexed.tokens.push(Token { kind: Eof, start: start as u32, end: start as u32 });
    lexed
}

/// The kind and length of the pattern that `rest` starts with.
#[inline]
fn match_pattern(rest: &str) -> Option<(SyntaxKind, usize)> {
    let mut patterns = SyntaxKind::lexer(rest);
    let kind = patterns.next()?.ok()?;
    Some((kind, patterns.span().end))
}

fn length_while(text: &str, keep: impl Fn(char) -> bool) -> usize {
    text.find(|character| !keep(character)).unwrap_or(text.len())
}

fn line_length(text: &str) -> usize {
    text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len())
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// The length of the quoted text at the start of `rest`, if it closes on its line.
fn quoted_length(rest: &str, closers: &[char], has_escapes: bool) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1).take_while(|(_, next)| !matches!(next, '\n' | '\r'));
    while let Some((offset, character)) = characters.next() {
        if closers.contains(&character) {
            return Some(offset + character.len_utf8());
        }
        if has_escapes && character == '\\' {
            characters.next();
        }
    }
    None
}

impl Lexed {
    fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(error);
        }
    }

    #[inline]
    fn token(&mut self, rest: &str, offset: usize) -> (SyntaxKind, usize) {
        // A lone space is nearly half of all tokens.
        if let [b' ', b'!'..=b'~', ..] = rest.as_bytes() {
            return (Whitespace, 1);
        }
        let Some((kind, length)) = match_pattern(rest) else { return self.beyond_ascii(rest, offset) };
        match kind {
            LineComment | DocComment => (kind, line_length(rest)),
            BlockComment => (kind, self.block_comment(rest, offset)),
            Ident if rest.starts_with('`') => match quoted_length(rest, &['`'], false) {
                Some(length) => (if length > 2 { Ident } else { Unknown }, length),
                None => (Unknown, line_length(rest)),
            },
            Char | Str => match quoted_length(rest, &[if kind == Char { '\'' } else { '"' }], true) {
                Some(length) => self.literal(kind, &rest[..length], offset),
                None => (Unknown, line_length(rest)),
            },
            Numeral if length > limits::NUMERAL_DIGITS => self.literal(kind, &rest[..length], offset),
            _ if rest.as_bytes().get(length).is_none_or(u8::is_ascii) => (kind, length),
            _ if matches!(kind, Ident | Underscore) || kind.is_keyword() => {
                let whole = length_while(rest, continues_name);
                (if whole > length { Ident } else { kind }, whole)
            }
            _ => (kind, length),
        }
    }

    fn literal(&mut self, kind: SyntaxKind, token: &str, offset: usize) -> (SyntaxKind, usize) {
        if let Err(error) = literal::value(kind, token, offset) {
            self.report(*error);
        }
        (kind, token.len())
    }

    fn block_comment(&mut self, rest: &str, offset: usize) -> usize {
        let (mut depth, mut length) = (1, 2);
        while let Some(pair) = rest.as_bytes().get(length..length + 2) {
            match pair {
                b"{-" => (depth, length) = (depth + 1, length + 2),
                b"-}" if depth == 1 => return length + 2,
                b"-}" => (depth, length) = (depth - 1, length + 2),
                _ => length += 1,
            }
        }
        self.ends_inside_comment = true;
        self.report(
            Diagnostic::error("syntax", offset..offset + 2, "this comment is never closed")
                .with_hint("close it with `-}`; comments nest, so each `{-` needs its own"),
        );
        rest.len()
    }

    #[cold]
    fn beyond_ascii(&mut self, rest: &str, offset: usize) -> (SyntaxKind, usize) {
        let first = rest.chars().next().unwrap_or_default();
        if is_space(first) {
            (Whitespace, length_while(rest, is_space))
        } else if starts_name(first) {
            (Ident, length_while(rest, continues_name))
        } else {
            self.stand_in(rest, offset).unwrap_or((Unknown, first.len_utf8()))
        }
    }

    /// Reads lookalikes as the token that was meant, so that they cause one error and no more.
    fn stand_in(&mut self, rest: &str, offset: usize) -> Option<(SyntaxKind, usize)> {
        const LONGEST_OPERATOR: usize = 3;
        let (name, _) = lookalike(rest.chars().next()?)?;
        let mut meant = String::new();
        let mut ends = Vec::new();
        for (start, character) in rest.char_indices().take(LONGEST_OPERATOR) {
            meant += &lookalike(character).map_or(character.to_string(), |(_, ascii)| ascii);
            ends.resize(meant.len(), start + character.len_utf8());
        }
        let (kind, matched) =
            match_pattern(&meant).filter(|(kind, _)| !matches!(kind, Ident | BlockComment))?;
        let length = ends[matched - 1];
        let token = match kind {
            LineComment | DocComment => (LineComment, line_length(rest)),
            Char => (kind, quoted_length(rest, &['\'', '‘', '’', '′', '＇'], true)?),
            Str => (kind, quoted_length(rest, &['"', '“', '”', '„', '＂'], true)?),
            _ => (kind, length),
        };
        self.report(lookalike::error(offset..offset + length, &rest[..length], name, &meant[..matched]));
        Some(token)
    }
}

/// Says what is wrong with an `Unknown` token.
pub(crate) fn unknown_token_error(token: &str, span: Span) -> Diagnostic {
    let first = token.chars().next().unwrap_or_default();
    if let Some((name, meant)) = lookalike(first) {
        return lookalike::error(span, token, name, &meant);
    }
    let error = |message: String| Diagnostic::error("syntax", span.clone(), message);
    let hint = match first {
        '`' if token == "``" => return error("a name cannot be empty".to_owned()),
        '`' | '"' | '\'' => {
            return error(format!("this {first} is not closed on its line"))
                .with_hint(format!("add a closing {first}"));
        }
        '&' => "write `&&` for \"and\"",
        '!' | '¬' | '~' => "write `not b` to negate, and `≠` or `!=` to compare",
        '\\' => "write a function as `fn x => e`",
        '#' => "a comment starts with `--`",
        '{' | '}' => "group with `( )`; a comment is `{- like this -}`",
        _ => "remove it, or put the whole name in backquotes",
    };
    let shown = if first.is_ascii_graphic() || first.escape_debug().len() == 1 {
        format!("`{first}` ")
    } else {
        String::new()
    };
    error(format!("the character {shown}(U+{:04X}) has no meaning in FOPL", u32::from(first))).with_hint(hint)
}
