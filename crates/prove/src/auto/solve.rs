//! The waterfall: simplify a goal, then try each strategy on what is left.

use fopl_core::{Atom, Head, Term};
use fopl_kernel::{Fact, FactId, Law, Proof, Rule, Step};

use super::simplify::law;
use super::state::{Pending, State};
use super::trail::Trail;
use super::{
    Search, additive, close, generalize, induction, inequalities, peano, sides, split, subterms, synthesis,
    tableau, total,
};
use crate::context::rewriting;

/// How much further a branch of the search may go.
#[derive(Clone, Copy)]
pub struct Limits {
    /// How deep new lemmas may nest.
    pub depth: u32,
    /// Splits on a variable that recursive functions take apart. These could go on for ever.
    pub splits: u32,
    /// Splits on a test, and other steps that always make progress.
    pub tests: u32,
    /// Steps that are only guesses, such as comparing arguments pairwise.
    pub guesses: u32,
    /// Whether to remember the goal for the user, should it be left open.
    pub report: bool,
}

impl Limits {
    pub const SHALLOW: Self = Self { depth: 0, splits: 0, tests: 12, guesses: 0, report: false };

    pub fn at(depth: u32) -> Self {
        Self { depth, splits: 3, tests: 40, guesses: 2, report: false }
    }

    /// For a subgoal that is a guess.
    pub fn guess(self) -> Option<Self> {
        Some(Self { depth: 0, splits: 0, guesses: self.guesses.checked_sub(1)?, report: false, ..self })
    }
}

/// A goal in normal form.
#[derive(Clone, Copy)]
pub struct Leaf<'a> {
    pub state: &'a State,
    pub goal: &'a Atom,
    pub limits: Limits,
}

pub enum Outcome {
    Proved(Proof),
    /// Let the next strategy try.
    Passed,
    /// The strategy lost nothing and still failed, so the others would too.
    Failed,
}

impl Outcome {
    pub fn or_pass(proof: Option<Proof>) -> Self {
        proof.map_or(Self::Passed, Self::Proved)
    }

    pub fn or_fail(proof: Option<Proof>) -> Self {
        proof.map_or(Self::Failed, Self::Proved)
    }
}

type Strategy = fn(&mut Search<'_>, Leaf<'_>) -> Outcome;

/// Cheap and safe ones first.
const STRATEGIES: &[Strategy] = &[
    close::by_fields,
    close::by_extension,
    peano::by_sizes,
    inequalities::by_arithmetic,
    split::on_tests,
    close::by_lemma,
    inequalities::by_implied_equation,
    close::by_congruence,
    close::by_forcing,
    split::on_premises,
    tableau::by_ground_clauses,
    report,
    inequalities::by_enumeration,
    close::by_saturation,
    split::on_variables_under_way,
    split::on_variables_without_lemmas,
    induction::by_nested_induction,
    inequalities::by_new_bounds,
    additive::by_additive_lemma,
    generalize::by_light_lemma,
    synthesis::by_new_rewrites,
    generalize::by_conditional_lemma,
    generalize::by_heavy_lemma,
    split::on_variables,
];

fn report(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    if leaf.limits.report && search.findings.leaf.is_none() {
        search.findings.leaf =
            Some((leaf.state.facts.iter().map(|fact| fact.atom()).collect(), leaf.goal.clone()));
    }
    Outcome::Passed
}

/// How often new facts may be drawn from a goal before the strategies get it.
const ROUNDS: usize = 4;

