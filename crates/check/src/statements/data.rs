//! What a file asks to have proved or run. None of it depends on where its text stands.

use fopl_base::{Diagnostic, Span};
use fopl_core::script::Script;
use fopl_core::{Local, Name, Prop, Site, Symbol, Term};

use crate::File;

/// One item of a file, or one theorem of a class. A class's theorems follow it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// Theorems have names of their own: one may share its symbol with a function.
    pub symbol: Symbol,
    /// The name, or the whole of an `assert` or `main`. For an inherited theorem, the heir's `inherit`.
    pub site: Site,
    pub kind: StatementKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementKind {
    Assumption(Prop),
    /// In a class, the claim's parameters start with the class's.
    Theorem {
        claim: Prop,
        proof: Script,
    },
    /// `assert`, or `reject` when `expected` is false.
    Assert {
        expected: bool,
        judgment: Judgment,
    },
    /// A class that has a `Typeof` or an `invariant`.
    Class(Conformance),
    Main {
        term: Term,
        ty: Term,
    },
    /// It has an error, which [`crate::Database::diagnostics`] gives for this file or one that it imports.
    Broken(BrokenKind),
}

/// What a broken statement would have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BrokenKind {
    Assumption,
    Theorem,
    Assert,
    Class,
    Main,
}

/// What a class claims to implement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conformance {
    /// The very parameters of the class's definition.
    pub params: Vec<Local>,
    /// Each type after `Typeof`.
    pub types: Vec<(Term, Site)>,
    pub proofs: Vec<AxiomProof>,
}

/// `prove NAME by …`, for one axiom of that name. Heirs get a copy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AxiomProof {
    /// The type that declares the axiom, at the arguments that the class gives it.
    pub ty: Term,
    pub name: Name,
    pub site: Site,
    /// The axiom with the class for `Self`. Its parameters are the class's, then the axiom's own.
    pub claim: Prop,
    /// `None` if the proof has an error.
    pub proof: Option<Script>,
}

/// What `assert` and `derive` decide. Its terms keep their `Written` and `Ascribe` nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgment {
    /// `term :: ty`, which the checker accepts. `ty` may be a kind.
    Typing {
        term: Term,
        ty: Term,
    },
    /// `sub ≤ sup`, which the checker accepts. Both may be kinds.
    Subtyping {
        sub: Term,
        sup: Term,
    },
    /// A well-formed typing or subtyping judgment that has no derivation, and the premise that fails.
    Underivable {
        premise: String,
        hint: Option<String>,
    },
    Pure {
        term: Term,
        ty: Term,
    },
    Total {
        term: Term,
        ty: Term,
    },
    Prop(Prop),
}

/// A function that must be total, where the syntax does not show that it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obligation {
    /// A `total fun`, or a member that a `Typeof` needs total.
    pub symbol: Symbol,
    /// The `not-total` error to give if the prover cannot show it either.
    pub diagnostic: Diagnostic,
}

/// A definition that has an error, and so keeps what rests on it from becoming core.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broken(pub Symbol);

/// Where a [`Site`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    File(File, Span),
    /// In the first (0) or second (1) text of a question.
    Question(usize, Span),
}
