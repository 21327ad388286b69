//! Facts about products, for the linear solver to combine: squares, equations times monomials, and products of
//! two inequalities. Only those that bear on a product already in the problem are added.

use fopl_core::{Arith, BigInt, Head, Num};
use fopl_kernel::Bound;

use super::linear::Row;
use super::polynomial::{Factors, Monomial, Polynomial};
use super::search::Search;

/// How many rows one round may add, and how many it may start from.
const NEW_ROW_LIMIT: usize = 60;
const OLD_ROW_LIMIT: usize = 48;

/// Which monomials a product of two inequalities may have.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Only those that the problem has.
    Known,
    /// One of those, and any others.
    New,
}

impl Search<'_, '_> {
    /// Adds one round of facts, and says whether any is new.
    pub fn multiply_facts(&mut self, reach: Reach) -> bool {
        let rows: Vec<Row> = self.rows.iter().rev().take(OLD_ROW_LIMIT).cloned().collect();
        let monomials = rows.iter().flat_map(|row| row.polynomial.monomials());
        let mut products: Vec<Monomial> = monomials.filter(|&m| self.ring.is_product(m)).collect();
        products.sort_unstable();
        products.dedup();
        let before = self.rows.len();
        for &product in &products {
            self.add_signs(product, &products);
            rows.iter().for_each(|row| _ = self.add_multiples(row, product));
        }
        let inequalities: Vec<&Row> = rows.iter().filter(|row| row.opposite.is_none()).collect();
        for (position, a) in inequalities.iter().enumerate() {
            for b in &inequalities[position..] {
                self.add_product(a, b, &products, reach);
            }
        }
        self.rows.truncate(before + NEW_ROW_LIMIT);
        self.rows.len() > before
    }

    /// Where `d * q` and `d * u` both occur and `q` is a quotient, the two are likely to differ by little: gives the
    /// next `q - u + k` whose sign is not among the facts. With no such `u`, the quotient itself is likely to be small.
    pub fn quotient_gap(&self) -> Option<Polynomial> {
        let monomials = self.rows.iter().flat_map(|row| &row.polynomial.terms).map(|(monomial, _)| monomial);
        let pairs =
            monomials.filter_map(|monomial| <[Monomial; 2]>::try_from(self.ring.factors(monomial)).ok());
        let mut pairs: Vec<_> = pairs.flat_map(|[a, b]| [(a, b), (b, a)]).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let is_quotient = |atom: Monomial| matches!(&self.ring.monomials[atom], Factors::Atom(term, _) if matches!(term.head(), Head::Arith(_, Arith::Div)));
        let quotients = || pairs.iter().filter(|(_, q)| is_quotient(*q));
        let paired = quotients().find_map(|&(divisor, q)| {
            let &(_, other) = pairs.iter().find(|&&(d, u)| d == divisor && u != q)?;
            Some(Polynomial::monomial(q).minus(&Polynomial::monomial(other)))
        });
        let gap = paired.or_else(|| quotients().next().map(|&(_, q)| Polynomial::monomial(q)))?;
        let negated = gap.clone().scaled(&BigInt::from(-1));
        let is_open = |shift: &BigInt| {
            !self.rows.iter().any(|Row { polynomial: Polynomial { terms, constant }, .. }| {
                (*terms == gap.terms && constant <= shift)
                    || (*terms == negated.terms && constant + shift < BigInt::ZERO)
            })
        };
        let constant = [0, -1, 1, -2].map(BigInt::from).into_iter().find(is_open)?;
        Some(Polynomial { constant, ..gap })
    }

    fn is_new(&self, polynomial: &Polynomial) -> bool {
        self.rows.iter().all(|row| row.polynomial != *polynomial)
    }

    /// A product of `NAT`s is not negative, and nor are `x²`, `(x ± 1)²` and `(x ± y)²`.
    fn add_signs(&mut self, product: Monomial, products: &[Monomial]) {
        let atoms = self.ring.factors(&product).to_vec();
        let natural =
            atoms.iter().all(|&atom| matches!(self.ring.monomials[atom], Factors::Atom(_, Num::Nat)));
        let polynomial = Polynomial::monomial(product);
        if natural && self.is_new(&polynomial) {
            let term = self.ring.write(&polynomial, Num::Nat);
            if self.show_defined(&term) {
                self.add_inequality(polynomial, Bound::Natural(term));
            }
        }
        let (root, shift) = match atoms[..] {
            _ if atoms.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1]) => {
                (self.ring.product(atoms.iter().step_by(2).copied().collect()), Polynomial::constant(1))
            }
            [x, y] if [x, y].iter().all(|&a| products.contains(&self.ring.product(vec![a, a]))) => {
                (x, Polynomial::monomial(y))
            }
            _ => return,
        };
        for factor in [0, 1, -1] {
            self.add_square(&Polynomial::monomial(root).plus(&shift, &BigInt::from(factor)));
        }
    }

    fn add_square(&mut self, root: &Polynomial) -> Option<()> {
        let square = self.ring.times(root, root).filter(|square| self.is_new(square))?;
        let term = self.ring.write(root, Num::Int);
        self.show_defined(&term).then(|| self.add_inequality(square, Bound::Square(term)))
    }

    /// Multiplies an equation so that one of its monomials becomes `product`.
    fn add_multiples(&mut self, equation: &Row, product: Monomial) -> Option<()> {
        let Bound::Equation(id, given) = &self.lines[equation.line] else { return None };
        let (id, given) = (*id, self.ring.read(given, Num::Int)?);
        for monomial in equation.polynomial.monomials() {
            let Some(rest) = quotient(self.ring.factors(&product), self.ring.factors(&monomial)) else {
                continue;
            };
            let factor = Polynomial::monomial(self.ring.product(rest));
            let (multiple, factor) =
                (self.ring.times(&equation.polynomial, &factor)?, self.ring.times(&given, &factor)?);
            let factor = self.ring.write(&factor, Num::Int);
            if self.is_new(&multiple) && self.show_defined(&factor) {
                self.add_equation(id, factor, multiple);
            }
        }
        Some(())
    }

    fn add_product(&mut self, a: &Row, b: &Row, products: &[Monomial], reach: Reach) -> Option<()> {
        let mut wanted = a
            .polynomial
            .terms
            .iter()
            .flat_map(|(x, _)| b.polynomial.terms.iter().map(move |(y, _)| (x, y)))
            .map(|(x, y)| {
                products.iter().any(|product| {
                    quotient(self.ring.factors(product), self.ring.factors(x))
                        .is_some_and(|rest| rest == self.ring.factors(y))
                })
            });
        let linear =
            a.polynomial.monomials().chain(b.polynomial.monomials()).all(|m| !self.ring.is_product(m));
        let relevant = if reach == Reach::New && linear { wanted.any(|is| is) } else { wanted.all(|is| is) };
        self.ring.work += 1;
        let product = relevant.then(|| self.ring.times(&a.polynomial, &b.polynomial))??;
        self.is_new(&product).then(|| self.add_inequality(product, Bound::Product(a.line, b.line)))
    }
}

/// The atoms of `product` that are left without those of `divisor`, if it is a proper divisor.
fn quotient(product: &[Monomial], divisor: &[Monomial]) -> Option<Vec<Monomial>> {
    if divisor.len() >= product.len() || !divisor.iter().all(|atom| product.contains(atom)) {
        return None;
    }
    let mut rest = product.to_vec();
    for atom in divisor {
        rest.remove(rest.iter().position(|own| own == atom)?);
    }
    Some(rest)
}
