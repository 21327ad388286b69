//! Unification with the occurs check. It yields a substitution and binds nothing by itself.

use std::rc::Rc;

use fopl_base::limits::grow_stack;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Compound, Term, Variable};

/// Bindings that have not been made yet. A value may mention variables that are bound here too.
#[derive(Default)]
pub struct Substitution(SmallVec<[(Rc<Variable>, Term); 1]>);

impl Substitution {
    /// The most general unifier.
    pub fn unifying(left: &Term, right: &Term) -> Option<Self> {
        let mut unifier = Unifier { may_bind: true, ..Unifier::default() };
        unifier.unify(left, right).then_some(unifier.found)
    }

    pub fn variables(&self) -> impl Iterator<Item = &Rc<Variable>> {
        self.0.iter().map(|(variable, _)| variable)
    }

    /// Makes the bindings, for good.
    pub fn commit(&self) {
        for (variable, value) in &self.0 {
            variable.value.get_or_init(|| value.clone());
        }
    }

    /// The term as it would be after `commit`.
    pub fn apply(&self, term: &Term) -> Term {
        let mut values = vec![None; self.0.len()];
        self.apply_remembering(term, &mut values)
    }

    fn apply_remembering(&self, term: &Term, values: &mut [Option<Term>]) -> Term {
        term.map_variables(&mut |variable| {
            let Some(place) = self.0.iter().position(|(bound, _)| Rc::ptr_eq(bound, variable)) else {
                return Term::Var(variable.clone());
            };
            let known = values[place].take();
            let value =
                known.unwrap_or_else(|| grow_stack(|| self.apply_remembering(&self.0[place].1, values)));
            values[place].insert(value).clone()
        })
    }

    /// Constant-time look-up, valid while this is the substitution being built.
    fn trial_value(&self, variable: &Rc<Variable>) -> Option<&Term> {
        self.0
            .get(variable.trial.get())
            .filter(|(bound, _)| Rc::ptr_eq(bound, variable))
            .map(|(_, value)| value)
    }
}

pub fn identical(left: &Term, right: &Term) -> bool {
    Unifier::default().unify(left, right)
}

/// How many compound terms are compared before it pays to remember them.
const SMALL_TERM: usize = 64;

#[derive(Default)]
struct Unifier {
    may_bind: bool,
    found: Substitution,
    compared: usize,
    equated: FxHashSet<(*const Compound, *const Compound)>,
}

impl Unifier {
    fn resolve<'a>(&'a self, term: &'a Term) -> &'a Term {
        let mut term = term.resolve();
        while let Term::Var(variable) = term
            && let Some(value) = self.found.trial_value(variable)
        {
            term = value;
        }
        term
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        match (self.resolve(left).clone(), self.resolve(right).clone()) {
            (Term::Var(left), Term::Var(right)) => {
                // As in Prolog the junior is bound, so a variable that nothing watches wakes nothing.
                let rank = |variable: &Variable| (variable.seniority.get(), variable.id);
                let (junior, senior) = if rank(&left) > rank(&right) { (left, right) } else { (right, left) };
                Rc::ptr_eq(&junior, &senior) || self.bind(junior, Term::Var(senior))
            }
            (Term::Var(variable), value) | (value, Term::Var(variable)) => {
                self.may_bind && !self.occurs(&variable, &value) && self.bind(variable, value)
            }
            (Term::Compound(left), Term::Compound(right)) => self.unify_compounds(&left, &right),
            (left, right) => left == right,
        }
    }

    fn unify_compounds(&mut self, left: &Rc<Compound>, right: &Rc<Compound>) -> bool {
        let hashes = left.ground_hash.get().zip(right.ground_hash.get());
        if left.functor != right.functor
            || left.args.len() != right.args.len()
            || hashes.is_some_and(|(a, b)| a != b)
        {
            return false;
        }
        self.compared += 1;
        Rc::ptr_eq(left, right)
            || (self.compared > SMALL_TERM && !self.equated.insert((Rc::as_ptr(left), Rc::as_ptr(right))))
            || grow_stack(|| left.args.iter().zip(&right.args).all(|(left, right)| self.unify(left, right)))
    }

    fn bind(&mut self, variable: Rc<Variable>, value: Term) -> bool {
        if self.may_bind {
            variable.trial.set(self.found.0.len());
            self.found.0.push((variable, value));
        }
        self.may_bind
    }

    fn occurs(&self, wanted: &Rc<Variable>, term: &Term) -> bool {
        let mut pending: SmallVec<[&Term; 4]> = SmallVec::from_elem(term, 1);
        let mut followed = FxHashSet::default();
        let mut found = false;
        while let Some(term) = pending.pop() {
            term.for_each_variable(&mut |variable| {
                found |= Rc::ptr_eq(variable, wanted);
                pending.extend(self.found.trial_value(variable).filter(|_| followed.insert(variable.id)));
            });
        }
        found
    }
}
