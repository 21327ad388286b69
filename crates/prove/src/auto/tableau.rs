//! Conditional axioms, such as those of an order, as clauses. They are instantiated at the goal's own objects, and
//! the ground clauses are searched by unit propagation and splitting (Davis, Putnam, Logemann and Loveland).

use std::rc::Rc;

use fopl_core::{Atom, Head, Local, Term};
use fopl_kernel::Proof;

use super::solve::{Leaf, Outcome};
use super::state::{Pending, State};
use super::trail::Trail;
use super::{Search, sides, subterms};
use crate::context::Known;

/// The most objects of one type that axioms are instantiated at, and the most objects that an axiom may be about.
const OBJECTS: usize = 5;
const PARAMETERS: usize = 3;

/// How many splits that propagation does not force may lie on one branch.
const FORKS: u32 = 3;

#[derive(Clone)]
struct Ground {
    known: Rc<Known>,
    args: Vec<Term>,
    /// The premises, then the conclusion, each as a test and the value that it must have.
    literals: Vec<(Term, bool)>,
}

fn is_abstract(ty: &Term) -> bool {
    matches!(ty.head(), Head::Local(_) | Head::Val(_) | Head::Spec(_))
}

fn literal(atom: &Atom) -> Option<(Term, bool)> {
    let (left, right) = atom.sides()?;
    Some(right.as_truth().map_or_else(
        || (Term::equal(atom.ty().clone(), left.clone(), right.clone()), true),
        |value| (left.clone(), value),
    ))
}

impl Search<'_> {
    fn ground_clauses(&mut self, leaf: Leaf<'_>) -> Vec<Rc<Ground>> {
        let is_about_objects = |known: &&Rc<Known>| {
            let objects: Vec<&Local> =
                known.claim.params.iter().filter(|param| !param.ty.is_kind()).collect();
            !known.claim.premises.is_empty()
                && objects.len() <= PARAMETERS
                && objects.iter().all(|param| is_abstract(&param.ty))
        };
        let lemmas: Vec<Rc<Known>> = self.book.lemmas.iter().filter(is_about_objects).cloned().collect();
        if lemmas.is_empty() {
            return Vec::new();
        }
        let facts = leaf.state.terms();
        let typed = subterms(sides(leaf.goal).chain(facts))
            .into_iter()
            .filter_map(|term| Some((self.type_of(&term)?, term)));
        let mut objects: Vec<(Term, Term)> = typed.filter(|(ty, _)| is_abstract(ty)).collect();
        objects.sort_by_key(|(_, term)| term.size());
        let mut clauses = Vec::new();
        for known in lemmas {
            let params = &known.claim.params;
            let choices = params.iter().fold(vec![Vec::new()], |chosen: Vec<Vec<Term>>, param| {
                let longer = |start: &Vec<Term>| {
                    let ty = param.ty.subst(params, start);
                    let values = objects
                        .iter()
                        .filter(|(own, _)| ty.is_kind() || *own == ty)
                        .map(|(own, term)| if ty.is_kind() { own } else { term });
                    let mut longer: Vec<Vec<Term>> = values
                        .take(OBJECTS)
                        .map(|value| [&start[..], std::slice::from_ref(value)].concat())
                        .collect();
                    longer.dedup();
                    longer
                };
                chosen.iter().flat_map(longer).collect()
            });
            for args in choices.into_iter().filter(|args| self.accepts(&known, args)).collect::<Vec<_>>() {
                let literals: Option<Vec<_>> =
                    known.claim.atoms().map(|atom| literal(&atom.subst(params, &args))).collect();
                let literals =
                    literals.filter(|literals| literals.iter().all(|(test, _)| self.type_of(test).is_some()));
                clauses.extend(
                    literals.map(|literals| Rc::new(Ground { known: known.clone(), args, literals })),
                );
            }
        }
        clauses
    }

    /// The premises that are still undecided, and whether the conclusion is. `None` once the clause is satisfied.
    fn undecided(&mut self, state: &State, clause: &Ground) -> Option<(Vec<Term>, bool)> {
        let (conclusion, premises) = clause.literals.split_last()?;
        let concluded = self.simplify(state, &conclusion.0).0.as_truth();
        (concluded != Some(conclusion.1)).then_some(())?;
        let mut open = Vec::new();
        for (test, wanted) in premises {
            let (test, _) = self.simplify(state, test);
            (test.as_truth() != Some(!wanted)
                && (test.as_truth().is_some() || *wanted != conclusion.1 || test != conclusion.0))
                .then_some(())?;
            open.extend((test.as_truth().is_none() && !open.contains(&test)).then_some(test));
        }
        Some((open, concluded.is_none()))
    }

    fn tableau(
        &mut self,
        mut state: State,
        pending: Vec<Pending>,
        goal: &Atom,
        clauses: &[Rc<Ground>],
        forks: u32,
    ) -> Option<Proof> {
        let mut trail = Trail::default();
        if let Some(absurd) = self.settle(&mut state, pending, &mut trail) {
            return Some(trail.finish(absurd));
        }
        let tests: Vec<Term> = sides(goal).map(|side| self.simplify(&state, side).0).collect();
        if let Some(proof) = self.discharge(&state, goal) {
            return Some(trail.finish(proof));
        }
        self.cx.budget.spend(clauses.len() as u64).then_some(())?;
        let mut live: Vec<_> = clauses
            .iter()
            .filter_map(|clause| Some((self.undecided(&state, clause)?, clause.clone())))
            .collect();
        live.sort_by_key(|((open, concludes), _)| (open.len() + usize::from(*concludes), open.len()));
        let mut rest: Vec<Rc<Ground>> = live.iter().map(|(_, clause)| clause.clone()).collect();
        let goal_test =
            tests.iter().find(|test| *goal.ty() == Term::bool_type() && test.as_truth().is_none());
        let (test, forks) = match (goal_test, live.first()?) {
            (Some(test), _) => (test, forks),
            (None, ((open, concludes), clause)) => match open.first() {
                Some(test) => (test, forks.checked_sub(u32::from(open.len() > 1 || *concludes))?),
                None => {
                    self.add_clause(&mut state, &clause.known, clause.args.clone(), Vec::new());
                    rest.remove(0);
                    return Some(trail.finish(self.tableau(state, Vec::new(), goal, &rest, forks)?));
                }
            },
        };
        let branch = |search: &mut Self, case| {
            fopl_core::grow_stack(|| search.tableau(state.clone(), vec![case], goal, &rest, forks))
        };
        Some(trail.finish(self.split_with(&state, test, branch)?))
    }
}

pub fn by_ground_clauses(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let clauses = if leaf.limits.guesses > 0 { search.ground_clauses(leaf) } else { Vec::new() };
    let steps = 6_000 << search.round.min(5);
    let attempt = |search: &mut Search<'_>| {
        search.tableau(leaf.state.clone(), Vec::new(), leaf.goal, &clauses, FORKS.min(search.round + 1))
    };
    Outcome::or_pass((!clauses.is_empty()).then(|| search.within(steps, attempt)).flatten())
}
