//! Polynomials over the integers, and terms read as polynomials the way the kernel reads them.

use fopl_core::{Arith, BigInt, Head, Num, Term, grow_stack};
use num_integer::Integer;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

/// The number of a product of atoms in a [`Ring`]. An atom is the product of itself alone.
pub type Monomial = usize;

/// Bounds one multiplication, well under the kernel's limit: monomials times monomials times the longest.
const PRODUCT_LIMIT: u64 = 1 << 16;
const DEGREE_LIMIT: usize = 64;
/// Past this size a term may share subterms enough to be worth remembering.
const SHARED_SIZE: u32 = 32;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial {
    /// Sorted by monomial, with no coefficient 0.
    pub terms: Vec<(Monomial, BigInt)>,
    pub constant: BigInt,
}

impl Polynomial {
    pub fn constant(value: impl Into<BigInt>) -> Self {
        Self { terms: Vec::new(), constant: value.into() }
    }

    pub fn monomial(monomial: Monomial) -> Self {
        Self { terms: vec![(monomial, BigInt::one())], constant: BigInt::zero() }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    pub fn monomials(&self) -> impl Iterator<Item = Monomial> + '_ {
        self.terms.iter().map(|(monomial, _)| *monomial)
    }

    pub fn coefficient(&self, monomial: Monomial) -> Option<&BigInt> {
        self.terms.iter().find(|(own, _)| *own == monomial).map(|(_, coefficient)| coefficient)
    }

    /// `self + other * factor`
    pub fn plus(mut self, other: &Self, factor: &BigInt) -> Self {
        other.terms.iter().for_each(|(monomial, coefficient)| self.add(*monomial, coefficient * factor));
        if !other.constant.is_zero() {
            self.constant += &other.constant * factor;
        }
        self
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(other, &BigInt::from(-1))
    }

    pub fn scaled(mut self, factor: &BigInt) -> Self {
        if !factor.is_one() {
            self.terms.iter_mut().for_each(|(_, coefficient)| *coefficient *= factor);
            self.constant *= factor;
        }
        self
    }

    fn add(&mut self, monomial: Monomial, coefficient: BigInt) {
        match self.terms.binary_search_by_key(&monomial, |(own, _)| *own) {
            Ok(at) => {
                self.terms[at].1 += coefficient;
                if self.terms[at].1.is_zero() {
                    self.terms.remove(at);
                }
            }
            Err(_) if coefficient.is_zero() => {}
            Err(at) => self.terms.insert(at, (monomial, coefficient)),
        }
    }

    /// The greatest common divisor of the coefficients, if it is more than 1.
    pub fn common_divisor(&self) -> Option<BigInt> {
        if self.terms.is_empty() || self.terms.iter().any(|(_, c)| c.magnitude().is_one()) {
            return None;
        }
        Some(self.terms.iter().fold(BigInt::zero(), |divisor, (_, c)| divisor.gcd(c))).filter(|d| !d.is_one())
    }

    /// Divides each coefficient, and the constant, rounding down.
    pub fn divided(&self, divisor: &BigInt) -> Self {
        let quotients = self.terms.iter().map(|(monomial, c)| (*monomial, c.div_floor(divisor)));
        Self {
            terms: quotients.filter(|(_, c)| !c.is_zero()).collect(),
            constant: self.constant.div_floor(divisor),
        }
    }

    pub fn value(&self, values: &[BigInt]) -> BigInt {
        self.terms.iter().fold(self.constant.clone(), |sum, (monomial, c)| sum + c * &values[*monomial])
    }
}

pub enum Factors {
    Atom(Term, Num),
    /// Two or more atoms, sorted.
    Product(Vec<Monomial>),
}

/// The monomials that have been met.
#[derive(Default)]
pub struct Ring {
    pub monomials: Vec<Factors>,
    atoms: FxHashMap<Term, Monomial>,
    products: FxHashMap<Vec<Monomial>, Monomial>,
    shared: FxHashMap<Term, Polynomial>,
    /// Steps taken, for the caller to count.
    pub work: u64,
}

/// The type of a term whose top is `+`, `*`, `succ`, `toInt` or a `-` of `INT`.
pub fn ring_operation(term: &Term) -> Option<Num> {
    match term.parts() {
        (Head::Arith(num, Arith::Add | Arith::Mul), [_, _]) => Some(*num),
        (Head::Arith(Num::Int, Arith::Sub), [_, _])
        | (Head::Arith(Num::Int, Arith::Neg) | Head::Arith(Num::Nat, Arith::Convert), [_]) => Some(Num::Int),
        _ => term.as_succ().map(|_| Num::Nat),
    }
}

