//! Unbounded integer arithmetic, in machine words where they suffice.

use std::cmp::Ordering;
use std::rc::Rc;

use fopl_base::limits::grow_stack;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Symbol, Term, Variable};

pub const MAX_INTEGER_BITS: u64 = 1 << 22;

/// Shared subterms can make an expression far larger than the memory that holds it.
const MAX_OPERATIONS: u32 = 1 << 24;

/// Why an expression has no value.
pub enum Fault {
    Unbound(Rc<Variable>),
    NotANumber(Term),
    ZeroDivisor,
    TooLarge,
}

/// A binary operation on machine words, or `None` if `evaluate` has to decide.
#[inline]
pub fn small_binary(operator: Symbol, left: i64, right: i64) -> Option<i64> {
    match operator {
        Symbol::PLUS => left.checked_add(right),
        Symbol::MINUS => left.checked_sub(right),
        Symbol::TIMES => left.checked_mul(right),
        Symbol::QUOTIENT => left.checked_div(right),
        Symbol::REM => left.checked_rem(right),
        Symbol::MOD => left
            .checked_rem(right)
            .map(|rest| if rest != 0 && (rest ^ right) < 0 { rest + right } else { rest }),
        Symbol::MIN => Some(left.min(right)),
        Symbol::MAX => Some(left.max(right)),
        _ => None,
    }
}

pub fn evaluate(expression: &Term) -> Result<Term, Fault> {
    value(expression, &mut 0).map(Term::integer)
}

pub fn compare(left: &Term, right: &Term) -> Result<Ordering, Fault> {
    match (left.resolve(), right.resolve()) {
        (Term::Int(left), Term::Int(right)) => Ok(left.cmp(right)),
        _ => Ok(value(left, &mut 0)?.cmp(&value(right, &mut 0)?)),
    }
}

fn value(expression: &Term, operations: &mut u32) -> Result<BigInt, Fault> {
    let term = match expression.resolve() {
        Term::Int(value) => return Ok((*value).into()),
        Term::Big(value) => return Ok((**value).clone()),
        Term::Var(variable) => return Err(Fault::Unbound(variable.clone())),
        Term::Atom(_) => return Err(Fault::NotANumber(expression.resolve().clone())),
        Term::Compound(term) => term,
    };
    *operations += 1;
    if *operations > MAX_OPERATIONS {
        return Err(Fault::TooLarge);
    }
    let mut operand = |term| grow_stack(|| value(term, operations));
    let divisor = |value: BigInt| if value.is_zero() { Err(Fault::ZeroDivisor) } else { Ok(value) };
    let result = match (term.functor, &term.args[..]) {
        (Symbol::MINUS, [only]) => -operand(only)?,
        (Symbol::ABS, [only]) => operand(only)?.abs(),
        (Symbol::PLUS, [left, right]) => operand(left)? + operand(right)?,
        (Symbol::MINUS, [left, right]) => operand(left)? - operand(right)?,
        (Symbol::TIMES, [left, right]) => operand(left)? * operand(right)?,
        (Symbol::QUOTIENT, [left, right]) => operand(left)? / divisor(operand(right)?)?,
        (Symbol::REM, [left, right]) => operand(left)? % divisor(operand(right)?)?,
        (Symbol::MOD, [left, right]) => operand(left)?.mod_floor(&divisor(operand(right)?)?),
        (Symbol::MIN, [left, right]) => operand(left)?.min(operand(right)?),
        (Symbol::MAX, [left, right]) => operand(left)?.max(operand(right)?),
        _ => return Err(Fault::NotANumber(expression.resolve().clone())),
    };
    if result.bits() > MAX_INTEGER_BITS { Err(Fault::TooLarge) } else { Ok(result) }
}
