//! The definitions as a FOPL library.
//!
//! FOPL is lazy, but evaluates a `Var` parameter at the call, which gives OPLAN's call by value. Made-up
//! names contain a `'`, which no OPLAN name can.

use std::io::{self, Write};

use fopl_base::limits::grow_stack;
use rustc_hash::FxHashSet;

use crate::syntax::{
    Definition, Iteration, Name, Predicate, Primitive, Program, Relation, Simple, Term, joined,
};

/// The words that FOPL reserves outside proofs. It promises never to add one.
#[rustfmt::skip]
const RESERVED: &[&str] = &[
    "CLASS", "Self", "Super", "TYPE", "Typeof", "Val", "Var", "assert", "assume", "axiom", "by", "case",
    "class", "constructor", "decreases", "end", "fn", "fun", "import", "inherit", "main", "method", "of",
    "otherwise", "partial", "private", "prove", "pure", "reject", "selector", "self", "theorem", "total", "type",
];

const DIV: &str = "--- Division that truncates toward zero. FOPL's `/` is Euclidean.
fun div (Var a b :: INT) :: INT = a / b, a >= 0, -((-a) / b), otherwise";

const MOD: &str = "--- The remainder of that division, which has the sign of `a`.
fun mod (Var a b :: INT) :: INT = a % b, a >= 0, -((-a) % b), otherwise";

pub fn write_library(out: &mut impl Write, program: &Program) -> io::Result<()> {
    let defined = program.definitions.iter().map(|definition| &*definition.name.text);
    let mut printer = Printer {
        globals: defined.chain(["INT", "div", "mod"]).collect(),
        counter: None,
        uses_div: false,
        uses_mod: false,
    };
    writeln!(out, "-- Translated from OPLAN. `Var` parameters make every call by value.")?;
    for definition in &program.definitions {
        printer.definition(definition).iter().try_for_each(|function| writeln!(out, "\n{function}"))?;
    }
    let helpers = [(printer.uses_div, DIV), (printer.uses_mod, MOD)];
    helpers.iter().filter(|(is_used, _)| *is_used).try_for_each(|(_, helper)| writeln!(out, "\n{helper}"))
}

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Conjunction,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

#[derive(Clone)]
struct Expression(Level, String);

impl Expression {
    /// The text, fit for a place that needs at least `level`.
    fn at(&self, level: Level) -> String {
        if self.0 < level { format!("({})", self.1) } else { self.1.clone() }
    }

    fn call(function: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        let arguments = joined(arguments.into_iter().map(|argument| argument.at(Level::Atom)), " ");
        match arguments.is_empty() {
            true => Self(Level::Atom, function.into()),
            false => Self(Level::Application, format!("{function} {arguments}")),
        }
    }

    fn successor(&self) -> Self {
        Self(Level::Sum, format!("{} + 1", self.at(Level::Sum)))
    }
}

struct Printer<'a> {
    /// The names that a variable must not hide.
    globals: FxHashSet<&'a str>,
    /// A counter that stands for another expression.
    counter: Option<(&'a Name, Expression)>,
    uses_div: bool,
    uses_mod: bool,
}

impl<'a> Printer<'a> {
    /// The function, then a helper for each of its iterations.
    fn definition(&mut self, definition: &'a Definition) -> Vec<String> {
        let parameters: Vec<_> = definition.parameters.iter().map(|name| self.variable(name)).collect();
        let (mut arms, mut functions) = (Vec::new(), Vec::new());
        for (guard, result) in definition.branches() {
            let value = match result {
                Simple::Term(term) => self.term(term),
                Simple::Iteration(iteration) => {
                    let number =
                        if functions.is_empty() { String::new() } else { (functions.len() + 1).to_string() };
                    let helper = format!("{}'loop{number}", definition.name);
                    let text = self.helper(&helper, &parameters, iteration);
                    functions.push(format!("--- The rounds of `{result}`.\n{text}"));
                    self.first_call(&helper, &parameters, iteration)
                }
            };
            arms.push(match guard {
                Some(guard) => format!("{}, {}", value.1, self.predicate(guard).1),
                None if definition.cases.is_empty() => value.1,
                None => format!("{}, otherwise", value.1),
            });
        }
        functions.insert(0, function(&function_name(&definition.name), &parameters, &arms));
        functions
    }

    fn first_call(
        &mut self,
        helper: &str,
        parameters: &[Expression],
        iteration: &'a Iteration,
    ) -> Expression {
        let start = Expression(Level::Atom, iteration.start.to_string());
        self.counter = Some((&iteration.counter, start.clone()));
        let slots: Vec<_> = iteration.slots().iter().map(|slot| self.term(slot.initial)).collect();
        self.counter = None;
        Expression::call(helper, [parameters, &[start], &slots].concat())
    }

