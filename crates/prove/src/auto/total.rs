//! Proving a term total: follow its evaluation, split where it tests, and show each part total in turn.

use fopl_core::{Arith, Atom, Head, Local, Num, Prop, Symbol, Term};
use fopl_kernel::{FactId, Instance, Law, Lemma, Proof, Rule, Step};

use super::induction::{by_induction, premises_of, size};
use super::matching::Match;
use super::simplify::{forward, law};
use super::solve::Limits;
use super::state::State;
use super::trail::Trail;
use super::{Search, is_type, sides};
use crate::context::{Known, inside, recall, rewriting};

/// A function of the group whose totality is being proved.
pub struct Member {
    pub name: Symbol,
    pub id: FactId,
    pub claim: Prop,
    pub measure: Vec<Term>,
}

impl Member {
    /// The function on its parameters.
    pub fn call(&self) -> &Term {
        sides(&self.claim.conclusion).next().unwrap_or(self.claim.conclusion.ty())
    }

    /// The arguments of a full call that stand for the claim's parameters.
    fn arguments<'t>(&self, call: &'t Term) -> Option<&'t [Term]> {
        let count = self.call().args().len();
        call.args().get(count - self.claim.params.len()..count)
    }
}

/// A recursive call, with what is known where it stands.
pub struct Call {
    pub caller: usize,
    pub callee: usize,
    pub args: Vec<Term>,
    pub state: State,
}

/// What to do with a recursive call.
pub enum Recursion<'a> {
    None,
    /// Note it and take it on trust. The proof that results is worthless.
    Survey {
        group: &'a [Member],
        caller: usize,
        calls: &'a mut Vec<Call>,
    },
    Descend {
        group: &'a [Member],
        caller: usize,
    },
}

/// The law that makes a quotient or a remainder total, with its operands.
pub fn division_law(term: &Term) -> Option<(Law, &[Term])> {
    match term.parts() {
        (&Head::Arith(num, Arith::Div), operands @ [_, _]) => Some((Law::QuotientTotal(num), operands)),
        (&Head::Arith(num, Arith::Mod), operands @ [_, _]) => Some((Law::RemainderTotal(num), operands)),
        _ => None,
    }
}

/// One proof of totality under way.
struct Walk<'s, 'k, 'r, 'a> {
    search: &'s mut Search<'k>,
    limits: Limits,
    recursion: &'r mut Recursion<'a>,
    /// How many more calls of functions that are not total may be unfolded on this path.
    unfoldings: u32,
    /// The loops that this path is inside of.
    loops: Vec<Loop>,
}

/// An inner induction that a call such as `map size kids` is total, for each list that is no larger than `kids`.
#[derive(Clone)]
struct Loop {
    hypothesis: Known,
    size: Term,
}

/// How deep loops may nest.
const LOOPS: usize = 3;

impl Search<'_> {
    pub fn prove_total(
        &mut self,
        state: &State,
        goal: &Atom,
        limits: Limits,
        recursion: &mut Recursion<'_>,
    ) -> Option<Proof> {
        let term = sides(goal).next()?;
        let mut walk = Walk { search: self, limits, recursion, unfoldings: 12, loops: Vec::new() };
        let proof = walk.total(state, term, goal.ty());
        if proof.is_some() || !matches!(walk.recursion, Recursion::None) {
            return proof;
        }
        // Evaluation may get past a part that is not total, as in `take 3 ones`.
        let (normal, steps) = walk.search.simplify(state, term);
        Some(rewriting(steps, Vec::new(), (normal != *term).then(|| walk.total(state, &normal, goal.ty()))??))
    }
}

impl Walk<'_, '_, '_, '_> {
    fn total(&mut self, state: &State, term: &Term, ty: &Term) -> Option<Proof> {
        self.search.focus(state);
        if self.search.cx.scope.is_total(term, ty) {
            return Some(Proof::Evident);
        }
        if is_type(term) || !self.search.cx.budget.spend(3 + u64::from(term.size().min(1 << 12)) / 8) {
            return None;
        }
        let proof = fopl_core::grow_stack(|| match term.head() {
            Head::Written(_) | Head::Ascribe => self.after(Rule::Unwrap, state, term, ty),
            Head::Let(_) | Head::Assign(_) => self.binding(state, term, ty),
            Head::Case(_) => self.test(state, term, 1, ty),
            Head::Cond => self.test(state, term, 2, ty),
            Head::Bottom => None,
            _ => self.application(state, term, ty),
        });
        proof.or_else(|| self.unreachable(state, term, ty))
    }

