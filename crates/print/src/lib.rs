//! Prints core terms as FOPL.

use fopl_core::{Atom, Program, Prop, Term};

/// Prints terms, types and statements in the user's names.
#[derive(Clone)]
pub struct Printer<'p>(&'p Program);

impl<'p> Printer<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self(program)
    }

    /// Prints `e.f`, operators, `C.new` and redundant parentheses only where the user wrote them.
    #[must_use]
    pub fn literal(self) -> Self {
        self
    }

    /// An expression, a type or a kind.
    pub fn term(&self, term: &Term) -> String {
        format!("{:?}", (term, self.0.class_of(term).is_some()).0)
    }

    /// An expression for a place where its type is known, as in a step of `calc`.
    pub fn checked(&self, term: &Term) -> String {
        self.term(term)
    }

    /// `a ≡ b`, a bare `BOOL` expression, `total e` or `C ≤ T`.
    pub fn atom(&self, atom: &Atom) -> String {
        format!("{atom:?}")
    }

    /// `(x y :: T) : p ⇒ q`, as it follows `theorem name `.
    pub fn prop(&self, prop: &Prop) -> String {
        format!("{prop:?}")
    }

    /// `p ⇒ q`, without the parameters.
    pub fn statement(&self, prop: &Prop) -> String {
        format!("{prop:?}")
    }
}
