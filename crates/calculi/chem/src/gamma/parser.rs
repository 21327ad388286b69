//! Reads a `.gamma` file, resolving variables on the way. It stops at the first error.

use std::cmp::Ordering::{Greater, Less};

use fopl_base::limits::grow_stack;
use fopl_base::{Diagnostic, Span, nearest_name};

use super::molecule::Molecule;
use super::program::{Expr, Group, Item, Kind, Operator, Pattern, Program, Slot, Symbol, Template};
use super::scope::{Name, Scopes};
use crate::cursor::{Cursor, Parsed, Token, continues_word};
use crate::integer::{Arithmetic, Integer};

/// The first three are reserved. The others are symbols wherever no rule starts with them.
pub const KEYWORDS: [&str; 7] = ["and", "or", "not", "gamma", "in", "out", "rec"];

const NOT: u8 = 3;
const PAIR: u8 = 5;
const NEGATION: u8 = 8;

/// An expression and the height of its tree.
type Tree = (Expr, usize);

/// The rules of a file, and the molecules of its outermost solution.
pub fn parse(text: &str) -> Parsed<(Program, Vec<(Expr, Span)>)> {
    let mut parser =
        Parser { cursor: Cursor::new(text)?, program: Program::default(), scopes: Scopes::default() };
    let mut contents = Vec::new();
    while parser.cursor.token() != Token::End {
        if !contents.is_empty() && !parser.cursor.eat(",") {
            return Err(parser.cursor.expected("`,` or the end of the file"));
        }
        let start = parser.cursor.span().start;
        contents.push((parser.molecule()?.0, parser.cursor.since(start)));
    }
    Ok((parser.program, contents))
}

/// Whether `text` has the form of a symbol without quotes.
pub fn is_symbol(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
        && text.chars().all(continues_word)
        && !KEYWORDS[..3].contains(&text)
}

/// How tightly an infix operator binds. The pair `:` is not an operation.
fn infix(text: &str) -> Option<(u8, Option<Operator>)> {
    let (level, operator) = match text {
        "or" => (1, Operator::Or),
        "and" => (2, Operator::And),
        "==" => (4, Operator::Equal),
        "!=" => (4, Operator::Unequal),
        "<" => (4, Operator::Is(Less)),
        ">" => (4, Operator::Is(Greater)),
        "<=" => (4, Operator::IsNot(Greater)),
        ">=" => (4, Operator::IsNot(Less)),
        ":" => return Some((PAIR, None)),
        "+" => (6, Operator::Arithmetic(Arithmetic::Add)),
        "-" => (6, Operator::Arithmetic(Arithmetic::Subtract)),
        "*" => (7, Operator::Arithmetic(Arithmetic::Multiply)),
        "/" => (7, Operator::Arithmetic(Arithmetic::Divide)),
        "%" => (7, Operator::Arithmetic(Arithmetic::Remainder)),
        _ => return None,
    };
    Some((level, Some(operator)))
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    program: Program,
    scopes: Scopes<'a>,
}

