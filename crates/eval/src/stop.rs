//! Why an evaluation gave no value.

use std::fmt;

use fopl_core::{Name, Site, Symbol};

/// How a computation came to be ⊥.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    NoTrueGuard,
    NoMatchingArm,
    MissingField(Name),
    DivisionByZero,
    /// A value is needed to compute that very value.
    Circular,
}

/// A computation that is ⊥ for certain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bottom {
    pub cause: Cause,
    /// The definition that holds the place, or `None` for the evaluated term itself.
    pub definition: Option<Symbol>,
    pub site: Site,
}

/// What is too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    Product,
    Text,
    Code,
}

/// Why an evaluation gave no value. Only [`Stop::Bottom`] says anything about the term's meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Bottom(Bottom),
    OutOfFuel,
    OutOfMemory,
    /// Something is past a limit that more fuel would not lift.
    TooLarge(Excess),
    /// The value of this `Val` or `Var` is needed, and it has none.
    NoValue(Name),
    /// The term is ill typed, or names something that the program lacks.
    Stuck,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoTrueGuard => f.write_str("no guard is true"),
            Self::NoMatchingArm => f.write_str("no arm matches"),
            Self::MissingField(field) => write!(f, "the object has no field `{field}`"),
            Self::DivisionByZero => f.write_str("division by zero"),
            Self::Circular => f.write_str("a value depends on itself"),
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bottom(Bottom { cause, definition: Some(name), .. }) => {
                write!(f, "⊥: {cause}, in `{name}`")
            }
            Self::Bottom(Bottom { cause, .. }) => write!(f, "⊥: {cause}"),
            Self::OutOfFuel => f.write_str("the evaluation ran out of fuel"),
            Self::OutOfMemory => f.write_str("the evaluation ran out of memory"),
            Self::TooLarge(Excess::Product) => f.write_str("a product is too large to compute"),
            Self::TooLarge(Excess::Text) => f.write_str("the value is too long to print"),
            Self::TooLarge(Excess::Code) => f.write_str("the code is too large to run"),
            Self::NoValue(name) => write!(f, "`{name}` has no value"),
            Self::Stuck => f.write_str("the expression is ill typed"),
        }
    }
}

impl std::error::Error for Stop {}
