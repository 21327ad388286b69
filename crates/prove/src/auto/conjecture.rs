//! Proving a conjecture: test it, try induction, and remember how that went.

use fopl_core::{Atom, Fresh, Head, Local, Prop, Term};
use fopl_kernel::{Lemma, Proof};
use fopl_refute::Trial;
use rustc_hash::FxHashMap;

use super::induction::premises_of;
use super::solve::Limits;
use super::state::State;
use super::trail::Trail;
use super::{Search, sides, variables};
use crate::context::Known;

#[derive(Clone)]
enum Status {
    Proved(Known),
    UnderWay,
    /// At this depth, in this round, with this many lemmas at hand.
    Failed {
        depth: u32,
        lemmas: usize,
        tries: u32,
    },
}

#[derive(Default)]
pub struct Conjectures {
    statuses: FxHashMap<Prop, Status>,
    /// How many tests each claim has passed, unless it has failed one.
    passed: FxHashMap<Prop, Option<u32>>,
    /// The budget of the round, and how many conjectures are being proved inside each other.
    steps: u64,
    nesting: u32,
    /// The type variables that are in scope where lemmas stand.
    pub types: Vec<Local>,
}

impl Conjectures {
    /// Whether the claim has yet to fail with as much depth and as many lemmas.
    pub fn is_first_try(&self, claim: &Prop, depth: u32, lemmas: usize) -> bool {
        !matches!(self.statuses.get(&key(claim)), Some(&Status::Failed { depth: old, lemmas: then, .. }) if depth <= old && then == lemmas)
    }

    pub fn give_up(&mut self, claim: &Prop, depth: u32, lemmas: usize) {
        self.statuses.insert(key(claim), Status::Failed { depth, lemmas, tries: 0 });
    }

    pub fn begin_round(&mut self, steps: u64) {
        self.steps = steps;
        self.statuses.retain(|_, status| matches!(status, Status::Proved(_)));
    }
}

/// The claim with its parameters numbered in order, so that claims that differ only in names are equal.
pub fn key(claim: &Prop) -> Prop {
    claim.specialize(&[], &mut Fresh(Fresh::RESERVED - (1 << 16)))
}

/// A claim about new variables, with the terms that they stand for.
#[derive(Clone)]
pub struct Abstraction {
    pub claim: Prop,
    pub args: Vec<Term>,
}

