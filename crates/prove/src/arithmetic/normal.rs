//! Polynomials written back as terms, in an order that does not depend on how they were read.

use std::cmp::Reverse;

use fopl_core::{Arith, BigInt, Head, Num, Term};
use num_traits::{One, Signed, Zero};

use super::polynomial::{Factors, Monomial, Polynomial, Ring, ring_operation};
use crate::context::Context;

/// The normal form of a number term whose top is a ring operation, if that is another term. `Rule::Ring` accepts it.
/// Atoms are left as they are. Two terms that `Rule::Ring` equates get one form. The form of a `NAT` is `t + k`
/// when it has a constant part `k > 0`, and never has `succ`. An atom that cancels but may be ⊥ stays, as `0 * atom`.
pub fn normalize(cx: &mut Context<'_>, term: &Term) -> Option<Term> {
    let num = ring_operation(term)?;
    let mut ring = Ring::default();
    let polynomial = ring.read(term, num);
    cx.budget.spend(1 + ring.work);
    let mut polynomial = polynomial?;
    let mut kept = vec![false; ring.monomials.len()];
    for (monomial, _) in &polynomial.terms {
        ring.factors(monomial).iter().for_each(|&atom| kept[atom] = true);
    }
    for (monomial, atom, own) in ring.atoms() {
        if !kept[monomial] && !cx.scope.is_total(atom, &own.ty()) {
            polynomial.terms.push((monomial, BigInt::zero()));
        }
    }
    Some(ring.write(&polynomial, num)).filter(|normal| normal != term)
}

fn rank(atom: &Term) -> (u32, u64) {
    (atom.size(), atom.fingerprint())
}

impl Ring {
    /// What is added, then what is subtracted, each from the highest degree down; then the constant.
    pub fn write(&self, polynomial: &Polynomial, num: Num) -> Term {
        let mut parts: Vec<_> =
            polynomial.terms.iter().map(|(monomial, c)| (self.write_factors(*monomial, num), c)).collect();
        parts.sort_by(|(a, c), (b, d)| {
            let by_degree = (c.is_negative(), Reverse(a.len())).cmp(&(d.is_negative(), Reverse(b.len())));
            by_degree.then_with(|| a.iter().map(rank).cmp(b.iter().map(rank)))
        });
        let constant = (!polynomial.constant.is_zero()).then(|| (Vec::new(), &polynomial.constant));
        let mut sum = None;
        for (factors, coefficient) in parts.into_iter().chain(constant) {
            let subtracted = coefficient.is_negative() && sum.is_some();
            let part = multiple(if subtracted { -coefficient } else { coefficient.clone() }, factors, num);
            let op = if subtracted { Arith::Sub } else { Arith::Add };
            sum = Some(match sum {
                Some(sum) => Term::arith(num, op, sum, part),
                None => part,
            });
        }
        sum.unwrap_or_else(|| Term::number(num, 0))
    }

    fn write_factors(&self, monomial: Monomial, num: Num) -> Vec<Term> {
        let atoms = self.factors(&monomial).iter().filter_map(|&atom| match &self.monomials[atom] {
            Factors::Atom(term, own) if *own == num => Some(term.clone()),
            Factors::Atom(term, own) => {
                Some(Term::new(Head::Arith(*own, Arith::Convert), vec![term.clone()]))
            }
            Factors::Product(_) => None,
        });
        let mut atoms: Vec<Term> = atoms.collect();
        atoms.sort_by_key(rank);
        atoms
    }
}

fn multiple(coefficient: BigInt, factors: Vec<Term>, num: Num) -> Term {
    match factors.into_iter().reduce(|a, b| Term::arith(num, Arith::Mul, a, b)) {
        None => Term::number(num, coefficient),
        Some(product) if coefficient.is_one() => product,
        Some(product) if coefficient.magnitude().is_one() => {
            Term::new(Head::Arith(num, Arith::Neg), vec![product])
        }
        Some(product) => Term::arith(num, Arith::Mul, Term::number(num, coefficient), product),
    }
}
