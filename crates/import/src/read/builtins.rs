//! The functions of the core and integer theories.

use fopl_base::limits;

use super::Reader;
use super::helpers::Helper;
use super::terms::{Call, Polarity, Sorted};
use crate::problem::{Operator, Term};
use crate::sexp::Sexp;
use crate::sort::Sort;
use crate::{Result, error};

/// `distinct` compares every pair, and the conjunction must stay within FOPL's depth.
const MOST_DISTINCT: usize = 85;

fn is_nonzero_literal(term: &Term) -> bool {
    match term {
        Term::Numeral(digits) => digits.bytes().any(|digit| digit != b'0'),
        Term::Negate(inside) => is_nonzero_literal(inside),
        _ => false,
    }
}

/// `operands` joined by `operator`, or `unit` if there are none.
fn joined(operator: Operator, mut operands: Vec<Term>, unit: Term) -> Term {
    if operands.len() > 1 { Term::Infix(operator, operands) } else { operands.pop().unwrap_or(unit) }
}

fn negation(term: Term) -> Term {
    match term {
        Term::Compare { is_equal, sort, sides, span } => {
            Term::Compare { is_equal: !is_equal, sort, sides, span }
        }
        other => Term::Not(Box::new(other)),
    }
}

impl<'text> Reader<'text> {
    pub(super) fn builtin(&mut self, call: &Call<'_, 'text>) -> Result<Sorted> {
        let (polarity, flipped) = (call.polarity, call.polarity.map(|is_claimed| !is_claimed));
        let numeral = |digits: &str| Term::Numeral(digits.to_owned());
        let truth = |term| Ok((term, Sort::Bool));
        let number = |term| Ok((term, Sort::Int));
        match (call.name, call.args) {
            ("true" | "false", []) => truth(Term::Truth(call.name == "true")),
            ("not", [inside]) => truth(negation(self.checked(inside, &Sort::Bool, flipped)?)),
            ("and", args) => {
                truth(joined(Operator::And, self.all(args, &Sort::Bool, polarity)?, Term::Truth(true)))
            }
            ("or", args) => {
                truth(joined(Operator::Or, self.all(args, &Sort::Bool, polarity)?, Term::Truth(false)))
            }
            ("=>", [supposed @ .., claimed]) if !supposed.is_empty() => {
                let mut operands = self.all(supposed, &Sort::Bool, flipped)?;
                operands.push(self.checked(claimed, &Sort::Bool, polarity)?);
                truth(Term::Infix(Operator::Implies, operands))
            }
            ("xor", [_, _, ..]) => truth(self.fold(call, &Sort::Bool, |_, left, right| Term::Compare {
                is_equal: false,
                sort: Sort::Bool,
                sides: Box::new([left, right]),
                span: call.whole.span.clone(),
            })?),
            ("ite", [condition, yes, no]) => {
                let condition = self.checked(condition, &Sort::Bool, None)?;
                let (yes, sort) = self.term(yes, call.expected, polarity)?;
                Ok((Term::If(Box::new([condition, yes, self.checked(no, &sort, polarity)?])), sort))
            }
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [_, _, ..]) => truth(self.comparisons(call)?),
            ("-", [inside]) => number(Term::Negate(Box::new(self.checked(inside, &Sort::Int, None)?))),
            ("-", [_, _, ..]) => {
                number(Term::Infix(Operator::Subtract, self.all(call.args, &Sort::Int, None)?))
            }
            ("+", args) => number(joined(Operator::Add, self.all(args, &Sort::Int, None)?, numeral("0"))),
            ("*", args) => {
                number(joined(Operator::Multiply, self.all(args, &Sort::Int, None)?, numeral("1")))
            }
            ("div", [_, _, ..]) => {
                number(self.fold(call, &Sort::Int, |reader, m, n| reader.divide(Helper::Divide, m, n))?)
            }
            ("mod", [_, _]) => {
                number(self.fold(call, &Sort::Int, |reader, m, n| reader.divide(Helper::Remainder, m, n))?)
            }
            ("abs", _) => {
                let absolute = self.helper(Helper::Absolute);
                self.symbol_call(absolute, call)
            }
            ("@", [function, args @ ..]) => {
                self.term(function, None, None).and_then(|function| self.apply(function, args))
            }
            ("true" | "false", _) => Err(call.wrong_count(0)),
            ("not", _) => Err(call.wrong_count(1)),
            ("ite", _) => Err(call.wrong_count(3)),
            ("=>" | "xor" | "=" | "distinct" | "<" | "<=" | ">" | ">=" | "-" | "div" | "mod" | "@", _) => {
                Err(call.wrong_count(2))
            }
            // Solvers take `-1` for `(- 1)`.
            (name, [])
                if name.len() > 1
                    && name
                        .strip_prefix('-')
                        .is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit())) =>
            {
                number(Term::Negate(Box::new(numeral(&name[1..]))))
            }
            (name, _) => Err(self
                .unknown_function(name, call.whole.as_list().and_then(<[_]>::first).unwrap_or(call.whole))),
        }
    }

    fn all(&mut self, args: &[Sexp<'text>], sort: &Sort, polarity: Polarity) -> Result<Vec<Term>> {
        args.iter().map(|arg| self.checked(arg, sort, polarity)).collect()
    }

    /// Nests two or more arguments to the left.
    fn fold(
        &mut self,
        call: &Call<'_, 'text>,
        sort: &Sort,
        mut step: impl FnMut(&mut Self, Term, Term) -> Term,
    ) -> Result<Term> {
        let mut result = self.checked(&call.args[0], sort, None)?;
        for arg in &call.args[1..] {
            if call.args.len() > 2 && result.subterms().nth(limits::DEPTH).is_some() {
                return Err(error(
                    "limit",
                    call.whole.span.clone(),
                    format!("this `{}` is too long", call.name),
                ));
            }
            let next = self.checked(arg, sort, None)?;
            result = step(self, result, next);
        }
        Ok(result)
    }

    /// Both languages divide in the Euclidean way, so they differ only at zero.
    fn divide(&mut self, helper: Helper, dividend: Term, divisor: Term) -> Term {
        if is_nonzero_literal(&divisor) {
            let operator = if helper == Helper::Divide { Operator::Divide } else { Operator::Remainder };
            return Term::Infix(operator, vec![dividend, divisor]);
        }
        Term::Call {
            symbol: self.helper(helper),
            sorts: Vec::new(),
            args: vec![dividend, divisor],
            span: 0..0,
        }
    }

    /// `((_ divisible n) m)`
    pub(super) fn divisible(&mut self, divisor: &Sexp<'text>, call: &Call<'_, 'text>) -> Result<Sorted> {
        let [dividend] = call.args else { return Err(call.wrong_count(1)) };
        let (dividend, divisor) =
            (self.checked(dividend, &Sort::Int, None)?, self.checked(divisor, &Sort::Int, None)?);
        let sides =
            Box::new([self.divide(Helper::Remainder, dividend, divisor), Term::Numeral("0".to_owned())]);
        Ok((
            Term::Compare { is_equal: true, sort: Sort::Int, sides, span: call.whole.span.clone() },
            Sort::Bool,
        ))
    }

    /// `distinct` compares all pairs of its arguments, and the others compare neighbours.
    fn comparisons(&mut self, call: &Call<'_, 'text>) -> Result<Term> {
        let order = match call.name {
            "<" => Some(Operator::Less),
            "<=" => Some(Operator::AtMost),
            ">" => Some(Operator::Greater),
            ">=" => Some(Operator::AtLeast),
            _ => None,
        };
        let (is_equal, span) = (call.name != "distinct", call.whole.span.clone());
        if !is_equal && call.args.len() > MOST_DISTINCT {
            return Err(error(
                "limit",
                span,
                format!("this `distinct` has more than {MOST_DISTINCT} arguments"),
            ));
        }
        let (first, sort) = self.term(&call.args[0], order.and(Some(&Sort::Int)), None)?;
        let mut operands = self.all(&call.args[1..], &sort, None)?;
        let compare = |left, right| match order {
            Some(operator) => Term::Infix(operator, vec![left, right]),
            None => Term::Compare {
                is_equal,
                sort: sort.clone(),
                sides: Box::new([left, right]),
                span: span.clone(),
            },
        };
        if operands.len() == 1 {
            return Ok(compare(first, operands.remove(0)));
        }
        operands.insert(0, first);
        // An operand that is used twice gets a name, or nested comparisons would double in size.
        let mut bindings = Vec::new();
        for operand in operands.iter_mut().filter(|operand| operand.subterms().nth(1).is_some()) {
            let local = self.used_local("operand", sort.clone());
            bindings.push((local, std::mem::replace(operand, Term::Local(local))));
        }
        let reach = if is_equal { 1 } else { operands.len() };
        let pairs = operands.iter().enumerate().flat_map(|(index, left)| {
            operands[index + 1..].iter().take(reach).map(move |right| (left, right))
        });
        let all = Term::Infix(
            Operator::And,
            pairs.map(|(left, right)| compare(left.clone(), right.clone())).collect(),
        );
        Ok(if bindings.is_empty() { all } else { Term::Let(bindings, Box::new(all)) })
    }
}