impl Search<'_> {
    /// Closes a statement over its variables. `meaning` gives the terms that some of them stand for.
    pub(super) fn abstraction(
        &mut self,
        premises: &[Atom],
        conclusion: &Atom,
        meaning: &[(Local, Term)],
    ) -> Abstraction {
        let mut old: Vec<Term> = Vec::new();
        for variable in [conclusion].into_iter().chain(premises).flat_map(sides).flat_map(variables) {
            let general = match variable.head() {
                Head::Local(local) => local.total,
                head => {
                    self.type_of(&variable).is_some_and(|ty| !ty.is_kind())
                        && !self.is_read_by_functions(head)
                }
            };
            old.extend((general && !old.contains(&variable)).then_some(variable));
        }
        let fresh = |variable: &Term| {
            let name = variable
                .as_local()
                .map(Local::name)
                .or(variable.head().symbol().map(|symbol| symbol.name()))
                .cloned();
            let ty = self.type_of(variable).unwrap_or_else(Term::int_type);
            self.cx.fresh.total(name.unwrap_or("x".into()), ty)
        };
        let params: Vec<Local> = old.iter().map(fresh).collect();
        let rename = |atom: &Atom| {
            atom.map(|term| {
                term.map(&mut |part, _| {
                    old.iter().position(|variable| variable == part).map(|at| params[at].term())
                })
            })
        };
        let (premises, conclusion) = (premises.iter().map(rename).collect(), rename(conclusion));
        let stands_for = |variable: &Term| {
            meaning.iter().rfold(variable.clone(), |term, (local, value)| term.replace(&local.term(), value))
        };
        Abstraction {
            args: old.iter().map(stands_for).collect(),
            claim: Prop { params, premises, conclusion },
        }
    }

    fn is_read_by_functions(&self, unknown: &Head) -> bool {
        let bodies = self.signature.functions.keys().filter_map(|name| self.cx.program().function(name));
        bodies.into_iter().any(|function| function.body.any(&mut |part| part.head() == unknown))
    }

    /// Whether tests find no counterexample, and some of them meet the premises.
    pub(super) fn is_plausible(&mut self, claim: &Prop) -> bool {
        self.survives(claim, 30, 300)
    }

    /// Passing `trials` tests once stands for passing any fewer.
    fn survives(&mut self, claim: &Prop, trials: u32, steps: u64) -> bool {
        let key = key(claim);
        match self.conjectures.passed.get(&key) {
            Some(None) => return false,
            Some(Some(passed)) if *passed >= trials => return true,
            _ => {}
        }
        let scale = if claim.premises.is_empty() { 1 } else { 2 };
        let trial = self
            .cx
            .budget
            .within(steps * u64::from(scale), |budget| self.lab.test(claim, trials * scale, budget));
        let plausible =
            matches!(trial, Trial::Passed { relevant } if relevant >= 3 || claim.params.is_empty());
        if !self.cx.budget.is_exhausted() {
            self.conjectures.passed.insert(key, plausible.then_some(trials));
        }
        plausible
    }

    /// Tests a claim and tries to prove it with lemmas nested `depth` deep. If that works, it is in force from now on.
    pub(super) fn conjecture(&mut self, claim: &Prop, depth: u32) -> Option<Known> {
        let (key, lemmas) = (key(claim), self.book.lemmas.len());
        let tries = match self.conjectures.statuses.get(&key) {
            Some(Status::Proved(known)) => return Some(known.clone()),
            Some(Status::UnderWay) => return None,
            Some(&Status::Failed { depth: old, lemmas: then, tries })
                if depth <= old && (then == lemmas || tries > 1) =>
            {
                return None;
            }
            Some(Status::Failed { tries, .. }) => *tries,
            None => 0,
        };
        let mut free = Vec::new();
        claim.terms().for_each(|term| term.collect_locals(&mut free));
        if free.iter().any(|local| !claim.params.contains(local) && !self.conjectures.types.contains(local))
            || !self.survives(claim, 150, 1_200)
        {
            return None;
        }
        self.conjectures.statuses.insert(key.clone(), Status::UnderWay);
        self.conjectures.nesting += 1;
        let steps = (self.conjectures.steps / 2u64.pow(self.conjectures.nesting)).max(3_000);
        let (root, claim) = (self.root.clone(), claim.specialize(&[], &mut self.cx.fresh));
        let lemma = self.within(steps, |search| search.prove_claim(&root, &claim, Limits::at(depth)));
        self.conjectures.nesting -= 1;
        let Some(lemma) = lemma else {
            self.conjectures
                .statuses
                .insert(key, Status::Failed { depth, lemmas: self.book.lemmas.len(), tries: tries + 1 });
            return None;
        };
        let known = Known::hypothesis(lemma.id, lemma.claim.clone());
        self.pool.push(lemma);
        self.conjectures.statuses.insert(key, Status::Proved(known.clone()));
        self.learn(known.clone());
        Some(known)
    }

    /// Poses again the lemmas that showed the goal's functions total, since an induction along them needs the same.
    pub(super) fn recall_termination_lemmas(&mut self) {
        let kernel = self.cx.scope.kernel();
        for instance in self.instances() {
            let Some(theorem) = instance.head().symbol().and_then(|name| kernel.totality(name)) else {
                continue;
            };
            let Some(Proof::Have { lemmas, .. }) = theorem.proof() else { continue };
            let (params, types) = (&theorem.claim().params, instance.args());
            for lemma in lemmas.iter().filter(|lemma| !lemma.claim.params.is_empty()) {
                let general = Prop {
                    params: [&params[..types.len()], &lemma.claim.params].concat(),
                    ..lemma.claim.clone()
                };
                let claim = general.specialize(types, &mut self.cx.fresh);
                self.conjecture(&claim, 1);
            }
        }
    }

    /// Proves a claim by what is known already, so that it need not become a lemma.
    pub(super) fn prove_quickly(&mut self, claim: &Prop) -> Option<Lemma> {
        self.prove_directly(&self.root.clone(), claim, Limits::SHALLOW)
    }

    fn prove_directly(&mut self, base: &State, claim: &Prop, limits: Limits) -> Option<Lemma> {
        let (id, premises) = (self.cx.fact_id(), self.cx.fact_ids(claim.premises.len()));
        let proof = self.solve(base.clone(), premises_of(claim, premises), &claim.conclusion, limits)?;
        Some(Lemma { id, claim: claim.clone(), premises, proof })
    }

    /// Proves a claim whose parameters are new: outright, by induction, or by way of lemmas alone.
    fn prove_claim(&mut self, base: &State, claim: &Prop, limits: Limits) -> Option<Lemma> {
        let quick = Limits { depth: 0, splits: 0, report: false, ..limits };
        self.prove_directly(base, claim, quick).or_else(|| self.prove_with_effort(base, claim, limits))
    }

    fn prove_with_effort(&mut self, base: &State, claim: &Prop, limits: Limits) -> Option<Lemma> {
        let unreported = Limits { report: false, ..limits };
        for depth in [0].into_iter().chain((limits.depth > 0).then_some(limits.depth)) {
            let schemes = self.schemes(base, claim);
            for (position, scheme) in schemes.iter().enumerate() {
                let limits = Limits { depth, ..if position == 0 { limits } else { unreported } };
                let share = match depth < unreported.depth {
                    true => (self.cx.budget.left() / 8).clamp(2_000, 30_000 << self.effort.min(4)),
                    false if position == 0 => self.cx.budget.left() / 3 * 2,
                    false => self.cx.budget.left() / 2,
                };
                if let Some(lemma) = self.within(share, |search| search.induct(base, claim, scheme, limits)) {
                    return Some(lemma);
                }
            }
        }
        self.prove_directly(base, claim, Limits { splits: 2, ..unreported })
    }

    /// Proves the goal that the user gave.
    pub(super) fn prove_outright(&mut self, state: &State, goal: &Atom, limits: Limits) -> Option<Proof> {
        let quick = Limits { depth: 0, splits: 0, report: true, ..limits };
        if goal.sides().is_none() {
            return self.solve(state.clone(), Vec::new(), goal, Limits { report: true, ..limits });
        }
        let earlier = self.findings.leaf.take();
        if let Some(proof) = self.solve(state.clone(), Vec::new(), goal, quick) {
            return Some(proof);
        }
        let first_leaf = self.findings.leaf.take();
        let proof =
            self.prove_as_claim(state, goal, Limits { report: state.inductions.is_empty(), ..limits });
        self.findings.leaf = self.findings.leaf.take().or(earlier).or(first_leaf);
        proof
    }

    fn prove_as_claim(&mut self, state: &State, goal: &Atom, limits: Limits) -> Option<Proof> {
        if !state.inductions.is_empty() {
            let steps = self.cx.budget.left() / 2;
            if let Some(proof) =
                self.within(steps, |search| search.solve(state.clone(), Vec::new(), goal, limits))
            {
                return Some(proof);
            }
        }
        let goal_now = goal.map(|term| self.simplify(state, term).0);
        let own = state.live();
        let premises: Vec<Atom> = own
            .map(|fact| fact.atom())
            .filter(|atom| sides(atom).any(|side| !variables(side).is_empty()))
            .collect();
        let Abstraction { claim, args } = self.abstraction(&premises, &goal_now, &[]);
        let key = key(&claim);
        self.conjectures.statuses.insert(key.clone(), Status::UnderWay);
        let base = self.root.clone();
        let lemma = self.prove_with_effort(&base, &claim, limits);
        self.conjectures.statuses.remove(&key);
        let (lemma, mut state, mut trail) =
            (Lemma { id: super::OWN_CLAIM, ..lemma? }, state.clone(), Trail::default());
        self.add_clause(&mut state, &Known::hypothesis(lemma.id, lemma.claim.clone()), args, Vec::new());
        trail.have(lemma);
        self.finishing(|search| search.solve(state, Vec::new(), goal, Limits::SHALLOW))
            .map(|proof| trail.finish(proof))
    }
}
