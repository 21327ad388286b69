//! Reading a program and a call, with every check of names, arities and positions.

use fopl_base::limits::grow_stack;
use fopl_base::{Diagnostic, Failure, Source, nearest_name};
use rustc_hash::FxHashMap;

use crate::parser::{parse_program, parse_term};
use crate::syntax::{Definition, Iteration, Name, Predicate, Primitive, Program, Simple, Term};

/// Past this many errors the rest are not reported.
const MOST_ERRORS: usize = 20;

pub fn read_program(source: &Source) -> Result<Program, Failure> {
    let program = parse_program(&source.text).map_err(|error| Failure::at(source, *error))?;
    let mut checker = Checker::new(&program);
    program.definitions.iter().for_each(|definition| checker.definition(definition));
    checker.finish(source)?;
    Ok(program)
}

/// Reads a term without variables.
pub fn read_call(program: &Program, source: &Source) -> Result<Term, Failure> {
    let call = parse_term(&source.text).map_err(|error| Failure::at(source, *error))?;
    let mut checker = Checker::new(program);
    checker.term(&call);
    checker.finish(source)?;
    Ok(call)
}

struct Checker<'a> {
    /// The first definition of each name.
    functions: FxHashMap<&'a str, &'a Definition>,
    variables: FxHashMap<&'a str, &'a Name>,
    errors: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn new(program: &'a Program) -> Self {
        let functions =
            program.definitions.iter().rev().map(|definition| (&*definition.name.text, definition));
        Self { functions: functions.collect(), variables: FxHashMap::default(), errors: Vec::new() }
    }

    fn finish(mut self, source: &Source) -> Result<(), Failure> {
        self.errors.truncate(MOST_ERRORS);
        if self.errors.is_empty() { Ok(()) } else { Err(Failure::Located(source.clone(), self.errors)) }
    }

    fn report(&mut self, code: &'static str, name: &Name, problem: &str, hint: impl Into<String>) {
        self.errors
            .push(Diagnostic::error(code, name.span.clone(), format!("`{name}` {problem}")).with_hint(hint));
    }

    fn report_repeat(&mut self, name: &Name, problem: &str, first: &Name) {
        let error = Diagnostic::error("duplicate-name", name.span.clone(), format!("`{name}` {problem}"));
        self.errors
            .push(error.with_label(first.span.clone(), "first given here").with_hint("rename one of them"));
    }

    fn report_unknown(&mut self, what: &str, name: &Name, known: Vec<&str>, advice: &str) {
        let hint =
            nearest_name(&name.text, known).map_or(advice.into(), |near| format!("did you mean `{near}`?"));
        let error = Diagnostic::error("unknown-name", name.span.clone(), format!("unknown {what} `{name}`"));
        self.errors.push(error.with_hint(hint));
    }

    fn definition(&mut self, definition: &'a Definition) {
        let name = &definition.name;
        self.refuse_reserved(name);
        let first = &self.functions[&*name.text].name;
        if Primitive::named(&name.text).is_some() {
            self.report(
                "duplicate-name",
                name,
                "is a primitive, and cannot be redefined",
                "choose another name",
            );
        } else if first.span != name.span {
            self.report_repeat(name, "is defined twice", first);
        }
        self.variables = FxHashMap::default();
        definition.parameters.iter().for_each(|parameter| self.bind(parameter));
        for (guard, result) in definition.branches() {
            guard.into_iter().for_each(|guard| self.predicate(guard));
            match result {
                Simple::Term(term) => self.term(term),
                Simple::Iteration(iteration) => self.iteration(iteration),
            }
        }
    }

    fn refuse_reserved(&mut self, name: &Name) {
        if name.text.strip_prefix("mrs").is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit())) {
            self.report(
                "duplicate-name",
                name,
                "is reserved for the results of iterations",
                "choose another name",
            );
        }
    }

    fn bind(&mut self, variable: &'a Name) {
        self.refuse_reserved(variable);
        if let Some(first) = self.variables.insert(&variable.text, variable) {
            self.report_repeat(variable, "is already a parameter", first);
        }
    }

    fn iteration(&mut self, iteration: &'a Iteration) {
        let Iteration { position, position_span, function, arguments, counter, stop, .. } = iteration;
        let is_parameter = self.variables.contains_key(&*counter.text);
        self.bind(counter);
        if let Term::Number(position) = *position
            && !(1..=arguments.len() as i64).contains(&position)
        {
            let message = format!("this call of `{function}` has no argument at position {position}");
            let hint = format!("positions run from 1 to {}", arguments.len());
            self.errors.push(Diagnostic::error("arity", position_span.clone(), message).with_hint(hint));
        }
        self.term(position);
        self.term(&Term::Call(function.clone(), arguments.clone()));
        self.predicate(stop);
        if !is_parameter {
            self.variables.remove(&*counter.text);
        }
    }

    fn predicate(&mut self, predicate: &Predicate) {
        grow_stack(|| match predicate {
            Predicate::Compare(_, sides) => sides.iter().for_each(|side| self.term(side)),
            Predicate::Not(inner) => self.predicate(inner),
            Predicate::And(left, right) => [left, right].into_iter().for_each(|side| self.predicate(side)),
        });
    }

    fn term(&mut self, term: &Term) {
        if self.errors.len() >= MOST_ERRORS {
            return;
        }
        match term {
            Term::Variable(name) if !self.variables.contains_key(&*name.text) => {
                let advice = match self.functions.contains_key(&*name.text) {
                    true => "a call needs parentheses, even with no arguments",
                    false => "a variable is a parameter, or the counter inside its own iteration",
                };
                self.report_unknown("variable", name, self.variables.keys().copied().collect(), advice);
            }
            Term::Call(function, arguments) => self.call(function, arguments.len()),
            _ => {}
        }
        grow_stack(|| term.operands().iter().for_each(|operand| self.term(operand)));
    }

    fn call(&mut self, function: &Name, given: usize) {
        let defined = self.functions.get(&*function.text).map(|definition| definition.parameters.len());
        match Primitive::named(&function.text).map(Primitive::arity).or(defined) {
            Some(arity) if arity == given => {}
            Some(arity) => {
                let problem = format!(
                    "takes {arity} argument{}, but is given {given}",
                    if arity == 1 { "" } else { "s" }
                );
                self.report("arity", function, &problem, "give one term for each parameter");
            }
            None => {
                let known =
                    self.functions.keys().copied().chain(Primitive::ALL.map(Primitive::name)).collect();
                let advice = "define it in the file; the primitives are s, add, sub, mul, div and mod";
                self.report_unknown("function", function, known, advice);
            }
        }
    }
}
