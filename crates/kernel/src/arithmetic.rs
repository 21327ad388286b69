//! Polynomials over the integers: ring identities, and certificates that inequalities contradict each other.
//!
//! `+`, `*`, `succ`, `toInt`, numerals, and the two `-` of `INT` are read as the ring. Any other term is an atom.

use std::collections::BTreeMap;

use fopl_core::{Arith, BigInt, Head, Num, Term, count_work, grow_stack};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use crate::rejection::{Checked, reject, require};
use crate::scope::WorkLimit;
use crate::{Bound, Rejection, Scope};

/// Bounds the work of one multiplication: monomials times monomials times the length of the longest.
const PRODUCT_LIMIT: u64 = 1 << 22;

/// A coefficient, never 0, for each sorted list of atoms.
#[derive(Clone, Default, PartialEq)]
struct Polynomial(BTreeMap<Vec<usize>, BigInt>);

impl Polynomial {
    fn constant(value: impl Into<BigInt>) -> Self {
        Self::default().plus(&Self(BTreeMap::from([(Vec::new(), 1.into())])), &value.into())
    }

    /// About how much room it takes.
    fn words(&self) -> u64 {
        self.0.iter().map(|(atoms, coefficient)| 1 + atoms.len() as u64 / 8 + coefficient.bits() / 64).sum()
    }

    fn add_monomial(&mut self, atoms: Vec<usize>, coefficient: BigInt) {
        let sum = self.0.remove(&atoms).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(atoms, sum);
        }
    }

    /// `self + other * factor`
    fn plus(mut self, other: &Self, factor: &BigInt) -> Self {
        other
            .0
            .iter()
            .for_each(|(atoms, coefficient)| self.add_monomial(atoms.clone(), coefficient * factor));
        self
    }

    fn minus(self, other: &Self) -> Self {
        self.plus(other, &(-1).into())
    }

    fn times(&self, other: &Self) -> Checked<Self> {
        let longest =
            self.0.iter().chain(&other.0).map(|(atoms, c)| atoms.len() as u64 + c.bits()).max().unwrap_or(0);
        if (self.0.len() as u64 * other.0.len() as u64).saturating_mul(longest) > PRODUCT_LIMIT {
            return Err(Rejection::TOO_LARGE.into());
        }
        count_work(self.words() * other.words() / 16);
        let mut product = Self::default();
        for ((left, a), (right, b)) in
            self.0.iter().flat_map(|mine| other.0.iter().map(move |theirs| (mine, theirs)))
        {
            let mut atoms = [&left[..], right].concat();
            atoms.sort_unstable();
            product.add_monomial(atoms, a * b);
        }
        Ok(product)
    }

    fn rounded(&self) -> Self {
        let variable = self.0.iter().filter(|(atoms, _)| !atoms.is_empty());
        let divisor = variable.fold(BigInt::zero(), |divisor, (_, c)| divisor.gcd(c)).max(1.into());
        let mut result = Self::default();
        self.0.iter().for_each(|(atoms, c)| result.add_monomial(atoms.clone(), c.div_floor(&divisor)));
        result
    }
}

/// Reads terms as polynomials, numbering the atoms.
struct Reader {
    work_limit: WorkLimit,
    atoms: Vec<Term>,
    known: FxHashMap<Term, Polynomial>,
}

impl Reader {
    fn new(work_limit: WorkLimit) -> Self {
        Self { work_limit, atoms: Vec::new(), known: FxHashMap::default() }
    }

    fn read(&mut self, term: &Term) -> Checked<Polynomial> {
        if let Some(known) = self.known.get(term) {
            return self.work_limit.allow(known.words()).map(|()| known.clone());
        }
        let polynomial = grow_stack(|| -> Checked<_> {
            Ok(match term.parts() {
                (Head::Number(_, value), _) => Polynomial::constant(value.clone()),
                (Head::Arith(_, Arith::Add), [a, b]) => self.read(a)?.plus(&self.read(b)?, &1.into()),
                (Head::Arith(_, Arith::Mul), [a, b]) => self.read(a)?.times(&self.read(b)?)?,
                (Head::Arith(Num::Int, Arith::Sub), [a, b]) => self.difference(a, b)?,
                (Head::Arith(Num::Int, Arith::Neg), [a]) => Polynomial::default().minus(&self.read(a)?),
                (Head::Arith(Num::Nat, Arith::Convert), [a]) => self.read(a)?,
                (Head::Con(..), [a]) if term.as_succ().is_some() => {
                    self.read(a)?.plus(&Polynomial::constant(1), &1.into())
                }
                _ => {
                    self.atoms.push(term.clone());
                    Polynomial(BTreeMap::from([(vec![self.atoms.len() - 1], 1.into())]))
                }
            })
        })?;
        self.work_limit.allow(polynomial.words())?;
        self.known.insert(term.clone(), polynomial.clone());
        Ok(polynomial)
    }

    fn difference(&mut self, a: &Term, b: &Term) -> Checked<Polynomial> {
        Ok(self.read(a)?.minus(&self.read(b)?))
    }
}

