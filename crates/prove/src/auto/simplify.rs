//! Innermost rewriting to a normal form, with the steps that prove it.

use fopl_core::{Arith, Atom, Head, Num, Term, grow_stack, reduce};
use fopl_kernel::{Fact, Instance, Law, Proof, Rule, Step};
use rustc_hash::{FxHashMap, FxHashSet};

use super::inequalities::{is_comparison, is_ring_operation};
use super::order::is_greater;
use super::rewrite::BACKCHAINING;
use super::state::State;
use super::{Search, is_type};
use crate::arithmetic;
use crate::context::{inside, recall};

/// Why a term is stuck.
#[derive(Clone)]
pub struct Block {
    /// The term whose constructor is needed.
    pub on: Term,
    /// Whether another test was passed first.
    pub under_way: bool,
}

/// What the simplifier remembers while the hypotheses and lemmas stay the same.
#[derive(Default)]
pub struct Memo {
    version: (u32, usize),
    pub normal: FxHashSet<Term>,
    pub blocked: FxHashMap<Term, Block>,
    /// Calls whose unfolding was not seen to end. They unfold only on demand.
    pub endless: FxHashSet<Term>,
    /// How many unfoldings of calls that may not end are under way, and whether they are being given up.
    pub speculation: u32,
    pub diverged: bool,
    /// How many premises of lemmas are being proved.
    pub backchaining: u32,
    /// How many more times hypotheses and lemmas may apply in this call.
    pub fuel: u32,
    pub stamps: u32,
}

impl Memo {
    /// Makes the next simplification start afresh.
    pub fn forget(&mut self) {
        self.version = (u32::MAX, 0);
    }
}

const FUEL: u32 = 3_000;

/// A `fn` past this size is left as it is until it is applied.
const LARGE_FUNCTION: u32 = 400;

pub fn law(law: Law, args: Vec<Term>, premises: Vec<Proof>) -> Instance {
    Instance { fact: Fact::Law(law), args, premises }
}

pub fn forward(instance: Instance) -> Step {
    Step::Fact { instance, reversed: false }
}

