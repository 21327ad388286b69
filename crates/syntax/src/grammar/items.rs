//! Items, and the members of types and classes.

use fopl_base::Diagnostic;

use super::expressions::{at_argument, bounds, expr, postfix, type_expr};
use super::proofs::{judgment, justification, proof, prop};
use super::recovery::{at_declaration, expect, expect_despite, fail, missing, skip_to, unexpected};
use super::{at_reserved_name, comma_separated, name, parenthesised};
use crate::SyntaxKind::{self, *};
use crate::parser::{Context, Parser};

pub(super) fn at_item(p: &Parser) -> bool {
    item_kind(p).is_some()
}

fn item_kind(p: &Parser) -> Option<SyntaxKind> {
    Some(match p.current() {
        ImportKw => Import,
        TypeKw => TypeDecl,
        ClassKw => ClassDecl,
        FunKw => Fun,
        TotalKw if p.nth(1) == FunKw => Fun,
        ValKw => ValDecl,
        VarKw => VarDecl,
        AssumeKw => Assume,
        TheoremKw => Theorem,
        AssertKw | RejectKw => Assert,
        MainKw => Main,
        _ => return None,
    })
}

pub(super) fn item(p: &mut Parser) {
    p.resume();
    let Some(kind) = item_kind(p) else {
        p.report(stray(p, "a declaration"));
        return p.node(Error, skip_item);
    };
    p.within_limit(
        |p| {
            p.node(kind, |p| {
                item_contents(p, kind);
                // Leftovers on a line of their own after a closed item are a fault of their own.
                let is_closed = matches!(kind, Import | TypeDecl | ClassDecl) && !p.is_recovering();
                if !(at_next_item(p) || is_closed && p.at_line_start()) {
                    p.report(stray(p, "the end of the declaration"));
                    p.node(Error, skip_item);
                }
            });
        },
        |p| {
            p.node(Error, |p| {
                p.eat(TotalKw);
                skip_item(p);
            });
        },
    );
}

fn at_next_item(p: &Parser) -> bool {
    p.at(Eof) || (at_item(p) && (!p.is_recovering() || at_declaration(p)))
}

fn skip_item(p: &mut Parser) {
    // Among the members of a broken class, a theorem starts no item.
    let mut among_members = false;
    loop {
        among_members = starts_member(p.current()) || (among_members && !p.at(EndKw));
        p.bump();
        if at_next_item(p) && !(among_members && p.at(TheoremKw)) {
            return;
        }
    }
}

/// The error for a token that stands in place of `what`, outside any type or class.
fn stray(p: &Parser, what: &str) -> Diagnostic {
    let error = Diagnostic { span: p.span(), ..unexpected(p, what) };
    let hint = match p.current() {
        EndKw => "nothing is open for this `end` to close",
        RParen | RBracket => "nothing is open for this bracket to close",
        _ if at_member(p) => "this belongs inside a `type` or a `class`, before its `end`",
        Ident if error.hint.is_none() => {
            "a declaration starts with a keyword such as `fun`, `type`, `class`, `Val` or `theorem`"
        }
        _ => return error,
    };
    error.with_hint(hint)
}

fn item_contents(p: &mut Parser, kind: SyntaxKind) {
    p.eat(TotalKw);
    if matches!(kind, TypeDecl | ClassDecl) {
        return p
            .in_context(Context { before_member: kind == ClassDecl, in_proof: false }, |p| owner(p, kind));
    }
    p.bump();
    match kind {
        Import => {
            name(p);
            while p.eat(Dot) {
                name(p);
            }
        }
        Fun => definition(p),
        ValDecl => identifiers(p, Eq, "`=`", LeftArrow),
        VarDecl => identifiers(p, LeftArrow, "`←`", Eq),
        Assume => statement(p),
        Theorem => theorem(p),
        Assert => judgment(p),
        _ => expr(p),
    }
}

/// `name+ :: texp [ binder exp ]`
fn identifiers(p: &mut Parser, binder: SyntaxKind, spelling: &str, mistake: SyntaxKind) {
    name(p);
    while p.at(Ident) {
        p.leaf(Name);
    }
    if p.at(binder) {
        let hint = format!("write its type first, as in `n :: INT {} 1`", p.text());
        p.report(unexpected(p, "`::`").with_hint(hint));
    } else {
        annotation(p);
    }
    if p.at(binder) || p.at(mistake) {
        p.node(Body, |p| {
            expect_despite(p, binder, spelling, &[mistake]);
            body_expr(p);
        });
    }
}