impl Ring {
    /// Reads a term of the type `num`. It fails only if the polynomial is too large.
    pub fn read(&mut self, term: &Term, num: Num) -> Option<Polynomial> {
        if term.size() < SHARED_SIZE {
            return self.read_top(term, num);
        }
        if let Some(known) = self.shared.get(term) {
            return Some(known.clone());
        }
        let polynomial = grow_stack(|| self.read_top(term, num))?;
        self.work += 1 + polynomial.terms.len() as u64 / 8;
        self.shared.insert(term.clone(), polynomial.clone());
        Some(polynomial)
    }

    fn read_top(&mut self, term: &Term, num: Num) -> Option<Polynomial> {
        Some(match term.parts() {
            (Head::Number(_, value), _) => Polynomial::constant(value.clone()),
            _ if ring_operation(term).is_none() => Polynomial::monomial(self.atom(term, num)),
            (Head::Arith(_, Arith::Add), [a, b]) => self.read(a, num)?.plus(&self.read(b, num)?, &1.into()),
            (Head::Arith(_, Arith::Sub), [a, b]) => self.difference(a, b, num)?,
            (_, [a, b]) => {
                let (a, b) = (self.read(a, num)?, self.read(b, num)?);
                self.times(&a, &b)?
            }
            (Head::Arith(_, Arith::Neg), args) => self.read(&args[0], num)?.scaled(&(-1).into()),
            (Head::Arith(..), args) => self.read(&args[0], Num::Nat)?,
            (_, args) => self.read(&args[0], num)?.minus(&Polynomial::constant(-1)),
        })
    }

    pub fn difference(&mut self, a: &Term, b: &Term, num: Num) -> Option<Polynomial> {
        Some(self.read(a, num)?.minus(&self.read(b, num)?))
    }

    fn atom(&mut self, term: &Term, num: Num) -> Monomial {
        self.atoms.get(term).copied().unwrap_or_else(|| {
            self.work += 1;
            self.atoms.insert(term.clone(), self.monomials.len());
            self.monomials.push(Factors::Atom(term.clone(), num));
            self.monomials.len() - 1
        })
    }

    /// The sorted atoms of a monomial.
    pub fn factors<'r>(&'r self, monomial: &'r Monomial) -> &'r [Monomial] {
        match &self.monomials[*monomial] {
            Factors::Atom(..) => std::slice::from_ref(monomial),
            Factors::Product(atoms) => atoms,
        }
    }

    pub fn is_product(&self, monomial: Monomial) -> bool {
        matches!(self.monomials[monomial], Factors::Product(_))
    }

    /// The product of one or more atoms.
    pub fn product(&mut self, mut atoms: Vec<Monomial>) -> Monomial {
        if let [atom] = atoms[..] {
            return atom;
        }
        atoms.sort_unstable();
        *self.products.entry(atoms).or_insert_with_key(|atoms| {
            self.monomials.push(Factors::Product(atoms.clone()));
            self.monomials.len() - 1
        })
    }

    pub fn times(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let terms = || a.terms.iter().chain(&b.terms);
        let degree = terms().map(|(monomial, _)| self.factors(monomial).len()).max().unwrap_or(0);
        let bits = terms().map(|(_, c)| c).chain([&a.constant, &b.constant]).map(BigInt::bits).max()?;
        let pairs = (a.terms.len() as u64 + 1) * (b.terms.len() as u64 + 1);
        if degree > DEGREE_LIMIT || pairs.saturating_mul(degree as u64 + bits) > PRODUCT_LIMIT {
            return None;
        }
        self.work += pairs / 4;
        let mut product = Polynomial::default().plus(a, &b.constant);
        for (right, d) in &b.terms {
            product.add(*right, &a.constant * d);
            for (left, c) in &a.terms {
                let monomial = self.product([self.factors(left), self.factors(right)].concat());
                product.add(monomial, c * d);
            }
        }
        Some(product)
    }

    /// Each atom, with its type.
    pub fn atoms(&self) -> impl Iterator<Item = (Monomial, &Term, Num)> {
        self.monomials.iter().enumerate().filter_map(|(monomial, factors)| match factors {
            Factors::Atom(term, num) => Some((monomial, term, *num)),
            Factors::Product(_) => None,
        })
    }
}
