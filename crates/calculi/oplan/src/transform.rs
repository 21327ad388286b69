//! The paper's rules T1 to T4, which turn a definition into a while program.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};
use std::rc::Rc;

use crate::syntax::{Definition, Iteration, Name, Predicate, Primitive, Simple, Term, joined};

pub enum Statement<'a> {
    Assign(Name, Term),
    /// Assigns to the name of the function.
    Result(&'a Name, Term),
    /// `if (w=slot) then …`, which is undefined when w is outside 1..m.
    AtPosition {
        iteration: &'a Iteration,
        slot: usize,
        then: Box<Statement<'a>>,
    },
    WhileNot(&'a Predicate, Box<Statement<'a>>),
    Block(Vec<Statement<'a>>),
}

/// The rule that applies to one result of `function`, and what it makes of it.
pub fn transform<'a>(function: &'a Name, result: &'a Simple) -> (&'static str, Statement<'a>) {
    let iteration = match result {
        Simple::Term(term) => return ("T1", Statement::Result(function, term.clone())),
        Simple::Iteration(iteration) => &**iteration,
    };
    let (counter, slots, round) = (&iteration.counter, iteration.slots(), iteration.round());
    let guarded = |place: usize, statement| match iteration.has_fixed_position() {
        true => statement,
        false => Statement::AtPosition { iteration, slot: place + 1, then: Box::new(statement) },
    };

    let incremented =
        Term::Infix(Primitive::Add, Rc::new([Term::Variable(counter.clone()), Term::Number(1)]));
    let mut body = vec![Statement::Assign(counter.clone(), incremented)];
    body.extend(
        slots.iter().map(|slot| guarded(slot.place, Statement::Assign(slot.name.clone(), round.clone()))),
    );

    let mut block = vec![Statement::Assign(counter.clone(), Term::Number(iteration.start))];
    block.extend(slots.iter().map(|slot| Statement::Assign(slot.name.clone(), slot.initial.clone())));
    block.push(Statement::WhileNot(&iteration.stop, Box::new(Statement::Block(body))));
    block.extend(
        slots
            .into_iter()
            .map(|slot| guarded(slot.place, Statement::Result(function, Term::Variable(slot.name)))),
    );
    (if iteration.has_fixed_position() { "T2" } else { "T3" }, Statement::Block(block))
}

/// One rewrite of one piece of a definition's line.
struct Step {
    rule: &'static str,
    before: String,
    after: String,
}

/// The steps, leftmost outermost first. Their pieces, in order, make up the whole body.
fn steps(definition: &Definition) -> Vec<Step> {
    let mut steps = Vec::new();
    for (guard, result) in definition.branches() {
        let (rule, statement) = transform(&definition.name, result);
        let (before, after) = (result.to_string(), statement.to_string());
        match guard {
            None => steps.push(Step { rule, before, after }),
            Some(guard) => steps.extend([
                Step {
                    rule: "T4",
                    before: format!("{guard} -> {before}; "),
                    after: format!("if {guard} then "),
                },
                Step { rule, before: format!("{before} else "), after: format!("{after} else ") },
            ]),
        }
    }
    steps
}

/// Prints the while program, after every line on the way to it if `show_steps`.
pub fn write_definition(out: &mut impl Write, definition: &Definition, show_steps: bool) -> io::Result<()> {
    let steps = steps(definition);
    let heading = format!("{}({}) = ", definition.name, joined(&definition.parameters, ","));
    for taken in if show_steps { 0 } else { steps.len() }..=steps.len() {
        if show_steps {
            write!(out, "{}: ", steps[..taken].last().map_or("T0", |step| step.rule))?;
        }
        write!(out, "{heading}")?;
        steps[..taken].iter().try_for_each(|step| write!(out, "{}", step.after))?;
        // A T4 not yet taken still holds the piece of the step after it.
        for at in taken..steps.len() {
            if at == taken || steps[at - 1].rule != "T4" {
                write!(out, "{}", steps[at].before)?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

impl Display for Statement<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Assign(name, value) => write!(out, "{name} := {value}"),
            Self::Result(name, value) => write!(out, "{name} := {value}"),
            Self::AtPosition { iteration, slot, then } => {
                write!(out, "if ({}={slot}) then {then}", iteration.position)
            }
            Self::WhileNot(stop, body) => write!(out, "while not {stop} do {body}"),
            Self::Block(statements) => write!(out, "begin {} end", joined(statements, "; ")),
        }
    }
}
