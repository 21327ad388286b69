//! An interpreter of the text that `transform` prints. It shares no code with `run`.

use std::collections::HashMap;

/// What `run` would print instead of a value.
type Outcome<T> = Result<T, &'static str>;

enum Expression {
    Number(i64),
    Variable(String),
    /// Operators and comparisons too. A truth is 0 or 1.
    Apply(String, Vec<Expression>),
}

enum Statement {
    Assign(String, Expression),
    If(Expression, Box<Statement>, Option<Box<Statement>>),
    While(Expression, Box<Statement>),
    Block(Vec<Statement>),
}

/// The tokens of a line, last first.
struct Tokens(Vec<String>);

impl Tokens {
    fn new(line: &str) -> Self {
        let word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let letters: Vec<_> = line.chars().collect();
        let tokens =
            letters.chunk_by(|&a, &b| (word(a) && word(b)) || (":<>".contains(a) && "=>".contains(b)));
        Self(tokens.rev().map(String::from_iter).filter(|token| token != " ").collect())
    }

    fn take(&mut self) -> String {
        self.0.pop().unwrap()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.0.pop_if(|next| next == token).is_some()
    }

    fn then<T>(&mut self, token: &str, parse: fn(&mut Self) -> T) -> T {
        assert!(self.eat(token), "no {token} before {:?}", self.0.last());
        parse(self)
    }

    fn until<T>(&mut self, end: &str, separator: &str, item: fn(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        while !self.eat(end) {
            items.push(if items.is_empty() { item(self) } else { self.then(separator, item) });
        }
        items
    }

    fn expression(&mut self) -> Expression {
        let relations = ["=", "<>", "<", ">", "<=", ">=", "and"];
        self.binary(&relations, |tokens| tokens.binary(&["+", "-", "*"], Self::operand))
    }

    /// Printed text never chains operators.
    fn binary(&mut self, signs: &[&str], operand: fn(&mut Self) -> Expression) -> Expression {
        let left = operand(self);
        match signs.iter().find(|sign| self.eat(sign)) {
            Some(&sign) => Expression::Apply(sign.into(), vec![left, operand(self)]),
            None => left,
        }
    }

    fn operand(&mut self) -> Expression {
        let token = self.take();
        match token.as_str() {
            "not" => Expression::Apply(token, vec![self.operand()]),
            "(" => self.until(")", "", Self::expression).remove(0),
            _ if self.eat("(") => Expression::Apply(token, self.until(")", ",", Self::expression)),
            _ => token.parse().map_or(Expression::Variable(token), Expression::Number),
        }
    }

    fn statement(&mut self) -> Statement {
        match self.take().as_str() {
            name if self.eat(":=") => Statement::Assign(name.into(), self.expression()),
            "begin" => Statement::Block(self.until("end", ";", Self::statement)),
            "while" => Statement::While(self.expression(), self.then("do", Self::statement).into()),
            "if" => {
                let (test, then) = (self.expression(), self.then("then", Self::statement));
                Statement::If(test, then.into(), self.eat("else").then(|| self.statement().into()))
            }
            other => panic!("no statement starts with {other}"),
        }
    }
}

pub struct WhilePrograms(HashMap<String, (Vec<String>, Statement)>);

impl WhilePrograms {
    pub fn parse(text: &str) -> Self {
        let definition = |line| {
            let mut tokens = Tokens::new(line);
            let name = tokens.take();
            let parameters = tokens.then("(", |tokens| tokens.until(")", ",", Tokens::take));
            let body = tokens.then("=", Tokens::statement);
            assert!(tokens.0.is_empty());
            (name, (parameters, body))
        };
        Self(text.lines().map(definition).collect())
    }

    /// What `run` should print.
    pub fn answer(&self, call: &str) -> String {
        let value = self.evaluate(&Tokens::new(call).expression(), &HashMap::new());
        value.map_or_else(String::from, |value| value.to_string())
    }

    fn evaluate(&self, expression: &Expression, variables: &HashMap<String, i64>) -> Outcome<i64> {
        let (function, operands) = match expression {
            Expression::Number(number) => return Ok(*number),
            Expression::Variable(name) => return Ok(variables[name]),
            Expression::Apply(function, operands) => (function.as_str(), operands),
        };
        let mut values = Vec::new();
        for operand in operands {
            values.push(i128::from(self.evaluate(operand, variables)?));
            if function == "and" && values == [0] {
                return Ok(0);
            }
        }
        let exact = match (function, &values[..]) {
            ("s", [a]) => a + 1,
            ("not", [a]) => 1 - a,
            ("+" | "add", [a, b]) => a + b,
            ("-" | "sub", [a, b]) => a - b,
            ("*" | "mul" | "and", [a, b]) => a * b,
            ("div" | "mod", [_, 0]) => return Err("undefined"),
            ("div", [a, b]) => a / b,
            ("mod", [a, b]) => a % b,
            ("=" | "<>" | "<" | ">" | "<=" | ">=", [a, b]) => {
                function.contains(["<", "=", ">"][(a.cmp(b) as i8 + 1) as usize]).into()
            }
            _ => {
                let (parameters, body) = &self.0[function];
                let mut locals =
                    parameters.iter().cloned().zip(values.iter().map(|&value| value as i64)).collect();
                self.execute(body, &mut locals)?;
                locals[function].into()
            }
        };
        exact.try_into().map_err(|_| "unknown")
    }

    /// Returns false for an `if` that did nothing.
    fn execute(&self, statement: &Statement, variables: &mut HashMap<String, i64>) -> Outcome<bool> {
        match statement {
            Statement::Assign(name, value) => {
                _ = variables.insert(name.clone(), self.evaluate(value, variables)?)
            }
            Statement::If(test, then, otherwise) => {
                let chosen =
                    if self.evaluate(test, variables)? == 1 { Some(then) } else { otherwise.as_ref() };
                return chosen.map_or(Ok(false), |chosen| self.execute(chosen, variables));
            }
            Statement::While(test, body) => {
                while self.evaluate(test, variables)? == 1 {
                    self.execute(body, variables)?;
                }
            }
            Statement::Block(statements) => {
                // The `if`s of a block test a position. The first that holds is the only one.
                let mut missed = false;
                for statement in statements {
                    missed = !self.execute(statement, variables)?;
                    if !missed && matches!(statement, Statement::If(..)) {
                        break;
                    }
                }
                if missed {
                    return Err("undefined");
                }
            }
        }
        Ok(true)
    }
}
