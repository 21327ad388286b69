//! The tokens that γ-sol and L share, and a cursor over them.

use fopl_base::limits::{DEPTH, NUMERAL_DIGITS};
use fopl_base::{Diagnostic, Span};
use logos::{Lexer, Logos};

use crate::integer::Integer;

pub type Parsed<T> = Result<T, Diagnostic>;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub enum Token {
    #[token("//", |lexer| skip_while(lexer, |c| c != '\n'))]
    Comment,
    #[regex(r"[\p{Alphabetic}_]", |lexer| skip_while(lexer, continues_word))]
    Word,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r"'[^'\n]*'")]
    Quoted,
    #[regex(r"->|:=|==|!=|<=|>=|[-+*/%<>=!:;,.()\[\]{}]")]
    Punctuation,
    End,
}

pub fn continues_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn skip_while(lexer: &mut Lexer<Token>, keep: fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.len() - rest.trim_start_matches(keep).len());
}

pub struct Cursor<'a> {
    source: &'a str,
    /// Closed by `End`.
    tokens: Vec<(Token, Span)>,
    next: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Parsed<Self> {
        let mut tokens = Vec::new();
        for (token, span) in Token::lexer(source).spanned().filter(|(token, _)| *token != Ok(Token::Comment))
        {
            let Ok(token) = token else {
                let found = source[span.start..].chars().next().unwrap_or(' ');
                let message = match found {
                    '\'' => "this quote is not closed on its line".to_owned(),
                    _ => format!("unexpected character `{}`", found.escape_debug()),
                };
                let error = Diagnostic::error("syntax", span.start..span.start + found.len_utf8(), message);
                return Err(match found {
                    '&' | '|' => error.with_hint("the logical operators are `and`, `or` and `not`"),
                    '#' => error.with_hint("a comment starts with `//`"),
                    '⟨' => error.with_hint("a solution is written `{ }`"),
                    _ => error,
                });
            };
            tokens.push((token, span));
        }
        let end = tokens.last().map_or(0, |(_, span)| span.end);
        tokens.push((Token::End, end..end));
        Ok(Self { source, tokens, next: 0, depth: 0 })
    }

    /// The token `ahead` places on, and its text.
    pub fn peek(&self, ahead: usize) -> (Token, &'a str) {
        self.tokens
            .get(self.next + ahead)
            .map_or((Token::End, ""), |(token, span)| (*token, &self.source[span.clone()]))
    }

    pub fn token(&self) -> Token {
        self.tokens[self.next].0
    }

    pub fn text(&self) -> &'a str {
        self.peek(0).1
    }

    pub fn span(&self) -> Span {
        self.tokens[self.next].1.clone()
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: usize) -> Span {
        start..self.tokens[self.next - 1].1.end
    }

    pub fn position(&self) -> usize {
        self.next
    }

    pub fn go_back(&mut self, position: usize) {
        self.next = position;
    }

    /// Takes a token that is known not to be `End`.
    pub fn take(&mut self) -> &'a str {
        let text = self.text();
        self.next += 1;
        text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.text() == text && !self.take().is_empty()
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Moves on in a list that `close` ends: whether another element follows the `count` read so far.
    pub fn list_goes_on(&mut self, count: usize, close: &str) -> Parsed<bool> {
        if self.eat(close) {
            return Ok(false);
        }
        if count == 0 || self.eat(",") { Ok(true) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }

    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.token() {
            Token::End => "the end of the file".to_owned(),
            _ => format!("`{}`", self.text()),
        };
        Diagnostic::error("syntax", self.span(), format!("expected {wanted}, found {found}"))
    }

    pub fn integer(&mut self) -> Parsed<Integer> {
        if self.text().len() > NUMERAL_DIGITS {
            return Err(Diagnostic::error(
                "limit",
                self.span(),
                format!("a numeral may have {NUMERAL_DIGITS} digits"),
            ));
        }
        let value = Integer::parse(self.text()).ok_or_else(|| self.expected("an integer"))?;
        self.take();
        Ok(value)
    }

    /// Enters one level of nesting, until `ascend`.
    pub fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        self.check_height(self.depth).map(drop)
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Refuses a tree that is too high, as a long chain of operators makes.
    pub fn check_height(&self, height: usize) -> Parsed<usize> {
        if height <= DEPTH {
            return Ok(height);
        }
        Err(Diagnostic::error(
            "limit",
            self.span(),
            format!("the nesting here is deeper than {DEPTH} levels"),
        )
        .with_hint("split it into smaller parts"))
    }
}
