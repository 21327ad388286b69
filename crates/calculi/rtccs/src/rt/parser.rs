//! The grammar of RT, one function for each production.

use super::{Block, Call, Class, Condition, Expression, Method, Program, Statement, StatementKind};
use crate::ccs::Value;
use crate::tokens::{Cursor, Descent, Kind, Parsed, Token, require_distinct};

const KEYWORDS: &[&str] = &[
    "program", "is", "in", "endp", "var", "class", "new", "method", "endm", "endc", "return", "wait", "if",
    "then", "else", "endif", "while", "do", "od", "true", "false", "error", "timeout",
];

const PROGRAM: &str = "`program CLASSES is var X in X := 1; wait X endp`";
const CLASS: &str = "`class C is var X new X := 1; wait X METHODS endc`";
const METHOD: &str = "`method m(X) is var Y in Y := X; return Y endm`";
const STATEMENT: &str =
    "`X := 1`, `return X`, `wait 1`, `if …` or `while …`, with `;` only between statements";
const IF: &str = "`if X == 1 then wait 1; X := 2 else X := 3 endif`";
const WHILE: &str = "`while X == 1 do wait 1; X := 2 od`";
const CALL: &str = "`X::m(1) timeout 5`";

pub fn parse(text: &str) -> Parsed<Program<'_>> {
    Parser { cursor: Cursor::new(text, KEYWORDS), text }.program()
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    text: &'a str,
}

impl<'a> Descent<'a> for Parser<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }
}

impl<'a> Parser<'a> {
    fn program(&mut self) -> Parsed<Program<'a>> {
        self.cursor.expect("program", PROGRAM)?;
        let classes = self.each("class", Self::class)?;
        require_distinct("class", classes.iter().map(|class| class.name))?;
        self.cursor.expect("is", PROGRAM)?;
        let mut variables = self.declarations()?;
        self.cursor.expect("in", PROGRAM)?;
        variables.extend(self.declarations()?);
        require_distinct("variable", variables.iter().copied())?;
        self.cursor.eat(";");
        let statements = self.statements_until("endp", PROGRAM)?;
        match self.cursor.next.kind {
            Kind::End => Ok(Program { classes, main: Block { variables, statements } }),
            _ => Err(self.cursor.expected("nothing after `endp`", PROGRAM)),
        }
    }

    fn class(&mut self) -> Parsed<Class<'a>> {
        let name = self.name(CLASS)?;
        self.cursor.expect("is", CLASS)?;
        let variables = self.declarations()?;
        require_distinct("variable", variables.iter().copied())?;
        let statements = if self.cursor.eat("new") { self.statements()? } else { Vec::new() };
        let methods = self.each("method", Self::method)?;
        require_distinct("method", methods.iter().map(|method| method.name))?;
        self.cursor.expect("endc", CLASS)?;
        Ok(Class { name, constructor: Block { variables, statements }, methods })
    }

    fn method(&mut self) -> Parsed<Method<'a>> {
        let name = self.name(METHOD)?;
        self.cursor.expect("(", METHOD)?;
        let parameter = self.name(METHOD)?;
        self.cursor.expect(")", METHOD)?;
        let variables = if self.cursor.eat("is") { self.declarations()? } else { Vec::new() };
        require_distinct("variable", [parameter].into_iter().chain(variables.iter().copied()))?;
        self.cursor.expect("in", METHOD)?;
        let statements = self.statements_until("endm", METHOD)?;
        Ok(Method { name, parameter, body: Block { variables, statements } })
    }

    fn declarations(&mut self) -> Parsed<Vec<Token<'a>>> {
        self.each("var", |parser| parser.name("`var X var Y`"))
    }

    fn statements(&mut self) -> Parsed<Vec<Statement<'a>>> {
        self.separated(";", |parser| parser.nested(Self::statement))
    }

    fn statements_until(&mut self, end: &str, form: &str) -> Parsed<Vec<Statement<'a>>> {
        let statements = self.statements()?;
        match self.cursor.eat(end) {
            true => Ok(statements),
            false => Err(self.cursor.expected(&format!("`;` or `{end}`"), form)),
        }
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        let first = self.cursor.next;
        let heading = |parser: &Self| &parser.text[first.start..parser.cursor.end];
        let kind = if self.cursor.eat("if") {
            let (condition, heading) = (self.condition()?, heading(self));
            self.cursor.expect("then", IF)?;
            let (then, otherwise) = (self.statements_until("else", IF)?, self.statements_until("endif", IF)?);
            return Ok(Statement { heading, kind: StatementKind::If(condition, then, otherwise) });
        } else if self.cursor.eat("while") {
            let (condition, heading) = (self.condition()?, heading(self));
            self.cursor.expect("do", WHILE)?;
            let body = self.statements_until("od", WHILE)?;
            return Ok(Statement { heading, kind: StatementKind::While(condition, body) });
        } else if self.cursor.eat("return") {
            StatementKind::Return(first, self.expression()?)
        } else if self.cursor.eat("wait") {
            StatementKind::Wait(self.expression()?)
        } else if self.cursor.at_name() {
            self.cursor.take();
            self.cursor.expect(":=", STATEMENT)?;
            StatementKind::Assign(first, self.expression()?)
        } else {
            return Err(self.cursor.expected("a statement", STATEMENT));
        };
        Ok(Statement { heading: heading(self), kind })
    }

    fn condition(&mut self) -> Parsed<Condition<'a>> {
        match self.expression()? {
            Expression::Value(Value::Bool(truth)) if !self.cursor.at("==") => Ok(Condition::Constant(truth)),
            left => {
                self.cursor.expect("==", "a condition: `X == Y`, `true` or `false`")?;
                Ok(Condition::Equal(left, self.expression()?))
            }
        }
    }

    fn expression(&mut self) -> Parsed<Expression<'a>> {
        let value = match self.cursor.next.text {
            "true" => Value::Bool(true),
            "false" => Value::Bool(false),
            "error" => Value::Error,
            _ if self.cursor.next.kind == Kind::Number => Value::Number(self.cursor.next.number()?),
            _ if self.cursor.at_name() => return self.nested(Self::named_expression),
            _ => return Err(self.cursor.expected("an expression", &format!("`1`, `X`, `C::new` or {CALL}"))),
        };
        self.cursor.take();
        Ok(Expression::Value(value))
    }

    fn named_expression(&mut self) -> Parsed<Expression<'a>> {
        let name = self.cursor.take();
        if !self.cursor.eat("::") {
            return Ok(Expression::Variable(name));
        }
        if self.cursor.eat("new") {
            return Ok(Expression::New(name));
        }
        let method = self.name(CALL)?;
        self.cursor.expect("(", CALL)?;
        let argument = self.expression()?;
        self.cursor.expect(")", CALL)?;
        self.cursor.expect("timeout", CALL)?;
        Ok(Expression::Call(Box::new(Call { receiver: name, method, argument, timeout: self.expression()? })))
    }

    /// Any number of items, each opened by `keyword`.
    fn each<T>(&mut self, keyword: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        std::iter::from_fn(|| self.cursor.eat(keyword).then(|| item(self))).collect()
    }

    fn name(&mut self, form: &str) -> Parsed<Token<'a>> {
        if self.cursor.at_name() { Ok(self.cursor.take()) } else { Err(self.cursor.expected("a name", form)) }
    }
}
