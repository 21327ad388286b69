//! Expressions and types.

use fopl_base::Diagnostic;

use super::items::{at_invariant, param};
use super::recovery::{close, expect, expect_despite, fail, missing, skip_to_arms, unexpected};
use super::{arms, bracketed, comma_separated, name, parenthesised};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;

/// What a comma means: inside `[ ]` it separates elements.
#[derive(Clone, Copy, PartialEq)]
enum Commas {
    Conditional,
    Separate,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Ascription,
    Function,
    Or,
    And,
    Comparison,
    Append,
    Sum,
    Product,
    Prefix,
}

/// An operator's own level, and the loosest that its right operand may hold.
fn infix(operator: SyntaxKind) -> Option<(Level, Level)> {
    Some(match operator {
        ColonColon => (Level::Ascription, Level::Function),
        Arrow => (Level::Function, Level::Function),
        OrOr => (Level::Or, Level::And),
        AndAnd => (Level::And, Level::Comparison),
        EqEq | Ne | Lt | Le | Gt | Ge => (Level::Comparison, Level::Append),
        PlusPlus => (Level::Append, Level::Append),
        Plus | Minus => (Level::Sum, Level::Product),
        Star | Slash | Percent => (Level::Product, Level::Prefix),
        _ => return None,
    })
}

pub(super) fn expr(p: &mut Parser) {
    conditional(p, Commas::Conditional);
}

fn element(p: &mut Parser) {
    conditional(p, Commas::Separate);
}

fn conditional(p: &mut Parser, commas: Commas) {
    let start = p.start();
    operators(p, Level::Ascription, commas);
    if commas == Commas::Separate || !p.at(Comma) {
        return;
    }
    let mut lacks_guard = true;
    let mut last_start = 0;
    while p.eat(Comma) {
        last_start = p.span().start;
        operators(p, Level::Ascription, commas);
        lacks_guard = !lacks_guard;
    }
    if lacks_guard {
        let span = last_start.min(p.previous_span().start)..p.previous_span().end;
        let error = Diagnostic::error("syntax", span, "the last value of this conditional has no guard");
        p.report(error.with_hint("a conditional is `value, guard, value, guard`; add `, otherwise`"));
        p.placeholder(MissingExpr);
    }
    p.finish(start, CondExpr);
}

fn operators(p: &mut Parser, loosest: Level, commas: Commas) {
    p.nested(|p| {
        let start = p.start();
        operand(p, commas);
        let mut follows_comparison = false;
        while let Some((level, right)) = infix(p.current()).filter(|(level, _)| *level >= loosest) {
            if follows_comparison && level == Level::Comparison {
                let error = Diagnostic::error("syntax", p.span(), "comparisons do not chain");
                fail(p, error.with_hint("join them with `&&`, as in `a < b && b < c`"));
            }
            follows_comparison = level == Level::Comparison;
            p.bump();
            if level == Level::Ascription {
                type_expr(p)
            } else {
                operators(p, right, commas)
            }
            let kind = match level {
                Level::Ascription => AscribeExpr,
                Level::Function => ArrowExpr,
                _ => BinaryExpr,
            };
            p.finish(start, kind);
        }
    });
}

fn operand(p: &mut Parser, commas: Commas) {
    match (p.current(), p.nth(1)) {
        (Ident | Underscore, Eq) => p.node(BindExpr, |p| binding(p, commas)),
        (Ident | Underscore, LeftArrow) => p.node(AssignExpr, |p| binding(p, commas)),
        (FnKw, _) => p.node(FnExpr, |p| function(p, commas)),
        (Minus, _) => p.node(NegExpr, |p| {
            p.bump();
            operators(p, Level::Prefix, commas);
        }),
        _ => application(p, "an expression"),
    }
}

fn binding(p: &mut Parser, commas: Commas) {
    p.leaf(Name);
    let (operator, span) = (p.current(), p.span());
    p.bump();
    expr(p);
    if p.eat(Semicolon) {
        return conditional(p, commas);
    }
    let hint = match operator {
        Eq => "a binding is `x = value; body`. To compare, write `==`; to state an equation, `≡`",
        _ => "an assignment is `x ← value; body`. To compare with a negative number, write `x < -1`",
    };
    p.report(unexpected(p, "`;`").with_label(span, "this starts a binding").with_hint(hint));
    p.placeholder(MissingExpr);
}

