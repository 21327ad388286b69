//! Propositions, judgments and proofs.

use super::expressions::{expr, starts_atom, type_expr};
use super::items::statement;
use super::recovery::{fail, missing, skip_rest, unexpected};
use super::{arms, comma_separated, name};
use crate::SyntaxKind::{self, *};
use crate::parser::{Context, Parser};

pub(super) fn prop(p: &mut Parser) {
    p.node(Prop, |p| {
        equation(p);
        while p.eat(Implies) {
            equation(p);
        }
    });
}

fn equation(p: &mut Parser) {
    p.node(Equation, |p| {
        expr(p);
        if p.eat(Equiv) {
            expr(p);
        }
    });
}

pub(super) fn judgment(p: &mut Parser) {
    p.node(Judgment, |p| {
        if p.eat(PureKw) || p.eat(TotalKw) {
            expr(p);
        } else if at_function_subtyping(p) {
            let start = p.start();
            type_expr(p);
            p.eat(Le);
            type_expr(p);
            for kind in [BinaryExpr, Equation, Prop] {
                p.finish(start, kind);
            }
        } else {
            prop(p);
        }
    });
}

/// In `A → B ≤ C → D` the `≤` is outermost, although in an expression it binds tighter than `→`.
fn at_function_subtyping(p: &Parser) -> bool {
    let (mut depth, mut arrows, mut comparisons) = (0, 0, 0);
    for ahead in 0.. {
        match p.nth(ahead) {
            Eof | AssertKw | RejectKw => break,
            LParen | LBracket => depth += 1,
            RParen | RBracket if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            Arrow => arrows += 1,
            Le => comparisons += 1,
            kind if starts_atom(kind) => {}
            kind if kind.is_punctuation() && kind != Eq => return false,
            _ => break,
        }
    }
    arrows > 0 && comparisons == 1
}

/// `[ by proof ]`
pub(super) fn justification(p: &mut Parser) {
    if p.eat(ByKw) {
        proof(p);
    }
}

pub(super) fn proof(p: &mut Parser) {
    let context = Context { in_proof: true, ..p.context };
    p.nested(|p| {
        p.in_context(context, |p| match if p.at(Eof) { "" } else { p.text() } {
            _ if p.at(Question) => p.leaf(HoleProof),
            "auto" => step(p, AutoProof, AutoKw, |_| {}),
            "using" => step(p, UsingProof, UsingKw, |p| comma_separated(p, name)),
            "induction" => step(p, InductionProof, InductionKw, |p| split(p, name)),
            "cases" => step(p, CasesProof, CasesKw, |p| split(p, expr)),
            "calc" => step(p, CalcProof, CalcKw, calculation),
            "have" => step(p, HaveProof, HaveKw, lemma),
            _ => {
                let hint = "a proof is `auto`, `using`, `induction`, `cases`, `calc`, `have` or `?`";
                fail(p, unexpected(p, "a proof").with_hint(hint));
            }
        });
    });
}

fn step(p: &mut Parser, kind: SyntaxKind, keyword: SyntaxKind, rest: fn(&mut Parser)) {
    p.node(kind, |p| {
        p.bump_as(keyword);
        rest(p);
    });
}

/// `subject [ with { | pattern => proof } end ]`
fn split(p: &mut Parser, subject: fn(&mut Parser)) {
    subject(p);
    if p.at_word("with") {
        let opener = p.span();
        p.bump_as(WithKw);
        arms(p, ProofArm, opener, proof);
    }
}

fn calculation(p: &mut Parser) {
    const NEXT: &str = "`≡` or `end`";
    let opener = p.previous_span();
    expr(p);
    skip_rest(p, NEXT, &[Equiv, EndKw, Bar]);
    while p.at(Equiv) {
        p.node(CalcStep, |p| {
            p.bump();
            expr(p);
            justification(p);
            skip_rest(p, NEXT, &[Equiv, EndKw, Bar]);
        });
    }
    if !p.eat(EndKw) {
        fail(p, unexpected(p, NEXT).with_label(opener, "this has no `end`"));
    }
}

fn lemma(p: &mut Parser) {
    statement(p);
    justification(p);
    if p.at_word("then") {
        p.bump_as(ThenKw);
        proof(p);
    } else {
        missing(p, "`then`", Error);
    }
}
