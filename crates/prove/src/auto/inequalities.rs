//! Arithmetic goals: the decision procedure, fed with instances of lemmas about the terms that it sees as atoms.

use fopl_core::{Arith, Atom, BigInt, Head, Num, Prop, Term};
use fopl_kernel::{FactId, Law, Proof};

use super::matching::Match;
use super::simplify::law;
use super::solve::{Leaf, Limits, Outcome};
use super::state::State;
use super::trail::Trail;
use super::{Search, is_variable, sides, subterms, synthesis, variables};
use crate::arithmetic;

/// Whether the top of the term is something that ring normal forms rearrange.
pub fn is_ring_operation(term: &Term) -> bool {
    match term.parts() {
        (Head::Arith(_, Arith::Add | Arith::Mul) | Head::Arith(Num::Int, Arith::Sub), [_, _]) => true,
        (Head::Arith(Num::Int, Arith::Neg) | Head::Arith(Num::Nat, Arith::Convert), [_]) => true,
        _ => term.as_succ().is_some(),
    }
}

pub fn is_comparison(term: &Term) -> bool {
    match term.parts() {
        (Head::Arith(_, op), [_, _]) => op.is_comparison(),
        (Head::Equal, [ty, _, _]) => ty.as_num().is_some(),
        _ => false,
    }
}

/// Adds the largest subterms that arithmetic cannot look into.
pub fn collect_atoms(term: &Term, found: &mut Vec<Term>) {
    match term.head() {
        Head::Arith(..) => term.args().iter().for_each(|arg| collect_atoms(arg, found)),
        Head::Equal if is_comparison(term) => {
            term.args()[1..].iter().for_each(|arg| collect_atoms(arg, found))
        }
        Head::Number(..) | Head::Con(..) => {}
        _ => found.extend((!found.contains(term)).then(|| term.clone())),
    }
}

pub fn is_numeric(goal: &Atom) -> bool {
    goal.ty().as_num().is_some()
        || sides(goal).any(is_comparison) && sides(goal).any(|side| side.as_truth().is_some())
}

fn atoms_of(state: &State, goal: &Atom) -> Vec<Term> {
    let mut atoms = Vec::new();
    let facts = state.numeric.iter().flat_map(|(_, left, right)| [left, right]);
    sides(goal).filter(|_| is_numeric(goal)).chain(facts).for_each(|term| collect_atoms(term, &mut atoms));
    atoms
}

/// How many instances of lemmas one problem may get.
const INSTANCES: usize = 16;
/// The widest range whose values are tried one by one.
const FEW_VALUES: u32 = 16;

