//! Well-founded induction. The search only splits cases; wherever a smaller instance of the claim shows up in the
//! goal, it is added as a hypothesis. So no induction scheme is fixed in advance, as in cyclic proofs (Brotherston).

use std::rc::Rc;

use fopl_core::{Arith, Atom, Head, Local, Num, Prop, Term};
use fopl_kernel::{FactId, Lemma, Proof};

use super::inequalities::is_comparison;
use super::matching::Match;
use super::solve::{Leaf, Limits, Outcome};
use super::split::Need;
use super::state::{Clause, Hypothesis, Pending, State};
use super::trail::Trail;
use super::{Search, is_variable, sides, subterms, variables};
use crate::context::{Context, Known, recall, rewriting};

/// A claim that may be used at a smaller measure.
pub struct Induction {
    pub id: FactId,
    /// Its parameters are also the variables of the goal.
    pub claim: Prop,
    pub measure: Vec<Term>,
    /// The claim's sides in normal form, whose calls are looked for in goals.
    pub shapes: Vec<Term>,
}

/// How to begin an induction.
#[derive(Clone, PartialEq)]
pub struct Scheme {
    pub measure: Vec<Term>,
    pub subject: Option<Term>,
}

/// How many instances one goal may draw at a time, and in all.
const INSTANCES: usize = 10;
const ALL_INSTANCES: usize = 40;

pub fn size(local: &Local) -> Term {
    match local.ty.as_num() {
        Some(Num::Nat) => local.term(),
        Some(Num::Int) => Term::new(Head::Arith(Num::Int, Arith::Convert), vec![local.term()]),
        None => Term::size_of(local.ty.clone(), local.term()),
    }
}

/// The hypotheses that a lemma's premises become.
pub fn premises_of(claim: &Prop, first: FactId) -> Vec<Pending> {
    claim
        .premises
        .iter()
        .enumerate()
        .map(|(i, atom)| Pending::new(FactId(first.0 + i as u32), atom.clone()))
        .collect()
}

/// Wraps a lemma whose proof uses it at a smaller measure as an ordinary lemma.
pub fn by_induction(cx: &mut Context<'_>, lemma: Lemma, measure: Vec<Term>) -> Lemma {
    let claim = lemma.claim.specialize(&[], &mut cx.fresh);
    let (id, premises) = (cx.fact_id(), cx.fact_ids(claim.premises.len()));
    let args: Vec<Term> = claim.params.iter().map(Local::term).collect();
    let given = premises_of(&claim, premises).iter().map(|premise| Proof::Use(recall(premise.id))).collect();
    let then = Proof::Use(Known::hypothesis(lemma.id, lemma.claim.clone()).instance(&args, given));
    Lemma {
        id,
        claim,
        premises,
        proof: Proof::Induction { lemmas: vec![(lemma, measure)], then: Box::new(then) },
    }
}

