//! Proofs as users write them. They guide the search; the kernel never sees them.

use crate::{BigInt, Local, Name, Prop, Site, Symbol, Term};

/// One step of a written proof. All locals of a theorem and its script have different numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    pub site: Site,
    pub tactic: Tactic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tactic {
    Auto,
    Using(Vec<Reference>),
    /// `?`
    Hole,
    /// The subject is a parameter, a `Val` or a `Var`, or a bare `Fun` whose recursion is followed.
    Induction {
        subject: Term,
        arms: Vec<Arm>,
    },
    /// With no arms, as for induction, each case is left to `auto`.
    Cases {
        subject: Term,
        ty: Term,
        arms: Vec<Arm>,
    },
    /// Each step has the next term and the proof that the one before equals it, at the type `ty`.
    Calc {
        ty: Term,
        first: Term,
        steps: Vec<(Term, Script)>,
    },
    Have {
        name: Name,
        claim: Prop,
        proof: Box<Script>,
        then: Box<Script>,
    },
}

/// A name after `using`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    /// A theorem or an assumption.
    Theorem(Symbol),
    /// A type, and one of its axioms.
    Axiom(Symbol, Name),
    /// An enclosing `have`.
    Have(Name),
    /// A function, whose definition is always at hand.
    Function(Symbol),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub pattern: Pattern,
    pub proof: Script,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// A name, or `_`.
    Any(Option<Local>),
    /// The n-th constructor. A numeral of `NAT` is a `Number`.
    Constructor(u32, Vec<Pattern>),
    Number(BigInt),
}
