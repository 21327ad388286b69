//! Ring normal forms and inequalities over `INT` and `NAT`.

mod definedness;
mod linear;
mod nonlinear;
mod normal;
mod operations;
mod polynomial;
mod search;
#[cfg(test)]
mod tests;

use fopl_core::{Atom, Head, Num, Term};
use fopl_kernel::{FactId, Law, Proof, Rule, Step};

use self::definedness::{Evaluated, by_hypothesis};
pub use self::normal::normalize;
use self::operations::instance;
use self::search::{Search, Test};
use crate::context::{Context, recall, rewriting};

/// Proves `goal` from those of the plain equations `facts` that are arithmetic: comparisons and `==` on numbers
/// that are true or false, and equations between numbers. The goal may be such a fact too, an equation between
/// two such tests, or that a number is total (`a / b` where `b` cannot be 0). Any other goal, or `None`, is
/// proved only by a contradiction among the facts. It fails quickly.
pub fn prove(cx: &mut Context<'_>, facts: &[(FactId, Term, Term)], goal: Option<&Atom>) -> Option<Proof> {
    Search::new(cx).scoped(|search| {
        let mut equations = Vec::new();
        for (id, left, right) in facts {
            match right.as_truth() {
                Some(value) => _ = search.assume_test(*id, left, value),
                None => equations.extend(search.number_type(right).map(|num| (*id, left, right, num))),
            }
        }
        equations.into_iter().for_each(|(id, left, right, num)| search.assume_equation(id, left, right, num));
        match goal.filter(|goal| is_arithmetic(goal)) {
            Some(goal) => search.prove(goal),
            None if search.evaluated.is_empty() && search.rows.is_empty() => None,
            None => search.refute(),
        }
    })
}

fn is_arithmetic(goal: &Atom) -> bool {
    let decidable = |side: &Term| side.as_truth().is_some() || Test::of(side).is_some();
    goal.ty().as_num().is_some() || goal.terms().skip(1).all(decidable)
}

impl Search<'_, '_> {
    fn number_type(&mut self, term: &Term) -> Option<Num> {
        match term.head() {
            Head::Number(num, _) => Some(*num),
            Head::Con(..) => term.as_succ().map(|_| Num::Nat),
            _ => self.cx.scope.type_of(term).ok()?.as_num(),
        }
    }

    /// An equation counts only if it is not between two ⊥s.
    fn assume_equation(&mut self, id: FactId, left: &Term, right: &Term, num: Num) {
        if self.number_type(left) != Some(num) {
            return;
        }
        let (term, value, reversed) = match (self.show_defined(left), self.show_defined(right)) {
            (true, true) => return self.assume_equal(id, left, right, num),
            (false, false) => return,
            (true, false) => (right, left, false),
            (false, true) => (left, right, true),
        };
        self.evaluated.push(Evaluated { id, term: term.clone(), value: value.clone(), reversed });
        if self.show_defined(term) {
            self.assume_equal(id, left, right, num);
        }
    }

    /// Proves a goal for which [`is_arithmetic`] holds.
    fn prove(&mut self, goal: &Atom) -> Option<Proof> {
        let total = goal.terms().skip(1).all(|term| self.show_total(term));
        match (goal.sides(), goal.ty().as_num()) {
            (Some((left, right)), Some(num)) if self.is_ring_identity(left, right, num) => {
                Some(rewriting(vec![Step::Rule(Rule::Ring(right.clone()))], Vec::new(), Proof::Evident))
            }
            _ if !total => self.refute(),
            (None, _) => Some(Proof::Evident),
            (Some((left, right)), None) => self.prove_same_truth([(left, None), (right, None)]),
            (Some((left, right)), Some(num)) => {
                self.split(&Term::equal(num.ty(), left.clone(), right.clone()), |search, id, equal| {
                    if !equal {
                        return search.refute();
                    }
                    search.used.push(id);
                    let args = [num.ty(), left.clone(), right.clone()];
                    Some(Proof::Use(instance(Law::Identical, &args, Proof::Use(recall(id)))))
                })
            }
        }
    }

    fn is_ring_identity(&mut self, left: &Term, right: &Term, num: Num) -> bool {
        self.ring.difference(left, right, num).is_some_and(|gap| gap.is_zero())
            && self.cx.scope.apply(&Rule::Ring(right.clone()), left).is_ok()
    }

    /// Each side is a total test, or else a truth value with the hypothesis that gave it.
    fn prove_same_truth(&mut self, sides: [(&Term, Option<FactId>); 2]) -> Option<Proof> {
        if let Some(open) = sides.iter().position(|(side, _)| side.as_truth().is_none()) {
            return self.split(sides[open].0, |search, id, value| {
                let (truth, mut sides) = (Term::truth(value), sides);
                sides[open] = (&truth, Some(id));
                search.prove_same_truth(sides)
            });
        }
        if sides[0].0 != sides[1].0 {
            return self.refute();
        }
        self.used.extend(sides.iter().filter_map(|(_, id)| *id));
        let [left, right] = sides.map(|(_, id)| id.map(by_hypothesis).into_iter().collect());
        Some(rewriting(left, right, Proof::Evident))
    }
}
