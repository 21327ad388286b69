//! Patterns.

use super::recovery::missing;
use super::{bracketed, parenthesised};
use crate::SyntaxKind::*;
use crate::parser::Parser;

pub(super) fn pattern(p: &mut Parser) {
    p.nested(|p| {
        if !p.at(Ident) {
            return atom(p);
        }
        p.node(NamePattern, |p| {
            p.leaf(Name);
            while matches!(p.current(), Ident | Underscore | Numeral | Char | Str | LBracket | LParen) {
                atom(p);
            }
        });
    });
}

fn atom(p: &mut Parser) {
    match p.current() {
        Underscore => p.leaf(WildcardPattern),
        Ident => p.node(NamePattern, |p| p.leaf(Name)),
        Numeral | Char | Str => p.leaf(LiteralPattern),
        LBracket => p.node(ListPattern, |p| bracketed(p, pattern)),
        LParen => p.node(ParenPattern, |p| parenthesised(p, pattern)),
        _ => missing(p, "a pattern", MissingPattern),
    }
}