fn function(p: &mut Parser, commas: Commas) {
    p.bump();
    if !matches!(p.current(), Ident | Underscore | LParen) {
        missing(p, "a parameter", Error);
    }
    loop {
        match p.current() {
            Ident | Underscore => p.node(Param, |p| p.leaf(Name)),
            LParen => param(p),
            _ => break,
        }
    }
    if expect_despite(p, FatArrow, "`=>`", &[Arrow, Implies, Eq]) {
        conditional(p, commas);
    }
}

pub(super) fn type_expr(p: &mut Parser) {
    p.nested(|p| {
        let start = p.start();
        application(p, "a type");
        if p.eat(Arrow) {
            type_expr(p);
            p.finish(start, ArrowExpr);
        }
    });
}

/// `≤ texp,+`
pub(super) fn bounds(p: &mut Parser) {
    if p.at(Le) {
        p.node(Bounds, |p| {
            p.bump();
            comma_separated(p, type_expr);
        });
    }
}

fn application(p: &mut Parser, what: &str) {
    if !starts_atom(p.current()) || at_proof_word(p) {
        return missing(p, what, MissingExpr);
    }
    let start = p.start();
    postfix(p);
    if at_argument(p) {
        while at_argument(p) {
            postfix(p);
        }
        p.finish(start, ApplyExpr);
    }
}

pub(super) fn starts_atom(kind: SyntaxKind) -> bool {
    matches!(kind, Ident | Numeral | Char | Str | LParen | LBracket | CaseKw | OtherwiseKw)
        || matches!(kind, SelfKw | SelfTypeKw | UpperTypeKw | UpperClassKw)
}

fn at_proof_word(p: &Parser) -> bool {
    p.context.in_proof && (p.at_word("with") || p.at_word("then"))
}

pub(super) fn at_argument(p: &Parser) -> bool {
    starts_atom(p.current()) && !at_proof_word(p) && !at_invariant(p)
}

/// An atom, with the messages that are sent to it.
pub(super) fn postfix(p: &mut Parser) {
    let start = p.start();
    atom(p);
    loop {
        if p.eat(Dot) {
            name(p);
            if p.at(LBracket) {
                p.node(ArgList, |p| bracketed(p, element));
            }
            p.finish(start, SendExpr);
        } else if p.eat(Dollar) {
            if p.at(Numeral) {
                p.leaf(Literal)
            } else {
                name(p)
            }
            p.finish(start, QualifiedExpr);
        } else {
            return;
        }
    }
}

fn atom(p: &mut Parser) {
    match p.current() {
        Ident => p.leaf(NameExpr),
        Numeral | Char | Str => p.leaf(Literal),
        SelfKw => p.leaf(SelfExpr),
        SelfTypeKw => p.leaf(SelfType),
        UpperClassKw => p.leaf(ClassType),
        OtherwiseKw => p.leaf(OtherwiseExpr),
        UpperTypeKw if p.nth(1) == LBracket => p.node(UniverseType, named_universe),
        UpperTypeKw => p.leaf(UniverseType),
        LParen => p.node(ParenExpr, |p| parenthesised(p, expr)),
        LBracket => p.node(ListExpr, |p| bracketed(p, element)),
        CaseKw => p.node(CaseExpr, case),
        _ => missing(p, "an expression", MissingExpr),
    }
}

/// `TYPE[A ≤ T, U]`
fn named_universe(p: &mut Parser) {
    p.bump();
    let opener = p.span();
    p.bump();
    name(p);
    bounds(p);
    close(p, RBracket, "`]`", opener);
}

fn case(p: &mut Parser) {
    let opener = p.span();
    p.bump();
    expr(p);
    if !expect(p, OfKw, "`of`") {
        p.node(Error, skip_to_arms);
    }
    arms(p, CaseArm, opener, expr);
}
