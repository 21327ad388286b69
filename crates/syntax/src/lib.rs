//! Tokens, lossless trees and the formatter of FOPL.
//!
//! Any text parses: the result is a tree that prints back byte for byte, and a list of errors.
//! [`ast`] gives the tree a typed face.
//!
//! ```
//! use fopl_syntax::ast::Item;
//!
//! let parse = fopl_syntax::parse_file("fun double (n :: INT) = n + n");
//! assert!(parse.errors().is_empty());
//! let Some(Item::Fun(double)) = parse.tree().items().next() else { panic!() };
//! assert_eq!(double.name().unwrap().text(), "double");
//! ```

pub mod ast;
mod builder;
mod format;
mod grammar;
mod kind;
mod lexer;
mod literal;
mod name;
mod parser;

use std::marker::PhantomData;

use fopl_base::Diagnostic;
use rowan::GreenNode;

use ast::AstNode;
pub use format::format;
pub use kind::{Fopl, SyntaxKind};
pub use name::{RESERVED_WORDS, quote_name};
use parser::Parser;
pub use rowan::{self, TextRange, TextSize};

pub type SyntaxNode = rowan::SyntaxNode<Fopl>;
pub type SyntaxToken = rowan::SyntaxToken<Fopl>;
pub type SyntaxElement = rowan::SyntaxElement<Fopl>;
pub type SyntaxNodePtr = rowan::ast::SyntaxNodePtr<Fopl>;

/// A tree whose root is a `T`, with its syntax errors. Unlike the nodes of [`ast`], it is `Send` and `Sync`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse<T = ast::SourceFile> {
    green: GreenNode,
    errors: Vec<Diagnostic>,
    incomplete: bool,
    root: PhantomData<fn() -> T>,
}

impl<T: AstNode> Parse<T> {
    pub fn tree(&self) -> T {
        T::cast(self.syntax()).expect("each entry point makes its own kind of root")
    }

    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn green(&self) -> &GreenNode {
        &self.green
    }

    /// The `syntax` and `limit` errors, in the order of the text.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// Whether the only fault is that the text stops too soon, so that a prompt should read another line.
    pub fn is_incomplete(&self) -> bool {
        self.incomplete
    }
}

/// Parses a sequence of items.
pub fn parse_file(text: &str) -> Parse {
    Parser::run(text, SyntaxKind::SourceFile, grammar::file)
}

/// Parses one expression or type.
pub fn parse_expr(text: &str) -> Parse<ast::LoneExpr> {
    Parser::run(text, SyntaxKind::LoneExpr, grammar::lone_expr)
}

/// Parses what may follow `assert`.
pub fn parse_judgment(text: &str) -> Parse<ast::LoneJudgment> {
    Parser::run(text, SyntaxKind::LoneJudgment, grammar::lone_judgment)
}

/// Parses what is typed at a prompt: items, a judgment, an expression or nothing.
pub fn parse_repl_line(text: &str) -> Parse<ast::ReplLine> {
    Parser::run(text, SyntaxKind::ReplLine, grammar::repl_line)
}