/// `name {param} [ :: texp ] [ decreases atom+ ] = exp`
fn definition(p: &mut Parser) {
    // Here a name before `=` is a type or a measure, whatever it is called.
    p.in_context(Context::default(), |p| {
        name(p);
        params(p);
        if matches!(p.current(), ColonColon | Colon) {
            annotation(p);
        }
        if p.at(DecreasesKw) {
            p.node(Decreases, |p| {
                p.bump();
                postfix(p);
                while at_argument(p) {
                    postfix(p);
                }
            });
        }
    });
    match p.current() {
        Eq => body(p),
        Ident => {
            fail(p, unexpected(p, "`=`").with_hint("a parameter is written with its type: `(x :: INT)`"))
        }
        _ => missing(p, "`=`", Error),
    }
}

fn body(p: &mut Parser) {
    p.node(Body, |p| {
        p.bump();
        body_expr(p);
    });
}

/// A body that is too deep is dropped alone, so that its signature still counts.
fn body_expr(p: &mut Parser) {
    p.within_limit(expr, |p| p.node(MissingExpr, |p| skip_to(p, &[EndKw])));
}

fn annotation(p: &mut Parser) {
    p.node(Annotation, |p| {
        if expect_despite(p, ColonColon, "`::`", &[Colon]) {
            type_expr(p);
        }
    });
}

fn params(p: &mut Parser) {
    while p.at(LParen) {
        param(p);
    }
}

pub(super) fn param(p: &mut Parser) {
    p.node(Param, |p| {
        parenthesised(p, |p| {
            let is_marked = p.eat(VarKw) || p.eat(ValKw);
            if !p.at(Underscore) {
                name(p);
            }
            while matches!(p.current(), Ident | Underscore) || (p.nth(1) == ColonColon && at_reserved_name(p))
            {
                if p.at(Underscore) { p.leaf(Name) } else { name(p) }
            }
            if expect_despite(p, ColonColon, "`::`", &[Colon]) {
                let takes_bounds = p.at(UpperTypeKw) && p.nth(1) == Le && !is_marked;
                type_expr(p);
                if takes_bounds {
                    bounds(p);
                }
            }
        });
    });
}

/// `name {param} : prop`
pub(super) fn statement(p: &mut Parser) {
    name(p);
    params(p);
    if expect_despite(p, Colon, "`:`", &[ColonColon, Eq]) {
        prop(p);
    }
}

fn theorem(p: &mut Parser) {
    statement(p);
    justification(p);
}

/// A type or a class.
fn owner(p: &mut Parser, kind: SyntaxKind) {
    let opener = p.span();
    p.bump();
    name(p);
    params(p);
    let (clause, keyword, spelling, mistake) = match kind {
        TypeDecl => (SuperClause, SuperKw, "`Super`", TypeofKw),
        _ => (TypeofClause, TypeofKw, "`Typeof`", SuperKw),
    };
    if p.at(keyword) || p.at(mistake) {
        p.node(clause, |p| {
            expect_despite(p, keyword, spelling, &[mistake]);
            comma_separated(p, type_expr);
        });
    }
    if p.at(InheritKw) {
        p.node(InheritClause, |p| {
            p.bump();
            comma_separated(p, type_expr);
        });
    }
    skip_to_member(p);
    while at_member(p) || (p.at(TheoremKw) && (kind == ClassDecl || is_followed_by_member_or_end(p))) {
        member(p, kind);
    }
    if !p.eat(EndKw) {
        fail(p, unexpected(p, "a member or `end`").with_label(opener, "this has no `end`"));
    }
}

/// Tells a theorem misplaced in a type from one that follows a type with no `end`.
fn is_followed_by_member_or_end(p: &Parser) -> bool {
    let ends_theorem = |kind| matches!(kind, Eof | EndKw | TheoremKw | FunKw | TypeKw | ClassKw | OfKw | Bar);
    (1..)
        .map(|ahead| p.nth(ahead))
        .find(|&kind| ends_theorem(kind) || starts_member(kind))
        .is_some_and(|kind| kind == EndKw || starts_member(kind))
}

