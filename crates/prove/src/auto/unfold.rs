//! Unfolding calls. A call unfolds only when its tests can all be decided, as if each arm were an equation;
//! otherwise it stays, and the test that blocks it tells the search what to split on.

use fopl_core::{Arith, Head, Num, Term, reduce};
use fopl_kernel::{Rule, Step};

use super::Search;
use super::simplify::{Block, split_constant};
use super::state::State;
use crate::context::inside;

/// How deep unfolding goes in code that may not end, before it is given up.
const SPECULATION: u32 = 150;

/// Speculation is also given up on a term of this size.
const SWOLLEN: u32 = 3_000;

/// How often a term may be unfolded to find its constructor.
const DEMANDS: usize = 8;

fn is_test(term: &Term) -> bool {
    match term.parts() {
        (Head::Let(_), [_, _, body]) => is_test(body),
        (head, _) => matches!(head, Head::Case(_) | Head::Cond | Head::Assign(_)),
    }
}

impl Search<'_> {
    pub(super) fn choose_or_block(
        &mut self,
        state: &State,
        term: &Term,
        steps: &mut Vec<Step>,
    ) -> Option<Term> {
        let start = steps.len();
        let chosen = self.choose(state, term.clone(), steps);
        if let Err(on) = &chosen {
            steps.truncate(start);
            self.memo.blocked.insert(term.clone(), Block { on: on.clone(), under_way: true });
        }
        chosen.ok()
    }

    /// Removes the binding or takes the test at the top of a term, or gives the term that is in the way.
    fn choose(&mut self, state: &State, mut term: Term, steps: &mut Vec<Step>) -> Result<Term, Term> {
        let (child, rule) = match term.head() {
            Head::Let(_) => return self.by(Rule::Inline, &term, steps).ok_or(term),
            Head::Assign(_) => (1, Rule::Inline),
            Head::Case(_) => (1, Rule::Select),
            _ => (2, Rule::Guard),
        };
        for _ in 0..DEMANDS {
            term = self.normalize_child(state, term, child, steps);
            let subject = term.args()[child].clone();
            if subject.is_bottom() {
                return self.by(Rule::Strict, &term, steps).ok_or(subject);
            }
            let (rest, constant) = split_constant(&subject);
            if rule == Rule::Select
                && subject.as_number().is_none()
                && constant > 0.into()
                && self.is_total(&rest)
            {
                let successor =
                    Term::succ(Term::arith(Num::Nat, Arith::Add, rest, Term::number(Num::Nat, constant - 1)));
                steps.push(inside(child, vec![Step::Rule(Rule::Ring(successor.clone()))]));
                term = term.with_arg(child, successor);
            }
            let ready =
                rule == Rule::Inline || matches!(term.args()[child].head(), Head::Con(..) | Head::Number(..));
            if let Some(next) = ready.then(|| self.by(rule.clone(), &term, steps)).flatten() {
                return Ok(next);
            }
            let mut inner = Vec::new();
            let forced = self
                .memo
                .endless
                .contains(&subject)
                .then(|| self.force(state, &subject, &mut inner))
                .flatten();
            term = term.with_arg(child, forced.ok_or(subject)?);
            steps.push(inside(child, inner));
        }
        Err(term.args()[child].clone())
    }

    /// Unfolds a call once, whether or not that would end.
    pub(super) fn force(&mut self, state: &State, call: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        self.memo.speculation += 1;
        let body = (self.memo.speculation < SPECULATION)
            .then(|| self.enter(state, call, false, steps).ok())
            .flatten();
        self.memo.speculation -= 1;
        if self.memo.speculation == 0 {
            self.memo.diverged = false;
        }
        body
    }

    pub(super) fn unfold_call(&mut self, state: &State, call: &Term, steps: &mut Vec<Step>) -> Option<Term> {
        let Head::Fun(name) = call.head() else { return None };
        if self.cx.program().function(name)?.params.len() > call.args().len()
            || self.memo.endless.contains(call)
            || self.signature.seals(name)
        {
            return None;
        }
        let first =
            self.signature.functions.get(name).and_then(|info| info.first_match).map(|at| &call.args()[at]);
        let opaque = |arg: &&Term| {
            !matches!(arg.head(), Head::Con(..) | Head::Number(..) | Head::Arith(..) | Head::Bottom)
        };
        if let Some(on) = first.filter(opaque).filter(|arg| !self.memo.endless.contains(*arg)) {
            self.memo.blocked.insert(call.clone(), Block { on: on.clone(), under_way: false });
            return None;
        }
        // Merge sort on `take k (cons x xs)` stays as it is, where the induction hypothesis can meet it.
        let shrinking = self.signature.functions.get(name).map_or(&[][..], |info| &info.shrinking);
        let has_shrunk = |part: &Term| matches!(part.head(), Head::Fun(callee) if shrinking.contains(callee));
        if !shrinking.is_empty() && call.args().iter().any(|arg| arg.any(&mut |part| has_shrunk(part))) {
            return None;
        }
        let recursive = self.signature.is_recursive(name);
        // Under contradictory hypotheses, even a total function may shrink its argument to itself.
        let risky = !shrinking.is_empty() || recursive && self.signature.partial && !self.is_total(call);
        let start = steps.len();
        self.memo.speculation += u32::from(risky);
        let entered = match self.memo.speculation > SPECULATION {
            true => Ok(call.clone()),
            false => self.enter(state, call, recursive && !risky, steps),
        };
        self.memo.speculation -= u32::from(risky);
        match entered {
            Ok(body) if risky => self.speculate(state, call, body, start, steps),
            Err(_) if risky && self.memo.diverged => self.speculate(state, call, call.clone(), start, steps),
            Ok(body) => (body != *call).then_some(body),
            Err(block) => {
                steps.truncate(start);
                self.memo.blocked.insert(call.clone(), block);
                None
            }
        }
    }

    /// Normalises `next`, which `term` has just become. If that seems endless, takes back the steps from `start`.
    pub(super) fn speculate(
        &mut self,
        state: &State,
        term: &Term,
        next: Term,
        start: usize,
        steps: &mut Vec<Step>,
    ) -> Option<Term> {
        self.memo.speculation += 1;
        self.memo.diverged |= self.memo.speculation > SPECULATION || next == *term || next.size() > SWOLLEN;
        let result = self.normalize(state, &next, steps);
        self.memo.speculation -= 1;
        if !self.memo.diverged {
            return Some(result);
        }
        self.memo.diverged = self.memo.speculation > 0;
        self.memo.endless.insert(term.clone());
        steps.truncate(start);
        None
    }

    /// Unfolds a call and takes the tests at the top of its body. If `guarded`, a body that hides its first test
    /// in a call such as `||` is opened that far, since unfolding with no test would never stop.
    fn enter(
        &mut self,
        state: &State,
        call: &Term,
        guarded: bool,
        steps: &mut Vec<Step>,
    ) -> Result<Term, Block> {
        let stuck = || Block { on: call.clone(), under_way: false };
        let mut body = reduce::unfold(self.cx.program(), call).ok_or_else(stuck)?;
        steps.push(Step::Rule(Rule::Unfold));
        self.cx.budget.spend(2 + u64::from(body.size().min(400)) / 16);
        let mut under_way = false;
        loop {
            body = match body.head() {
                _ if is_test(&body) || guarded && !under_way && matches!(body.head(), Head::Let(_)) => {
                    let tests = matches!(body.head(), Head::Case(_) | Head::Cond);
                    let next = self.choose(state, body, steps).map_err(|on| Block { on, under_way })?;
                    under_way |= tests;
                    next
                }
                Head::Fun(name) if guarded && !under_way && !self.signature.is_recursive(name) => {
                    self.by(Rule::Unfold, &body, steps).ok_or_else(stuck)?
                }
                _ if guarded && !under_way && self.hides_test(&body) => return Err(stuck()),
                _ => return Ok(body),
            };
        }
    }

    /// Whether a recursive call in the body waits behind a lazy function, where unfolding would not see the test.
    fn hides_test(&self, body: &Term) -> bool {
        body.any(&mut |part| {
            matches!(part.head(), Head::Fun(name) if !self.signature.is_recursive(name))
                && part.args().iter().skip(1).any(|arg| arg.any(&mut |inner| self.signature.recurses(inner)))
        })
    }
}
