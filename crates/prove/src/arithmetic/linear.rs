//! Linear constraints over the integers, with each monomial as a variable.
//!
//! After Pugh's Omega test (1991): equations are solved exactly, by changes of variable that keep the integer
//! points; inequalities go through Fourier–Motzkin elimination, each new one rounded. With no contradiction, the
//! steps are undone to find a solution, so that the caller splits only on what that solution gets wrong.

use fopl_base::Budget;
use fopl_core::BigInt;
use fopl_kernel::Bound;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::polynomial::{Monomial, Polynomial};

/// Elimination can square the number of inequalities at each step.
const ROW_LIMIT: usize = 600;

/// `polynomial ≥ 0`, or `polynomial = 0`.
#[derive(Clone)]
pub struct Row {
    pub polynomial: Polynomial,
    /// The line of the proof that shows it is at least 0.
    pub line: usize,
    /// For an equation: the line that shows it is at most 0.
    pub opposite: Option<usize>,
}

impl Row {
    pub fn holds(&self, values: &[BigInt]) -> bool {
        let value = self.polynomial.value(values);
        value.is_zero() || (value.is_positive() && self.opposite.is_none())
    }
}

pub enum Outcome {
    /// This line is a negative number.
    Contradiction(usize),
    /// A value for each monomial.
    Solution(Vec<BigInt>),
    /// A solution has this polynomial strictly between -1 and 0.
    Gap(Polynomial),
    TooLarge,
}

enum Elimination {
    /// The variable now stands for itself plus this polynomial.
    Shift(Monomial, Polynomial),
    /// An equation in which the variable has the coefficient 1 or -1.
    Solved(Monomial, Polynomial),
    /// The inequalities that had the variable.
    Bounded(Monomial, Vec<Row>),
}

struct Solver<'s> {
    rows: Vec<Row>,
    lines: &'s mut Vec<Bound>,
    history: Vec<Elimination>,
    variables: usize,
}

/// Solves `rows` over `variables` monomials, adding what it derives to `lines`.
pub fn solve(rows: &[Row], variables: usize, lines: &mut Vec<Bound>, budget: &mut Budget) -> Outcome {
    let mut solver = Solver { rows: Vec::with_capacity(rows.len()), lines, history: Vec::new(), variables };
    let mut progress = rows.iter().try_for_each(|row| solver.add(row.clone()));
    while progress.is_ok() && !solver.rows.is_empty() {
        if solver.rows.len() > ROW_LIMIT || !budget.spend(1 + solver.rows.len() as u64 / 3) {
            return Outcome::TooLarge;
        }
        progress = match solver.rows.iter().position(|row| row.opposite.is_some()) {
            Some(equation) => solver.eliminate_by(equation),
            None => solver.project(),
        };
    }
    progress.err().unwrap_or_else(|| solver.solution())
}