fn starts_member(kind: SyntaxKind) -> bool {
    matches!(kind, PartialKw | PrivateKw | ConstructorKw | SelectorKw | MethodKw | AxiomKw | ProveKw)
}

pub(super) fn at_member(p: &Parser) -> bool {
    starts_member(p.current()) || at_invariant(p)
}

#[inline]
pub(super) fn at_invariant(p: &Parser) -> bool {
    p.context.before_member && p.nth(1) == Eq && p.at_word("invariant")
}

/// Skips what stands before the next member. An `end` with more of the body after it is such a leftover.
fn skip_to_member(p: &mut Parser) {
    let at_stray_end = |p: &Parser| p.at(EndKw) && (starts_member(p.nth(1)) || p.nth(1) == EndKw);
    let at_next = |p: &Parser| at_declaration(p) || (!p.is_recovering() && (at_member(p) || at_item(p)));
    while at_stray_end(p) || !(p.at(EndKw) || at_next(p)) {
        let error = match p.current() {
            EndKw => {
                Diagnostic::error("syntax", p.span(), "this `end` comes too early").with_hint("remove it")
            }
            _ => unexpected(p, "a member or `end`"),
        };
        p.report(error);
        p.node(Error, |p| {
            p.eat(EndKw);
            skip_to(p, &[EndKw]);
        });
    }
}

fn member(p: &mut Parser, owner: SyntaxKind) {
    p.resume();
    let in_class = owner == ClassDecl;
    let start = p.start();
    if matches!(p.current(), PartialKw | PrivateKw) {
        only_in(p, if p.at(PartialKw) { TypeDecl } else { ClassDecl }, owner);
        p.bump();
        if !matches!(p.current(), ConstructorKw | SelectorKw | MethodKw) {
            missing(p, "`constructor`, `selector` or `method`", Error);
            skip_to_member(p);
            return p.finish(start, Error);
        }
    }
    let keyword = p.current();
    let (kind, token, home) = match keyword {
        ConstructorKw => (Constructor, keyword, owner),
        SelectorKw | MethodKw => (Operation, keyword, owner),
        AxiomKw => (Axiom, keyword, TypeDecl),
        TheoremKw => (Theorem, keyword, ClassDecl),
        ProveKw => (Prove, keyword, ClassDecl),
        _ => (Invariant, InvariantKw, owner),
    };
    only_in(p, home, owner);
    p.bump_as(token);
    match kind {
        Operation if in_class => definition(p),
        Operation | Constructor => signature(p, keyword, in_class),
        Axiom => statement(p),
        Theorem => theorem(p),
        Prove => {
            name(p);
            if expect(p, ByKw, "`by`") {
                proof(p);
            }
        }
        _ => body(p),
    }
    skip_to_member(p);
    p.finish(start, if home == owner { kind } else { Error });
}

fn only_in(p: &mut Parser, home: SyntaxKind, owner: SyntaxKind) {
    if home != owner {
        let (home, owner) = if home == TypeDecl { ("type", "class") } else { ("class", "type") };
        let message = format!("`{}` belongs in a {home}, not in a {owner}", p.text());
        let hint = "a type states operations and axioms; a class implements and proves them";
        fail(p, Diagnostic::error("syntax", p.span(), message).with_hint(hint));
    }
}

/// A constructor, or an operation of a type.
fn signature(p: &mut Parser, keyword: SyntaxKind, in_class: bool) {
    name(p);
    if keyword == SelectorKw && p.at(LParen) {
        let error = Diagnostic::error("syntax", p.span(), "a selector of a type has no parameters");
        fail(p, error.with_hint("declare it as a `method`"));
    }
    params(p);
    if keyword != ConstructorKw {
        annotation(p);
    }
    if p.at(Eq) && in_class {
        body(p);
    } else if p.at(Eq) {
        let error = Diagnostic::error("syntax", p.span(), "an operation of a type has no body");
        fail(p, error.with_hint("define it in a class, or describe it with an `axiom`"));
    }
}
