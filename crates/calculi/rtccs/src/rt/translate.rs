//! The translation of RT to RtCCS text (Figure 7 of the paper, repaired), which also checks scopes.
//!
//! Each statement and each call gets a definition of its own. That keeps the text flat and linear in
//! size, although both branches of an `if` go on to the same continuation.

use std::collections::BTreeSet;

use fopl_base::{Diagnostic, Failure, Source, limits};

use super::parser::parse;
use super::{Block, Call, Class, Condition, Expression, Method, Program, Statement, StatementKind};
use crate::tokens::{Parsed, Token};

/// How much of a statement its comment quotes.
const COMMENT_CHARACTERS: usize = 100;

/// The machine that a program runs on.
#[derive(clap::Args, Clone, Copy, Debug)]
pub struct Hardware {
    /// How many statements can run at once
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    processors: u32,
    /// The ticks that a declaration, a simple statement or the exit from a loop takes
    #[arg(long, value_name = "T", default_value_t = 1)]
    tstat: u32,
}

pub struct Translation {
    /// Defines `Machine`, and `Main`, which is `Machine` with every name restricted.
    pub text: String,
    pub globals: Vec<String>,
}

pub fn translate(source: &Source, hardware: Hardware) -> Result<Translation, Failure> {
    let translated = parse(&source.text).and_then(|program| {
        let translator = Translator {
            tstat: hardware.tstat,
            classes: program.classes.iter().map(|class| class.name.text).collect(),
            scopes: Vec::new(),
            context: Context::Main,
            variables: BTreeSet::new(),
            methods: BTreeSet::new(),
            definitions: Vec::new(),
            numbered: 0,
        };
        translator.program(&program, hardware.processors)
    });
    translated.map_err(|diagnostic| Failure::at(source, *diagnostic))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Main,
    /// Steps here pass on the identity `i`, for the body that follows them.
    Constructor,
    Method,
}

/// A step that has a name and a place in the output, but no text yet.
struct Step {
    name: String,
    place: usize,
}

struct Translator<'a> {
    tstat: u32,
    classes: BTreeSet<&'a str>,
    scopes: Vec<BTreeSet<&'a str>>,
    context: Context,
    /// The name of every variable and method in the program.
    variables: BTreeSet<&'a str>,
    methods: BTreeSet<&'a str>,
    definitions: Vec<String>,
    numbered: usize,
}

impl<'a> Translator<'a> {
    fn program(mut self, program: &Program<'a>, processors: u32) -> Parsed<Translation> {
        self.open_scope(&program.main.variables);
        program.classes.iter().try_for_each(|class| self.class(class))?;
        self.context = Context::Main;
        self.definitions.push("\n-- The main program".into());
        let main = self.block(&program.main, "0")?;

        let mut parts: Vec<_> = self.classes.iter().map(|class| format!("Class_{class}")).collect();
        parts.push("Ids(#0)".into());
        parts.extend((0..processors).map(|_| "Proc".into()));
        parts.push(main);
        let mut names = vec!["run, idle, getid".to_owned()];
        names.extend(self.classes.iter().map(|class| format!("new_{class}, id_{class}")));
        names.extend(self.methods.iter().map(|method| format!("call_{method}, ret_{method}")));
        names.extend(self.variables.iter().map(|variable| accessors(variable)));
        let mut lines = vec![
            format!("-- RT translation: processors={processors} tstat={}", self.tstat),
            format!("Main = Machine \\ {{{}}};", names.join(", ")),
            format!("Machine = {};", parts.join(" | ")),
            "Proc = 'run.idle.Proc;".into(),
            "Ids(i) = 'getid(i).Ids(next(i));".into(),
        ];
        lines.append(&mut self.definitions);
        lines.push("\n-- Variables".into());
        for x in &self.variables {
            lines.push(format!("Loc_{x} = write_{x}(x).Cell_{x}(x);"));
            lines.push(format!("Cell_{x}(x) = write_{x}(y).Cell_{x}(y) + 'read_{x}(x).Cell_{x}(x);"));
        }
        let globals = program.main.variables.iter().map(|variable| variable.text.into()).collect();
        Ok(Translation { text: lines.join("\n") + "\n", globals })
    }