    /// A function of the parameters, the counter and the slots, which calls itself for each round.
    fn helper(&mut self, name: &str, parameters: &[Expression], iteration: &'a Iteration) -> String {
        let counter = self.variable(&iteration.counter);
        let slots: Vec<_> = iteration.slots().iter().map(|slot| self.variable(&slot.name)).collect();
        let result = self.by_position(iteration, slots.clone(), " ");
        let stop = self.predicate(&iteration.stop).1;

        self.counter = Some((&iteration.counter, counter.successor()));
        let round = self.term(&iteration.round());
        let next_calls = (0..slots.len()).map(|written| {
            let mut slots = slots.clone();
            slots[written] = round.clone();
            Expression::call(name, [parameters, &[counter.successor()], &slots].concat())
        });
        let next = self.by_position(iteration, next_calls.collect(), "\n   ");
        self.counter = None;
        let arms = [format!("{result}, {stop}"), format!("{next}, otherwise")];
        function(name, &[parameters, &[counter], &slots].concat(), &arms)
    }

    /// One of the `choices`, one for each slot. With no true guard a conditional is ⊥, as OPLAN asks.
    fn by_position(&mut self, iteration: &Iteration, choices: Vec<Expression>, gap: &str) -> String {
        if iteration.has_fixed_position() {
            return choices[0].1.clone();
        }
        let position = self.term(&iteration.position).1;
        let arms = (1..).zip(choices).map(|(slot, choice)| format!("{}, {position} == {slot}", choice.1));
        format!("({})", joined(arms, &format!(",{gap}")))
    }

    fn predicate(&mut self, predicate: &Predicate) -> Expression {
        grow_stack(|| match predicate {
            Predicate::Compare(relation, [left, right]) => {
                let symbol = match relation {
                    Relation::Equal => "==",
                    Relation::Unequal => "!=",
                    _ => relation.symbol(),
                };
                Expression(
                    Level::Comparison,
                    format!("{} {symbol} {}", self.term(left).1, self.term(right).1),
                )
            }
            Predicate::Not(inner) => Expression::call("not", [self.predicate(inner)]),
            Predicate::And(left, right) => Expression(
                Level::Conjunction,
                format!("{} && {}", self.predicate(left).1, self.predicate(right).1),
            ),
        })
    }

    fn term(&mut self, term: &Term) -> Expression {
        let operands: Vec<_> =
            grow_stack(|| term.operands().iter().map(|operand| self.term(operand)).collect());
        let infix = |level, symbol, right_level| {
            Expression(level, format!("{} {symbol} {}", operands[0].at(level), operands[1].at(right_level)))
        };
        match (term, term.primitive()) {
            (Term::Number(number), _) => Expression(Level::Atom, number.to_string()),
            (Term::Variable(name), _) => match &self.counter {
                Some((counter, value)) if counter.text == name.text => value.clone(),
                _ => self.variable(name),
            },
            (_, Some(Primitive::Successor)) => operands[0].successor(),
            (_, Some(Primitive::Add)) => infix(Level::Sum, "+", Level::Product),
            (_, Some(Primitive::Sub)) => infix(Level::Sum, "-", Level::Product),
            (Term::Infix(..), _) | (_, Some(Primitive::Mul)) => {
                infix(Level::Product, "*", Level::Application)
            }
            (Term::Call(function, _), primitive) => {
                self.uses_div |= primitive == Some(Primitive::Div);
                self.uses_mod |= primitive == Some(Primitive::Mod);
                Expression::call(&function_name(function), operands)
            }
        }
    }

    /// OPLAN keeps variables and functions apart, and FOPL does not.
    fn variable(&self, name: &Name) -> Expression {
        let text = if self.globals.contains(&*name.text) { format!("{name}'") } else { quoted(name) };
        Expression(Level::Atom, text)
    }
}

fn function(name: &str, parameters: &[Expression], arms: &[String]) -> String {
    let parameters = match parameters {
        [] => String::new(),
        _ => format!(" (Var {} :: INT)", joined(parameters.iter().map(|parameter| &parameter.1), " ")),
    };
    let gap = if arms.len() == 1 { " " } else { "\n  " };
    format!("fun {name}{parameters} :: INT ={gap}{}", arms.join(",\n  "))
}

/// A function called `INT` would hide the type of every signature, so it alone is renamed.
fn function_name(name: &Name) -> String {
    if &*name.text == "INT" { "INT'fun".into() } else { quoted(name) }
}

fn quoted(name: &Name) -> String {
    if RESERVED.contains(&&*name.text) { format!("`{name}`") } else { name.to_string() }
}
