//! A claim and its axioms as clauses over finite sorts.

use fopl_core::{Head, Name, Term};

/// The most arguments that a function may have.
pub const ARITY: usize = 4;
/// The most variables and nodes that a clause may have.
pub const REGISTERS: usize = 128;
/// The most values that a sort may have.
pub const VALUE_LIMIT: usize = 64;

pub struct Sort {
    pub ty: Term,
    /// `None` for an abstract type or a type variable, whose class is made up. For numbers, a few are listed.
    pub values: Option<Vec<Term>>,
}

#[derive(Clone, PartialEq)]
pub enum Meaning {
    /// An operation of the class that is made up for a sort.
    Operation(usize, Name),
    /// A parameter of the claim, a `Val` or a `Var`.
    Identifier(Term),
    /// A listed value.
    Value(u8),
    /// `==`
    Same,
    /// The second argument if the first is true, else the third.
    Choice,
    /// A built-in operation on numbers.
    Computed(Head),
}

#[derive(PartialEq)]
pub struct Function {
    pub meaning: Meaning,
    pub arguments: Vec<usize>,
    pub result: usize,
}

impl Function {
    /// Whether the search chooses its table.
    pub fn is_free(&self) -> bool {
        matches!(self.meaning, Meaning::Operation(..) | Meaning::Identifier(_))
    }
}

/// A function applied to registers. A clause's variables are its first registers, and its nodes the rest.
#[derive(PartialEq)]
pub struct Node {
    pub function: usize,
    pub arguments: Vec<usize>,
}

/// Two registers are equal, or differ.
#[derive(Clone, Copy)]
pub struct Literal {
    pub sides: [usize; 2],
    pub equal: bool,
}

/// For all values of the variables, one of the literals holds.
#[derive(Default)]
pub struct Clause {
    pub variables: Vec<usize>,
    pub nodes: Vec<Node>,
    pub literals: Vec<Literal>,
}

#[derive(Default)]
pub struct Problem {
    pub sorts: Vec<Sort>,
    pub functions: Vec<Function>,
    /// The claim's premises, and that its conclusion fails.
    pub denial: Vec<Clause>,
    /// Axioms and assumptions.
    pub laws: Vec<Clause>,
}

/// A table for each function, with the last argument varying fastest.
pub struct Model {
    /// How many values each sort has.
    pub sizes: Vec<usize>,
    pub tables: Vec<Vec<u8>>,
}

/// Steps through all the tuples below `limits`, the last place fastest. Gives false after the last one.
pub fn next_tuple(tuple: &mut [u8], limits: &[usize]) -> bool {
    tuple.iter_mut().zip(limits).rev().any(|(place, &limit)| {
        *place = if usize::from(*place) + 1 < limit { *place + 1 } else { 0 };
        *place != 0
    })
}
