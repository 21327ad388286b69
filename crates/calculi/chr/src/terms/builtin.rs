//! The built-in constraints.

use std::cmp::Ordering;

use super::arithmetic::{compare, evaluate};
use super::{Fault, Substitution, Symbol, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Builtin {
    True,
    Fail,
    Unify,
    NotUnifiable,
    Identical,
    NotIdentical,
    Is,
    Compare(Comparison),
    Var,
    NonVar,
    Ground,
    Atom,
    Integer,
    Atomic,
    Compound,
}

/// A bit each for whether a comparison holds when its left side is less, equal and greater.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Comparison(u8);

impl Comparison {
    #[inline]
    pub fn accepts(self, ordering: Ordering) -> bool {
        self.0 >> (1 - ordering as i8) & 1 == 1
    }
}

impl Builtin {
    pub fn named(name: &str, arity: usize) -> Option<Self> {
        let comparison = |bits| Self::Compare(Comparison(bits));
        Some(match (name, arity) {
            ("true", 0) => Self::True,
            ("fail" | "false", 0) => Self::Fail,
            ("=", 2) => Self::Unify,
            ("\\=", 2) => Self::NotUnifiable,
            ("==", 2) => Self::Identical,
            ("\\==", 2) => Self::NotIdentical,
            ("is", 2) => Self::Is,
            ("=:=", 2) => comparison(0b010),
            ("=\\=", 2) => comparison(0b101),
            ("<", 2) => comparison(0b100),
            (">", 2) => comparison(0b001),
            ("=<", 2) => comparison(0b110),
            (">=", 2) => comparison(0b011),
            ("var", 1) => Self::Var,
            ("nonvar", 1) => Self::NonVar,
            ("ground", 1) => Self::Ground,
            ("atom", 1) => Self::Atom,
            ("integer" | "number", 1) => Self::Integer,
            ("atomic", 1) => Self::Atomic,
            ("compound", 1) => Self::Compound,
            _ => return None,
        })
    }

    /// The bindings that make the built-in true, or `None` if it fails.
    pub fn solve(self, args: &[Term]) -> Result<Option<Substitution>, Fault> {
        let holds = match self {
            Self::Unify => return Ok(Substitution::unifying(&args[0], &args[1])),
            Self::Is => return Ok(Substitution::unifying(&args[0], &evaluate(&args[1])?)),
            Self::True => true,
            Self::Fail => false,
            Self::NotUnifiable => Substitution::unifying(&args[0], &args[1]).is_none(),
            Self::Identical => args[0] == args[1],
            Self::NotIdentical => args[0] != args[1],
            Self::Compare(comparison) => comparison.accepts(compare(&args[0], &args[1])?),
            Self::Var => matches!(args[0].resolve(), Term::Var(_)),
            Self::NonVar => !matches!(args[0].resolve(), Term::Var(_)),
            Self::Ground => args[0].is_ground(),
            Self::Atom => matches!(args[0].resolve(), Term::Atom(name) if *name != Symbol::NIL),
            Self::Integer => matches!(args[0].resolve(), Term::Int(_) | Term::Big(_)),
            Self::Atomic => !matches!(args[0].resolve(), Term::Var(_) | Term::Compound(_)),
            Self::Compound => matches!(args[0].resolve(), Term::Compound(_)),
        };
        Ok(holds.then(Substitution::default))
    }
}