impl Search<'_> {
    /// Proves a normal goal by arithmetic, or finds the hypotheses contradictory.
    pub(super) fn prove_numeric(&mut self, state: &State, goal: &Atom) -> Option<Proof> {
        let target = is_numeric(goal).then_some(goal);
        if target.is_none() && state.numeric.is_empty() {
            return None;
        }
        let (mut facts, mut trail) = (state.numeric.clone(), Trail::default());
        if !self.book.bounds.is_empty() {
            self.add_bounds(state, atoms_of(state, goal), &mut facts, &mut trail);
        }
        self.focus(state);
        let steps = 1_500 << self.effort.min(4);
        self.cx.within(steps, |cx| arithmetic::prove(cx, &facts, target)).map(|proof| trail.finish(proof))
    }

    fn add_bounds(
        &mut self,
        state: &State,
        mut atoms: Vec<Term>,
        facts: &mut Vec<(FactId, Term, Term)>,
        trail: &mut Trail,
    ) {
        let (mut next, limit) = (0, facts.len() + INSTANCES);
        while let Some(atom) = atoms.get(next).cloned().filter(|_| facts.len() < limit) {
            next += 1;
            for known in self.book.bounds.clone() {
                let (params, mut triggers) = (&known.claim.params, Vec::new());
                sides(&known.claim.conclusion).for_each(|side| collect_atoms(side, &mut triggers));
                let largest = triggers.iter().map(Term::size).max().unwrap_or(0);
                let mut matches = triggers
                    .iter()
                    .filter(|t| t.size() == largest && !is_variable(t))
                    .filter_map(|t| Match::of(params, t, &atom));
                let Some(mut matched) = matches.next() else { continue };
                for trigger in &triggers {
                    let extended = (!matched.covers(trigger))
                        .then(|| atoms.iter().find_map(|atom| matched.clone().with(trigger, atom)));
                    matched = extended.flatten().unwrap_or(matched);
                }
                self.refuel(state);
                let Some(args) = matched.complete(&mut self.cx.scope) else { continue };
                let Some(instance) = self.instantiate(state, &known, &args) else { continue };
                let stated =
                    self.derive(known.claim.conclusion.subst(params, &args), Proof::Use(instance), trail);
                let Some((id, left, right)) = self.simplify_operands(state, stated.id, &stated.atom, trail)
                else {
                    continue;
                };
                if !facts.iter().any(|(_, a, b)| *a == left && *b == right) {
                    [&left, &right].into_iter().for_each(|side| collect_atoms(side, &mut atoms));
                    facts.push((id, left, right));
                }
            }
        }
    }

    /// Restates a fact with normal atoms. A comparison is kept, though the lemma that it came from would remove it.
    fn simplify_operands(
        &mut self,
        state: &State,
        id: FactId,
        atom: &Atom,
        trail: &mut Trail,
    ) -> Option<(FactId, Term, Term)> {
        let (left, right) = atom.sides()?;
        let ((new_right, second), mut first) = (self.simplify(state, right), Vec::new());
        let new_left = match is_comparison(left) {
            true => (0..left.args().len())
                .fold(left.clone(), |term, child| self.normalize_child(state, term, child, &mut first)),
            false => self.normalize(state, left, &mut first),
        };
        let restated = Atom::equal(atom.ty().clone(), new_left.clone(), new_right.clone());
        Some((
            self.derive(restated, super::state::restated(id, left, first, second), trail).id,
            new_left,
            new_right,
        ))
    }

    /// Conjectures that bound an atom: it is not negative, or no more than the same measure of an argument.
    fn bounds_for(&mut self, atom: &Term, by_arguments: bool) -> Vec<Prop> {
        let Some(num) = self.type_of(atom).and_then(|ty| ty.as_num()) else { return Vec::new() };
        let at_most = |a: &Term, b: &Term| Atom::is(Term::arith(num, Arith::Le, a.clone(), b.clone()), true);
        let mut claims = Vec::new();
        let shapes = if *atom.head() == Head::Size { 1 } else { usize::MAX };
        for pattern in self.patterns(atom).into_iter().take(shapes) {
            let mut conclusions = Vec::new();
            let calls = pattern
                .term
                .args()
                .iter()
                .enumerate()
                .filter(|(_, arg)| matches!(arg.head(), Head::Fun(_) | Head::Case(_)));
            for (child, call) in calls.filter(|_| by_arguments) {
                let (ty, start) = (self.type_of(call), conclusions.len());
                for param in pattern
                    .params
                    .iter()
                    .filter(|param| Some(&param.ty) == ty.as_ref() && call.mentions(param))
                {
                    conclusions.push(at_most(&pattern.term, &pattern.term.with_arg(child, param.term())));
                }
                if let [a, b] = &conclusions[start..]
                    && let [Some(a), Some(b)] =
                        [a, b].map(|bound: &Atom| Some(bound.sides()?.0.args()[1].clone()))
                {
                    let sum = Term::arith(num, Arith::Add, a, b);
                    conclusions.extend([
                        Atom::equal(num.ty(), pattern.term.clone(), sum.clone()),
                        at_most(&pattern.term, &sum),
                    ]);
                }
            }
            if num == Num::Int
                && pattern.term.args().iter().all(|arg| arg.as_local().is_some() || super::is_type(arg))
            {
                conclusions.push(at_most(&Term::number(num, 0), &pattern.term));
            }
            let claim =
                |conclusion| Prop { params: pattern.params.clone(), premises: Vec::new(), conclusion };
            claims.extend(conclusions.into_iter().map(claim));
        }
        claims
    }

    /// `variable == n` for the least `n` that is still open, if the variable has few values.
    fn next_value(&mut self, state: &State, variable: &Term) -> Option<Term> {
        let num = self.type_of(variable)?.as_num()?;
        let mut bounds: Vec<BigInt> = (num == Num::Nat).then(BigInt::default).into_iter().collect();
        for (_, test, _) in state.numeric.iter().filter(|(_, test, _)| {
            matches!(test.head(), Head::Arith(..)) && is_comparison(test) && test.args().contains(variable)
        }) {
            bounds.extend(test.args().iter().filter_map(Term::as_number).cloned());
        }
        let (low, high) = (bounds.iter().min()?, bounds.iter().max()?);
        let count = u32::try_from(high - low).ok().filter(|count| (1..=FEW_VALUES).contains(count))?;
        let number = |value: &BigInt| Term::number(num, value.clone());
        for (a, b) in [(number(low), variable.clone()), (variable.clone(), number(high))] {
            (self.simplify(state, &Term::arith(num, Arith::Le, a, b)).0.as_truth()?).then_some(())?;
        }
        let mut tests =
            (0..=count).map(|step| Term::equal(num.ty(), variable.clone(), number(&(low + step))));
        tests.find(|test| self.simplify(state, test).0.as_truth() != Some(false))
    }

    /// Tries to prove bounds on the atoms of a goal, and says whether any is new.
    pub(super) fn discover_bounds(&mut self, state: &State, goal: &Atom, depth: u32) -> bool {
        let before = self.book.lemmas.len();
        for atom in atoms_of(state, goal).iter().filter(|atom| synthesis::is_call(atom)).take(6) {
            for claim in
                self.bounds_for(atom, sides(goal).any(|side| is_comparison(side) && side.contains(atom)))
            {
                if self.prove_quickly(&claim).is_none() {
                    self.conjecture(&claim, depth);
                }
            }
        }
        self.book.lemmas.len() > before
    }
}

