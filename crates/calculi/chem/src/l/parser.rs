//! Reads L's classes and statements, resolving names on the way. It stops at the first error.

use fopl_base::limits::grow_stack;
use fopl_base::{Diagnostic, Span, nearest_name};
use indexmap::{IndexMap, IndexSet};

use super::{Body, BodyId, Callee, Class, ClassId, Expression, Program, Statement, THIS, Value, Variable};
use crate::cursor::{Cursor, Parsed, Token};
use crate::integer::Integer;

const KEYWORDS: [&str; 21] = [
    "and", "bool", "class", "do", "else", "extends", "false", "if", "int", "new", "not", "null", "or",
    "return", "skip", "super", "then", "this", "true", "void", "while",
];

const OBJECT: ClassId = 0;

pub fn parse(text: &str) -> Parsed<Program> {
    let cursor = Cursor::new(text)?;
    // A class may be used before it is declared, so its name is collected ahead.
    let ahead = (0..).take_while(|ahead| cursor.peek(*ahead).0 != Token::End);
    let declared =
        ahead.filter(|ahead| cursor.peek(*ahead).1 == "class").map(|ahead| cursor.peek(ahead + 1).1);
    let class_names = std::iter::once("Object").chain(declared).collect();
    let (classes, bodies, variables) = Default::default();
    let mut parser = Parser { cursor, class_names, classes, bodies, variables };
    parser.built_in_object();
    while parser.cursor.eat("class") {
        parser.class()?;
    }
    if !parser.cursor.eat("{") {
        return Err(parser.cursor.expected("`class` or the main block `{ }`"));
    }
    let statements = parser.statements()?;
    parser.close_block()?;
    if parser.cursor.token() != Token::End {
        return Err(parser.cursor.expected("the end of the file").with_hint("the main block comes last"));
    }
    let main = parser.body("main".to_owned(), 0, statements, Expression::Literal(Value::Null));
    Ok(Program { classes: parser.classes, bodies: parser.bodies, main })
}

pub(super) struct Parser<'a> {
    pub cursor: Cursor<'a>,
    class_names: IndexSet<&'a str>,
    classes: Vec<Class>,
    bodies: Vec<Body>,
    /// The variables of the body being read, each with whether declaring it here would declare it twice.
    pub variables: IndexMap<&'a str, bool>,
}

fn duplicate(what: &str, name: &str, span: Span) -> Diagnostic {
    Diagnostic::error("duplicate-name", span, format!("there is already a {what} called `{name}`"))
        .with_hint("rename one of them")
}

impl<'a> Parser<'a> {
    fn name_at(&self, ahead: usize) -> bool {
        matches!(self.cursor.peek(ahead), (Token::Word, text) if !KEYWORDS.contains(&text))
    }

