//! The tokens of RtCCS and RT, and the cursor that both parsers move over them.

use fopl_base::{Diagnostic, Span, limits, nearest_name};
use logos::Logos;

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
#[logos(skip(r"--[^\r\n]*", allow_greedy = true))]
pub enum Kind {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Word,
    #[regex("[0-9]+")]
    Number,
    #[regex("#[0-9]+")]
    Identity,
    #[regex(r"==|:=|::|>_|[=;:,.+|\\/@'<(){}\[\]]")]
    Symbol,
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn span(self) -> Span {
        self.start..self.start + self.text.len()
    }

    /// The value of a `Number` or an `Identity`. Half of the range is left for `next` to count into.
    pub fn number(self) -> Parsed<u64> {
        self.text.trim_start_matches('#').parse().map(i64::unsigned_abs).map_err(|_| {
            let error = Diagnostic::error("limit", self.span(), "this number is too large");
            error.with_hint(format!("the largest is {}", i64::MAX)).into()
        })
    }

    /// The error for a name that is none of the `known` ones.
    pub fn unknown<'k>(
        self,
        what: &str,
        known: impl IntoIterator<Item = &'k str>,
        advice: &str,
    ) -> Box<Diagnostic> {
        let hint =
            nearest_name(self.text, known).map_or(advice.into(), |name| format!("did you mean `{name}`?"));
        let message = format!("unknown {what} `{}`", self.text);
        Diagnostic::error("unknown-name", self.span(), message).with_hint(hint).into()
    }

    /// The error for a name that was already given at `first`.
    pub fn repeats(self, what: &str, first: Span) -> Box<Diagnostic> {
        Diagnostic::error("duplicate-name", self.span(), format!("the {what} `{}` is given twice", self.text))
            .with_label(first, "first given here")
            .with_hint("rename or remove one of them")
            .into()
    }
}

/// Refuses a list that holds one name twice.
pub fn require_distinct<'a>(what: &str, names: impl IntoIterator<Item = Token<'a>>) -> Parsed<()> {
    let mut seen = rustc_hash::FxHashMap::default();
    names.into_iter().try_for_each(|name| match seen.insert(name.text, name.span()) {
        Some(first) => Err(name.repeats(what, first)),
        None => Ok(()),
    })
}

pub struct Cursor<'a> {
    lexer: logos::Lexer<'a, Kind>,
    keywords: &'static [&'static str],
    pub next: Token<'a>,
    /// Where the last token taken ends.
    pub end: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, keywords: &'static [&'static str]) -> Self {
        let next = Token { kind: Kind::End, text: "", start: 0 };
        let mut cursor = Self { lexer: Kind::lexer(text), keywords, next, end: 0, depth: 0 };
        cursor.take();
        cursor
    }

    pub fn take(&mut self) -> Token<'a> {
        self.end = self.next.span().end;
        let following = match self.lexer.next() {
            Some(kind) => Token {
                kind: kind.unwrap_or(Kind::Stray),
                text: self.lexer.slice(),
                start: self.lexer.span().start,
            },
            None => Token { kind: Kind::End, text: "", start: self.end },
        };
        std::mem::replace(&mut self.next, following)
    }

    pub fn at(&self, text: &str) -> bool {
        self.next.text == text
    }

    pub fn at_name(&self) -> bool {
        self.next.kind == Kind::Word && !self.keywords.contains(&self.next.text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.take();
        }
        found
    }

    /// Takes `text`. `form` shows the construct that it belongs to.
    pub fn expect(&mut self, text: &str, form: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"), form)) }
    }

    pub fn expected(&self, wanted: &str, form: &str) -> Box<Diagnostic> {
        let found = match self.next.kind {
            Kind::End => "the end of the text".into(),
            Kind::Word if !self.at_name() => format!("the reserved word `{}`", self.next.text),
            Kind::Stray => format!("`{}`", self.next.text.escape_debug()),
            _ => format!("`{}`", self.next.text),
        };
        Diagnostic::error("syntax", self.next.span(), format!("expected {wanted}, found {found}"))
            .with_hint(format!("write {form}"))
            .into()
    }
}

/// A recursive-descent parser.
pub trait Descent<'a>: Sized {
    fn cursor(&mut self) -> &mut Cursor<'a>;

    /// Parses one level deeper, within the shared limit.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let cursor = self.cursor();
        if cursor.depth == limits::DEPTH {
            let message = format!("this is nested more than {} levels deep", limits::DEPTH);
            let error = Diagnostic::error("limit", cursor.next.span(), message);
            return Err(error.with_hint("give the inner parts names of their own").into());
        }
        cursor.depth += 1;
        let parsed = limits::grow_stack(|| parse(self));
        self.cursor().depth -= 1;
        parsed
    }

    /// One item or more.
    fn separated<T>(&mut self, by: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.cursor().eat(by) {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
