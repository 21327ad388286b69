//! Refutes a set of arithmetic facts, splitting cases only where a solution of the linear part is wrong.

use fopl_core::{Arith, Atom, BigInt, Head, Num, Term};
use fopl_kernel::{Bound, Branch, FactId, Lemma, Proof};
use num_traits::{One, Zero};

use super::definedness::Evaluated;
use super::linear::{Outcome, Row, solve};
use super::nonlinear::Reach;
use super::polynomial::{Factors, Monomial, Polynomial, Ring};
use crate::context::{Context, having};

/// How many linear problems one call may solve.
const SOLVE_LIMIT: u32 = 400;
/// How many of those a round of products counts as.
const PRODUCT_COST: u32 = 15;
/// How many times one branch may cut between two integers.
const CUT_LIMIT: u32 = 8;

/// A comparison, or `==` on numbers.
pub struct Test<'t> {
    num: Num,
    comparison: Option<Arith>,
    left: &'t Term,
    right: &'t Term,
}

impl<'t> Test<'t> {
    pub fn of(term: &'t Term) -> Option<Self> {
        match term.parts() {
            (&Head::Arith(num, op), [left, right]) if op.is_comparison() => {
                Some(Self { num, comparison: Some(op), left, right })
            }
            (Head::Equal, [ty, left, right]) => {
                Some(Self { num: ty.as_num()?, comparison: None, left, right })
            }
            _ => None,
        }
    }
}

#[derive(Clone)]
struct Disequality {
    id: FactId,
    /// `left <= right`
    order: Term,
    /// `right - left`
    gap: Polynomial,
}

/// How far the current branch has gone.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The monomials below this one have had their own laws added.
    introduced: Monomial,
    cuts: u32,
    multiplied: bool,
}

/// The facts of the current branch. Each list is cut back when the branch ends.
pub struct Search<'c, 'k> {
    pub cx: &'c mut Context<'k>,
    pub ring: Ring,
    pub lines: Vec<Bound>,
    pub rows: Vec<Row>,
    disequalities: Vec<Disequality>,
    /// The disequalities that have been split.
    separated: Vec<FactId>,
    pub evaluated: Vec<Evaluated>,
    /// Lemmas in force, each with the hypothesis that its proof needs.
    pub lemmas: Vec<(Lemma, Option<FactId>)>,
    /// The atoms whose operation has been explained by its laws.
    pub expanded: Vec<Term>,
    progress: Progress,
    /// The hypotheses that some finished part of the proof uses.
    pub used: Vec<FactId>,
    solves: u32,
}

impl<'c, 'k> Search<'c, 'k> {
    pub fn new(cx: &'c mut Context<'k>) -> Self {
        Self {
            cx,
            ring: Ring::default(),
            lines: Vec::new(),
            rows: Vec::new(),
            disequalities: Vec::new(),
            separated: Vec::new(),
            evaluated: Vec::new(),
            lemmas: Vec::new(),
            expanded: Vec::new(),
            progress: Progress::default(),
            used: Vec::new(),
            solves: 0,
        }
    }

    /// Runs `search`, proves the lemmas that it added and used, and forgets all that it added.
    pub fn scoped(&mut self, search: impl FnOnce(&mut Self) -> Option<Proof>) -> Option<Proof> {
        let (rows, disequalities, evaluated) =
            (self.rows.len(), self.disequalities.len(), self.evaluated.len());
        let (lemmas, expanded, totals) = (self.lemmas.len(), self.expanded.len(), self.cx.scope.totals.len());
        let (progress, separated) = (self.progress, self.separated.len());
        let proof = fopl_core::grow_stack(|| search(self));
        self.rows.truncate(rows);
        self.disequalities.truncate(disequalities);
        self.evaluated.truncate(evaluated);
        self.expanded.truncate(expanded);
        self.cx.scope.totals.truncate(totals);
        self.separated.truncate(separated);
        self.progress = progress;
        let mut needed = Vec::new();
        for (lemma, premise) in self.lemmas.drain(lemmas..).rev() {
            if lemma.claim.conclusion.sides().is_none() || self.used.contains(&lemma.id) {
                self.used.extend(premise);
                needed.push(lemma);
            }
        }
        needed.reverse();
        Some(having(needed, proof?))
    }

    pub fn line(&mut self, bound: Bound) -> usize {
        self.lines.push(bound);
        self.lines.len() - 1
    }