impl Search<'_> {
    /// Makes `state` the one that questions of totality and the memo are about.
    pub(super) fn focus(&mut self, state: &State) {
        let version = (state.version, self.book.lemmas.len());
        if self.memo.version != version {
            self.memo.version = version;
            self.memo.normal.clear();
            self.memo.blocked.clear();
            self.cx.scope.totals.clone_from(&state.totals);
        }
    }

    /// Starts a new simplification in `state`.
    pub(super) fn refuel(&mut self, state: &State) {
        self.focus(state);
        self.memo.fuel = FUEL;
    }

    pub fn simplify(&mut self, state: &State, term: &Term) -> (Term, Vec<Step>) {
        self.refuel(state);
        let mut steps = Vec::new();
        (self.normalize(state, term, &mut steps), steps)
    }

    pub(super) fn normalize(&mut self, state: &State, term: &Term, steps: &mut Vec<Step>) -> Term {
        let mut term = term.clone();
        loop {
            if is_type(&term)
                || self.memo.normal.contains(&term)
                || self.memo.diverged
                || !self.cx.budget.spend(1)
            {
                return term;
            }
            term = grow_stack(|| self.normalize_children(state, term, steps));
            if self.memo.normal.contains(&term) {
                return term;
            }
            match grow_stack(|| self.step(state, &term, steps)) {
                Some(next) => term = next,
                None if self.memo.diverged || self.cx.budget.is_exhausted() => return term,
                None => {
                    self.memo.normal.insert(term.clone());
                    return term;
                }
            }
        }
    }

    pub(super) fn normalize_child(
        &mut self,
        state: &State,
        term: Term,
        child: usize,
        steps: &mut Vec<Step>,
    ) -> Term {
        let mut inner = Vec::new();
        let result = self.normalize(state, &term.args()[child], &mut inner);
        if inner.is_empty() {
            return term;
        }
        steps.push(inside(child, inner));
        term.with_arg(child, result)
    }

    /// The arms of a conditional or a `case` wait until one is chosen.
    fn normalize_children(&mut self, state: &State, term: Term, steps: &mut Vec<Step>) -> Term {
        let children = match term.parts() {
            (Head::Let(_) | Head::Assign(_) | Head::Case(_), _) => 1..2,
            (Head::Cond, _) => 2..3,
            (Head::Written(_) | Head::Ascribe | Head::Bottom, _) => 0..0,
            (Head::Lambda(_), _) if term.size() > LARGE_FUNCTION => 0..0,
            (Head::Lambda(hint), [ty, body]) => {
                self.cx.budget.spend(u64::from(term.size()) / 4);
                let locals = vec![self.cx.fresh.local(hint.0.clone(), ty.clone(), false, false)];
                let mut inner = Vec::new();
                let body = self.normalize(state, &body.open(&[locals[0].term()]), &mut inner);
                if inner.is_empty() {
                    return term;
                }
                let result = term.with_arg(1, body.close(&locals));
                steps.push(Step::Inside { child: 1, locals, given: Vec::new(), steps: inner });
                return result;
            }
            (_, args) => 0..args.len(),
        };
        children.fold(term, |term, child| self.normalize_child(state, term, child, steps))
    }

    /// Applies a rule of the kernel, if its side conditions hold.
    pub(super) fn by(&mut self, rule: Rule, term: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        let next = self.cx.scope.apply(&rule, term).ok()?;
        steps.push(Step::Rule(rule));
        Some(next)
    }

    /// One step at the top of a term whose children are normal.
    fn step(&mut self, state: &State, term: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        if let Some(fact) = state.facts.iter().find(|fact| fact.rewrites && fact.left == *term) {
            self.memo.fuel = self.memo.fuel.checked_sub(1)?;
            steps.push(forward(recall(fact.id)));
            return Some(fact.right.clone());
        }
        if term.args().iter().any(Term::is_bottom)
            && let Some(bottom) = self.by(Rule::Strict, term, steps)
        {
            return Some(bottom);
        }
        self.compute(state, term, steps).or_else(|| self.rewrite_by_lemma(state, term, steps))
    }

    /// One step of evaluation or calculation. If there is none, the memo tells what blocks it.
    pub(super) fn compute(&mut self, state: &State, term: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        match term.head() {
            Head::Written(_) | Head::Ascribe => self.by(Rule::Unwrap, term, steps),
            Head::Let(_) | Head::Assign(_) | Head::Case(_) | Head::Cond => {
                self.choose_or_block(state, term, steps)
            }
            Head::Fun(_) => self.unfold_call(state, term, steps),
            Head::Apply => self.apply_function(state, term, steps),
            Head::Op(_) => self.dispatch(term, steps),
            Head::Equal | Head::Arith(..) | Head::Con(..) => self.calculate(state, term, steps),
            Head::Size => self.by(Rule::Size, term, steps),
            _ => None,
        }
    }

    fn apply_function(&mut self, state: &State, term: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        let start = steps.len();
        let next = reduce::beta(term)?;
        steps.push(Step::Rule(Rule::Beta));
        // A function stored in data can reach itself with no recursion in sight.
        if self.signature.partial { self.speculate(state, term, next, start, steps) } else { Some(next) }
    }

    /// Sends a message at the receiver's own type.
    pub(super) fn dispatch(&mut self, term: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        if let Some(member) = self.by(Rule::Resolve, term, steps) {
            return Some(member);
        }
        let [owner, receiver, ..] = term.args() else { return None };
        let own = self.type_of(receiver).filter(|own| own != owner)?;
        let (old, new) = (self.type_of(term)?, self.type_of(&term.with_arg(0, own.clone()))?);
        self.cx.scope.is_subtype(&new, &old).then(|| self.by(Rule::Retarget(own), term, steps))?
    }

    fn calculate(&mut self, state: &State, term: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        if let Some(value) = reduce::compute(term) {
            steps.push(Step::Rule(Rule::Compute));
            return Some(value);
        }
        if is_ring_operation(term) {
            let normal = arithmetic::normalize(&mut self.cx, term)?;
            steps.push(Step::Rule(Rule::Ring(normal.clone())));
            return Some(normal);
        }
        match term.parts() {
            (Head::Equal, [_, _, _]) => self.compare(state, term, steps),
            _ if is_comparison(term) => self.decide_comparison(state, term, steps),
            (&Head::Arith(num, Arith::Div | Arith::Mod), [_, divisor]) if divisor.as_number().is_none() => {
                self.divide_by_zero(state, term, num, steps)
            }
            (Head::Arith(Num::Nat, Arith::Sub), [a, b]) => self.subtract(state, term, a, b, steps),
            _ => None,
        }
    }

    fn compare(&mut self, state: &State, term: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        if let Some(result) = self.by(Rule::Compare, term, steps) {
            return Some(result);
        }
        let [ty, a, b] = term.args() else { return None };
        let built = |side: &Term| matches!(side.head(), Head::Con(..) | Head::Number(..));
        let swap = if built(a) != built(b) { built(a) } else { is_greater(&self.signature, &[], b, a) };
        if (a == b || swap) && self.is_total(a) && self.is_total(b) {
            let (fact, args, result) = match a == b {
                true => (Law::Reflexive, vec![ty.clone(), a.clone()], Term::truth(true)),
                false => {
                    (Law::Symmetric, term.args().to_vec(), Term::equal(ty.clone(), b.clone(), a.clone()))
                }
            };
            steps.push(forward(law(fact, args, Vec::new())));
            return Some(result);
        }
        if ty.as_num().is_some() {
            return self.decide_comparison(state, term, steps);
        }
        if built(a) != built(b) {
            let on = if built(a) { b } else { a };
            self.memo.blocked.insert(term.clone(), Block { on: on.clone(), under_way: true });
        }
        None
    }

    /// Moves to `to` if arithmetic shows that to be the same.
    fn by_arithmetic(
        &mut self,
        state: &State,
        ty: Term,
        term: &Term,
        to: Term,
        steps: &mut Vec<Step>,
    ) -> Option<Term> {
        let goal = Atom::equal(ty, term.clone(), to.clone());
        let has_bounds = !self.book.bounds.is_empty() && self.memo.backchaining == 0;
        let proof = if has_bounds && term.any(&mut |part| matches!(part.head(), Head::Arith(_, Arith::Div))) {
            // Whether a half is 0 turns on what lemmas say of the whole.
            self.memo.backchaining += BACKCHAINING;
            let proof = self.within(400, |search| search.prove_numeric(state, &goal));
            self.memo.backchaining -= BACKCHAINING;
            proof
        } else {
            self.cx.within(300, |cx| arithmetic::prove(cx, &state.numeric, Some(&goal)))
        }?;
        steps.push(Step::To { to: to.clone(), proof: Box::new(proof) });
        Some(to)
    }

    fn decide_comparison(&mut self, state: &State, term: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        [true, false]
            .into_iter()
            .find_map(|value| self.by_arithmetic(state, Term::bool_type(), term, Term::truth(value), steps))
    }

    fn divide_by_zero(
        &mut self,
        state: &State,
        term: &Term,
        num: Num,
        steps: &mut Vec<Step>,
    ) -> Option<Term> {
        let (divisor, zero) = (&term.args()[1], Term::number(num, 0));
        let mut inner = Vec::new();
        if self.by_arithmetic(state, num.ty(), divisor, zero.clone(), &mut inner).is_some() {
            steps.push(inside(1, inner));
            return Some(term.with_arg(1, zero));
        }
        if !self.is_total(term) {
            let on = self.normalize(state, &Term::equal(num.ty(), divisor.clone(), zero), &mut Vec::new());
            self.memo
                .blocked
                .extend(on.as_truth().is_none().then(|| (term.clone(), Block { on, under_way: true })));
        }
        None
    }

    /// Removes the `-` of `NAT` where the order of its operands is known, and cancels constants across it.
    fn subtract(
        &mut self,
        state: &State,
        term: &Term,
        a: &Term,
        b: &Term,
        steps: &mut Vec<Step>,
    ) -> Option<Term> {
        let ((rest_a, constant_a), (rest_b, constant_b)) = (split_constant(a), split_constant(b));
        let common = constant_a.clone().min(constant_b.clone());
        let rebuild =
            |rest: Term, constant| Term::arith(Num::Nat, Arith::Add, rest, Term::number(Num::Nat, constant));
        let simpler = match () {
            () if *b == Term::number(Num::Nat, 0) => a.clone(),
            () if common > 0.into() => Term::arith(
                Num::Nat,
                Arith::Sub,
                rebuild(rest_a, constant_a - &common),
                rebuild(rest_b, constant_b - &common),
            ),
            () => Term::number(Num::Nat, 0),
        };
        self.by_arithmetic(state, Term::nat_type(), term, simpler, steps)
    }
}

/// A normal `NAT` term as `rest + constant`.
pub fn split_constant(term: &Term) -> (Term, fopl_core::BigInt) {
    match term.parts() {
        (Head::Number(num, value), _) => (Term::number(*num, 0), value.clone()),
        (Head::Arith(_, Arith::Add), [rest, last]) if last.as_number().is_some() => {
            (rest.clone(), last.as_number().cloned().unwrap_or_default())
        }
        _ => (term.clone(), 0.into()),
    }
}
