//! The hypotheses of a goal, kept in normal form with respect to each other.

use std::collections::VecDeque;
use std::rc::Rc;

use fopl_core::{Atom, Head, Term};
use fopl_kernel::{FactId, Instance, Law, Proof, Step};

use super::induction::Induction;
use super::inequalities::{is_comparison, is_ring_operation};
use super::order::is_greater;
use super::simplify::{forward, law};
use super::trail::Trail;
use super::{Search, is_variable};
use crate::context::{inside, recall, rewriting};

/// An equation that is known.
#[derive(Clone)]
pub struct Hypothesis {
    pub id: FactId,
    pub ty: Term,
    pub left: Term,
    pub right: Term,
    /// Whether the simplifier replaces `left` by `right`.
    pub rewrites: bool,
    /// Whether it comes from an induction hypothesis or a lemma, and not from the goal's own premises and cases.
    pub derived: bool,
    /// The tests that block its calls.
    tests: Vec<Term>,
}

impl Hypothesis {
    pub fn atom(&self) -> Atom {
        Atom::equal(self.ty.clone(), self.left.clone(), self.right.clone())
    }

    /// Whether it has removed a variable from everything else.
    pub fn is_substitution(&self) -> bool {
        self.rewrites && is_variable(&self.left)
    }

    fn is_numeric(&self) -> bool {
        match self.ty.as_num() {
            Some(_) => !self.is_substitution(),
            None => is_comparison(&self.left) && self.right.as_truth().is_some(),
        }
    }
}

/// An instance of a lemma or an induction hypothesis that waits for its premises.
#[derive(Clone)]
pub struct Clause {
    pub premises: Vec<Atom>,
    pub conclusion: Atom,
    /// Its `premises` are the proofs that come after those of the premises proper.
    pub instance: Instance,
}

#[derive(Clone, Default)]
pub struct State {
    /// Changes whenever the rest does.
    pub version: u32,
    /// How many lemmas the hypotheses are normal for.
    lemmas: usize,
    pub facts: Vec<Hypothesis>,
    /// The facts that arithmetic can use.
    pub numeric: Vec<(FactId, Term, Term)>,
    pub clauses: Vec<Rc<Clause>>,
    pub totals: Vec<(Term, Term)>,
    pub inductions: Vec<Rc<Induction>>,
    /// The instances that have been tried, by fact and arguments.
    pub tried: Vec<(FactId, Vec<Term>)>,
}

impl State {
    /// The facts, less those that only record a variable's removal.
    pub fn live(&self) -> impl Iterator<Item = &Hypothesis> {
        self.facts.iter().filter(|fact| !fact.is_substitution())
    }

    /// The live facts that come from the goal's own premises and cases.
    pub fn own(&self) -> impl Iterator<Item = &Hypothesis> {
        self.live().filter(|fact| !fact.derived)
    }

    /// Both sides of each live fact.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.live().flat_map(|fact| [&fact.left, &fact.right])
    }
}

/// A fact that the kernel has in scope, and the state does not have yet.
pub struct Pending {
    pub id: FactId,
    pub atom: Atom,
    pub derived: bool,
    /// It was in the state before, so the others are normal for it unless it changes.
    revisited: bool,
    /// It is to rewrite, even if it is an equation for arithmetic.
    forced: bool,
}

impl Pending {
    pub fn new(id: FactId, atom: Atom) -> Self {
        Self { id, atom, derived: false, revisited: false, forced: false }
    }

    pub fn forced(self) -> Self {
        Self { forced: true, ..self }
    }

    pub fn derived(self, derived: bool) -> Self {
        Self { derived, ..self }
    }
}

/// From the hypothesis `id`, whose left side is `left`: a proof of the equation that the steps turn it into.
pub fn restated(id: FactId, left: &Term, first: Vec<Step>, second: Vec<Step>) -> Proof {
    let back = (!first.is_empty()).then(|| Step::To {
        to: left.clone(),
        proof: Box::new(rewriting(Vec::new(), first, Proof::Evident)),
    });
    rewriting(
        back.into_iter().chain([forward(recall(id))]).chain(second).collect(),
        Vec::new(),
        Proof::Evident,
    )
}

/// How many facts one change may revisit.
const REVISIONS: usize = 400;

