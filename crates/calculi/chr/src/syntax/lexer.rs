//! Prolog's tokens, including those that only an ignored directive may hold.

use fopl_base::{Diagnostic, Span};
use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub enum Token {
    #[token("%", rest_of_line)]
    #[token("/*", rest_of_comment, priority = 10)]
    Comment,
    /// A name or a variable.
    #[regex(r"[\p{Alphabetic}_]", rest_of_word)]
    Word,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r"[0-9]+\.[0-9]+|[0-9]+[eE][+-]?[0-9]+")]
    Float,
    #[regex(r"'([^'\\\n]|''|\\x[0-9a-fA-F]+\\|\\[0-7]+\\|\\[^\nx0-7])*'")]
    Quoted,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String,
    /// An operator, or the full stop.
    #[regex(r"[-+*/\\^<>=~:.?@#&$]", rest_of_operator)]
    Symbolic,
    #[regex(r"[()\[\]{},|;!]")]
    Punctuation,
    End,
}

pub fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether `text` is an atom that needs no quotes and starts with a letter.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase()) && text.chars().all(is_word_char)
}

/// Whether `c` joins its like in one operator.
pub fn is_symbolic(c: char) -> bool {
    "-+*/\\^<>=~:.?@#&$".contains(c)
}

fn take_until(lexer: &mut Lexer<Token>, end: impl Fn(char) -> bool) {
    lexer.bump(lexer.remainder().find(end).unwrap_or(lexer.remainder().len()));
}

fn rest_of_line(lexer: &mut Lexer<Token>) {
    take_until(lexer, |c| c == '\n' || c == '\r');
}

fn rest_of_word(lexer: &mut Lexer<Token>) {
    take_until(lexer, |c| !is_word_char(c));
}

fn rest_of_operator(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    let ends = |(at, c): &(usize, char)| !is_symbolic(*c) || rest[*at..].starts_with("/*");
    lexer.bump(rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at));
}

fn rest_of_comment(lexer: &mut Lexer<Token>) -> bool {
    lexer.remainder().find("*/").map(|end| lexer.bump(end + 2)).is_some()
}

/// The tokens of `text`, without comments and closed by `End`.
pub fn tokens(text: &str) -> Result<Vec<(Token, Span)>, Diagnostic> {
    let mut tokens = Vec::new();
    for (token, span) in Token::lexer(text).spanned() {
        match token {
            Ok(Token::Comment) => {}
            Ok(token) => tokens.push((token, span)),
            Err(()) => return Err(unreadable(text, span.start)),
        }
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

fn unreadable(text: &str, at: usize) -> Diagnostic {
    let first = text[at..].chars().next().unwrap_or(' ');
    let error = |message: String| Diagnostic::error("syntax", at..at + first.len_utf8(), message);
    match first {
        '/' => error("this comment never ends".into()).with_hint("close it with `*/`"),
        '\'' | '"' => error("this quote is not closed on its line".into())
            .with_hint("a quote inside an atom is written `''`, and a backslash `\\\\`"),
        _ => error(format!("unexpected character `{}`", first.escape_debug()))
            .with_hint("an atom with unusual characters goes in straight single quotes"),
    }
}

/// The atom that a `Quoted` token spells, or `None` if it has an unknown escape.
pub fn unquote(token: &str) -> Option<String> {
    let mut atom = String::new();
    let mut chars = token[1..token.len() - 1].chars();
    while let Some(c) = chars.next() {
        atom.push(match c {
            '\'' => chars.next()?,
            '\\' => match chars.next()? {
                'a' => '\x07',
                'b' => '\x08',
                't' => '\t',
                'n' => '\n',
                'v' => '\x0b',
                'f' => '\x0c',
                'r' => '\r',
                c @ ('\\' | '\'' | '"' | '`') => c,
                first @ ('x' | '0'..='7') => {
                    let digits: String = chars.by_ref().take_while(|c| *c != '\\').collect();
                    let code = match first {
                        'x' => u32::from_str_radix(&digits, 16),
                        _ => u32::from_str_radix(&format!("{first}{digits}"), 8),
                    };
                    char::from_u32(code.ok()?)?
                }
                _ => return None,
            },
            c => c,
        });
    }
    Some(atom)
}
