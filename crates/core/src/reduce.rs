//! Single steps of computation at the top of a term. Each holds whether or not anything is total.

use num_bigint::BigInt;
use num_traits::{Euclid, Signed, Zero};

use crate::{Arith, Head, Num, Program, Term, count_work};

/// A full call becomes the function's body. An argument for a `Var` parameter is bound with `←`, unless
/// the body starts by matching on it.
pub fn unfold(program: &Program, term: &Term) -> Option<Term> {
    let (Head::Fun(symbol), args) = term.parts() else { return None };
    let function = program.function(symbol)?;
    let (given, extra) = args.split_at_checked(function.params.len())?;
    let mut body = function.body.clone();
    let matched =
        if let (Head::Case(_), [_, subject, ..]) = function.body.parts() { subject.as_local() } else { None };
    for param in function.params.iter().rev().filter(|param| param.object && Some(*param) != matched) {
        body = Term::binding(param, param.term(), &body);
    }
    Some(body.subst(&function.params, given).apply(extra.iter().cloned()))
}

/// `(fn x => body) argument` becomes `body` with `argument` for `x`.
pub fn beta(term: &Term) -> Option<Term> {
    let (Head::Apply, [function, argument, extra @ ..]) = term.parts() else { return None };
    let (Head::Lambda(_), [_, body]) = function.parts() else { return None };
    Some(body.open(std::slice::from_ref(argument)).apply(extra.iter().cloned()))
}

/// A `case` on a constructor or a numeral becomes its arm. `succ e` is left alone, since it is ⊥ when `e` is.
pub fn select(program: &Program, term: &Term) -> Option<Term> {
    let (Head::Case(_), [_, subject, arms @ ..]) = term.parts() else { return None };
    match subject.as_number() {
        Some(value) if value.is_zero() => arms.first().cloned(),
        Some(value) => Some(arms.get(1)?.open(&[Term::number(Num::Nat, value - 1)])),
        None if subject.as_succ().is_some() => None,
        None => {
            program.as_construction(subject).and_then(|(index, fields)| Some(arms.get(index)?.open(fields)))
        }
    }
}

/// Products and quotients are computed up to this many bits of operands, so that squaring in a loop cannot exhaust memory.
const PRODUCT_BITS: u64 = 1 << 20;

/// A built-in operation on numerals becomes its result. A division by the numeral 0 becomes ⊥.
pub fn compute(term: &Term) -> Option<Term> {
    let (num, op, operands) = match term.parts() {
        (Head::Equal, [_, a, b]) => return Some(Term::truth(a.as_number()? == b.as_number()?)),
        (Head::Arith(num, op), operands) if operands.len() == op.arity() => (*num, *op, operands),
        _ => return Some(Term::number(Num::Nat, term.as_succ()?.as_number()? + 1)),
    };
    let b = operands.last()?.as_number()?;
    if matches!(op, Arith::Div | Arith::Mod) && b.is_zero() {
        return Some(Term::bottom(num.ty()));
    }
    let a = operands.first()?.as_number()?;
    let (words, other) = (a.bits() / 64, b.bits() / 64);
    let is_quadratic = matches!(op, Arith::Mul | Arith::Div | Arith::Mod);
    if is_quadratic && a.bits() + b.bits() > PRODUCT_BITS {
        return None;
    }
    count_work((words + other + if is_quadratic { words * other } else { 0 }) / 256);
    let number = |num, value: BigInt| {
        Term::number(num, if num == Num::Nat && value.is_negative() { 0.into() } else { value })
    };
    Some(match op {
        Arith::Add => number(num, a + b),
        Arith::Sub => number(num, a - b),
        Arith::Mul => number(num, a * b),
        Arith::Div => number(num, a.div_euclid(b)),
        Arith::Mod => number(num, a.rem_euclid(b)),
        Arith::Neg => number(num, -a),
        Arith::Convert => number(num.other(), a.clone()),
        Arith::Lt => Term::truth(a < b),
        Arith::Le => Term::truth(a <= b),
        Arith::Gt => Term::truth(a > b),
        Arith::Ge => Term::truth(a >= b),
    })
}

/// `==` on two constructors, other than `succ`, compares them and then their fields, left to right.
pub fn compare(program: &Program, term: &Term) -> Option<Term> {
    let (Head::Equal, [ty, a, b]) = term.parts() else { return None };
    let ((index, left), (other, right)) = (program.as_construction(a)?, program.as_construction(b)?);
    if ty.as_num().is_some() {
        return None;
    }
    if index != other || left.is_empty() {
        return Some(Term::truth(index == other));
    }
    let (_, fields) = program.constructors(ty)?.swap_remove(index);
    let tests = fields
        .into_iter()
        .zip(left)
        .zip(right)
        .map(|(((_, ty), a), b)| Term::equal(ty, a.clone(), b.clone()));
    let (yes, no) = (Term::truth(true), Term::truth(false));
    tests.rev().reduce(|rest, test| {
        Term::new(Head::Cond, vec![Term::bool_type(), rest, test, no.clone(), yes.clone()])
    })
}

/// `C$f` for a class `C` becomes the member itself.
pub fn resolve(program: &Program, term: &Term) -> Option<Term> {
    let (Head::Op(name), [owner, args @ ..]) = term.parts() else { return None };
    Some(program.member(owner, name)?.apply(args.iter().cloned()))
}

/// The children that make the whole term ⊥ when they are ⊥.
pub fn strict_children(program: &Program, term: &Term) -> Vec<usize> {
    let objects = |params: &[crate::Local], skipped: usize| {
        let full = term.args().len() >= skipped + params.len();
        (0..params.len()).filter(|&i| full && params[i].object).map(|i| i + skipped).collect()
    };
    match term.parts() {
        (Head::Apply | Head::Written(_) | Head::Ascribe, _) => vec![0],
        (Head::Assign(_) | Head::Case(_), _) => vec![1],
        (Head::Cond, _) => vec![2],
        (Head::Equal, [_, _, _]) => vec![1, 2],
        (Head::Arith(_, op), operands) if operands.len() == op.arity() => (0..operands.len()).collect(),
        (Head::Con(..), _) if term.as_succ().is_some() => vec![0],
        (Head::Fun(symbol), _) => program.function(symbol).map_or(Vec::new(), |f| objects(&f.params, 0)),
        (Head::Op(name), [owner, ..]) if matches!(owner.head(), Head::Spec(_)) => {
            program.operation(owner, name).map_or(Vec::new(), |(_, op, _)| objects(&op.params, 1))
        }
        _ => Vec::new(),
    }
}
