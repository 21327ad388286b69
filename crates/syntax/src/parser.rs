//! The cursor that the grammar drives: looking ahead, building nodes, reporting errors and limiting depth.

use std::marker::PhantomData;

use fopl_base::{Diagnostic, Span, limits};

use crate::Parse;
use crate::SyntaxKind::{self, *};
use crate::builder::{Builder, Marker};
use crate::lexer::{self, Lexed, MOST_ERRORS};

/// Which contextual keywords count at this point.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    /// `with` and `then` end an expression.
    pub in_proof: bool,
    /// `invariant =` ends an expression.
    pub before_member: bool,
}

pub(crate) struct Parser<'text> {
    text: &'text str,
    lexed: Lexed,
    position: usize,
    trivia_position: usize,
    builder: Builder<'text>,
    pub context: Context,
    /// Set from an error until the next item, member or arm. Errors in between would be its echoes.
    recovering: bool,
    incomplete: bool,
    recursion: usize,
    /// Where the depth limit was passed. While it is set the text seems to have ended, so the grammar unwinds.
    too_deep: Option<Span>,
}

impl<'text> Parser<'text> {
    pub fn run<T>(text: &'text str, root: SyntaxKind, rule: fn(&mut Parser)) -> Parse<T> {
        let lexed = lexer::lex(text);
        let mut parser = Parser {
            text,
            incomplete: lexed.ends_inside_comment,
            lexed,
            position: 0,
            trivia_position: 0,
            builder: Builder::new(text.len()),
            context: Context::default(),
            recovering: false,
            recursion: 0,
            too_deep: None,
        };
        rule(&mut parser);
        debug_assert!(parser.at(Eof));
        parser.flush_trivia(text.len());
        let mut errors = parser.lexed.errors;
        errors.sort_by_key(|error| error.span.start);
        let incomplete = parser.incomplete && errors.len() == 1;
        Parse { green: parser.builder.root(root), errors, incomplete, root: PhantomData }
    }

    #[inline]
    pub fn nth(&self, ahead: usize) -> SyntaxKind {
        match self.lexed.tokens.get(self.position + ahead) {
            Some(token) if self.too_deep.is_none() => token.kind,
            _ => Eof,
        }
    }

    #[inline]
    pub fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    #[inline]
    pub fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    pub fn previous(&self) -> Option<SyntaxKind> {
        Some(self.lexed.tokens[self.position.checked_sub(1)?].kind)
    }

    pub fn span(&self) -> Span {
        self.lexed.tokens[self.position].span()
    }

    pub fn previous_span(&self) -> Span {
        self.lexed.tokens[self.position.saturating_sub(1)].span()
    }

    pub fn text(&self) -> &'text str {
        &self.text[self.span()]
    }

    pub fn at_word(&self, word: &str) -> bool {
        self.at(Ident) && self.text() == word
    }

    /// Layout means nothing to a correct program, but it shows what a broken one meant.
    pub fn at_line_start(&self) -> bool {
        self.starts_line(self.position)
    }

    fn starts_line(&self, position: usize) -> bool {
        let Some(previous) = position.checked_sub(1) else { return true };
        let gap = self.lexed.tokens[previous].span().end..self.lexed.tokens[position].span().start;
        self.text[gap].bytes().any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    /// The first token of the current line, if it is a name and is near.
    pub fn name_at_line_start(&self) -> Option<(&'text str, Span)> {
        const REACH: usize = 32;
        let first =
            self.lexed.tokens[(0..=self.position).rev().take(REACH).find(|&at| self.starts_line(at))?];
        (first.kind == Ident).then(|| (&self.text[first.span()], first.span()))
    }

    #[inline]
    fn flush_trivia(&mut self, end: usize) {
        while let Some(token) =
            self.lexed.trivia.get(self.trivia_position).filter(|next| next.span().start < end)
        {
            self.builder.token(token.kind, &self.text[token.span()]);
            self.trivia_position += 1;
        }
    }

    /// Moves past the current token and returns its text, unless the text has ended.
    #[inline]
    fn advance(&mut self) -> Option<&'text str> {
        if self.at(Eof) {
            return None;
        }
        let span = self.span();
        self.flush_trivia(span.start);
        self.position += 1;
        Some(&self.text[span])
    }

    pub fn bump(&mut self) {
        self.bump_as(self.current());
    }

    pub fn bump_as(&mut self, kind: SyntaxKind) {
        if let Some(text) = self.advance() {
            self.builder.token(kind, text);
        }
    }

    /// Makes a node of the current token.
    pub fn leaf(&mut self, kind: SyntaxKind) {
        let token = self.current();
        if let Some(text) = self.advance() {
            self.builder.leaf(kind, token, text);
        }
    }

    #[inline]
    pub fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    pub fn start(&self) -> Marker {
        self.builder.marker()
    }

    pub fn finish(&mut self, marker: Marker, kind: SyntaxKind) {
        if self.too_deep.is_none() && self.builder.finish(marker, kind) > limits::DEPTH {
            self.too_deep = Some(self.previous_span());
        }
    }

    pub fn node(&mut self, kind: SyntaxKind, contents: impl FnOnce(&mut Self)) {
        let marker = self.start();
        contents(self);
        self.finish(marker, kind);
    }

    /// Adds an empty node where something is missing.
    pub fn placeholder(&mut self, kind: SyntaxKind) {
        self.finish(self.start(), kind);
    }

    pub fn in_context(&mut self, context: Context, rule: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.context, context);
        rule(self);
        self.context = outer;
    }

    /// Runs one level of a recursive rule.
    #[inline]
    pub fn nested(&mut self, rule: impl FnOnce(&mut Self)) {
        const LEVELS_BETWEEN_STACK_CHECKS: usize = 16;
        if self.recursion > limits::DEPTH {
            self.too_deep = self.too_deep.take().or(Some(self.span()));
            return;
        }
        self.recursion += 1;
        if self.recursion.is_multiple_of(LEVELS_BETWEEN_STACK_CHECKS) {
            limits::grow_stack(|| rule(self));
        } else {
            rule(self);
        }
        self.recursion -= 1;
    }

    /// Runs `rule`. If that passes the depth limit, reports it and runs `skip` over the same tokens instead.
    pub fn within_limit(&mut self, rule: impl FnOnce(&mut Self), skip: impl FnOnce(&mut Self)) {
        if self.too_deep.is_some() {
            return;
        }
        let start = (self.position, self.trivia_position);
        let (marker, error_count) = (self.start(), self.lexed.errors.len());
        rule(self);
        let Some(span) = self.too_deep.take() else { return };
        (self.position, self.trivia_position) = start;
        self.builder.rewind(marker);
        self.lexed.errors.truncate(error_count);
        let message = format!("this is nested or chained more than {} deep", limits::DEPTH);
        self.resume();
        self.report(Diagnostic::error("limit", span, message).with_hint("split it into several definitions"));
        skip(self);
    }

    pub fn is_recovering(&self) -> bool {
        self.recovering
    }

    /// Marks a point where the parser is sure of its place again.
    pub fn resume(&mut self) {
        self.recovering = false;
    }

    #[cold]
    pub fn report(&mut self, error: Diagnostic) {
        let at_end = self.at(Eof);
        let is_echo =
            self.recovering || self.too_deep.is_some() || (at_end && self.lexed.ends_inside_comment);
        if !is_echo && self.lexed.errors.len() < MOST_ERRORS {
            self.lexed.errors.push(error);
            self.incomplete |= at_end;
        }
        self.recovering = true;
    }
}