    fn unreachable(&mut self, state: &State, term: &Term, ty: &Term) -> Option<Proof> {
        let findings = &mut self.search.findings;
        if findings.leaf.is_none() && !term.is_bottom() {
            findings.leaf = Some((
                state.facts.iter().map(|fact| fact.atom()).collect(),
                Atom::Total { ty: ty.clone(), term: term.clone() },
            ));
        }
        let absurdity = Atom::is(Term::truth(false), true);
        let limits = Limits { report: false, ..self.limits };
        let proof = (term.is_bottom() && !state.facts.is_empty())
            .then(|| self.search.solve(state.clone(), Vec::new(), &absurdity, limits))??;
        Some(Proof::Absurd { equation: absurdity, proof: Box::new(proof) })
    }

    fn after(&mut self, rule: Rule, state: &State, term: &Term, ty: &Term) -> Option<Proof> {
        self.search.focus(state);
        let mut steps = Vec::new();
        let next = self.search.by(rule, term, &mut steps)?;
        Some(rewriting(steps, Vec::new(), self.total(state, &next, ty)?))
    }

    /// Adds to the state that `part` is total, if that can be proved.
    fn establish(&mut self, state: &mut State, part: &Term, ty: &Term, trail: &mut Trail) -> Option<()> {
        let proof = self.total(state, part, ty)?;
        if proof != Proof::Evident {
            let fact = self.search.derive(Atom::Total { ty: ty.clone(), term: part.clone() }, proof, trail);
            self.search.settle(state, vec![fact], trail);
        }
        Some(())
    }

    fn binding(&mut self, state: &State, term: &Term, ty: &Term) -> Option<Proof> {
        let (mut state, mut trail) = (state.clone(), Trail::default());
        let [own, value, body] = term.args() else { return None };
        // A lazy value may be needed only under a later test, where more is known.
        let waits = matches!(term.head(), Head::Let(_)) && matches!(body.head(), Head::Case(_) | Head::Cond);
        if !waits {
            self.establish(&mut state, value, own, &mut trail);
        }
        Some(trail.finish(self.after(Rule::Inline, &state, term, ty)?))
    }

    fn test(&mut self, state: &State, term: &Term, child: usize, ty: &Term) -> Option<Proof> {
        let (subject, rule) = (&term.args()[child], if child == 1 { Rule::Select } else { Rule::Guard });
        if self.search.cx.scope.apply(&rule, term).is_ok() {
            return self.after(rule, state, term, ty);
        }
        let (mut state, mut trail) = (state.clone(), Trail::default());
        let own = self.search.type_of(subject)?;
        if self.establish(&mut state, subject, &own, &mut trail).is_none() {
            let (normal, steps) = self.search.simplify(&state, subject);
            let rest =
                (normal != *subject).then(|| self.total(&state, &term.with_arg(child, normal), ty))??;
            return Some(rewriting(vec![inside(child, steps)], Vec::new(), rest));
        }
        let invariant = self.search.invariant_holds(&mut state, subject, &mut trail);
        if let Some(absurd) = self.search.settle(&mut state, invariant.into_iter().collect(), &mut trail) {
            return Some(trail.finish(absurd));
        }
        let Self { search, limits, recursion, unfoldings, loops } = self;
        let proof = search.split_with(&state, subject, |search, case| {
            let (mut state, mut trail) = (state.clone(), Trail::default());
            let chosen = term.with_arg(child, case.atom.sides()?.1.clone());
            trail.rewrite(vec![inside(child, vec![forward(recall(case.id))])], Vec::new());
            let mut walk =
                Walk { search, limits: *limits, recursion, unfoldings: *unfoldings, loops: loops.clone() };
            let proof = walk
                .search
                .settle(&mut state, vec![case], &mut trail)
                .or_else(|| walk.after(rule.clone(), &state, &chosen, ty))?;
            Some(trail.finish(proof))
        })?;
        Some(trail.finish(proof))
    }