    pub fn add_inequality(&mut self, polynomial: Polynomial, bound: Bound) {
        let line = self.line(bound);
        self.rows.push(Row { polynomial, line, opposite: None });
    }

    /// Adds the hypothesis `id` times `factor`, which together make `polynomial`.
    pub fn add_equation(&mut self, id: FactId, factor: Term, polynomial: Polynomial) {
        let negated = Term::new(Head::Arith(Num::Int, Arith::Neg), vec![factor.clone()]);
        let line = self.line(Bound::Equation(id, factor));
        let opposite = Some(self.line(Bound::Equation(id, negated)));
        self.rows.push(Row { polynomial, line, opposite });
    }

    /// Takes in the hypothesis that two total numbers are equal.
    pub fn assume_equal(&mut self, id: FactId, left: &Term, right: &Term, num: Num) {
        if let Some(gap) = self.ring.difference(left, right, num).filter(|gap| !gap.is_zero()) {
            self.add_equation(id, Term::number(Num::Int, 1), gap);
        }
    }

    /// Takes in the hypothesis `term ≡ value`, if the term is a [`Test`].
    pub fn assume_test(&mut self, id: FactId, term: &Term, value: bool) -> Option<()> {
        let Test { num, comparison, left, right } = Test::of(term)?;
        self.evaluated.push(Evaluated { id, term: term.clone(), value: Term::truth(value), reversed: true });
        match comparison {
            Some(op) => {
                let ascends = matches!(op, Arith::Lt | Arith::Le) == value;
                let (low, high) = if ascends { (left, right) } else { (right, left) };
                let mut gap = self.ring.difference(high, low, num)?;
                gap.constant -= u8::from(matches!(op, Arith::Lt | Arith::Gt) == value);
                self.add_inequality(gap, Bound::Comparison(id));
            }
            None if value => self.assume_equal(id, left, right, num),
            None => {
                let order = Term::arith(num, Arith::Le, left.clone(), right.clone());
                let gap = self.ring.difference(right, left, num)?;
                self.disequalities.push(Disequality { id, order, gap });
            }
        }
        Some(())
    }

    /// Splits on a total [`Test`]. A branch that does not use its hypothesis is the whole proof.
    pub fn split(
        &mut self,
        test: &Term,
        mut branch: impl FnMut(&mut Self, FactId, bool) -> Option<Proof>,
    ) -> Option<Proof> {
        let id = self.cx.fact_id();
        let mut branches = Vec::new();
        for value in [true, false] {
            self.used.retain(|used| *used != id);
            let proof = self.scoped(|search| {
                search.assume_test(id, test, value)?;
                branch(search, id, value)
            })?;
            if !self.used.contains(&id) {
                return Some(proof);
            }
            branches.push(Branch { fields: Vec::new(), proof });
        }
        Some(Proof::Cases { subject: test.clone(), id, branches })
    }

    /// Proves any goal, from a contradiction among the facts.
    pub fn refute(&mut self) -> Option<Proof> {
        self.introduce_monomials();
        self.solves += 1;
        if self.solves > SOLVE_LIMIT || !self.cx.budget.spend(2 + std::mem::take(&mut self.ring.work)) {
            return None;
        }
        let (variables, known) = (self.ring.monomials.len(), self.lines.len());
        let outcome = solve(&self.rows, variables, &mut self.lines, &mut self.cx.budget);
        if let Outcome::Contradiction(line) = outcome {
            return Some(self.certificate(line));
        }
        self.lines.truncate(known);
        match outcome {
            Outcome::Solution(values) => self.exclude(values),
            Outcome::Gap(form) if self.progress.cuts < CUT_LIMIT => self.cut(&form),
            _ => None,
        }
    }

    /// Adds what is true of each new monomial whatever the facts.
    fn introduce_monomials(&mut self) {
        while let Some(factors) = self.ring.monomials.get(self.progress.introduced) {
            let monomial = self.progress.introduced;
            self.progress.introduced += 1;
            if let Factors::Atom(atom, num) = factors {
                let (atom, num) = (atom.clone(), *num);
                self.introduce_operation(&atom);
                if num == Num::Nat && self.show_defined(&atom) {
                    self.add_inequality(Polynomial::monomial(monomial), Bound::Natural(atom));
                }
            }
        }
    }