    fn class(&mut self, class: &Class<'a>) -> Parsed<()> {
        let c = class.name.text;
        let heading = self.reserve();
        self.open_scope(&class.constructor.variables);
        self.context = Context::Constructor;
        let instance = self.block(&class.constructor, &format!("Body_{c}(i)"))?;
        let instance = with_private(&instance, &class.constructor.variables);
        self.context = Context::Method;
        let methods =
            class.methods.iter().map(|method| self.method(c, method)).collect::<Parsed<Vec<_>>>()?;
        self.scopes.pop();
        let methods = if methods.is_empty() { "0".into() } else { methods.join("\n  + ") };
        self.definitions[heading] = format!(
            "\n-- class {c}\n\
             Class_{c} = new_{c}.getid(i).'id_{c}(i).(Class_{c} | {instance});\n\
             Body_{c}(i) = (({methods})\n  | endm.Body_{c}(i)) \\ {{endm}};"
        );
        Ok(())
    }

    fn method(&mut self, class: &str, method: &Method<'a>) -> Parsed<String> {
        let (m, x) = (method.name.text, method.parameter.text);
        self.methods.insert(m);
        self.definitions.push(format!("\n-- method {class}::{m}"));
        self.open_scope(&[&[method.parameter], &method.body.variables[..]].concat());
        let body = with_private(&self.block(&method.body, "'endm.0")?, &method.body.variables);
        self.scopes.pop();
        let private = accessors(x);
        Ok(format!(
            "call_{m}@i(x).(ans(y).'ret_{m}@i(y).0 | Loc_{x} | 'write_{x}(x).{body}) \\ {{{private}, ans}}"
        ))
    }

    /// The paper's Seq: takes a processor for each item in turn, and then becomes `after`.
    fn block(&mut self, block: &Block<'a>, after: &str) -> Parsed<String> {
        let declarations: Vec<_> = block.variables.iter().map(|_| self.step()).collect();
        let rest = match block.statements.is_empty() {
            true => after.into(),
            false => format!("run.{}", self.statements(&block.statements, after)?),
        };
        Ok(block.variables.iter().zip(declarations).rfold(rest, |after, (variable, step)| {
            let x = variable.text;
            self.define(&step, &format!("var {x}"), &self.simple(&format!("Loc_{x} | 'done.0"), &after));
            format!("run.{}", step.name)
        }))
    }

