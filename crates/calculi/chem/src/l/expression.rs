//! Reads L's expressions.

use fopl_base::limits::grow_stack;
use fopl_base::{Diagnostic, nearest_name};

use super::parser::Parser;
use super::{Expression, Operator, Value, Variable};
use crate::cursor::{Parsed, Token};

const NOT: u8 = 3;
const NEGATION: u8 = 7;

/// An expression and the height of its tree.
type Tree = (Expression, usize);

fn infix(text: &str) -> Option<(u8, Operator)> {
    Some(match text {
        "or" => (1, Operator::Or),
        "and" => (2, Operator::And),
        "=" => (4, Operator::Equal),
        "<" => (4, Operator::Less),
        ">" => (4, Operator::Greater),
        "<=" => (4, Operator::AtMost),
        ">=" => (4, Operator::AtLeast),
        "+" => (5, Operator::Add),
        "-" => (5, Operator::Subtract),
        "*" => (6, Operator::Multiply),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        let (expression, _) = self.operations(0)?;
        let hint = match self.cursor.text() {
            "==" => "equality is `=`",
            "!=" => "write `not (a = b)`",
            "/" | "%" => "L has `+`, `-` and `*` only",
            "." => "a call is a statement: first store its result, as in `x := e.m()`",
            _ => return Ok(expression),
        };
        Err(self.cursor.expected("the end of the expression").with_hint(hint))
    }

    fn operations(&mut self, loosest: u8) -> Parsed<Tree> {
        self.cursor.descend()?;
        let (mut left, mut height) = grow_stack(|| self.selection())?;
        while let Some((level, operator)) = infix(self.cursor.text()).filter(|(level, _)| *level >= loosest) {
            self.cursor.take();
            let (right, right_height) = self.operations(level + 1)?;
            height = self.cursor.check_height(height.max(right_height) + 1)?;
            left = Expression::Binary(operator, Box::new([left, right]));
        }
        self.cursor.ascend();
        Ok((left, height))
    }

    /// An operand and the fields selected from it. It stops before the `.` of a call.
    pub(super) fn selection(&mut self) -> Parsed<Tree> {
        let prefix = [("not", NOT, Expression::Not as fn(_) -> _), ("-", NEGATION, Expression::Negate)];
        if let Some((_, level, apply)) = prefix.into_iter().find(|(text, ..)| self.cursor.eat(text)) {
            let (operand, height) = self.operations(level)?;
            return Ok((apply(Box::new(operand)), self.cursor.check_height(height + 1)?));
        }
        let (mut object, mut height) = self.operand()?;
        while self.cursor.text() == "." && self.cursor.peek(2).1 != "(" {
            self.cursor.take();
            object = Expression::Field(Box::new(object), self.name("a field")?.to_owned());
            height = self.cursor.check_height(height + 1)?;
        }
        Ok((object, height))
    }

    fn operand(&mut self) -> Parsed<Tree> {
        let literal = match self.cursor.text() {
            _ if self.cursor.token() == Token::Integer => {
                return Ok((Expression::Literal(Value::Integer(self.cursor.integer()?)), 1));
            }
            "true" => Value::Boolean(true),
            "false" => Value::Boolean(false),
            "null" => Value::Null,
            "(" => {
                self.cursor.take();
                let inner = self.operations(0)?;
                self.cursor.expect(")")?;
                return Ok(inner);
            }
            "new" => {
                return Err(self
                    .cursor
                    .expected("an expression")
                    .with_hint("`new` is a statement: `x := new C()`"));
            }
            _ => return Ok((Expression::Variable(self.variable()?), 1)),
        };
        self.cursor.take();
        Ok((Expression::Literal(literal), 1))
    }

    pub(super) fn variable(&mut self) -> Parsed<Variable> {
        let span = self.cursor.span();
        let name = if self.cursor.eat("this") { "this" } else { self.name("an expression")? };
        self.variables.get_index_of(name).ok_or_else(|| {
            let hint = match nearest_name(name, self.variables.keys().copied()) {
                _ if name == "this" => "only constructors and methods have `this`".to_owned(),
                _ if self.cursor.text() == "(" => format!("a call names its object, as in `this.{name}()`"),
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("declare it first, as in `int {name};`, or write `this.{name}` for a field"),
            };
            Diagnostic::error("unknown-name", span, format!("`{name}` is not declared here")).with_hint(hint)
        })
    }
}
