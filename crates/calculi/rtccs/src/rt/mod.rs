//! RT, the real-time object language. A program means its translation to RtCCS.

mod outcomes;
mod parser;
mod translate;

pub use outcomes::outcomes;
pub use translate::{Hardware, translate};

use crate::ccs::Value;
use crate::tokens::Token;

struct Program<'a> {
    classes: Vec<Class<'a>>,
    main: Block<'a>,
}

/// Declarations, and the statements that follow them.
struct Block<'a> {
    variables: Vec<Token<'a>>,
    statements: Vec<Statement<'a>>,
}

struct Class<'a> {
    name: Token<'a>,
    /// The instance variables and the `new` part.
    constructor: Block<'a>,
    methods: Vec<Method<'a>>,
}

struct Method<'a> {
    name: Token<'a>,
    parameter: Token<'a>,
    body: Block<'a>,
}

struct Statement<'a> {
    /// Its text, as far as any statement inside it.
    heading: &'a str,
    kind: StatementKind<'a>,
}

enum StatementKind<'a> {
    Assign(Token<'a>, Expression<'a>),
    Return(Token<'a>, Expression<'a>),
    Wait(Expression<'a>),
    If(Condition<'a>, Vec<Statement<'a>>, Vec<Statement<'a>>),
    While(Condition<'a>, Vec<Statement<'a>>),
}

enum Condition<'a> {
    Constant(bool),
    Equal(Expression<'a>, Expression<'a>),
}

enum Expression<'a> {
    Value(Value),
    Variable(Token<'a>),
    New(Token<'a>),
    Call(Box<Call<'a>>),
}

struct Call<'a> {
    receiver: Token<'a>,
    method: Token<'a>,
    argument: Expression<'a>,
    timeout: Expression<'a>,
}
