//! The syntax tree of rules and goals.

mod lexer;
mod parser;

use fopl_base::Span;
use num_bigint::BigInt;

pub use lexer::{is_name, is_symbolic, is_word_char};
pub use parser::{parse_file, parse_query};

#[derive(Default)]
pub struct File {
    pub declarations: Vec<Declaration>,
    pub rules: Vec<Rule>,
}

pub struct Declaration {
    pub name: String,
    pub arity: usize,
    pub span: Span,
}

pub struct Rule {
    pub name: Option<String>,
    pub kept: Vec<Node>,
    pub removed: Vec<Node>,
    pub guard: Vec<Node>,
    pub body: Vec<Node>,
}

/// A term as it was written.
pub struct Node {
    pub form: Form,
    pub span: Span,
    height: usize,
}

pub enum Form {
    Integer(BigInt),
    Variable(String),
    /// An atom, if it has no arguments.
    Apply(String, Vec<Node>),
    /// The elements and the tail; kept flat so that a long list is not a deep tree.
    List(Vec<Node>, Option<Box<Node>>),
}

/// An infix operator's priority, and the highest priorities that its operands may have.
#[derive(Clone, Copy)]
pub struct Infix {
    pub priority: u16,
    pub left: u16,
    pub right: u16,
}

/// The priority of unary minus.
pub const NEGATION: u16 = 200;

/// A priority that admits every operator.
pub const ANY_PRIORITY: u16 = 999;

pub fn infix(name: &str) -> Option<Infix> {
    let (priority, left, right) = match name {
        "=" | "\\=" | "==" | "\\==" | "is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=" => (700, 699, 699),
        "+" | "-" => (500, 500, 499),
        "*" | "/" | "//" | "mod" | "rem" => (400, 400, 399),
        ":" => (200, 199, 200),
        _ => return None,
    };
    Some(Infix { priority, left, right })
}
