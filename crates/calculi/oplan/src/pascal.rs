//! The while programs as a Free Pascal program.
//!
//! OPLAN evaluates left to right, which decides whether a call ends in `undefined` or in an overflow.
//! Pascal promises no order, so of the operands that can fail all but the last go to temporaries.

use std::io::{self, Write};
use std::rc::Rc;

use fopl_base::Diagnostic;
use fopl_base::limits::grow_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{Definition, Name, Predicate, Primitive, Program, Term, joined};
use crate::transform::{Statement, transform};

/// Well under the 127 characters of a name that Free Pascal reads.
const NAME_LENGTH: usize = 60;

/// Free Pascal overflows its own stack on deep terms, so a temporary cuts them at this depth.
const TERM_DEPTH: usize = 200;

/// Free Pascal 3.2 never finishes compiling a function with more.
const MOST_PARAMETERS: usize = 255;

/// Why Free Pascal could not compile the program, if it could not.
pub fn obstacle(program: &Program) -> Option<Diagnostic> {
    let excess =
        program.definitions.iter().find_map(|definition| definition.parameters.get(MOST_PARAMETERS))?;
    let message = format!("Free Pascal takes at most {MOST_PARAMETERS} parameters");
    Some(Diagnostic::error("limit", excess.span.clone(), message).with_hint("split the definition"))
}

pub fn write_program(out: &mut impl Write, program: &Program, call: &Term) -> io::Result<()> {
    let mut functions = Names::new("f_");
    program.definitions.iter().for_each(|definition| functions.declare(&definition.name));
    writeln!(out, "{}", include_str!("prelude.pas"))?;
    for definition in &program.definitions {
        writeln!(out, "{} forward;", Routine::new(&functions).heading(definition))?;
    }
    for definition in &program.definitions {
        writeln!(out, "\n{}", Routine::new(&functions).function(definition))?;
    }
    let mut main = Routine::new(&functions);
    let print = main.with_value(call, |value| format!("WriteLn({value})"));
    writeln!(out, "\n{}begin\n  allow_deep_recursion;\n  try\n    {print}", main.locals(0))?;
    writeln!(out, "  except\n    on EIntOverflow do stop('unknown', 3)\n  end\nend.")
}

/// A one-to-one renaming to ASCII names that differ in more than case. The prefix avoids keywords.
struct Names {
    prefix: &'static str,
    renamed: FxHashMap<Rc<str>, usize>,
    in_order: Vec<String>,
    taken: FxHashSet<String>,
}

impl Names {
    fn new(prefix: &'static str) -> Self {
        Self { prefix, renamed: FxHashMap::default(), in_order: Vec::new(), taken: FxHashSet::default() }
    }

    fn declare(&mut self, name: &Name) {
        if self.renamed.contains_key(&name.text) {
            return;
        }
        let ascii =
            name.text.chars().take(NAME_LENGTH).map(|letter| if letter.is_ascii() { letter } else { '_' });
        let stem: String = self.prefix.chars().chain(ascii).collect();
        let (mut candidate, mut number) = (stem.clone(), self.in_order.len());
        while !self.taken.insert(candidate.to_ascii_lowercase()) {
            number += 1;
            candidate = format!("{stem}_{number}");
        }
        self.renamed.insert(name.text.clone(), self.in_order.len());
        self.in_order.push(candidate);
    }

    fn of(&self, name: &Name) -> &str {
        &self.in_order[self.renamed[&name.text]]
    }
}

/// The state of printing one function, or the main program.
struct Routine<'a> {
    functions: &'a Names,
    variables: Names,
    /// The temporaries to fill, in order, before the current expression is evaluated.
    early: Vec<String>,
    most_temporaries: usize,
    depth: usize,
}

impl<'a> Routine<'a> {
    fn new(functions: &'a Names) -> Self {
        Self { functions, variables: Names::new("v_"), early: Vec::new(), most_temporaries: 0, depth: 0 }
    }

    fn heading(&mut self, definition: &Definition) -> String {
        definition.parameters.iter().for_each(|parameter| self.variables.declare(parameter));
        let parameters = match definition.parameters.is_empty() {
            true => String::new(),
            false => format!("({}: Int64)", self.variables.in_order.join(", ")),
        };
        format!("function {}{parameters}: Int64;", self.functions.of(&definition.name))
    }

