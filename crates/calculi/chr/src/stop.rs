//! Why a run ends without an answer.

use std::{fmt, io};

use fopl_base::{Diagnostic, Failure};

use crate::program::{Goal, Place, Program};
use crate::terms::{Fault, MAX_INTEGER_BITS, MAX_TEXT_BYTES, Printer, Symbol, Term};

pub enum Stop {
    /// A built-in failed.
    Failed,
    Limit(Limit),
    Error(Box<RunError>),
    Output(io::Error),
}

#[derive(Clone, Copy)]
pub enum Limit {
    Steps(u64),
    States(u64),
    StateMemory,
    Growth(usize),
    EveryRunLoops,
    Ids,
    Arithmetic,
    Text,
}

/// A built-in that could not be evaluated, with its arguments as they stood.
pub struct RunError {
    fault: Fault,
    place: Place,
    call: Term,
}

impl Stop {
    pub fn fault(fault: Fault, goal: &Goal, args: &[Term]) -> Self {
        match fault {
            Fault::TooLarge => Limit::Arithmetic.into(),
            fault => {
                let call = Term::apply(goal.functor, args.iter().cloned().collect());
                Self::Error(Box::new(RunError { fault, place: goal.place.clone(), call }))
            }
        }
    }
}

impl RunError {
    pub fn explain(self, program: &Program) -> Failure {
        let printer = Printer::new(&program.symbols, &[]);
        let (problem, hint) = match &self.fault {
            Fault::Unbound(_) => (
                "arithmetic on an unbound variable".to_owned(),
                "bind the variable first, or test it in the guard with `number` or `nonvar`",
            ),
            Fault::NotANumber(term) => (
                format!("`{}` is not a number", printer.excerpt(term)),
                match term {
                    Term::Compound(term) if term.functor == Symbol::SLASH => "integer division is `//`",
                    _ => "arithmetic has integers, `+ - * // mod rem`, `abs`, `min` and `max`",
                },
            ),
            Fault::ZeroDivisor => ("division by zero".to_owned(), "rule out a zero divisor in the guard"),
            Fault::TooLarge => (Limit::Arithmetic.to_string(), "use smaller numbers"),
        };
        let message = format!("{problem} in `{}`", printer.excerpt(&self.call));
        let source = if self.place.in_query { &program.query_source } else { &program.source };
        Failure::at(source, Diagnostic::error("arithmetic", self.place.span, message).with_hint(hint))
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps(limit) => write!(f, "the run takes more than {limit} steps; --limit allows more"),
            Self::States(limit) => write!(f, "there are more than {limit} states; --limit allows more"),
            Self::StateMemory => write!(f, "the states of --all outgrow the memory set aside for them"),
            Self::Growth(limit) => {
                write!(f, "a state grows by more than {limit} goals, constraints and history entries")
            }
            Self::EveryRunLoops => write!(f, "no run ends"),
            Self::Ids => write!(f, "the run introduces more than {} constraints", u32::MAX),
            Self::Arithmetic => {
                write!(f, "an expression is too large, or its value has more than {MAX_INTEGER_BITS} bits")
            }
            Self::Text => write!(f, "the answer is longer than {} MiB", MAX_TEXT_BYTES >> 20),
        }
    }
}
