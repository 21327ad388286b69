//! The grammar of RtCCS, one function for each production.

use super::definitions::{Use, Uses};
use super::{Code, CodeId, DefinitionId, Expr, ExprId, NameId, Prefix, Program, Slot, Value};
use crate::table::Id;
use crate::tokens::{Cursor, Descent, Kind, Parsed, Token, require_distinct};

const KEYWORDS: &[&str] =
    &["values", "true", "false", "error", "rec", "if", "then", "else", "tau", "tick", "next"];

const DEFINITION: &str = "`Name(x, y) = process;`";
const PROCESS: &str = "a process, such as `0`, `a.P`, `'a(1).P`, `P + Q`, `P | Q` or `<P, Q>_2`";
const ACTION: &str = "`a.P`, `a@i(x).P` or `'a@i(1).P`; the name of a process starts upper-case";
const TIMEOUT: &str = "`<P, Q>_2`";
const RESTRICTION: &str = "`P \\ {a, b}`";
const RELABELLING: &str = "`P[new/old]`";
const CONDITIONAL: &str = "`if x == 1 then P else Q`, with parentheses around a `+` or a `|`";
const VALUE: &str = "a value, such as `1`, `#0`, `true`, `false` or `error`";

pub struct Parser<'a, 'p> {
    cursor: Cursor<'a>,
    program: &'p mut Program,
    /// The variables in scope, by slot.
    variables: Vec<&'a str>,
    /// Each enclosing `rec`, with the number of variables in scope there.
    recursions: Vec<(&'a str, DefinitionId, Slot)>,
    /// The uses in the current definition for which no guard has been seen.
    exposed: Vec<Use<'a>>,
    pub uses: Uses<'a>,
}

impl<'a> Descent<'a> for Parser<'a, '_> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }
}

impl<'a, 'p> Parser<'a, 'p> {
    pub fn new(text: &'a str, program: &'p mut Program) -> Self {
        Self {
            cursor: Cursor::new(text, KEYWORDS),
            program,
            variables: Vec::new(),
            recursions: Vec::new(),
            exposed: Vec::new(),
            uses: Uses::default(),
        }
    }

    pub fn file(&mut self) -> Parsed<()> {
        if self.cursor.eat("values") {
            self.program.values = self.separated(",", Self::value)?;
            self.cursor.expect(";", "`values 0, 1;`")?;
        }
        while self.cursor.next.kind != Kind::End {
            self.definition()?;
        }
        Ok(())
    }

    pub fn lone_process(&mut self) -> Parsed<CodeId> {
        let process = self.process()?;
        match self.cursor.next.kind {
            Kind::End => Ok(process),
            _ => Err(self.cursor.expected("the end of the process", PROCESS)),
        }
    }

    fn definition(&mut self) -> Parsed<()> {
        let name = self.process_name(DEFINITION)?;
        let id = self.program.definition_named(name);
        let parameters = self.in_parentheses(DEFINITION, |parser| {
            parser.separated(",", |parser| parser.lower_name(DEFINITION))
        })?;
        let parameters = parameters.unwrap_or_default();
        require_distinct("parameter", parameters.iter().copied())?;
        let definition = &mut self.program.definitions[id.index()];
        if definition.body.is_some() {
            return Err(name.repeats("definition", definition.span.clone()));
        }
        (definition.span, definition.arity) = (name.span(), parameters.len());
        self.variables = parameters.iter().map(|parameter| parameter.text).collect();
        self.cursor.expect("=", DEFINITION)?;
        self.body_of(id, Self::process)?;
        self.cursor.expect(";", DEFINITION)
    }

    fn body_of(&mut self, definition: DefinitionId, parse: fn(&mut Self) -> Parsed<CodeId>) -> Parsed<()> {
        let outer = self.exposed.len();
        self.program.definitions[definition.index()].body = Some(parse(self)?);
        self.uses.unguarded.extend(self.exposed.drain(outer..).map(|mention| (definition, mention)));
        Ok(())
    }

    fn process(&mut self) -> Parsed<CodeId> {
        self.joined("+", Code::Choice, |parser| parser.joined("|", Code::Parallel, Self::prefixed))
    }

    fn joined(
        &mut self,
        operator: &str,
        join: fn(Box<[CodeId]>) -> Code,
        operand: fn(&mut Self) -> Parsed<CodeId>,
    ) -> Parsed<CodeId> {
        let operands = self.separated(operator, operand)?;
        Ok(if let [only] = operands[..] { only } else { self.program.add(join(operands.into())) })
    }