impl Search<'_> {
    /// Ways to prove a normal claim by induction, the most promising first.
    pub(super) fn schemes(&mut self, state: &State, claim: &Prop) -> Vec<Scheme> {
        let terms: Vec<Term> =
            claim.atoms().flat_map(sides).map(|side| self.simplify(state, side).0).collect();
        let mut calls = subterms(&terms);
        let hidden: Vec<Term> =
            calls.iter().filter_map(|call| Some(self.memo.blocked.get(call)?.on.clone())).collect();
        calls.extend(subterms(&hidden).into_iter().filter(|part| !calls.contains(part)).collect::<Vec<_>>());
        let mut scored: Vec<(i32, Scheme)> = Vec::new();
        let mut vote =
            |scheme: Scheme, weight: i32| match scored.iter_mut().find(|(_, known)| *known == scheme) {
                Some((score, _)) => *score += weight,
                None => scored.push((weight, scheme)),
            };
        let (mut passengers, mut interleaved) = (Vec::new(), Vec::new());
        for call in calls.iter().filter(|call| self.signature.recurses(call)) {
            let Some((name, block)) = call.head().symbol().zip(self.memo.blocked.get(call)) else { continue };
            let Some((function, info)) =
                self.cx.program().function(name).zip(self.signature.functions.get(name))
            else {
                continue;
            };
            let param = block.on.as_local().filter(|local| claim.params.contains(local));
            let measured = |param: &Local| info.measure.iter().any(|part| part.mentions(param));
            let (counted, carried): (Vec<_>, Vec<_>) =
                function.params.iter().zip(call.args()).partition(|(p, _)| measured(p));
            passengers.extend(carried.iter().map(|(_, arg)| (*arg).clone()).filter(|arg| *arg != block.on));
            if counted.iter().filter(|(_, arg)| !super::is_type(arg)).count() > 1 {
                interleaved.extend(counted.iter().map(|(_, arg)| (*arg).clone()));
            }
            let measure: Vec<Term> =
                info.measure.iter().map(|part| part.subst(&function.params, call.args())).collect();
            let plain = counted.iter().all(|(_, arg)| is_variable(arg) || super::is_type(arg));
            if claim.params.iter().any(|param| measure.iter().any(|part| part.mentions(param)))
                && (plain || !is_variable(&block.on) && !call.args().contains(&block.on))
            {
                let guard =
                    (!call.args().contains(&block.on) && is_comparison(&block.on)).then(|| block.on.clone());
                vote(
                    Scheme { measure, subject: param.map(Local::term).or(guard) },
                    if plain { 5 } else { 1 },
                );
            }
            if let Some(param) = param {
                vote(Scheme { measure: vec![size(param)], subject: Some(param.term()) }, 4);
            }
        }
        // Nested calls that take from either argument, as `merge` does, may shrink any one of their variables.
        let joint: Vec<&Local> = claim
            .params
            .iter()
            .filter(|param| !param.ty.is_kind() && interleaved.contains(&param.term()))
            .collect();
        if let [first, _, _, ..] = joint[..] {
            let sum =
                joint.iter().map(|param| size(param)).reduce(|a, b| Term::arith(Num::Nat, Arith::Add, a, b));
            vote(Scheme { measure: sum.into_iter().collect(), subject: Some(first.term()) }, 6);
        }
        for param in &claim.params {
            let recursive =
                self.cx.program().class_of(&param.ty).is_some() && !self.is_finite_choice(&param.ty);
            let measured = calls.iter().any(|call| *call == size(param));
            if recursive
                && (measured
                    || calls
                        .iter()
                        .any(|call| self.signature.recurses(call) && call.args().contains(&param.term())))
            {
                vote(Scheme { measure: vec![size(param)], subject: Some(param.term()) }, 0);
            }
        }
        // Splitting a variable that some call merely carries along leaves that call changed but not unfolded.
        for (score, scheme) in &mut scored {
            *score -=
                2 * i32::from(scheme.subject.as_ref().is_some_and(|subject| passengers.contains(subject)));
        }
        scored.sort_by_key(|(score, _)| -score);
        let useful = scored.iter().filter(|(score, _)| *score > 0).count().max(1) + self.effort as usize;
        scored.into_iter().take(useful.min(3 + self.effort as usize)).map(|(_, scheme)| scheme).collect()
    }

    pub(super) fn induction(&mut self, id: FactId, claim: &Prop, measure: &[Term]) -> Rc<Induction> {
        let root = self.root.clone();
        let shapes = claim.atoms().flat_map(sides).map(|side| self.simplify(&root, side).0).collect();
        Rc::new(Induction { id, claim: claim.clone(), measure: measure.to_vec(), shapes })
    }

    /// Proves a claim, whose parameters are new, by one induction.
    pub(super) fn induct(
        &mut self,
        base: &State,
        claim: &Prop,
        scheme: &Scheme,
        limits: Limits,
    ) -> Option<Lemma> {
        let (id, premises) = (self.cx.fact_id(), self.cx.fact_ids(claim.premises.len()));
        let mut state = base.clone();
        state.inductions.push(self.induction(id, claim, &scheme.measure));
        let case = |search: &mut Self, case: Option<Pending>| {
            let pending = case.into_iter().chain(premises_of(claim, premises)).collect();
            search.solve(state.clone(), pending, &claim.conclusion, limits)
        };
        let proof = match &scheme.subject {
            Some(subject) => self.split_with(&state, subject, |search, fact| case(search, Some(fact)))?,
            None => case(self, None)?,
        };
        Some(by_induction(
            &mut self.cx,
            Lemma { id, claim: claim.clone(), premises, proof },
            scheme.measure.clone(),
        ))
    }

    /// Makes an instance wait for its premises, unless it has been tried.
    pub(super) fn add_clause(
        &mut self,
        state: &mut State,
        known: &Known,
        args: Vec<Term>,
        descent: Vec<Proof>,
    ) {
        let claim = &known.claim;
        let premises = claim.premises.iter().map(|premise| premise.subst(&claim.params, &args)).collect();
        let conclusion = claim.conclusion.subst(&claim.params, &args);
        if !state.clauses.iter().any(|clause| clause.conclusion == conclusion && clause.premises == premises)
        {
            state.clauses.push(Rc::new(Clause {
                premises,
                conclusion,
                instance: known.instance(&args, descent),
            }));
        }
    }

    /// Adds the instances of each induction hypothesis that the goal suggests.
    pub(super) fn instantiate_inductions(&mut self, state: &mut State, goal: &Atom, limits: Limits) {
        for induction in state.inductions.clone() {
            let known = Known::hypothesis(induction.id, induction.claim.clone());
            let current: Vec<Term> =
                induction.claim.params.iter().map(|p| self.simplify(state, &p.term()).0).collect();
            let called = subterms(&induction.shapes)
                .into_iter()
                .filter_map(|call| self.signature.functions.get(call.head().symbol()?));
            let shrinking: Vec<_> = called.flat_map(|info| info.shrinking.clone()).collect();
            let mut added = 0;
            for args in self.suggestions(state, &induction, &current, goal) {
                let normal: Vec<Term> = args.iter().map(|arg| self.simplify(state, arg).0).collect();
                let tried: Vec<Vec<Term>> = state
                    .tried
                    .iter()
                    .filter(|(id, _)| *id == induction.id)
                    .map(|(_, args)| args.clone())
                    .collect();
                let same = |old: &Vec<Term>| {
                    old.iter()
                        .zip(&normal)
                        .all(|(old, new)| old == new || self.simplify(state, old).0 == *new)
                };
                if normal == current
                    || added >= INSTANCES
                    || tried.len() >= ALL_INSTANCES
                    || tried.iter().any(same)
                {
                    continue;
                }
                let new: Vec<Term> =
                    induction.measure.iter().map(|part| part.subst(&induction.claim.params, &args)).collect();
                let is_foreign =
                    |part: &Term| matches!(part.head(), Head::Fun(name) if !shrinking.contains(name));
                let mut measured = normal
                    .iter()
                    .zip(&induction.claim.params)
                    .filter(|(_, p)| induction.measure.iter().any(|part| part.mentions(p)));
                if !measured.any(|(arg, _)| {
                    is_foreign(arg)
                        || matches!(arg.head(), Head::Con(..)) && arg.args().iter().any(is_foreign)
                }) && self.accepts(&known, &args)
                    && let Some(descent) = self.descent(state, &new, &induction.measure, limits.depth)
                {
                    state.tried.push((induction.id, normal));
                    self.add_clause(state, &known, args, descent);
                    added += 1;
                }
            }
        }
    }

    /// Arguments at which calls of the claim occur in the goal, then those with one variable made smaller.
    fn suggestions(
        &mut self,
        state: &State,
        induction: &Induction,
        current: &[Term],
        goal: &Atom,
    ) -> Vec<Vec<Term>> {
        let params = &induction.claim.params;
        let own = state.own();
        let calls: Vec<Term> = subterms(sides(goal).chain(own.flat_map(|fact| [&fact.left, &fact.right])));
        let mut triggers = subterms(&induction.shapes);
        triggers.retain(|part| {
            (self.signature.recurses(part)
                || *part.head() == Head::Equal && part.args()[0].as_num().is_none())
                && params.iter().any(|param| part.mentions(param))
        });
        triggers.sort_by_key(|trigger| std::cmp::Reverse(trigger.size()));
        self.cx.budget.spend((triggers.len() * calls.len() / 16) as u64);
        let mut matches: Vec<Match<'_>> = Vec::new();
        let mut covered: Vec<(&Term, &Term)> = Vec::new();
        for trigger in &triggers {
            for call in calls.iter().filter(|call| call.head() == trigger.head()) {
                let Some(found) = Match::of(params, trigger, call) else { continue };
                let inside_another =
                    covered.iter().any(|(big, place)| big.contains(trigger) && place.contains(call));
                covered.push((trigger, call));
                let unchanged = found
                    .values
                    .iter()
                    .zip(current)
                    .all(|(value, now)| value.as_ref().is_none_or(|value| value == now));
                if inside_another || unchanged {
                    continue;
                }
                let mut merged = false;
                for known in &mut matches {
                    if let Some(both) = known.merged(&found) {
                        (*known, merged) = (both, true);
                    }
                }
                matches.extend((!merged).then_some(found));
            }
        }
        let completed: Vec<Match<'_>> =
            matches.iter().flat_map(|found| self.by_premises(state, induction, found)).collect();
        matches.splice(..0, completed);
        let itself = || params.iter().map(Local::term);
        let fill = |found: Match<'_>| {
            found.values.into_iter().zip(itself()).map(|(value, own)| value.unwrap_or(own)).collect()
        };
        let mut suggested: Vec<Vec<Term>> = matches.into_iter().map(fill).collect();
        for (position, param) in
            params.iter().enumerate().filter(|(_, p)| induction.measure.iter().any(|part| part.mentions(p)))
        {
            for smaller in smaller_parts(&current[position], &param.ty) {
                if !suggested.iter().any(|args| args[position] == smaller) {
                    let mut args: Vec<Term> = itself().collect();
                    args[position] = smaller;
                    suggested.push(args);
                }
            }
        }
        suggested
    }

    /// Values from the hypotheses for the parameters that only the premises speak of.
    fn by_premises<'p>(&self, state: &State, induction: &Induction, found: &Match<'p>) -> Vec<Match<'p>> {
        let mut shapes = induction.shapes.iter();
        let mut completed = Vec::new();
        for premise in &induction.claim.premises {
            let own: Vec<&Term> = shapes.by_ref().take(sides(premise).count()).collect();
            if let [left, right] = own[..]
                && matches!(left.head(), Head::Fun(_))
                && !(found.covers(left) && found.covers(right))
            {
                let matching =
                    |fact: &Hypothesis| found.clone().with(left, &fact.left)?.with(right, &fact.right);
                completed.extend(state.live().filter_map(matching));
            }
        }
        completed
    }

    /// Proofs that the measure `new` is below `old`.
    pub(super) fn descent(
        &mut self,
        state: &State,
        new: &[Term],
        old: &[Term],
        depth: u32,
    ) -> Option<Vec<Proof>> {
        let (mut proofs, count) = (Vec::new(), new.len());
        for (position, (new, old)) in new.iter().zip(old).enumerate() {
            if let Some(proof) = self.compare_measures(state, Arith::Lt, new, old, depth) {
                proofs.push(proof);
                return Some(proofs);
            }
            proofs.push(
                (position + 1 < count)
                    .then(|| self.compare_measures(state, Arith::Le, new, old, depth))??,
            );
        }
        None
    }

    /// Looks for the lemmas that an inequality between measures needs, if tests say that it holds.
    fn prove_inequality(&mut self, state: &State, goal: &Atom, depth: u32) -> Option<Proof> {
        let mut plain = state.clone();
        plain.inductions.clear();
        plain.clauses.clear();
        let own = state.own();
        let claim = self.abstraction(&own.map(|fact| fact.atom()).collect::<Vec<_>>(), goal, &[]).claim;
        if !self.is_plausible(&claim) || !self.conjectures.is_first_try(&claim, depth, self.book.lemmas.len())
        {
            return None;
        }
        let depth = if depth == 0 { 0 } else { 2 };
        self.discover_bounds(state, goal, depth / 2);
        let limits = Limits { splits: 2, ..Limits::at(depth) };
        let proof =
            self.within(60_000 << self.effort.min(3), |search| search.solve(plain, Vec::new(), goal, limits));
        if proof.is_none() {
            self.conjectures.give_up(&claim, depth, self.book.lemmas.len());
        }
        proof
    }

    pub(super) fn compare_measures(
        &mut self,
        state: &State,
        op: Arith,
        new: &Term,
        old: &Term,
        depth: u32,
    ) -> Option<Proof> {
        let test = Term::arith(Num::Nat, op, new.clone(), old.clone());
        let (normal, steps) = self.simplify(state, &test);
        let goal = Atom::is(normal.clone(), true);
        let mut is_computed = |part: &Term| matches!(part.head(), Head::Fun(_) | Head::Case(_) | Head::Cond);
        let mut is_field_size = |part: &Term| match part.parts() {
            (Head::Size, [_, call]) => matches!(call.head(), Head::Fun(_)) && !self.signature.recurses(call),
            _ => false,
        };
        let then = match normal.as_truth() {
            Some(true) => Proof::Evident,
            Some(false) => return None,
            None if !normal.any(&mut is_computed)
                && !state.numeric.iter().any(|(_, fact, _)| fact.any(&mut is_field_size)) =>
            {
                return None;
            }
            None => {
                self.prove_numeric(state, &goal).or_else(|| self.prove_inequality(state, &goal, depth))?
            }
        };
        Some(rewriting(steps, Vec::new(), then))
    }
}

