//! How one theorem, assertion or class stands.

use std::fmt;

use fopl_base::{Diagnostic, Span};
use fopl_driver::{Kind, Outcome, Verdict};
use fopl_syntax::Parse;
use fopl_syntax::ast::{AstNode, Item, Member};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// The present text has no verdict yet.
    Pending,
    Decided(Verdict),
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pending => f.write_str("pending"),
            Self::Decided(verdict) => verdict.fmt(f),
        }
    }
}

/// It displays as the text of a code lens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    /// The name, or the whole of an `assert`.
    pub span: Span,
    pub kind: Kind,
    pub state: State,
    pub assumes: Vec<String>,
    pub counterexample: Vec<(String, String)>,
    pub diagnostics: Vec<Diagnostic>,
    /// The proof that was found, as it would stand after `by`.
    pub proof: Option<String>,
    /// The verdict needed no search.
    pub is_recalled: bool,
}

impl Status {
    pub(super) fn pending(span: Span, kind: Kind) -> Self {
        let (assumes, counterexample, diagnostics) = Default::default();
        Self {
            span,
            kind,
            state: State::Pending,
            assumes,
            counterexample,
            diagnostics,
            proof: None,
            is_recalled: false,
        }
    }

    pub(super) fn of(outcome: &Outcome) -> Self {
        Self {
            span: outcome.subject.span.clone(),
            kind: outcome.subject.kind,
            state: State::Decided(outcome.verdict),
            assumes: outcome.assumes.clone(),
            counterexample: outcome.counterexample.clone(),
            diagnostics: outcome.diagnostics.clone(),
            proof: outcome.proof_source(),
            is_recalled: outcome.is_recalled,
        }
    }

    /// What will get a verdict, as far as the syntax tells. It keeps lenses in place until there is a plan.
    pub(super) fn foreseen(parse: &Parse) -> Vec<Self> {
        let mut found = Vec::new();
        let mut add = |span: Option<Span>, kind| found.extend(span.map(|span| Self::pending(span, kind)));
        for item in parse.tree().items() {
            match item {
                Item::Theorem(theorem) => add(theorem.name().map(|name| name.span()), Kind::Theorem),
                Item::Assert(assert) => add(Some(assert.span()), Kind::Assert),
                Item::Class(class) => {
                    add(class.supertypes().next().and(class.name()).map(|name| name.span()), Kind::Class);
                    for member in class.members() {
                        if let Member::Theorem(theorem) = member {
                            add(theorem.name().map(|name| name.span()), Kind::Theorem);
                        }
                    }
                }
                _ => {}
            }
        }
        found
    }
}

/// The most characters of a counterexample that a lens shows.
const SHOWN: usize = 80;

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = match self.state {
            State::Pending => '…',
            State::Decided(Verdict::Proved) => '✓',
            State::Decided(Verdict::Refuted) => '✗',
            State::Decided(Verdict::Unknown) => '?',
        };
        write!(f, "{mark} {}{}", if self.kind == Kind::Totality { "totality " } else { "" }, self.state)?;
        if !self.assumes.is_empty() {
            write!(f, ", assuming {}", self.assumes.join(", "))?;
        }
        let bindings: Vec<String> =
            self.counterexample.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let bindings = bindings.join(", ");
        if self.state == State::Decided(Verdict::Refuted) && (1..=SHOWN).contains(&bindings.chars().count()) {
            write!(f, " by {bindings}")?;
        }
        Ok(())
    }
}