    /// A chain of actions is read by a loop, so it may be of any length.
    fn prefixed(&mut self) -> Parsed<CodeId> {
        let (variables, exposed) = (self.variables.len(), self.exposed.len());
        let mut prefixes = Vec::new();
        while let Some(prefix) = self.action()? {
            prefixes.push(prefix);
            self.cursor.expect(".", ACTION)?;
        }
        let rest = self.nested(|parser| match parser.cursor.next.text {
            "rec" => parser.recursion(),
            "if" => parser.conditional(),
            _ => parser.postfixed(),
        })?;
        self.variables.truncate(variables);
        if !prefixes.is_empty() {
            self.exposed.truncate(exposed);
        }
        Ok(prefixes.into_iter().rfold(rest, |rest, prefix| self.program.add(Code::Prefix(prefix, rest))))
    }

    fn action(&mut self) -> Parsed<Option<Prefix>> {
        if self.cursor.eat("tau") {
            return Ok(Some(Prefix::Tau));
        }
        let sends = self.cursor.eat("'");
        if !sends && !self.at_lower_name() {
            return Ok(None);
        }
        let name = self.channel(ACTION)?;
        let index = if self.cursor.eat("@") { Some(self.operand()?) } else { None };
        if sends {
            let value = self.in_parentheses(ACTION, Self::expression)?;
            return Ok(Some(Prefix::Send { name, index, value }));
        }
        let form = "`a(x).P` to receive into a variable, or `'a(1).P` to send";
        let binds = self.in_parentheses(form, |parser| parser.lower_name(form))?.map(|variable| {
            self.variables.push(variable.text);
            self.variables.len() - 1
        });
        Ok(Some(Prefix::Receive { name, index, binds }))
    }

    /// `rec X: P` becomes a definition whose parameters are the variables in scope.
    fn recursion(&mut self) -> Parsed<CodeId> {
        let form = "`rec X: a.X`";
        self.cursor.take();
        let name = self.process_name(form)?;
        self.cursor.expect(":", form)?;
        let definition = self.program.declare(name);
        self.recursions.push((name.text, definition, self.variables.len()));
        self.body_of(definition, Self::prefixed)?;
        let call = self.call(name, Vec::new());
        self.recursions.pop();
        Ok(call)
    }

    fn conditional(&mut self) -> Parsed<CodeId> {
        self.cursor.take();
        let test = self.expression()?;
        self.cursor.expect("then", CONDITIONAL)?;
        let then = self.prefixed()?;
        self.cursor.expect("else", CONDITIONAL)?;
        let otherwise = self.prefixed()?;
        Ok(self.program.add(Code::If { test, then, otherwise }))
    }

    fn postfixed(&mut self) -> Parsed<CodeId> {
        let mut process = self.atom()?;
        loop {
            let code = match self.cursor.next.text {
                "\\" => self.restriction(process)?,
                "[" => self.relabelling(process)?,
                _ => return Ok(process),
            };
            process = self.program.add(code);
        }
    }

    fn restriction(&mut self, process: CodeId) -> Parsed<Code> {
        self.cursor.take();
        self.cursor.expect("{", RESTRICTION)?;
        let names = match self.cursor.at("}") {
            true => Vec::new(),
            false => self.separated(",", |parser| parser.channel(RESTRICTION))?,
        };
        self.cursor.expect("}", RESTRICTION)?;
        Ok(Code::Restrict(process, names.into()))
    }

    fn relabelling(&mut self, process: CodeId) -> Parsed<Code> {
        self.cursor.take();
        let mut old_names = Vec::new();
        let mut renaming = self.separated(",", |parser| {
            let new = parser.channel(RELABELLING)?;
            parser.cursor.expect("/", RELABELLING)?;
            old_names.push(parser.cursor.next);
            Ok((parser.channel(RELABELLING)?, new))
        })?;
        self.cursor.expect("]", RELABELLING)?;
        require_distinct("old name", old_names)?;
        renaming.sort_unstable();
        Ok(Code::Relabel(process, renaming.into()))
    }

    fn atom(&mut self) -> Parsed<CodeId> {
        if self.cursor.eat("0") {
            return Ok(self.program.add(Code::Nil));
        }
        if self.cursor.eat("<") {
            return self.timeout();
        }
        if let Some(process) = self.in_parentheses(PROCESS, Self::process)? {
            return Ok(process);
        }
        if !self.cursor.at_name() {
            return Err(self.cursor.expected("a process", PROCESS));
        }
        let name = self.cursor.take();
        let arguments =
            self.in_parentheses("`Name(1, x)`", |parser| parser.separated(",", Self::expression))?;
        Ok(self.call(name, arguments.unwrap_or_default()))
    }

