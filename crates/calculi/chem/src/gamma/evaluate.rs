//! Conditions and bodies.

use std::rc::Rc;

use fopl_base::limits::grow_stack;

use super::molecule::Molecule;
use super::program::{Expr, Operator, Program, Slot, Symbol};
use super::solution::Solution;
use crate::limit::{Fault, Limit, MAX_SIZE};

pub trait Environment {
    /// `None` for a variable that is not bound yet.
    fn read(&mut self, slot: Slot) -> Option<Molecule>;
}

/// The values that a body reads, each with the number of reads to come.
///
/// The last read takes the value away. So `{*W}` usually holds the only reference to the solution that
/// `W` is the rest of, and changes it in place.
#[derive(Default)]
pub struct Values(pub Vec<(Option<Molecule>, u32)>);

impl Environment for Values {
    fn read(&mut self, slot: Slot) -> Option<Molecule> {
        let (value, reads) = &mut self.0[slot];
        *reads -= 1;
        if *reads == 0 { value.take() } else { value.clone() }
    }
}

impl Expr {
    #[inline]
    pub fn evaluate(&self, program: &Program, environment: &mut impl Environment) -> Result<Molecule, Fault> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Variable(slot) | Self::Splice(slot) => environment.read(*slot).ok_or(Fault::Undefined),
            _ => grow_stack(|| self.evaluate_parts(program, environment)),
        }
    }

    fn evaluate_parts(
        &self,
        program: &Program,
        environment: &mut impl Environment,
    ) -> Result<Molecule, Fault> {
        let mut both = |[left, right]: &[Expr; 2]| -> Result<_, Fault> {
            Ok([left.evaluate(program, environment)?, right.evaluate(program, environment)?])
        };
        match self {
            Self::Constant(_) | Self::Variable(_) | Self::Splice(_) => self.evaluate(program, environment),
            Self::Pair(sides) => Ok(Molecule::pair(both(sides)?)),
            Self::Binary(operator, operands) => operator.apply(&both(operands)?),
            Self::Not(operand) => Ok(Molecule::truth(!truth(&operand.evaluate(program, environment)?)?)),
            Self::Solution(parts) => build_solution(parts, program, environment).map(Molecule::Solution),
            Self::Rule(template, captures) => {
                let captured: Option<_> = captures.iter().map(|slot| environment.read(*slot)).collect();
                Ok(Molecule::rule(*template, captured.ok_or(Fault::Undefined)?))
            }
        }
    }
}

/// Evaluates a list of molecules, with each `*W` spread out.
pub fn evaluate_all<'e>(
    parts: impl IntoIterator<Item = &'e Expr>,
    program: &Program,
    environment: &mut impl Environment,
    mut add: impl FnMut(Molecule),
) -> Result<(), Fault> {
    let mut size = 0u64;
    for part in parts {
        let value = part.evaluate(program, environment)?;
        size = size.saturating_add(value.summary().size);
        match (part, &value) {
            _ if size > MAX_SIZE => return Err(Limit::Size.into()),
            (Expr::Splice(_), Molecule::Solution(rest)) => rest.molecules().cloned().for_each(&mut add),
            _ => add(value),
        }
    }
    Ok(())
}

fn build_solution(
    parts: &[Expr],
    program: &Program,
    environment: &mut impl Environment,
) -> Result<Rc<Solution>, Fault> {
    let base = parts.iter().position(|part| matches!(part, Expr::Splice(_)));
    let mut solution = match base.map(|base| parts[base].evaluate(program, environment)).transpose()? {
        Some(Molecule::Solution(rest)) => rest,
        _ => Rc::default(),
    };
    let others = parts.iter().enumerate().filter(|(place, _)| Some(*place) != base).map(|(_, part)| part);
    evaluate_all(others, program, environment, |molecule| {
        Rc::make_mut(&mut solution).insert(program, molecule)
    })?;
    Ok(solution)
}

pub fn truth(value: &Molecule) -> Result<bool, Fault> {
    match value {
        Molecule::Symbol(Symbol::TRUE) => Ok(true),
        Molecule::Symbol(Symbol::FALSE) => Ok(false),
        _ => Err(Fault::Undefined),
    }
}

impl Operator {
    #[inline]
    fn apply(self, [left, right]: &[Molecule; 2]) -> Result<Molecule, Fault> {
        let holds = match (self, left, right) {
            (Self::Or, ..) => truth(left)? | truth(right)?,
            (Self::And, ..) => truth(left)? & truth(right)?,
            (Self::Equal, ..) => left == right,
            (Self::Unequal, ..) => left != right,
            (Self::Is(order), Molecule::Integer(left), Molecule::Integer(right)) => {
                left.compare(right) == order
            }
            (Self::IsNot(order), Molecule::Integer(left), Molecule::Integer(right)) => {
                left.compare(right) != order
            }
            (Self::Arithmetic(operation), Molecule::Integer(left), Molecule::Integer(right)) => {
                return operation.apply(left, right).map(Molecule::Integer);
            }
            _ => return Err(Fault::Undefined),
        };
        Ok(Molecule::truth(holds))
    }
}