impl<'a> Parser<'a> {
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.cursor.descend()?;
        let parsed = grow_stack(|| parse(self));
        self.cursor.ascend();
        parsed
    }

    fn symbol_at(&self, ahead: usize) -> bool {
        let (token, text) = self.cursor.peek(ahead);
        token == Token::Quoted || (token == Token::Word && is_symbol(text))
    }

    /// Whether `sym =` comes next.
    fn name_at(&self, ahead: usize) -> bool {
        self.symbol_at(ahead) && self.cursor.peek(ahead + 1).1 == "="
    }

    fn symbol(&mut self) -> Symbol {
        let bare = self.cursor.token() == Token::Word;
        self.program.intern(self.cursor.take().trim_matches('\''), bare)
    }

    fn at_variable(&self) -> bool {
        self.cursor.text().starts_with(char::is_uppercase)
    }

    /// Reads a variable that a pattern binds, or that an expression uses.
    fn variable(&mut self, is_rest: bool, in_pattern: bool) -> Parsed<Slot> {
        if !self.at_variable() {
            return Err(self
                .cursor
                .expected("a variable")
                .with_hint("a variable starts with an upper-case letter"));
        }
        let (span, text) = (self.cursor.span(), self.cursor.take());
        let name = Name::Variable(text);
        let found =
            if in_pattern { Some(self.scopes.bind(name, is_rest)) } else { self.scopes.look_up(name) };
        let mismatch = |what: &str, hint| {
            Diagnostic::error("type-mismatch", span.clone(), format!("`{text}` stands for {what}"))
                .with_hint(hint)
        };
        match found {
            Some((slot, bound_as_rest)) if bound_as_rest == is_rest => Ok(slot),
            Some((_, true)) => Err(mismatch(
                "the rest of a solution",
                format!("write `*{text}`, or `{{*{text}}}` for one molecule"),
            )),
            Some((_, false)) => {
                Err(mismatch("one molecule", format!("leave out the `*`, or match `{{*{text}}}`")))
            }
            None => {
                let hint = match nearest_name(text, self.scopes.variables()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("bind it in the rule's head, or write `'{text}'` for a symbol"),
                };
                Err(Diagnostic::error("unknown-name", span, format!("no pattern binds `{text}`"))
                    .with_hint(hint))
            }
        }
    }

    fn molecule(&mut self) -> Parsed<Tree> {
        let starts_rule = match self.cursor.text() {
            "!" => true,
            "gamma" | "in" | "out" if self.cursor.peek(1).1 == "(" => true,
            "rec" if self.symbol_at(1) => true,
            _ => self.name_at(0),
        };
        if starts_rule {
            Ok((self.nested(Self::rule)?, 1))
        } else if self.cursor.eat("*") {
            Ok((Expr::Splice(self.variable(true, false)?), 1))
        } else {
            self.expression(0)
        }
    }

    /// Reads molecules up to `close`, and gives the greatest height among them.
    fn molecules(&mut self, close: &str) -> Parsed<(Vec<Expr>, usize)> {
        let (mut parts, mut highest) = (Vec::new(), 0);
        while self.cursor.list_goes_on(parts.len(), close)? {
            let (part, height) = self.molecule()?;
            parts.push(part);
            highest = highest.max(height);
        }
        Ok((parts, highest))
    }

    fn rule(&mut self) -> Parsed<Expr> {
        let recursive = !self.name_at(0) && self.cursor.eat("rec");
        let mut name = None;
        if recursive || self.name_at(0) {
            name = Some(self.symbol());
            self.cursor.expect("=")?;
        }
        let persistent = self.cursor.eat("!");
        let kind = match self.cursor.text() {
            "gamma" => Kind::Gamma,
            "in" => Kind::In,
            "out" => Kind::Out,
            _ => {
                return Err(self
                    .cursor
                    .expected("`gamma`, `in` or `out`")
                    .with_hint("`=` names a rule, and `==` compares"));
            }
        };
        self.cursor.take();
        self.scopes.enter();
        self.cursor.expect("(")?;
        if self.cursor.text() == ")" {
            return Err(self.cursor.expected("a pattern").with_hint("a rule takes at least one molecule"));
        }
        let head = self.group(")")?;
        let condition = self.condition()?;
        let (mut body, mut itself) = (Vec::new(), None);
        if kind == Kind::Gamma {
            self.cursor.expect("->")?;
            self.cursor.expect("(").map_err(|error| error.with_hint("a body is in parentheses: `-> (X)`"))?;
            itself = name.filter(|_| recursive).map(|name| self.scopes.bind_recursion(name));
            body = self.molecules(")")?.0;
        }
        let (equations, operations, captures, reads) = Default::default();
        let mut template = Template {
            name,
            kind,
            persistent,
            head,
            condition,
            equations,
            operations,
            body,
            captures,
            itself,
            reads,
        };
        let captured = self.scopes.leave(&mut template, &mut self.program.features);
        Ok(Expr::Rule(self.program.templates.insert_full(template).0, captured))
    }

    fn condition(&mut self) -> Parsed<Option<Expr>> {
        if !self.cursor.eat("[") {
            return Ok(None);
        }
        let (condition, _) = self.expression(0)?;
        let compares = self.cursor.text() == "=";
        self.cursor
            .expect("]")
            .map_err(|error| if compares { error.with_hint("equality is `==`") } else { error })?;
        Ok(Some(condition))
    }

    fn group(&mut self, close: &str) -> Parsed<Group> {
        let mut group = Group { items: Vec::new(), rest: None };
        while self.cursor.list_goes_on(group.items.len() + usize::from(group.rest.is_some()), close)? {
            if self.cursor.text() != "*" {
                group.items.push(Item { pattern: self.pattern()?, probes: Vec::new() });
            } else if close == "}" && group.rest.is_none() {
                self.cursor.take();
                group.rest = Some(self.variable(true, true)?);
            } else {
                return Err(self
                    .cursor
                    .expected("a pattern")
                    .with_hint("`*W` goes inside `{ }`, at most once"));
            }
        }
        Ok(group)
    }

    fn pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            if parser.name_at(0) {
                let name = parser.symbol();
                parser.cursor.take();
                return Ok(Pattern::Named(name, parser.variable(false, true)?));
            }
            let first = parser.simple_pattern()?;
            Ok(if parser.cursor.eat(":") {
                Pattern::Pair(Box::new([first, parser.pattern()?]))
            } else {
                first
            })
        })
    }

    fn simple_pattern(&mut self) -> Parsed<Pattern> {
        Ok(if self.at_variable() {
            Pattern::Variable(self.variable(false, true)?)
        } else if self.symbol_at(0) {
            Pattern::Constant(Molecule::Symbol(self.symbol()))
        } else if self.cursor.token() == Token::Integer {
            Pattern::Constant(Molecule::Integer(self.cursor.integer()?))
        } else if self.cursor.eat("-") {
            Pattern::Constant(Molecule::Integer(self.cursor.integer()?.negate()))
        } else if self.cursor.eat("_") {
            Pattern::Any
        } else if self.cursor.eat("{") {
            Pattern::Solution(self.group("}")?)
        } else if self.cursor.eat("(") {
            let inner = self.pattern()?;
            self.cursor.expect(")")?;
            inner
        } else {
            return Err(self.cursor.expected("a pattern"));
        })
    }

    /// Reads an expression whose operators bind at least as tightly as `loosest`.
    fn expression(&mut self, loosest: u8) -> Parsed<Tree> {
        let (mut left, mut height) = self.nested(Self::operand)?;
        while let Some((level, operator)) = infix(self.cursor.text()).filter(|(level, _)| *level >= loosest) {
            self.cursor.take();
            let (right, right_height) =
                self.nested(|parser| parser.expression(level + u8::from(level != PAIR)))?;
            height = self.cursor.check_height(height.max(right_height) + 1)?;
            let operands = Box::new([left, right]);
            left = match operator {
                Some(operator) => Expr::Binary(operator, operands),
                None => Expr::Pair(operands),
            };
        }
        Ok((left, height))
    }

    fn operand(&mut self) -> Parsed<Tree> {
        let start = self.cursor.span().start;
        let (operand, below) = if self.cursor.token() == Token::Integer {
            (Expr::Constant(Molecule::Integer(self.cursor.integer()?)), 0)
        } else if self.at_variable() {
            (Expr::Variable(self.variable(false, false)?), 0)
        } else if self.symbol_at(0) {
            (self.symbol_or_rule()?, 0)
        } else if self.cursor.eat("not") {
            let (operand, height) = self.expression(NOT)?;
            (Expr::Not(Box::new(operand)), height)
        } else if self.cursor.eat("-") {
            let (operand, height) = self.expression(NEGATION)?;
            let zero = Expr::Constant(Molecule::Integer(Integer::ZERO));
            (Expr::Binary(Operator::Arithmetic(Arithmetic::Subtract), Box::new([zero, operand])), height)
        } else if self.cursor.eat("{") {
            let (parts, height) = self.molecules("}")?;
            (Expr::Solution(parts), height)
        } else if self.cursor.eat("(") {
            let inner = self.molecule()?;
            self.cursor.expect(")")?;
            if let Expr::Splice(_) = inner.0 {
                return Err(Diagnostic::error(
                    "syntax",
                    self.cursor.since(start),
                    "the rest of a solution is not one molecule",
                )
                .with_hint("put it in `{ }`, or leave out the parentheses"));
            }
            inner
        } else {
            return Err(self.cursor.expected("a molecule"));
        };
        Ok((operand, self.cursor.check_height(below + 1)?))
    }

    fn symbol_or_rule(&mut self) -> Parsed<Expr> {
        if matches!(self.cursor.text(), "gamma" | "in" | "out") && self.cursor.peek(1).1 == "(" {
            return Err(self
                .cursor
                .expected("an operand")
                .with_hint("a rule inside a pair goes in parentheses"));
        }
        let symbol = self.symbol();
        let recursion = self.scopes.look_up(Name::Recursion(symbol));
        Ok(recursion.map_or(Expr::Constant(Molecule::Symbol(symbol)), |(slot, _)| Expr::Variable(slot)))
    }
}
