//! L: a small class-based language, with names already resolved.

mod expression;
mod instruction;
mod interpret;
mod parser;
mod state;
mod translate;

use indexmap::IndexMap;

pub use interpret::interpret;
pub use parser::parse;
pub use state::{lines, read_back};
pub use translate::translate;

use crate::integer::Integer;

/// A place in `Program::classes`; `Object` is first.
type ClassId = usize;
/// A place in `Program::bodies`.
type BodyId = usize;
/// A place in `Body::variables`.
type Variable = usize;

const THIS: Variable = 0;

pub struct Program {
    classes: Vec<Class>,
    bodies: Vec<Body>,
    main: Body,
}

/// Its fields and methods include the inherited ones.
#[derive(Clone)]
struct Class {
    name: String,
    /// With their defaults.
    fields: IndexMap<String, Value>,
    constructor: BodyId,
    methods: IndexMap<String, BodyId>,
}

/// A method, a constructor or the main block.
struct Body {
    /// Such as `Point.setX`.
    title: String,
    /// The first `inputs` of them are `this` and the parameters.
    variables: Vec<String>,
    inputs: usize,
    statements: Vec<Statement>,
    /// A constructor gives `this`, and a method without `return` gives `null`.
    result: Expression,
}

#[derive(Clone, PartialEq)]
enum Value {
    Integer(Integer),
    Boolean(bool),
    Null,
    /// Objects are numbered from 1.
    Reference(usize),
}

enum Statement {
    Skip,
    Declare(Variable, Value),
    Assign(Variable, Expression),
    SetField(Expression, String, Expression),
    Call { target: Option<Variable>, callee: Callee, arguments: Vec<Expression> },
    If(Expression, Vec<Statement>, Vec<Statement>),
    While(Expression, Vec<Statement>),
}

enum Callee {
    Method(Expression, String),
    New(ClassId),
    /// The constructor of this class, on `this`.
    Super(ClassId),
}

enum Expression {
    Literal(Value),
    Variable(Variable),
    Field(Box<Expression>, String),
    Not(Box<Expression>),
    Negate(Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
}

#[derive(Clone, Copy)]
enum Operator {
    Or,
    And,
    Equal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Add,
    Subtract,
    Multiply,
}