    pub fn name(&mut self, wanted: &str) -> Parsed<&'a str> {
        if self.name_at(0) { Ok(self.cursor.take()) } else { Err(self.cursor.expected(wanted)) }
    }

    fn class_name(&mut self, wanted: &str) -> Parsed<ClassId> {
        let (span, name) = (self.cursor.span(), self.name(wanted)?);
        self.class_names.get_index_of(name).ok_or_else(|| {
            let hint =
                match nearest_name(name, self.class_names.iter().copied().chain(["int", "bool", "void"])) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => "the types are `int`, `bool`, `void`, `Object` and the classes of this file"
                        .to_owned(),
                };
            Diagnostic::error("unknown-name", span, format!("there is no class `{name}`")).with_hint(hint)
        })
    }

    /// Reads a type, and gives its default value.
    fn type_default(&mut self) -> Parsed<Value> {
        Ok(if self.cursor.eat("int") {
            Value::Integer(Integer::ZERO)
        } else if self.cursor.eat("bool") {
            Value::Boolean(false)
        } else if self.cursor.eat("void") {
            Value::Null
        } else {
            self.class_name("a type")?;
            Value::Null
        })
    }

    fn body(&mut self, title: String, inputs: usize, statements: Vec<Statement>, result: Expression) -> Body {
        let variables = self.variables.drain(..).map(|(name, _)| name.to_owned()).collect();
        Body { title, variables, inputs, statements, result }
    }

    fn add_body(
        &mut self,
        title: String,
        inputs: usize,
        statements: Vec<Statement>,
        result: Expression,
    ) -> BodyId {
        let body = self.body(title, inputs, statements, result);
        self.bodies.push(body);
        self.bodies.len() - 1
    }

    fn built_in_object(&mut self) {
        self.variables.insert("this", true);
        let constructor = self.add_body("new Object".to_owned(), 1, Vec::new(), Expression::Variable(THIS));
        self.classes.push(Class {
            name: "Object".to_owned(),
            fields: IndexMap::new(),
            constructor,
            methods: IndexMap::new(),
        });
    }

    fn class(&mut self) -> Parsed<()> {
        let span = self.cursor.span();
        let id = self.class_name("a name for the class")?;
        let name = self.class_names[id];
        if id < self.classes.len() {
            return Err(duplicate("class", name, span));
        }
        let parent = if self.cursor.eat("extends") { self.parent()? } else { OBJECT };
        let mut class = Class { name: name.to_owned(), ..self.classes[parent].clone() };
        self.cursor.expect("{")?;
        while self.cursor.peek(1).0 == Token::Word && self.cursor.peek(2).1 != "(" {
            let default = self.type_default()?;
            let (span, field) = (self.cursor.span(), self.name("a name for the field")?);
            if class.fields.insert(field.to_owned(), default).is_some() {
                return Err(duplicate("field", field, span));
            }
            self.cursor.expect(";")?;
        }
        class.constructor = self.constructor(name, parent)?;
        let mut own_methods = IndexSet::new();
        while !self.cursor.eat("}") {
            if self.cursor.text() == name && self.cursor.peek(1).1 == "(" {
                return Err(
                    duplicate("constructor", name, self.cursor.span()).with_hint("a class has exactly one")
                );
            }
            self.type_default()?;
            let (span, method) = (self.cursor.span(), self.name("a name for the method")?);
            if !own_methods.insert(method) {
                return Err(duplicate("method", method, span));
            }
            class.methods.insert(method.to_owned(), self.method(format!("{name}.{method}"))?);
        }
        self.classes.push(class);
        Ok(())
    }

    fn parent(&mut self) -> Parsed<ClassId> {
        let span = self.cursor.span();
        let parent = self.class_name("the parent class")?;
        if parent < self.classes.len() {
            return Ok(parent);
        }
        Err(Diagnostic::error(
            "unknown-name",
            span,
            format!("`{}` is not declared yet", self.class_names[parent]),
        )
        .with_hint("a parent comes before the classes that extend it"))
    }

    fn constructor(&mut self, class: &str, parent: ClassId) -> Parsed<BodyId> {
        if self.cursor.peek(1).1 != "(" || !self.cursor.eat(class) {
            return Err(self
                .cursor
                .expected(&format!("a field or the constructor `{class}(…)`"))
                .with_hint("a class has its fields, then one constructor, then its methods"));
        }
        let inputs = self.parameters()?;
        let mut arguments = Vec::new();
        if self.cursor.eat("super") {
            arguments = self.arguments()?;
            self.cursor.eat(";");
        }
        let mut statements = vec![Statement::Call { target: None, callee: Callee::Super(parent), arguments }];
        statements.append(&mut self.statements()?);
        self.close_block()?;
        Ok(self.add_body(format!("new {class}"), inputs, statements, Expression::Variable(THIS)))
    }

    fn method(&mut self, title: String) -> Parsed<BodyId> {
        let inputs = self.parameters()?;
        let statements = self.statements()?;
        let mut result = Expression::Literal(Value::Null);
        if self.cursor.eat("return") {
            result = self.expression()?;
            self.cursor.eat(";");
        }
        self.close_block()?;
        Ok(self.add_body(title, inputs, statements, result))
    }

    /// Reads up to a body's `{`, and counts `this` and the parameters.
    fn parameters(&mut self) -> Parsed<usize> {
        self.variables.insert("this", true);
        self.cursor.expect("(")?;
        while self.cursor.list_goes_on(self.variables.len() - 1, ")")? {
            self.declaration()?;
        }
        self.cursor.expect("{")?;
        Ok(self.variables.len())
    }

    fn declaration(&mut self) -> Parsed<Statement> {
        let default = self.type_default()?;
        let (span, name) = (self.cursor.span(), self.name("a name for the variable")?);
        match self.variables.insert_full(name, true) {
            (_, Some(true)) => Err(duplicate("variable", name, span)),
            (variable, _) => Ok(Statement::Declare(variable, default)),
        }
    }

    fn arguments(&mut self) -> Parsed<Vec<Expression>> {
        self.cursor.expect("(")?;
        let mut arguments = Vec::new();
        while self.cursor.list_goes_on(arguments.len(), ")")? {
            arguments.push(self.expression()?);
        }
        Ok(arguments)
    }

    fn statements(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        while !matches!(self.cursor.text(), "}" | "return" | "") {
            statements.push(self.statement()?);
            if !self.cursor.eat(";") && !matches!(self.cursor.text(), "}" | "return") {
                let error = self.cursor.expected("`;` or `}`");
                return Err(error.with_hint(match (statements.last(), self.cursor.text()) {
                    (Some(Statement::Declare(..)), ":=" | "=") => {
                        "declare first and then assign: `int x; x := 1`"
                    }
                    (Some(Statement::Call { .. }), text)
                        if self.cursor.token() == Token::Punctuation && text != "(" =>
                    {
                        "a call is a statement: first store its result, as in `x := e.m()`"
                    }
                    _ => "statements are separated by `;`, also after a block",
                }));
            }
        }
        Ok(statements)
    }

    fn close_block(&mut self) -> Parsed<()> {
        let returns = self.cursor.text() == "return";
        self.cursor.expect("}").map_err(|error| {
            if returns { error.with_hint("`return` comes only at the very end of a method") } else { error }
        })
    }

    fn block(&mut self) -> Parsed<Vec<Statement>> {
        self.cursor.expect("{")?;
        self.cursor.descend()?;
        let statements = grow_stack(|| self.statements())?;
        self.cursor.ascend();
        self.close_block()?;
        Ok(statements)
    }

    fn statement(&mut self) -> Parsed<Statement> {
        if self.cursor.eat("skip") {
            Ok(Statement::Skip)
        } else if self.cursor.eat("if") {
            self.conditional()
        } else if self.cursor.eat("while") {
            let test = self.expression()?;
            self.cursor.expect("do")?;
            Ok(Statement::While(test, self.block()?))
        } else if matches!(self.cursor.text(), "int" | "bool" | "void")
            || (self.name_at(0) && self.name_at(1))
        {
            self.declaration()
        } else if self.name_at(0) && self.cursor.peek(1).1 == ":=" {
            self.assignment()
        } else if self.cursor.text() == "super" {
            Err(self.cursor.expected("a statement").with_hint("`super(…)` comes only first in a constructor"))
        } else {
            match self.selection()?.0 {
                receiver if self.cursor.eat(".") => self.call(None, receiver),
                Expression::Field(object, field) if self.cursor.eat(":=") => {
                    Ok(Statement::SetField(*object, field, self.expression()?))
                }
                _ => Err(self
                    .cursor
                    .expected("an assignment or a call")
                    .with_hint("a variable or field is set with `:=`")),
            }
        }
    }

    fn conditional(&mut self) -> Parsed<Statement> {
        let test = self.expression()?;
        self.cursor.expect("then")?;
        let before = self.variables.len();
        let yes = self.block()?;
        self.cursor.expect("else").map_err(|error| error.with_hint("every `if` has one: `else { skip }`"))?;
        // No run takes both branches, so both may declare the same variable.
        let declared = before..self.variables.len();
        declared.clone().for_each(|variable| self.variables[variable] = false);
        let no = self.block()?;
        declared.for_each(|variable| self.variables[variable] = true);
        Ok(Statement::If(test, yes, no))
    }

    fn assignment(&mut self) -> Parsed<Statement> {
        let target = self.variable()?;
        self.cursor.take();
        if self.cursor.eat("new") {
            let callee = Callee::New(self.class_name("a class")?);
            return Ok(Statement::Call { target: Some(target), callee, arguments: self.arguments()? });
        }
        let start = self.cursor.position();
        let (receiver, _) = self.selection()?;
        if !matches!(receiver, Expression::Not(_) | Expression::Negate(_)) && self.cursor.eat(".") {
            return self.call(Some(target), receiver);
        }
        self.cursor.go_back(start);
        Ok(Statement::Assign(target, self.expression()?))
    }

    fn call(&mut self, target: Option<Variable>, receiver: Expression) -> Parsed<Statement> {
        let callee = Callee::Method(receiver, self.name("a method")?.to_owned());
        Ok(Statement::Call { target, callee, arguments: self.arguments()? })
    }
}