impl Solver<'_> {
    fn derive(&mut self, bound: Bound) -> usize {
        self.lines.push(bound);
        self.lines.len() - 1
    }

    fn add(&mut self, mut row: Row) -> Result<(), Outcome> {
        let Polynomial { terms, constant } = &row.polynomial;
        if terms.is_empty() {
            let wrong = if constant.is_negative() { Some(row.line) } else { row.opposite };
            return wrong.filter(|_| !constant.is_zero()).map(Outcome::Contradiction).map_or(Ok(()), Err);
        }
        if let Some(divisor) = row.polynomial.common_divisor() {
            row.line = self.derive(Bound::Round(row.line));
            row.opposite = row.opposite.map(|line| self.derive(Bound::Round(line)));
            if let Some(opposite) = row.opposite.filter(|_| !constant.is_multiple_of(&divisor)) {
                let sum = Bound::Sum(vec![(1.into(), row.line), (1.into(), opposite)]);
                return Err(Outcome::Contradiction(self.derive(sum)));
            }
            row.polynomial = row.polynomial.divided(&divisor);
        }
        self.rows.push(row);
        Ok(())
    }

    fn take_rows_with(&mut self, variable: Monomial) -> Vec<Row> {
        self.rows.extract_if(.., |row| row.polynomial.coefficient(variable).is_some()).collect()
    }

    /// Removes a variable by an equation, or else makes the equation's coefficients smaller.
    fn eliminate_by(&mut self, at: usize) -> Result<(), Outcome> {
        let terms = &self.rows[at].polynomial.terms;
        let (variable, least) =
            terms.iter().min_by_key(|(_, c)| c.magnitude()).ok_or(Outcome::TooLarge)?.clone();
        if !least.magnitude().is_one() {
            let shift = self.rows[at].polynomial.divided(&least).minus(&Polynomial::monomial(variable));
            for row in &mut self.rows {
                if let Some(factor) = row.polynomial.coefficient(variable).map(|c| -c) {
                    row.polynomial = std::mem::take(&mut row.polynomial).plus(&shift, &factor);
                }
            }
            self.history.push(Elimination::Shift(variable, shift));
            return Ok(());
        }
        let equation = self.rows.remove(at);
        let (up, down) = (equation.line, equation.opposite.unwrap_or(equation.line));
        for row in self.take_rows_with(variable) {
            let factor = -(row.polynomial.coefficient(variable).unwrap_or(&least) * &least);
            let (same, other) = if factor.is_positive() { (up, down) } else { (down, up) };
            let mut sum = |own, added| self.derive(Bound::Sum(vec![(1.into(), own), (factor.abs(), added)]));
            let (line, opposite) = (sum(row.line, same), row.opposite.map(|own| sum(own, other)));
            self.add(Row { polynomial: row.polynomial.plus(&equation.polynomial, &factor), line, opposite })?;
        }
        self.history.push(Elimination::Solved(variable, equation.polynomial));
        Ok(())
    }

    /// Removes a variable by adding each of its lower bounds to each upper one.
    fn project(&mut self) -> Result<(), Outcome> {
        self.rows.sort_by(|a, b| a.polynomial.cmp(&b.polynomial));
        self.rows.dedup_by(|weaker, stronger| weaker.polynomial.terms == stronger.polynomial.terms);
        let variable = self.cheapest_variable().ok_or(Outcome::TooLarge)?;
        let bounds = self.take_rows_with(variable);
        let (lower, upper): (Vec<_>, Vec<_>) = bounds
            .iter()
            .filter_map(|row| Some((row, row.polynomial.coefficient(variable)?)))
            .partition(|(_, coefficient)| coefficient.is_positive());
        if lower.len() * upper.len() > ROW_LIMIT {
            return Err(Outcome::TooLarge);
        }
        for (low, a) in lower {
            for &(high, b) in &upper {
                let polynomial = low.polynomial.clone().scaled(&-b).plus(&high.polynomial, a);
                let line = self.derive(Bound::Sum(vec![(-b, low.line), (a.clone(), high.line)]));
                self.add(Row { polynomial, line, opposite: None })?;
            }
        }
        self.history.push(Elimination::Bounded(variable, bounds));
        Ok(())
    }

    /// Prefers a variable whose removal adds no integer point, then one that adds the fewest rows.
    fn cheapest_variable(&self) -> Option<Monomial> {
        let mut sides = vec![[(0isize, true); 2]; self.variables];
        for (variable, coefficient) in self.rows.iter().flat_map(|row| &row.polynomial.terms) {
            let (count, units) = &mut sides[*variable][usize::from(coefficient.is_negative())];
            *count += 1;
            *units &= coefficient.magnitude().is_one();
        }
        let costs = sides.iter().enumerate().filter(|(_, [(lower, _), (upper, _)])| lower + upper > 0);
        let cheapest = costs.min_by_key(|(_, [(lower, low_units), (upper, high_units)])| {
            (!(*low_units || *high_units), lower * upper - lower - upper)
        });
        cheapest.map(|(variable, _)| variable)
    }

    /// Values are spread apart where there is room, so that few disequalities fail by chance.
    fn solution(&self) -> Outcome {
        let mut values: Vec<BigInt> = (0..self.variables).map(|n| (n * n * 5 + n + 2).into()).collect();
        for (done, step) in self.history.iter().enumerate().rev() {
            match step {
                Elimination::Shift(variable, shift) => {
                    values[*variable] = &values[*variable] - shift.value(&values);
                }
                Elimination::Solved(variable, equation) => {
                    let excess = equation.coefficient(*variable).map(|unit| unit * equation.value(&values));
                    values[*variable] -= excess.unwrap_or_default();
                }
                Elimination::Bounded(variable, rows) => {
                    let spread = std::mem::take(&mut values[*variable]);
                    values[*variable] = match interval(*variable, rows, &values) {
                        (Some(low), Some(high)) if low > high => return self.gap(*variable, low, done),
                        (Some(low), Some(high)) => spread.mod_floor(&(high - &low + 1)) + low,
                        (Some(low), None) => low + spread,
                        (None, high) => high.unwrap_or_default() - spread,
                    };
                }
            }
        }
        Outcome::Solution(values)
    }

    /// `variable - above`, in the variables as they were before the first `done` steps.
    fn gap(&self, variable: Monomial, above: BigInt, done: usize) -> Outcome {
        let mut form = Polynomial::monomial(variable).minus(&Polynomial::constant(above));
        for step in self.history[..done].iter().rev() {
            if let Elimination::Shift(shifted, shift) = step
                && let Some(factor) = form.coefficient(*shifted).cloned()
            {
                form = form.plus(shift, &factor);
            }
        }
        Outcome::Gap(form)
    }
}

/// The least and the greatest integer that `rows` allow for a variable, which is 0 in `values`.
fn interval(variable: Monomial, rows: &[Row], values: &[BigInt]) -> (Option<BigInt>, Option<BigInt>) {
    let (mut low, mut high) = (None, None::<BigInt>);
    for Row { polynomial, .. } in rows {
        let Some(coefficient) = polynomial.coefficient(variable) else { continue };
        let room = polynomial.value(values).div_floor(&coefficient.abs());
        if coefficient.is_positive() {
            low = low.max(Some(-room));
        } else if high.as_ref().is_none_or(|high| room < *high) {
            high = Some(room);
        }
    }
    (low, high)
}
