//! What to say about an error, and where to carry on after it.

use fopl_base::{Diagnostic, Span};

use super::items::{at_item, at_member};
use crate::SyntaxKind::{self, *};
use crate::lexer::unknown_token_error;
use crate::parser::Parser;

/// How far to look for the bracket that closes a broken expression, in tokens.
const BRACKET_REACH: usize = 200;

/// Whether a new declaration surely starts here, rather than a keyword being misused as a name.
pub(super) fn at_declaration(p: &Parser) -> bool {
    let may_mark_parameter = matches!(p.current(), ValKw | VarKw);
    let is_named = || !may_mark_parameter && (p.nth(1) == Ident || p.nth(1).is_keyword());
    p.at(Eof) || ((at_item(p) || at_member(p)) && (p.at_line_start() || is_named()))
}

/// The error for finding the current token in place of `what`.
pub(super) fn unexpected(p: &Parser, what: &str) -> Diagnostic {
    if p.at(Unknown) {
        return unknown_token_error(p.text(), p.span());
    }
    let found = match p.current() {
        Eof => "the end of the text".to_owned(),
        Char | Str | Numeral if p.text().len() > 40 => "a literal".to_owned(),
        _ => format!("`{}`", p.text().trim_matches('`')),
    };
    // What is missing at the end of a line is the fault of that line, not of the next.
    let is_cut_short =
        p.at(Eof) || (p.at_line_start() && (at_declaration(p) || matches!(p.current(), EndKw | Bar)));
    let span = if is_cut_short { p.previous_span() } else { p.span() };
    let error = Diagnostic::error("syntax", span, format!("expected {what}, found {found}"));
    if let Some((span, keyword)) = misspelt_keyword(p) {
        return error
            .with_label(span, "this is not a keyword")
            .with_hint(format!("did you mean `{keyword}`?"));
    }
    match usual_mistake(p) {
        Some(hint) => error.with_hint(hint),
        None => error,
    }
}

/// A misspelt keyword reads as one more argument of the expression before it, until its `=` or `:`.
fn misspelt_keyword(p: &Parser) -> Option<(Span, &'static str)> {
    const KEYWORDS: &str = "import type class total fun Val Var assume theorem assert reject main \
                            partial private constructor selector method axiom prove";
    let (word, span) =
        p.name_at_line_start().filter(|(_, span)| matches!(p.current(), Eq | Colon) || *span == p.span())?;
    Some((span, fopl_base::nearest_name(word, KEYWORDS.split(' '))?))
}

fn usual_mistake(p: &Parser) -> Option<String> {
    let hint = match p.current() {
        Eq => "`=` defines a name; compare with `==`, or state an equation with `≡`",
        Colon => "a type follows `::`",
        Semicolon => "`;` only follows a binding, as in `x = 1; x + x`",
        Equiv | Implies => {
            "`≡` and `⇒` join whole sides of a statement; inside an expression, use `==` and `&&`"
        }
        Numeral if p.previous() == Some(Dot) => "numerals are whole numbers",
        FnKw => "put the function in parentheses",
        kind if kind.is_keyword() && !at_declaration(p) && !matches!(kind, EndKw | OfKw | ByKw) => {
            return Some(format!("`{0}` is reserved; as a name, it needs backquotes: `` `{0}` ``", p.text()));
        }
        _ => return None,
    };
    Some(hint.to_owned())
}

/// Reports that `what` is missing, and leaves an empty node of `kind` in its place.
#[cold]
pub(super) fn missing(p: &mut Parser, what: &str, kind: SyntaxKind) {
    if !p.is_recovering() {
        p.report(unexpected(p, what));
    }
    p.placeholder(kind);
}

/// Reports `error`, and marks the tree.
#[cold]
pub(super) fn fail(p: &mut Parser, error: Diagnostic) {
    p.report(error);
    p.placeholder(Error);
}

#[inline]
pub(super) fn expect(p: &mut Parser, kind: SyntaxKind, what: &str) -> bool {
    let found = p.eat(kind);
    if !found {
        missing(p, what, Error);
    }
    found
}

/// Like [`expect`], but takes any of `mistakes` in place of the token, so that what follows still parses.
pub(super) fn expect_despite(p: &mut Parser, kind: SyntaxKind, what: &str, mistakes: &[SyntaxKind]) -> bool {
    if mistakes.contains(&p.current()) {
        p.report(unexpected(p, what).with_hint(format!("replace `{}` with {what}", p.text())));
        p.node(Error, Parser::bump);
        return true;
    }
    expect(p, kind, what)
}

/// Takes the token that closes what was opened at `opener`, skipping to it if it is near.
#[inline]
pub(super) fn close(p: &mut Parser, closer: SyntaxKind, what: &str, opener: Span) {
    if !p.eat(closer) {
        close_after_error(p, closer, what, opener);
    }
}

#[cold]
fn close_after_error(p: &mut Parser, closer: SyntaxKind, what: &str, opener: Span) {
    if !p.is_recovering() {
        p.report(unexpected(p, what).with_label(opener, "opened here"));
    }
    let distance = distance_to(p, closer);
    p.node(Error, |p| (0..distance.unwrap_or(0)).for_each(|_| p.bump()));
    if distance.is_some() {
        p.bump();
    }
}

fn distance_to(p: &Parser, closer: SyntaxKind) -> Option<usize> {
    let mut depth = 0;
    for ahead in 0..BRACKET_REACH {
        match p.nth(ahead) {
            kind if kind == closer && depth == 0 => return Some(ahead),
            LParen | LBracket | OfKw => depth += 1,
            RParen | RBracket | EndKw if depth > 0 => depth -= 1,
            RParen | RBracket | EndKw | Eof => return None,
            Bar if depth == 0 => return None,
            FunKw | TypeKw | ClassKw | TheoremKw | MethodKw | SelectorKw | ConstructorKw | AxiomKw => {
                return None;
            }
            _ => {}
        }
    }
    None
}

/// Skips to the next declaration, or to one of `stops` outside any `… end` that is opened on the way.
pub(super) fn skip_to(p: &mut Parser, stops: &[SyntaxKind]) {
    let mut depth = 0_usize;
    while !(at_declaration(p) || depth == 0 && stops.contains(&p.current())) {
        let opens_arms = p.nth(1) == Bar && p.at_word("with");
        if p.at(OfKw) || opens_arms || (p.previous() == Some(ByKw) && p.at_word("calc")) {
            depth += 1;
        } else if p.at(EndKw) {
            depth = depth.saturating_sub(1);
        }
        p.bump();
    }
}

/// Reports and skips whatever stands before the next declaration or the next of `stops`.
pub(super) fn skip_rest(p: &mut Parser, what: &str, stops: &[SyntaxKind]) {
    if !stops.contains(&p.current()) && !at_declaration(p) {
        p.report(unexpected(p, what));
        p.node(Error, |p| skip_to(p, stops));
    }
}

/// Skips the rest of a broken scrutinee, and its `of`.
pub(super) fn skip_to_arms(p: &mut Parser) {
    skip_to(p, &[OfKw, Bar, EndKw]);
    p.eat(OfKw);
}
