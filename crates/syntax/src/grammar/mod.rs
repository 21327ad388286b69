//! The grammar, one function for each production.
//!
//! Types are parsed as expressions, since a type can be passed like any argument. After an error the
//! parser says nothing more until the next item, member or arm.

mod expressions;
mod items;
mod patterns;
mod proofs;
mod recovery;

use fopl_base::Diagnostic;

use crate::SyntaxKind::{self, *};
use crate::parser::Parser;
use recovery::{at_declaration, close, expect_despite, missing, skip_rest, unexpected};

pub(crate) fn file(p: &mut Parser) {
    while !p.at(Eof) {
        items::item(p);
    }
}

pub(crate) fn lone_expr(p: &mut Parser) {
    p.within_limit(expressions::expr, |p| p.node(MissingExpr, skip_all));
    end_of_text(p);
}

pub(crate) fn lone_judgment(p: &mut Parser) {
    p.within_limit(proofs::judgment, |p| p.node(Error, skip_all));
    end_of_text(p);
}

pub(crate) fn repl_line(p: &mut Parser) {
    if p.at(Eof) || items::at_item(p) { file(p) } else { lone_judgment(p) }
}

fn skip_all(p: &mut Parser) {
    while !p.at(Eof) {
        p.bump();
    }
}

fn end_of_text(p: &mut Parser) {
    if !p.at(Eof) {
        p.report(unexpected(p, "the end of the text"));
        p.node(Error, skip_all);
    }
}

fn name(p: &mut Parser) {
    if p.at(Ident) {
        p.leaf(Name);
    } else if at_reserved_name(p) {
        let message = format!("`{}` is reserved, so it cannot be a name", p.text());
        let hint = format!("choose another name, or write it in backquotes: `` `{}` ``", p.text());
        recovery::fail(p, Diagnostic::error("syntax", p.span(), message).with_hint(hint));
        p.leaf(Name);
    } else {
        missing(p, "a name", Error);
    }
}

/// Whether a keyword stands where it can only be meant as a name.
fn at_reserved_name(p: &Parser) -> bool {
    p.current().is_keyword()
        && !p.at_line_start()
        && (matches!(p.nth(1), ColonColon | Colon | Eq | LParen) || !(p.at(EndKw) || at_declaration(p)))
}

fn comma_separated(p: &mut Parser, element: impl Fn(&mut Parser)) {
    element(p);
    while p.eat(Comma) {
        element(p);
    }
}

/// `[ element,* ]`
fn bracketed(p: &mut Parser, element: impl Fn(&mut Parser)) {
    let opener = p.span();
    p.bump();
    if !p.at(RBracket) {
        comma_separated(p, element);
    }
    close(p, RBracket, "`,` or `]`", opener);
}

/// `( contents )`
fn parenthesised(p: &mut Parser, contents: impl FnOnce(&mut Parser)) {
    let opener = p.span();
    p.bump();
    contents(p);
    close(p, RParen, "`)`", opener);
}

/// `{ | pattern => body } end`
fn arms(p: &mut Parser, kind: SyntaxKind, opener: fopl_base::Span, body: fn(&mut Parser)) {
    const NEXT: &str = "`|` or `end`";
    skip_rest(p, NEXT, &[Bar, EndKw]);
    while p.at(Bar) {
        p.resume();
        p.node(kind, |p| {
            p.bump();
            patterns::pattern(p);
            if expect_despite(p, FatArrow, "`=>`", &[Arrow, Implies, Eq]) {
                body(p);
            }
            skip_rest(p, NEXT, &[Bar, EndKw]);
        });
    }
    if !p.eat(EndKw) {
        recovery::fail(p, unexpected(p, NEXT).with_label(opener, "this has no `end`"));
    }
}
