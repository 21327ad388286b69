//! The S-expressions of SMT-LIB.

use fopl_base::{Span, limits};
use logos::Logos;

use crate::{Result, error, hinted};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[\s\u{feff}]+")]
enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex(r";[^\r\n]*", allow_greedy = true)]
    Comment,
    #[regex(r"\|[^|]*\|")]
    Quoted,
    #[regex(r#""([^"]|"")*""#)]
    Text,
    #[regex(r#"[^\s\u{feff}()|";]+"#)]
    Word,
}

pub struct Sexp<'text> {
    pub span: Span,
    pub form: Form<'text>,
}

pub enum Form<'text> {
    /// Without its bars, if it had any.
    Symbol(&'text str),
    Numeral(&'text str),
    /// `:named`
    Keyword(&'text str),
    /// A literal of a theory that FOPL lacks, such as "reals".
    Foreign(&'static str),
    List(Vec<Sexp<'text>>),
}

/// A top-level expression, with the comments above it.
pub struct Command<'text> {
    pub comments: Vec<&'text str>,
    pub sexp: Sexp<'text>,
}

pub fn parse(text: &str) -> Result<Vec<Command<'_>>> {
    let mut commands = Vec::new();
    let mut comments = Vec::new();
    let mut open: Vec<(usize, Vec<Sexp>)> = Vec::new();
    for (token, span) in Token::lexer(text).spanned() {
        let slice = &text[span.clone()];
        let sexp = match token {
            Err(()) => return Err(error("syntax", span.start..span.start + 1, "this quote is never closed")),
            Ok(Token::Comment) => {
                comments.extend(open.is_empty().then(|| slice.trim_start_matches(';').trim()));
                continue;
            }
            Ok(Token::Open) if open.len() == limits::DEPTH => {
                return Err(error("limit", span, format!("this is nested more than {} deep", limits::DEPTH)));
            }
            Ok(Token::Open) => {
                open.push((span.start, Vec::new()));
                continue;
            }
            Ok(Token::Close) => {
                let (start, items) =
                    open.pop().ok_or_else(|| error("syntax", span.clone(), "this `)` closes nothing"))?;
                Sexp { span: start..span.end, form: Form::List(items) }
            }
            Ok(Token::Quoted) => Sexp { span, form: Form::Symbol(&slice[1..slice.len() - 1]) },
            Ok(Token::Text) => Sexp { span, form: Form::Foreign("the strings of SMT-LIB") },
            Ok(Token::Word) => Sexp { span, form: word(slice) },
        };
        match open.last_mut() {
            Some((_, items)) => items.push(sexp),
            None => commands.push(Command { comments: std::mem::take(&mut comments), sexp }),
        }
    }
    match open.first() {
        Some(&(start, _)) => {
            Err(hinted(error("syntax", start..start + 1, "this `(` is never closed"), "add a `)`"))
        }
        None => Ok(commands),
    }
}

fn word(text: &str) -> Form<'_> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_digits(text) {
        Form::Numeral(text)
    } else if text.split_once('.').is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction)) {
        Form::Foreign("reals")
    } else if text.starts_with("#x") || text.starts_with("#b") {
        Form::Foreign("bit vectors")
    } else if text.starts_with(':') {
        Form::Keyword(text)
    } else {
        Form::Symbol(text)
    }
}

impl<'text> Sexp<'text> {
    pub fn as_symbol(&self) -> Option<&'text str> {
        match self.form {
            Form::Symbol(name) => Some(name),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        match &self.form {
            Form::List(items) => Some(items),
            _ => None,
        }
    }

    /// The head and the rest of a list that starts with a symbol.
    pub fn as_call(&self) -> Option<(&'text str, &[Self])> {
        let (head, rest) = self.as_list()?.split_first()?;
        Some((head.as_symbol()?, rest))
    }

    pub fn symbol(&self) -> Result<&'text str> {
        self.as_symbol().ok_or_else(|| self.expected("a name"))
    }

    pub fn list(&self) -> Result<&[Self]> {
        self.as_list().ok_or_else(|| self.expected("a list in parentheses"))
    }

    /// The two parts of a list that must look like `shape`.
    pub fn pair(&self, shape: &str) -> Result<(&Self, &Self)> {
        match self.as_list() {
            Some([first, second]) => Ok((first, second)),
            _ => Err(self.expected(shape)),
        }
    }

    pub fn expected(&self, what: &str) -> Box<fopl_base::Diagnostic> {
        error("syntax", self.span.clone(), format!("expected {what}"))
    }
}