pub fn by_arithmetic(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    Outcome::or_pass(search.prove_numeric(leaf.state, leaf.goal))
}

/// Tries each value of a variable that the hypotheses keep in a small range, as for the members of a finite ring.
pub fn by_enumeration(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(tests) = leaf.limits.tests.checked_sub(1).filter(|_| leaf.limits.guesses > 1) else {
        return Outcome::Passed;
    };
    let Some(test) =
        sides(leaf.goal).flat_map(variables).find_map(|variable| search.next_value(leaf.state, &variable))
    else {
        return Outcome::Passed;
    };
    let limits = Limits { tests, ..leaf.limits };
    match search.discharge(leaf.state, &Atom::is(test.clone(), true)) {
        Some(proof) => Outcome::or_pass(merge(search, Leaf { limits, ..leaf }, &test, proof)),
        None => Outcome::or_pass(search.split(leaf, &test, limits)),
    }
}

/// Goes on with one side of `test` put for the other, given a proof that this `==` is true.
fn merge(search: &mut Search<'_>, leaf: Leaf<'_>, test: &Term, proof: Proof) -> Option<Proof> {
    let ([ty, a, b], mut trail) = (test.args(), Trail::default()) else { return None };
    let proof = Proof::Use(law(Law::Identical, test.args().to_vec(), vec![proof]));
    let equation = search.derive(Atom::equal(ty.clone(), a.clone(), b.clone()), proof, &mut trail).forced();
    Some(trail.finish(search.solve(leaf.state.clone(), vec![equation], leaf.goal, leaf.limits)?))
}

pub fn by_new_bounds(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let ordered =
        sides(leaf.goal).chain(leaf.state.numeric.iter().map(|(_, left, _)| left)).any(is_comparison);
    let Some(depth) = leaf.limits.depth.checked_sub(1).filter(|_| ordered) else { return Outcome::Passed };
    let retry = Limits { report: false, ..leaf.limits };
    let found = search.discover_bounds(leaf.state, leaf.goal, depth.min(search.effort));
    if found {
        Outcome::or_fail(search.solve(leaf.state.clone(), Vec::new(), leaf.goal, retry))
    } else {
        Outcome::Passed
    }
}

/// Finds two numbers that arithmetic shows equal and that stand as arguments of functions, and merges them.
pub fn by_implied_equation(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let Some(tests) = leaf.limits.tests.checked_sub(4).filter(|_| leaf.limits.guesses > 0) else {
        return Outcome::Passed;
    };
    let facts = leaf.state.terms();
    let mut arguments: Vec<(Term, Term)> = Vec::new();
    for call in subterms(sides(leaf.goal).chain(facts))
        .iter()
        .filter(|part| !matches!(part.head(), Head::Arith(..) | Head::Size) && !is_comparison(part))
    {
        for arg in call.args().iter().filter(|arg| arg.loose() == 0 && !super::is_type(arg)) {
            let ty = search.type_of(arg).filter(|ty| ty.as_num().is_some() || search.is_counted(ty));
            arguments.extend(ty.map(|ty| (arg.clone(), ty)).filter(|entry| !arguments.contains(entry)));
        }
    }
    arguments.truncate(8);
    for (position, (a, ty)) in arguments.iter().enumerate() {
        for (b, _) in arguments[..position].iter().filter(|(_, other)| other == ty) {
            let simple = |term: &Term| {
                is_variable(term) || term.as_number().is_some() || matches!(term.head(), Head::Con(..))
            };
            let related = leaf.state.numeric.len()
                > usize::from(simple(a) && simple(b) && a.size() + b.size() > 2)
                || !simple(a) && !simple(b);
            let test = Term::equal(ty.clone(), a.clone(), b.clone());
            search.focus(leaf.state);
            if !related || !search.is_total(&test) {
                continue;
            }
            let Some(proof) = search.discharge(leaf.state, &Atom::is(test.clone(), true)) else { continue };
            let limits = Limits { tests, ..leaf.limits };
            return Outcome::or_fail(merge(search, Leaf { limits, ..leaf }, &test, proof));
        }
    }
    Outcome::Passed
}