    fn application(&mut self, state: &State, term: &Term, ty: &Term) -> Option<Proof> {
        let mut steps = Vec::new();
        if let Some(sent) =
            matches!(term.head(), Head::Op(_)).then(|| self.search.dispatch(term, &mut steps)).flatten()
        {
            return Some(rewriting(steps, Vec::new(), self.total(state, &sent, ty)?));
        }
        if fopl_core::reduce::beta(term).is_some() {
            return self.after(Rule::Beta, state, term, ty);
        }
        if let (Head::Arrow | Head::Forall(_), [param, result]) = ty.parts()
            && self.search.cx.scope.is_defined(term)
        {
            let argument: Local = self.search.cx.fresh.total("x", param.clone());
            let proof =
                self.total(state, &term.apply([argument.term()]), &result.open(&[argument.term()]))?;
            return Some(Proof::Extension { argument, proof: Box::new(proof) });
        }
        let info = term.head().symbol().and_then(|name| self.search.signature.functions.get(name));
        if let Some(first) = info.filter(|info| !info.recursive).and_then(|info| info.first_match)
            && term.args().iter().skip(first + 1).any(|arg| !self.search.is_total(arg))
            && let Some(proof) =
                self.member(term).is_none().then(|| self.after(Rule::Unfold, state, term, ty)).flatten()
        {
            // As in `a || b`, the later arguments are evaluated only under a test of the first.
            return Some(proof);
        }
        if let Some(proof) = self.through_loop(state, term, ty) {
            return Some(proof);
        }
        let (types, _) = self.search.cx.scope.call(term).ok()?;
        let (mut known, mut trail) = (state.clone(), Trail::default());
        let mut args = term.args().iter().zip(&types);
        if args.all(|(arg, ty)| self.establish(&mut known, arg, ty, &mut trail).is_some())
            && let Some(proof) = self.call(&known, term, ty)
        {
            return Some(trail.finish(proof));
        }
        let recursive = self.search.signature.recurses(term);
        self.member(term).is_none().then_some(())?;
        let before = self.unfoldings;
        self.unfoldings = before.checked_sub(if recursive { 5 } else { 1 })?;
        let proof = self.after(Rule::Unfold, &known, term, ty);
        self.unfoldings = before;
        proof.map(|proof| trail.finish(proof))
    }

    /// For a recursive function that is handed one of the group: follows it into the parts of its data, where it
    /// makes the recursive calls.
    fn through_loop(&mut self, state: &State, term: &Term, ty: &Term) -> Option<Proof> {
        let info = self.search.signature.functions.get(term.head().symbol()?)?;
        let subject = info.first_match.filter(|_| info.recursive && self.member(term).is_none())?;
        let (types, own) = self.search.cx.scope.call(term).ok().filter(|_| subject < term.args().len())?;
        let is_handed = |(arg, ty): (&Term, &Term)| {
            ty.is_function_type() && arg.any(&mut |part| self.member(part).is_some())
        };
        let handed: Vec<bool> = term.args().iter().zip(&types).map(is_handed).collect();
        (handed.contains(&true) && own == *ty).then_some(())?;
        let (mut known, mut trail) = (state.clone(), Trail::default());
        let (mut general, mut params, mut args) = (term.clone(), Vec::new(), Vec::new());
        for (child, arg) in
            term.args().iter().enumerate().filter(|(child, arg)| !handed[*child] && !is_type(arg))
        {
            self.establish(&mut known, arg, &types[child], &mut trail)?;
            params.push(self.search.cx.fresh.total("part", types[child].clone()));
            general = general.with_arg(child, params.last()?.term());
            args.push(arg.clone());
        }
        let is_same = |open: &&Loop| {
            let Prop { params, conclusion, .. } = &open.hypothesis.claim;
            sides(conclusion).any(|call| Match::of(params, call, term).is_some())
        };
        let (hypothesis, descent) = match self.loops.iter().find(is_same).cloned() {
            Some(Loop { hypothesis, size }) => {
                let new = size.subst(&hypothesis.claim.params, &args);
                (hypothesis, self.search.descent(&known, &[new], &[size], 0)?)
            }
            None => {
                let size = size(general.args()[subject].as_local()?);
                let bound = Term::arith(Num::Nat, Arith::Le, size.clone(), size.subst(&params, &args));
                let conclusion = Atom::Total { ty: own, term: general };
                let claim = Prop { params, premises: vec![Atom::is(bound, true)], conclusion };
                let lemma = self.prove_loop(&known, claim, size)?;
                let hypothesis = Known::hypothesis(lemma.id, lemma.claim.clone());
                trail.have(lemma);
                (hypothesis, Vec::new())
            }
        };
        let bound = hypothesis.claim.premises[0].subst(&hypothesis.claim.params, &args);
        let bounded = self.search.solve(known, Vec::new(), &bound, Limits::SHALLOW)?;
        Some(trail.finish(Proof::Use(hypothesis.instance(&args, [vec![bounded], descent].concat()))))
    }