    fn call(&mut self, name: Token<'a>, written: Vec<ExprId>) -> CodeId {
        let (definition, captured) = match self.recursions.iter().rfind(|recursion| recursion.0 == name.text)
        {
            Some(&(_, definition, captured)) => (definition, captured),
            None => (self.program.definition_named(name), 0),
        };
        let mention = Use { definition, name, arguments: written.len() };
        self.uses.all.push(mention);
        self.exposed.push(mention);
        let passed_on = (0..captured).map(|slot| self.program.expressions.intern(Expr::Variable(slot)));
        let arguments = passed_on.chain(written).collect();
        self.program.add(Code::Call(definition, arguments))
    }

    fn timeout(&mut self) -> Parsed<CodeId> {
        let body = self.process()?;
        self.cursor.expect(",", TIMEOUT)?;
        let exposed = self.exposed.len();
        let fallback = self.process()?;
        self.cursor.expect(">_", TIMEOUT)?;
        let delay = self.operand()?;
        // A computed delay counts as a guard here. Unfolding reports it if it turns out to be 0.
        let guards = match self.program.expressions[delay] {
            Expr::Value(value) => matches!(value, Value::Number(1..)),
            _ => true,
        };
        if guards {
            self.exposed.truncate(exposed);
        }
        Ok(self.program.add(Code::Timeout { body, fallback, delay }))
    }

    fn expression(&mut self) -> Parsed<ExprId> {
        let left = self.nested(Self::operand)?;
        if !self.cursor.eat("==") {
            return Ok(left);
        }
        let right = self.nested(Self::operand)?;
        Ok(self.program.expressions.intern(Expr::Equal(left, right)))
    }

    fn operand(&mut self) -> Parsed<ExprId> {
        if let Some(inner) = self.in_parentheses("`(x == y)`", Self::expression)? {
            return Ok(inner);
        }
        let expression = if self.cursor.eat("next") {
            let inner = self.in_parentheses("`next(i)`", Self::expression)?;
            Expr::Next(inner.ok_or_else(|| self.cursor.expected("`(`", "`next(i)`"))?)
        } else if self.at_lower_name() {
            let name = self.cursor.take();
            let slot = self.variables.iter().rposition(|variable| *variable == name.text);
            let advice = "a variable is a parameter, or is bound by an input such as `a(x)`";
            Expr::Variable(
                slot.ok_or_else(|| name.unknown("variable", self.variables.iter().copied(), advice))?,
            )
        } else {
            Expr::Value(self.value()?)
        };
        Ok(self.program.expressions.intern(expression))
    }

    fn value(&mut self) -> Parsed<Value> {
        let token = self.cursor.next;
        let value = match (token.kind, token.text) {
            (Kind::Number, _) => Value::Number(token.number()?),
            (Kind::Identity, _) => Value::Identity(token.number()?),
            (_, "true") => Value::Bool(true),
            (_, "false") => Value::Bool(false),
            (_, "error") => Value::Error,
            _ => return Err(self.cursor.expected("a value", VALUE)),
        };
        self.cursor.take();
        Ok(value)
    }

    /// What stands between parentheses, if one opens here.
    fn in_parentheses<T>(
        &mut self,
        form: &str,
        inner: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if !self.cursor.eat("(") {
            return Ok(None);
        }
        let parsed = inner(self)?;
        self.cursor.expect(")", form)?;
        Ok(Some(parsed))
    }

    fn at_lower_name(&self) -> bool {
        self.cursor.at_name() && !self.cursor.next.text.starts_with(char::is_uppercase)
    }

    fn lower_name(&mut self, form: &str) -> Parsed<Token<'a>> {
        match self.at_lower_name() {
            true => Ok(self.cursor.take()),
            false => Err(self.cursor.expected("a name that starts lower-case", form)),
        }
    }

    fn process_name(&mut self, form: &str) -> Parsed<Token<'a>> {
        match self.cursor.at_name() && !self.at_lower_name() {
            true => Ok(self.cursor.take()),
            false => Err(self.cursor.expected("a name that starts upper-case", form)),
        }
    }

    fn channel(&mut self, form: &str) -> Parsed<NameId> {
        let name = self.lower_name(form)?;
        Ok(self.program.names.intern(name.text.into()))
    }
}