impl Search<'_> {
    /// Records a proof of `atom`, to be added to a state.
    pub fn derive(&mut self, atom: Atom, proof: Proof, trail: &mut Trail) -> Pending {
        let lemma = self.cx.lemma(atom.clone(), proof);
        let pending = Pending::new(lemma.id, atom);
        trail.have(lemma);
        pending
    }

    fn touch(&mut self, state: &mut State) {
        self.memo.stamps += 1;
        state.version = self.memo.stamps;
        let numeric = state.facts.iter().filter(|fact| fact.is_numeric());
        state.numeric = numeric.map(|fact| (fact.id, fact.left.clone(), fact.right.clone())).collect();
    }

    /// Takes the facts that satisfy `stale` out of the state, to be added again.
    fn revisit(
        &mut self,
        state: &mut State,
        queue: &mut VecDeque<Pending>,
        stale: impl Fn(&Hypothesis) -> bool,
    ) {
        let taken = state.facts.extract_if(.., |fact| stale(fact));
        queue.extend(taken.map(|fact| Pending {
            id: fact.id,
            atom: fact.atom(),
            derived: fact.derived,
            revisited: true,
            forced: fact.rewrites && is_ring_operation(&fact.left),
        }));
    }

    /// Adds facts to the state. Gives a proof of any goal if they turn out to be contradictory.
    pub fn settle(&mut self, state: &mut State, pending: Vec<Pending>, trail: &mut Trail) -> Option<Proof> {
        let mut queue = VecDeque::new();
        if std::mem::replace(&mut state.lemmas, self.book.lemmas.len()) != state.lemmas {
            self.revisit(state, &mut queue, |fact| !is_variable(&fact.left));
            self.touch(state);
        }
        queue.extend(pending);
        for _ in 0..REVISIONS + queue.len() {
            let Some(next) = queue.pop_front().or_else(|| self.fire_clause(state, trail)) else { break };
            if let Some(absurd) = self.add(state, next, &mut queue, trail) {
                return Some(absurd);
            }
        }
        None
    }

    fn fire_clause(&mut self, state: &mut State, trail: &mut Trail) -> Option<Pending> {
        self.focus(state);
        let ready = |(position, clause): (usize, &Rc<Clause>)| {
            self.refuel(state);
            let proofs: Option<Vec<Proof>> =
                clause.premises.iter().map(|premise| self.discharge(state, premise)).collect();
            Some((position, proofs?))
        };
        let (position, mut premises) = state.clauses.iter().enumerate().find_map(ready)?;
        let clause = state.clauses.remove(position);
        premises.extend(clause.instance.premises.iter().cloned());
        let proof = Proof::Use(Instance { premises, ..clause.instance.clone() });
        Some(self.derive(clause.conclusion.clone(), proof, trail).derived(true))
    }

    fn add(
        &mut self,
        state: &mut State,
        fact: Pending,
        queue: &mut VecDeque<Pending>,
        trail: &mut Trail,
    ) -> Option<Proof> {
        let (ty, old_left, old_right) = match &fact.atom {
            Atom::Equal { ty, left, right } => (ty, left, right),
            Atom::Total { ty, term } => {
                state.totals.push((term.clone(), ty.clone()));
                self.touch(state);
                return None;
            }
        };
        let ((left, first), (right, second)) =
            (self.simplify(state, old_left), self.simplify(state, old_right));
        if left == right {
            return None;
        }
        let changed = !first.is_empty() || !second.is_empty();
        let mut current = match changed {
            true => self.derive(
                Atom::equal(ty.clone(), left.clone(), right.clone()),
                restated(fact.id, old_left, first, second),
                trail,
            ),
            false => Pending::new(fact.id, fact.atom.clone()),
        };
        if self.cx.scope.clash(&left, &right) || self.cx.scope.clash(&right, &left) {
            return Some(Proof::Absurd {
                equation: current.atom,
                proof: Box::new(Proof::Use(recall(current.id))),
            });
        }
        if let Some(parts) =
            self.fields_of(&current, trail).or_else(|| self.operands_of(state, &current, trail))
        {
            queue.extend(parts.into_iter().map(|part| part.derived(fact.derived)));
            return None;
        }
        let (mut left, mut right) = (left, right);
        if self.should_turn(&left, &right) {
            let proof = rewriting(Vec::new(), vec![forward(recall(current.id))], Proof::Evident);
            std::mem::swap(&mut left, &mut right);
            current = self.derive(Atom::equal(ty.clone(), left.clone(), right.clone()), proof, trail);
        }
        let new = changed || !fact.revisited;
        if new && !fact.forced {
            let (replaced, more) = self.consequences_of(&current, &left, &right, trail);
            queue.extend(more.map(|more| more.derived(fact.derived)));
            if replaced {
                return None;
            }
        }
        let same_type = !ty.is_function_type() || self.type_of(&left).as_ref() == Some(ty);
        let rewrites = (fact.forced || !is_ring_operation(&left))
            && !right.contains(&left)
            && same_type
            && self.may_replace(&left, &right);
        let mut tests = Vec::new();
        for side in [&left, &right] {
            side.for_each(&mut |part| {
                tests.extend(self.memo.blocked.get(part).map(|block| block.on.clone()))
            });
        }
        let added = Hypothesis {
            id: current.id,
            ty: ty.clone(),
            left,
            right,
            rewrites,
            derived: fact.derived,
            tests,
        };
        if new {
            let numeric = added.is_numeric();
            let compares = |term: &Term| numeric && term.any(&mut is_comparison);
            self.revisit(state, queue, |old| {
                let mentions = |term: &Term| added.rewrites && term.contains(&added.left);
                [&old.left, &old.right].into_iter().chain(&old.tests).any(mentions)
                    || old.tests.iter().any(compares)
                    || old.right.as_truth().is_none() && (compares(&old.left) || compares(&old.right))
            });
        }
        state.facts.push(added);
        self.touch(state);
        None
    }

    /// Splits an equation between two uses of one constructor.
    fn fields_of(&mut self, fact: &Pending, trail: &mut Trail) -> Option<Vec<Pending>> {
        let goals = self.field_equations(&fact.atom)?;
        let part = |(field, atom)| {
            let proof = Box::new(Proof::Use(recall(fact.id)));
            self.derive(atom, Proof::Injective { equation: fact.atom.clone(), field, proof }, trail)
        };
        Some(goals.into_iter().enumerate().map(part).collect())
    }

    /// The equations between the fields, if both sides are built by one constructor.
    pub(super) fn field_equations(&mut self, atom: &Atom) -> Option<Vec<Atom>> {
        let (program, (left, right)) = (self.cx.program(), atom.sides()?);
        let ((index, a), (_, b)) = (program.as_construction(left)?, program.as_construction(right)?);
        let class = self
            .type_of(left)
            .filter(|class| left.head() == right.head() && self.type_of(right).as_ref() == Some(class))?;
        let (_, fields) = program.constructors(&class)?.swap_remove(index);
        Some(
            fields
                .into_iter()
                .zip(a.iter().zip(b))
                .map(|((_, ty), (a, b))| Atom::equal(ty, a.clone(), b.clone()))
                .collect(),
        )
    }

    /// Whether an equation rewrites better from right to left.
    fn should_turn(&mut self, left: &Term, right: &Term) -> bool {
        if left.contains(right) || right.contains(left) {
            return right.contains(left) && !self.is_built(right)
                || self.is_built(left) && left.contains(right);
        }
        let mut weight = |side: &Term, other: &Term| match () {
            () if self.is_built(side) || is_ring_operation(side) => 0,
            () if is_variable(side)
                && (self.is_built(other) || !self.signature.partial || self.is_total(other)) =>
            {
                2
            }
            () => 1,
        };
        match (weight(left, right), weight(right, left)) {
            (a, b) if a != b => a < b,
            _ => is_greater(&self.signature, &[], right, left),
        }
    }

    fn is_built(&self, term: &Term) -> bool {
        matches!(term.head(), Head::Number(..) | Head::Bottom)
            || self.cx.program().as_construction(term).is_some()
    }

    /// A further fact that follows from a new one, and whether it says all that the new one does.
    fn consequences_of(
        &mut self,
        fact: &Pending,
        left: &Term,
        right: &Term,
        trail: &mut Trail,
    ) -> (bool, Option<Pending>) {
        let ty = fact.atom.ty();
        if let (Head::Equal, [operand, a, b]) = left.parts()
            && right.as_truth() == Some(true)
            && self.is_total(a)
            && self.is_total(b)
        {
            if let Some(same) = self.same_by_size(fact, a, b, trail) {
                return (true, Some(same));
            }
            let instance = law(Law::Identical, left.args().to_vec(), vec![Proof::Use(recall(fact.id))]);
            return (
                true,
                Some(self.derive(
                    Atom::equal(operand.clone(), a.clone(), b.clone()),
                    Proof::Use(instance),
                    trail,
                )),
            );
        }
        let cyclic = self.is_built(right) && right.contains(left) && ty.as_num().is_none();
        if (cyclic || self.is_counted(ty) && !is_variable(left)) && self.is_total(left) {
            let [a, b] = [left, right].map(|side| Term::size_of(ty.clone(), side.clone()));
            let proof =
                rewriting(vec![inside(1, vec![forward(recall(fact.id))])], Vec::new(), Proof::Evident);
            return (!cyclic, Some(self.derive(Atom::equal(Term::nat_type(), a, b), proof, trail)));
        }
        if is_variable(left) && self.signature.partial && self.is_total(left) && !self.is_total(right) {
            let proof = rewriting(
                vec![Step::Fact { instance: recall(fact.id), reversed: true }],
                Vec::new(),
                Proof::Evident,
            );
            return (
                false,
                Some(self.derive(Atom::Total { ty: ty.clone(), term: right.clone() }, proof, trail)),
            );
        }
        (false, None)
    }
}