/// The variables of the type `ty` that a constructor term is built from, or the `n` of `n + 1`.
pub fn smaller_parts(value: &Term, ty: &Term) -> Vec<Term> {
    match value.head() {
        Head::Con(..) | Head::Arith(Num::Nat, Arith::Add) => variables(value)
            .into_iter()
            .filter(|part| part.as_local().is_some_and(|local| local.ty == *ty))
            .collect(),
        _ => Vec::new(),
    }
}

/// For nested and mutually recursive classes: a goal that is stuck on a part of the induction's subject, of
/// another class, gets an induction of its own inside the first. Its claim bounds the part's size, so that the
/// outer hypothesis applies to what the part holds.
pub fn by_nested_induction(search: &mut Search<'_>, leaf: Leaf<'_>) -> Outcome {
    let [.., outer] = &leaf.state.inductions[..] else { return Outcome::Passed };
    if leaf.limits.splits == 0 || leaf.state.inductions.len() > 2 {
        return Outcome::Passed;
    }
    let measured =
        outer.claim.params.iter().filter(|param| outer.measure.iter().any(|part| part.mentions(param)));
    let wholes: Vec<(Term, Term)> =
        measured.map(|param| (search.simplify(leaf.state, &param.term()).0, param.ty.clone())).collect();
    search.refresh(leaf);
    let own = leaf.state.own();
    let needs = search.needs(sides(leaf.goal));
    let nested = |part: &Local| {
        wholes.iter().any(|(whole, ty)| whole.mentions(part) && part.ty != *ty && search.holds(&part.ty, ty))
    };
    let mut parts =
        needs.iter().filter(|(need, _)| *need > Need::Shape).filter_map(|(_, term)| term.as_local());
    let Some(part) = parts.find(|part| nested(part)).cloned() else { return Outcome::Passed };
    let copy = search.cx.fresh.total(part.name().clone(), part.ty.clone());
    let rename = |atom: &Atom| atom.subst(std::slice::from_ref(&part), &[copy.term()]);
    let bound = Atom::is(Term::arith(Num::Nat, Arith::Le, size(&copy), size(&part)), true);
    let about_part = own.map(|fact| fact.atom()).filter(|atom| sides(atom).any(|side| side.mentions(&part)));
    let premises = about_part.map(|atom| rename(&atom)).chain([bound]).collect();
    let mut claim = Prop { params: vec![copy.clone()], premises, conclusion: rename(leaf.goal) };
    // Accumulators change in the inner recursion too.
    let others = sides(leaf.goal).flat_map(variables).filter_map(|term| term.as_local().cloned());
    let mut args = vec![part.term()];
    for other in others.filter(|other| outer.claim.params.contains(other) && other.total).collect::<Vec<_>>()
    {
        if !args.contains(&other.term())
            && !leaf.state.facts.iter().any(|fact| fact.left.mentions(&other) || fact.right.mentions(&other))
        {
            let copy = search.cx.fresh.total(other.name().clone(), other.ty.clone());
            claim.conclusion = claim.conclusion.subst(std::slice::from_ref(&other), &[copy.term()]);
            claim.params.push(copy);
            args.push(other.term());
        }
    }
    let scheme = Scheme { measure: vec![size(&copy)], subject: Some(copy.term()) };
    let limits = Limits { report: false, ..leaf.limits };
    let Some(lemma) = search.induct(leaf.state, &claim, &scheme, limits) else { return Outcome::Passed };
    let (mut state, mut trail) = (leaf.state.clone(), Trail::default());
    search.add_clause(&mut state, &Known::hypothesis(lemma.id, lemma.claim.clone()), args, Vec::new());
    trail.have(lemma);
    Outcome::or_pass(
        search.solve(state, Vec::new(), leaf.goal, Limits::SHALLOW).map(|proof| trail.finish(proof)),
    )
}

impl Search<'_> {
    /// Whether values of the class type `outer` can hold values of `inner`.
    fn holds(&self, outer: &Term, inner: &Term) -> bool {
        let (mut seen, mut next) = (vec![outer.clone()], 0);
        while let Some(ty) = seen.get(next).filter(|_| next < 32) {
            let fields = self
                .cx
                .program()
                .constructors(ty)
                .unwrap_or_default()
                .into_iter()
                .flat_map(|(_, fields)| fields);
            for (_, field) in fields {
                seen.extend((!seen.contains(&field)).then_some(field));
            }
            next += 1;
        }
        seen[1..].contains(inner)
    }
}