    fn prove_loop(&mut self, state: &State, claim: Prop, size: Term) -> Option<Lemma> {
        (self.loops.len() < LOOPS).then_some(())?;
        let (id, premises) = (self.search.cx.fact_id(), self.search.cx.fact_ids(1));
        let (mut state, mut trail) = (state.clone(), Trail::default());
        self.loops.push(Loop { hypothesis: Known::hypothesis(id, claim.clone()), size: size.clone() });
        let absurd = self.search.settle(&mut state, premises_of(&claim, premises), &mut trail);
        let proof = absurd.or_else(|| {
            self.after(Rule::Unfold, &state, sides(&claim.conclusion).next()?, claim.conclusion.ty())
        });
        self.loops.pop();
        Some(by_induction(
            &mut self.search.cx,
            Lemma { id, claim, premises, proof: trail.finish(proof?) },
            vec![size],
        ))
    }

    fn member(&self, term: &Term) -> Option<usize> {
        let (Recursion::Survey { group, .. } | Recursion::Descend { group, .. }) = &*self.recursion else {
            return None;
        };
        group.iter().position(|member| *term.head() == Head::Fun(member.name.clone()))
    }

    /// An application whose arguments are total.
    fn call(&mut self, state: &State, term: &Term, ty: &Term) -> Option<Proof> {
        self.search.focus(state);
        if self.search.cx.scope.is_total(term, ty) {
            return Some(Proof::Evident);
        }
        let own = self.search.type_of(term)?;
        self.search.cx.scope.keeps_total(&own, ty).then_some(())?;
        let program = self.search.cx.program();
        if let Some((fact, operands)) = division_law(term) {
            let claim = fact.statement();
            let premise = self.side_condition(state, &claim.premises[0].subst(&claim.params, operands))?;
            return Some(Proof::Use(law(fact, operands.to_vec(), vec![premise])));
        }
        if let Some(invariant) = program
            .as_construction(term)
            .and(program.class_of(&own))
            .and_then(|class| class.invariant.clone())
        {
            let test = Term::new(Head::Fun(invariant), own.args().to_vec()).apply([term.clone()]);
            return Some(Proof::Invariant(Box::new(self.side_condition(state, &Atom::is(test, true))?)));
        }
        match self.member(term) {
            Some(callee) => self.recursive_call(state, term, callee),
            None => self.by_lemma(state, term),
        }
    }

    fn side_condition(&mut self, state: &State, goal: &Atom) -> Option<Proof> {
        self.search.solve(state.clone(), Vec::new(), goal, Limits { report: true, ..self.limits })
    }

    fn by_lemma(&mut self, state: &State, term: &Term) -> Option<Proof> {
        let lemmas = self.search.book.lemmas.clone();
        lemmas.iter().filter(|known| known.claim.conclusion.sides().is_none()).find_map(|known| {
            let pattern = sides(&known.claim.conclusion).next()?;
            let resolved = fopl_core::reduce::resolve(self.search.cx.program(), pattern);
            let args = Match::of(&known.claim.params, resolved.as_ref().unwrap_or(pattern), term)?
                .complete(&mut self.search.cx.scope)?;
            let proof = Proof::Use(self.search.instantiate(state, known, &args)?);
            let back = Box::new(rewriting(Vec::new(), vec![Step::Rule(Rule::Resolve)], Proof::Evident));
            let steps =
                resolved.map(|_| Step::To { to: pattern.subst(&known.claim.params, &args), proof: back });
            Some(rewriting(steps.into_iter().collect(), Vec::new(), proof))
        })
    }

    fn recursive_call(&mut self, state: &State, term: &Term, callee: usize) -> Option<Proof> {
        match self.recursion {
            Recursion::None => None,
            Recursion::Survey { group, caller, calls } => {
                let args = group[callee].arguments(term)?.to_vec();
                calls.push(Call { caller: *caller, callee, args, state: state.clone() });
                Some(Proof::Arithmetic(Vec::new()))
            }
            Recursion::Descend { group, caller } => {
                let Member { id, claim, measure, .. } = &group[callee];
                let args = group[callee].arguments(term)?;
                let new: Vec<Term> = measure.iter().map(|part| part.subst(&claim.params, args)).collect();
                let descent = self.search.descent(state, &new, &group[*caller].measure, self.limits.depth)?;
                let instance: Instance = Known::hypothesis(*id, claim.clone()).instance(args, descent);
                let mut trail = Trail::default();
                self.search.derive(
                    claim.conclusion.subst(&claim.params, args),
                    Proof::Use(instance),
                    &mut trail,
                );
                Some(trail.finish(Proof::Evident))
            }
        }
    }
}