    /// Goes on with whatever the linear part did not know, and `values` get wrong.
    fn exclude(&mut self, mut values: Vec<BigInt>) -> Option<Proof> {
        if let Some(broken) = self.broken_disequality(&values) {
            return self.separate(broken);
        }
        if let Some(atom) = self.miscalculated_operation(&values) {
            return self.expand_operation(&atom);
        }
        for (monomial, factors) in self.ring.monomials.iter().enumerate() {
            if let Factors::Product(atoms) = factors {
                values[monomial] = atoms.iter().fold(BigInt::one(), |product, &atom| product * &values[atom]);
            }
        }
        if let Some(broken) = self.broken_disequality(&values) {
            return self.separate(broken);
        }
        if self.rows.iter().all(|row| row.holds(&values)) || self.progress.multiplied {
            return None;
        }
        if let Some(proof) = self.refute_by_products(Reach::Known) {
            return Some(proof);
        }
        // A split may still give a factor its sign.
        if let Some(unsplit) = (0..self.disequalities.len()).rfind(|&index| !self.is_separated(index)) {
            return self.separate(unsplit);
        }
        match self.quotient_gap().filter(|_| self.progress.cuts < CUT_LIMIT) {
            Some(form) => self.cut(&form),
            None => self.refute_by_products(Reach::New),
        }
    }

    fn refute_by_products(&mut self, reach: Reach) -> Option<Proof> {
        self.solves += PRODUCT_COST;
        self.scoped(|search| {
            search.progress.multiplied = true;
            search.multiply_facts(reach).then(|| search.refute())?
        })
    }

    fn broken_disequality(&self, values: &[BigInt]) -> Option<usize> {
        (0..self.disequalities.len())
            .find(|&index| self.disequalities[index].gap.value(values).is_zero() && !self.is_separated(index))
    }

    fn is_separated(&self, index: usize) -> bool {
        self.separated.contains(&self.disequalities[index].id)
    }

    /// Splits a disequality into `<` and `>`.
    fn separate(&mut self, index: usize) -> Option<Proof> {
        let Disequality { id: apart, order, gap } = self.disequalities[index].clone();
        self.show_defined(&order).then_some(())?;
        self.separated.push(apart);
        self.split(&order, |search, _, ascends| {
            if ascends {
                let line = search.rows.pop()?.line;
                search.add_inequality(gap.clone().minus(&Polynomial::constant(1)), Bound::Apart(apart, line));
            }
            search.refute()
        })
    }

    /// Splits on the sign of a polynomial.
    fn cut(&mut self, form: &Polynomial) -> Option<Proof> {
        let test =
            Term::arith(Num::Int, Arith::Le, Term::number(Num::Int, 0), self.ring.write(form, Num::Int));
        self.show_defined(&test).then_some(())?;
        self.progress.cuts += 1;
        self.split(&test, |search, _, _| search.refute())
    }

    /// The lines that `last` rests on, numbered afresh.
    fn certificate(&mut self, last: usize) -> Proof {
        let (mut needed, mut next) = (vec![last], 0);
        while let Some(&line) = needed.get(next) {
            next += 1;
            for earlier in premises(&mut self.lines[line]) {
                needed.extend((!needed.contains(earlier)).then_some(*earlier));
            }
        }
        needed.sort_unstable();
        let mut bounds: Vec<Bound> = needed.iter().map(|&line| self.lines[line].clone()).collect();
        for bound in &mut bounds {
            if let Bound::Comparison(id) | Bound::Equation(id, _) | Bound::Apart(id, _) = bound {
                self.used.push(*id);
            }
            for earlier in premises(bound) {
                *earlier = needed.partition_point(|line| line < earlier);
            }
        }
        Proof::Arithmetic(bounds)
    }

    /// Adds a lemma with no parameters, and gives its number.
    pub fn have(&mut self, claim: Atom, proof: Proof, premise: Option<FactId>) -> FactId {
        if let Atom::Total { ty, term } = &claim {
            self.cx.scope.totals.push((term.clone(), ty.clone()));
        }
        let lemma = self.cx.lemma(claim, proof);
        let id = lemma.id;
        self.lemmas.push((lemma, premise));
        id
    }
}

/// The earlier lines that a line names.
fn premises(bound: &mut Bound) -> Vec<&mut usize> {
    match bound {
        Bound::Apart(_, line) | Bound::Round(line) => vec![line],
        Bound::Sum(parts) => parts.iter_mut().map(|(_, line)| line).collect(),
        Bound::Product(a, b) => vec![a, b],
        Bound::Comparison(_) | Bound::Equation(..) | Bound::Natural(_) | Bound::Square(_) => Vec::new(),
    }
}