    fn function(&mut self, definition: &Definition) -> String {
        let heading = self.heading(definition);
        let branches = definition.branches().map(|(guard, result)| {
            let test = guard.map(|guard| format!("if {} then ", self.predicate(guard))).unwrap_or_default();
            test + &self.statement(&transform(&definition.name, result).1, "  ")
        });
        let body = joined(branches, "\n  else ");
        format!("{heading}\n{}begin\n  {body}\nend;", self.locals(definition.parameters.len()))
    }

    fn locals(&self, parameters: usize) -> String {
        let temporaries = (1..=self.most_temporaries).map(|number| format!("t{number}"));
        let locals = joined(self.variables.in_order[parameters..].iter().cloned().chain(temporaries), ", ");
        if locals.is_empty() { locals } else { format!("var {locals}: Int64;\n") }
    }

    fn statement(&mut self, statement: &Statement, indent: &str) -> String {
        match statement {
            Statement::Assign(name, value) => {
                self.variables.declare(name);
                let name = self.variables.of(name).to_owned();
                self.with_value(value, |value| format!("{name} := {value}"))
            }
            Statement::Result(name, value) => {
                let name = self.functions.of(name);
                self.with_value(value, |value| format!("{name} := {value}"))
            }
            Statement::AtPosition { iteration, slot, then } => {
                let position = self.term(&iteration.position);
                let test =
                    self.condition(format!("(position({position}, {}) = {slot})", iteration.arguments.len()));
                format!("if {test} then {}", self.statement(then, indent))
            }
            Statement::WhileNot(stop, body) => {
                format!("while not {} do {}", self.predicate(stop), self.statement(body, indent))
            }
            Statement::Block(statements) => {
                let inner = format!("{indent}  ");
                let lines = statements.iter().map(|statement| self.statement(statement, &inner));
                format!("begin\n{inner}{}\n{indent}end", joined(lines, &format!(";\n{inner}")))
            }
        }
    }

    /// The statement that `uses` makes of a term's value, after any temporaries that it needs.
    fn with_value(&mut self, term: &Term, uses: impl FnOnce(String) -> String) -> String {
        let last = uses(self.term(term));
        let early = joined(self.take_early().map(|(number, value)| format!("t{number} := {value}; ")), "");
        if early.is_empty() { last } else { format!("begin {early}{last} end") }
    }

    /// The `test`, after any temporaries that it needs.
    fn condition(&mut self, test: String) -> String {
        let early =
            joined(self.take_early().map(|(number, value)| format!("keep(t{number}, {value}) and ")), "");
        if early.is_empty() { test } else { format!("({early}{test})") }
    }

    fn take_early(&mut self) -> impl Iterator<Item = (usize, String)> {
        self.most_temporaries = self.most_temporaries.max(self.early.len());
        (1..).zip(self.early.drain(..))
    }

    fn predicate(&mut self, predicate: &Predicate) -> String {
        grow_stack(|| match predicate {
            Predicate::Compare(relation, sides) => {
                let sides = self.operands(sides).join(&format!(" {} ", relation.symbol()));
                self.condition(format!("({sides})"))
            }
            Predicate::Not(inner) => format!("(not {})", self.predicate(inner)),
            Predicate::And(left, right) => {
                format!("({} and {})", self.predicate(left), self.predicate(right))
            }
        })
    }

    fn term(&mut self, term: &Term) -> String {
        let function = match term {
            Term::Number(number) => return number.to_string(),
            Term::Variable(name) => return self.variables.of(name).into(),
            Term::Infix(primitive, _) => primitive.name(),
            Term::Call(name, _) => match term.primitive() {
                Some(Primitive::Div) => "quotient",
                Some(Primitive::Mod) => "remainder",
                Some(primitive) => primitive.name(),
                None => self.functions.of(name),
            },
        };
        format!("{function}({})", grow_stack(|| self.operands(term.operands())).join(", "))
    }

    fn operands(&mut self, terms: &[Term]) -> Vec<String> {
        let can_fail = |term: &Term| matches!(term, Term::Call(..) | Term::Infix(..));
        self.depth += 1;
        let inline = terms.iter().rposition(can_fail).filter(|_| !self.depth.is_multiple_of(TERM_DEPTH));
        let operand = |(at, term)| {
            let value = self.term(term);
            if !can_fail(term) || Some(at) == inline {
                return value;
            }
            self.early.push(value);
            format!("t{}", self.early.len())
        };
        let operands = terms.iter().enumerate().map(operand).collect();
        self.depth -= 1;
        operands
    }
}