impl Search<'_> {
    /// Proves `goal` from the state and the further facts `pending`. It starts no induction on the goal itself.
    pub fn solve(
        &mut self,
        mut state: State,
        mut pending: Vec<Pending>,
        goal: &Atom,
        limits: Limits,
    ) -> Option<Proof> {
        let (mut trail, mut goal) = (Trail::default(), goal.clone());
        for round in 0..=ROUNDS {
            if !self.cx.budget.spend(4) {
                return None;
            }
            if let Some(absurd) = self.settle(&mut state, pending, &mut trail) {
                return Some(trail.finish(absurd));
            }
            let Atom::Equal { ty, left, right } = &goal else {
                return self
                    .prove_total(&state, &goal, limits, &mut total::Recursion::None)
                    .map(|proof| trail.finish(proof));
            };
            let ((left, first), (right, second)) =
                (self.simplify(&state, left), self.simplify(&state, right));
            trail.rewrite(first, second);
            if left == right {
                return Some(trail.finish(Proof::Evident));
            }
            if left.is_bottom() && right.is_bottom() {
                let retype = || vec![Step::Rule(Rule::Retype(ty.clone()))];
                return Some(trail.finish(rewriting(retype(), retype(), Proof::Evident)));
            }
            goal = Atom::equal(ty.clone(), left, right);
            let clauses = state.clauses.len();
            pending = if round < ROUNDS {
                self.draw_facts(&mut state, &goal, limits, &mut trail)
            } else {
                Vec::new()
            };
            if pending.is_empty() && state.clauses.len() == clauses {
                break;
            }
        }
        let leaf = Leaf { state: &state, goal: &goal, limits };
        for strategy in STRATEGIES {
            self.refresh(leaf);
            match fopl_core::grow_stack(|| strategy(self, leaf)) {
                Outcome::Proved(proof) => return Some(trail.finish(proof)),
                Outcome::Passed if !self.cx.budget.is_exhausted() => {}
                _ => return None,
            }
        }
        None
    }

    /// Makes the memo describe this leaf again, after a strategy has worked on others.
    pub(super) fn refresh(&mut self, leaf: Leaf<'_>) {
        sides(leaf.goal).for_each(|side| drop(self.simplify(leaf.state, side)));
    }

    /// The facts that the terms of a goal call for.
    fn draw_facts(
        &mut self,
        state: &mut State,
        goal: &Atom,
        limits: Limits,
        trail: &mut Trail,
    ) -> Vec<Pending> {
        let mut pending = Vec::new();
        if self.signature.partial {
            let facts = state.facts.iter().flat_map(|fact| [&fact.left, &fact.right]);
            let terms = subterms(sides(goal).chain(facts));
            for term in terms.iter().rev() {
                pending.extend(self.quotient_is_total(state, term, trail));
                pending.extend(self.invariant_holds(state, term, trail));
            }
        }
        self.instantiate_inductions(state, goal, limits);
        pending
    }

    fn quotient_is_total(&mut self, state: &State, term: &Term, trail: &mut Trail) -> Option<Pending> {
        let (fact, operands) = total::division_law(term)?;
        self.focus(state);
        if self.is_total(term) || !operands.iter().all(|operand| self.is_total(operand)) {
            return None;
        }
        let claim = Law::statement(fact);
        let premise = self.discharge(state, &claim.premises[0].subst(&claim.params, operands))?;
        let proof = Proof::Use(law(fact, operands.to_vec(), vec![premise]));
        Some(self.derive(claim.conclusion.subst(&claim.params, operands), proof, trail))
    }

    /// A total object meets its class's invariant.
    pub(super) fn invariant_holds(
        &mut self,
        state: &mut State,
        term: &Term,
        trail: &mut Trail,
    ) -> Option<Pending> {
        let ty = self.signature.invariants.then(|| self.type_of(term))??;
        let invariant = self.cx.program().class_of(&ty)?.invariant.clone()?;
        let args = [ty.args(), std::slice::from_ref(term)].concat();
        let key = (FactId(u32::MAX), args.clone());
        let fact = Fact::Invariant(ty.head().symbol().filter(|class| !self.signature.seals(class))?.clone());
        self.focus(state);
        let claim = self.cx.scope.statement(&fact)?;
        if state.tried.contains(&key) || !self.cx.scope.accepts(&fact, &claim, &args) {
            return None;
        }
        state.tried.push(key);
        let atom = Atom::is(Term::new(Head::Fun(invariant), args.clone()), true);
        Some(self.derive(atom, Proof::Use(fopl_kernel::Instance { fact, args, premises: Vec::new() }), trail))
    }
}