    /// The paper's H: the same for a list that already holds a processor. Returns its first step.
    fn statements(&mut self, statements: &[Statement<'a>], after: &str) -> Parsed<String> {
        let mut step = self.step();
        let first = step.name.clone();
        for (index, statement) in statements.iter().enumerate() {
            let next = (index + 1 < statements.len()).then(|| self.step());
            let after = next.as_ref().map_or(after.into(), |next| format!("run.{}", next.name));
            let process = limits::grow_stack(|| self.statement(&statement.kind, &step.name, &after))?;
            self.define(&step, statement.heading, &process);
            step = next.unwrap_or(step);
        }
        Ok(first)
    }

    fn statement(&mut self, statement: &StatementKind<'a>, itself: &str, after: &str) -> Parsed<String> {
        let (condition, then, otherwise) = match statement {
            StatementKind::Assign(variable, value) => {
                let effect = format!("'write_{}(x).'done.0", self.variable(*variable)?);
                return self.using(value, &effect, after);
            }
            StatementKind::Return(keyword, _) if self.context != Context::Method => {
                let error = Diagnostic::error("syntax", keyword.span(), "`return` is outside a method");
                return Err(error
                    .with_hint("there is no caller to answer: assign the value to a variable")
                    .into());
            }
            StatementKind::Return(_, value) => return self.using(value, "'ans(x).'done.0", after),
            StatementKind::Wait(time) => return self.using(time, "<0, 'done.0>_x", after),
            StatementKind::If(condition, then, otherwise) => (
                self.condition(condition)?,
                self.statements(then, after)?,
                self.statements(otherwise, after)?,
            ),
            StatementKind::While(condition, body) => (
                self.condition(condition)?,
                self.statements(body, &format!("run.{itself}"))?,
                self.release(after),
            ),
        };
        Ok(into(&condition, "c", &format!("if c then {then} else {otherwise}")))
    }

    /// A simple statement whose `effect` uses the value of an expression as `x`.
    fn using(&mut self, value: &Expression<'a>, effect: &str, after: &str) -> Parsed<String> {
        let value = self.expression(value)?;
        Ok(self.simple(&into(&value, "x", effect), after))
    }

    fn simple(&self, work: &str, after: &str) -> String {
        format!("(({work})[b/done] | b.{}) \\ {{b}}", self.release(after))
    }

    /// Pays for a statement and gives the processor back.
    fn release(&self, after: &str) -> String {
        format!("<0, 'idle.{after}>_{}", self.tstat)
    }

    fn condition(&mut self, condition: &Condition<'a>) -> Parsed<String> {
        Ok(match condition {
            Condition::Constant(truth) => format!("'res({truth}).0"),
            Condition::Equal(left, right) => {
                into(&self.expression(left)?, "u", &into(&self.expression(right)?, "v", "'res(u == v).0"))
            }
        })
    }

    /// A process that sends the value on `res`.
    fn expression(&mut self, expression: &Expression<'a>) -> Parsed<String> {
        match expression {
            Expression::Value(value) => Ok(format!("'res({value}).0")),
            Expression::Variable(name) => Ok(format!("read_{}(x).'res(x).0", self.variable(*name)?)),
            Expression::New(class) if self.classes.contains(class.text) => {
                Ok(format!("'new_{0}.id_{0}(j).'res(j).0", class.text))
            }
            Expression::New(class) => {
                let advice = format!("declare it after `program`: `class {} is … endc`", class.text);
                Err(class.unknown("class", self.classes.iter().copied(), &advice))
            }
            Expression::Call(call) => limits::grow_stack(|| self.call(call)),
        }
    }

    fn call(&mut self, call: &Call<'a>) -> Parsed<String> {
        let (receiver, m) = (self.variable(call.receiver)?, call.method.text);
        self.methods.insert(m);
        let exchange = format!(
            "read_{receiver}(j).\n  \
             (<'call_{m}@j(x).ret_{m}@j(y).'reply(y).0, 'abort.0>_t\n  \
             | <reply(z).'res(z).0, 'res(error).(abort.0 + reply(z).0)>_t) \\ {{reply, abort}}"
        );
        let with_argument = into(&self.expression(&call.argument)?, "x", &exchange);
        let process = into(&self.expression(&call.timeout)?, "t", &with_argument);
        let step = self.numbered("Call", "");
        self.define(&step, &format!("{receiver}::{m}"), &process);
        Ok(step.name)
    }

    fn open_scope(&mut self, variables: &[Token<'a>]) {
        let names = variables.iter().map(|variable| variable.text);
        self.variables.extend(names.clone());
        self.scopes.push(names.collect());
    }

    /// Restriction picks the innermost variable of a name, so it is enough that there is one.
    fn variable(&self, name: Token<'a>) -> Parsed<&'a str> {
        if self.scopes.iter().any(|scope| scope.contains(name.text)) {
            return Ok(name.text);
        }
        let advice = format!("declare it with `var {}`", name.text);
        Err(name.unknown("variable", self.scopes.iter().flatten().copied(), &advice))
    }

    fn step(&mut self) -> Step {
        self.numbered("Step", if self.context == Context::Constructor { "(i)" } else { "" })
    }

    fn numbered(&mut self, kind: &str, parameters: &str) -> Step {
        self.numbered += 1;
        Step { name: format!("{kind}{}{parameters}", self.numbered), place: self.reserve() }
    }

    fn reserve(&mut self) -> usize {
        self.definitions.push(String::new());
        self.definitions.len() - 1
    }

    fn define(&mut self, step: &Step, source: &str, process: &str) {
        let one_line = source.split_whitespace().collect::<Vec<_>>().join(" ");
        let comment: String = one_line.chars().take(COMMENT_CHARACTERS).collect();
        self.definitions[step.place] = format!("-- {comment}\n{} = {process};", step.name);
    }
}

/// The paper's Into: runs `producer`, then `consumer` with its result as `variable`.
fn into(producer: &str, variable: &str, consumer: &str) -> String {
    format!("(({producer})[r/res] | r({variable}).{consumer}) \\ {{r}}")
}

fn accessors(variable: &str) -> String {
    format!("read_{variable}, write_{variable}")
}

fn with_private(process: &str, variables: &[Token]) -> String {
    let names: Vec<_> = variables.iter().map(|variable| accessors(variable.text)).collect();
    if names.is_empty() { process.into() } else { format!("({process}) \\ {{{}}}", names.join(", ")) }
}
