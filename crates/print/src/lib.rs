//! Prints core terms as FOPL that parses back with the same meaning.

mod binders;
mod calls;
mod inference;
mod literals;
mod names;
mod statements;
mod writer;

use std::sync::OnceLock;

use fopl_core::{Atom, Local, Program, Prop, Term};
pub use fopl_syntax::quote_name;

pub use literals::quote_text;
use names::Globals;
use writer::{Context, Level, Writer};

/// Past this many bytes the rest is elided with `…`: a shared term can be exponential as text.
const DEFAULT_LIMIT: usize = 100_000;

/// Prints terms, types and statements in the user's names.
#[derive(Clone)]
pub struct Printer<'p> {
    program: &'p Program,
    literal: bool,
    qualified: bool,
    limit: usize,
    locals: Vec<Local>,
    globals: OnceLock<Globals>,
}

impl<'p> Printer<'p> {
    pub fn new(program: &'p Program) -> Self {
        let globals = OnceLock::new();
        Self { program, literal: false, qualified: false, limit: DEFAULT_LIMIT, locals: Vec::new(), globals }
    }

    /// Prints `e.f`, `+`, `C.new` and redundant parentheses only where the user wrote them.
    #[must_use]
    pub fn literal(self) -> Self {
        Self { literal: true, qualified: true, ..self }
    }

    /// Prints each constructor with its class, as `eval` does.
    #[must_use]
    pub fn qualified(self) -> Self {
        Self { qualified: true, ..self }
    }

    /// Elides whatever comes after `bytes` of text.
    #[must_use]
    pub fn limited_to(self, bytes: usize) -> Self {
        Self { limit: bytes, ..self }
    }

    /// Gives these variables distinct names that stay the same from one term to the next.
    #[must_use]
    pub fn with_locals(self, locals: &[Local]) -> Self {
        Self { locals: locals.to_vec(), ..self }
    }

    /// An expression, a type or a kind.
    pub fn term(&self, term: &Term) -> String {
        Writer::new(self, [term]).finish(|writer| writer.term(term, Level::Open, Context::None))
    }

    /// An expression for a place where its type is known, as in a step of `calc`.
    pub fn checked(&self, term: &Term) -> String {
        Writer::new(self, [term]).finish(|writer| writer.term(term, Level::Open, Context::Typed))
    }

    /// `a ≡ b`, a bare `BOOL` expression, `total e` or `C ≤ T`.
    pub fn atom(&self, atom: &Atom) -> String {
        Writer::new(self, atom.terms()).finish(|writer| writer.atom(atom))
    }

    /// `(x y :: T) : p ⇒ q`, as it follows `theorem name `.
    pub fn prop(&self, prop: &Prop) -> String {
        Writer::declaring(self, &prop.params, prop.terms()).finish(|writer| {
            writer.params(&prop.params);
            writer.text(": ");
            writer.statement(prop);
        })
    }

    /// `p ⇒ q`, without the parameters.
    pub fn statement(&self, prop: &Prop) -> String {
        Writer::new(self, prop.terms()).finish(|writer| writer.statement(prop))
    }

    fn globals(&self) -> &Globals {
        self.globals.get_or_init(|| Globals::of(self.program))
    }
}