impl Scope<'_> {
    /// Two terms that are one polynomial are equal if they evaluate the same atoms that may be ⊥.
    pub(crate) fn check_ring(&mut self, from: &Term, to: &Term) -> Checked {
        let ty = self.type_of(from)?;
        require(
            ty.as_num().is_some() && ty == self.type_of(to)?,
            "the terms are not numbers of one type",
            from,
        )?;
        require(
            Reader::new(self.work_limit).difference(from, to)?.0.is_empty(),
            "the polynomials differ",
            from,
        )?;
        let (mut left, mut right) = (Reader::new(self.work_limit), Reader::new(self.work_limit));
        left.read(from).and(right.read(to))?;
        let one_sided = left
            .atoms
            .iter()
            .chain(&right.atoms)
            .filter(|a| left.known.contains_key(a) != right.known.contains_key(a));
        one_sided
            .into_iter()
            .try_for_each(|atom| require(self.is_total_itself(atom), "a term that may be ⊥ is lost", atom))
    }

    pub(crate) fn check_arithmetic(&mut self, bounds: &[Bound]) -> Checked {
        self.rules.insert("arithmetic");
        let (mut reader, mut lines) = (Reader::new(self.work_limit), Vec::new());
        for bound in bounds {
            let line = self.derive(bound, &lines, &mut reader)?;
            self.work_limit.allow(line.words())?;
            lines.push(line);
        }
        let negative =
            |line: &Polynomial| line.0.len() == 1 && line.0.get(&Vec::new()).is_some_and(BigInt::is_negative);
        if lines.last().is_some_and(negative) {
            Ok(())
        } else {
            Err("the inequalities do not contradict each other".into())
        }
    }

    /// Every atom of the result is a number, not ⊥: a comparison that has a value has evaluated its operands.
    fn derive(&mut self, bound: &Bound, lines: &[Polynomial], reader: &mut Reader) -> Checked<Polynomial> {
        let line = |index: &usize| lines.get(*index).ok_or(Rejection::from("a line is not yet derived"));
        let one = Polynomial::constant(1);
        match bound {
            Bound::Comparison(id) => {
                let (test, value) = self.equation(*id)?;
                let ((Head::Arith(_, op), [a, b]), Some(value)) = (test.parts(), value.as_truth()) else {
                    return Err(reject("the hypothesis is no comparison", &test));
                };
                require(op.is_comparison(), "the hypothesis is no comparison", &test)?;
                let (low, high) = if matches!(op, Arith::Lt | Arith::Le) == value { (a, b) } else { (b, a) };
                let gap = reader.difference(high, low)?;
                Ok(if matches!(op, Arith::Lt | Arith::Gt) == value { gap.minus(&one) } else { gap })
            }
            Bound::Equation(id, factor) => {
                let (left, right) = self.equation(*id)?;
                let gap = match (left.parts(), right.as_truth()) {
                    ((Head::Equal, [ty, a, b]), Some(true)) if ty.as_num().is_some() => {
                        reader.difference(a, b)?
                    }
                    _ => self.total_number(&left, reader)?.minus(&self.total_number(&right, reader)?),
                };
                gap.times(&self.total_number(factor, reader)?)
            }
            Bound::Apart(id, index) => {
                let (test, value) = self.equation(*id)?;
                let ((Head::Equal, [ty, a, b]), Some(false)) = (test.parts(), value.as_truth()) else {
                    return Err(reject("the hypothesis is no disequality", &test));
                };
                let gaps = [reader.difference(a, b)?, reader.difference(b, a)?];
                require(
                    ty.as_num().is_some() && gaps.contains(line(index)?),
                    "the line is not the difference",
                    &test,
                )?;
                Ok(line(index)?.clone().minus(&one))
            }
            Bound::Natural(term) => {
                require(self.admit(term)?.as_num() == Some(Num::Nat), "a NAT is needed", term)?;
                self.total_number(term, reader)
            }
            Bound::Square(term) => self.total_number(term, reader).and_then(|root| root.times(&root)),
            Bound::Sum(parts) => parts.iter().try_fold(Polynomial::default(), |sum, (factor, index)| {
                self.work_limit.allow(line(index)?.words() * (1 + factor.bits() / 1024))?;
                match factor.is_negative() {
                    true => Err("a factor is negative".into()),
                    false => Ok(sum.plus(line(index)?, factor)),
                }
            }),
            Bound::Product(a, b) => line(a)?.times(line(b)?),
            Bound::Round(index) => {
                let work = line(index)?.0.values().map(|coefficient| (coefficient.bits() / 64).pow(2)).sum();
                self.work_limit.allow(work).and(line(index)).map(Polynomial::rounded)
            }
        }
    }

    fn total_number(&mut self, term: &Term, reader: &mut Reader) -> Checked<Polynomial> {
        let ty = self.admit(term)?;
        require(ty.as_num().is_some() && self.is_total(term, &ty), "a total number is needed", term)?;
        reader.read(term)
    }
}
