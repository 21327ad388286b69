//! Runs the paper's rules forwards until none applies.
//!
//! A value is normalised before it is substituted, and its copies are shared and known to be normal. So a chain
//! of n bindings takes n steps, where saturation would meet each of the 2ⁿ ways to inline some of them.

use fopl_core::{Head, Term, grow_stack};
use fopl_kernel::{Rule, Step};
use rustc_hash::FxHashSet;

use super::moves::{Move, find_move};
use super::{PaperRules, binders};
use crate::context::Context;

/// Which of the allowed rules to run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Only those that remove notation, and so lose nothing.
    Notation,
    All,
}

/// A term, and the steps that led to it.
#[derive(Clone)]
pub struct Reached {
    pub term: Term,
    pub steps: Vec<Step>,
}

struct Normalizer<'a, 'k> {
    cx: &'a mut Context<'k>,
    rules: &'a PaperRules,
    extent: Extent,
    normal: FxHashSet<(Term, Term)>,
    /// The first number that no variable has had.
    unused: u32,
}

/// The normal forms of two terms of the type `ty`.
pub fn normalize(
    cx: &mut Context<'_>,
    rules: &PaperRules,
    extent: Extent,
    [left, right]: [&Term; 2],
    ty: &Term,
) -> Option<[Reached; 2]> {
    let mut normalizer = Normalizer { unused: cx.fresh.0, cx, rules, extent, normal: FxHashSet::default() };
    let forms = normalizer.normal_form(left, ty).zip(normalizer.normal_form(right, ty));
    normalizer.cx.fresh.0 = normalizer.unused;
    forms.map(Into::into)
}

impl Normalizer<'_, '_> {
    fn normal_form(&mut self, term: &Term, ty: &Term) -> Option<Reached> {
        let mut reached = Reached { term: term.clone(), steps: Vec::new() };
        while !self.normal.contains(&(reached.term.clone(), ty.clone())) {
            self.cx.budget.spend(3).then_some(())?;
            if matches!(reached.term.head(), Head::Let(_) | Head::Assign(_))
                && reached.term.args()[2].loose() > 0
            {
                self.child(&mut reached, ty, 1)?;
            }
            if let Some(Move { result, steps, .. }) = self.top(&reached.term, ty) {
                reached.term = result;
                reached.steps.extend(steps);
                continue;
            }
            let (before, count) = (reached.steps.len(), reached.term.args().len());
            // Child 0 goes last: an application may flatten once its function is rewritten.
            for child in (1..=count).map(|child| child % count) {
                self.child(&mut reached, ty, child)?;
            }
            if reached.steps.len() == before {
                self.normal.insert((reached.term.clone(), ty.clone()));
            }
        }
        Some(reached)
    }

    /// Numbers variables by their depth, so that both sides open like binders alike.
    fn scoped<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let first = self.cx.fresh.0;
        let result = grow_stack(|| work(self));
        self.unused = self.unused.max(std::mem::replace(&mut self.cx.fresh.0, first));
        result
    }

    fn top(&mut self, term: &Term, ty: &Term) -> Option<Move> {
        let extent = self.extent;
        let order = |term: &Term| (term.args()[1].size(), term.args()[1].fingerprint());
        let is_progress = |found: &Move| match found.rule {
            Rule::Unwrap | Rule::Retype(_) => true,
            _ if extent == Extent::Notation => false,
            // E7 sorts assignments by their values.
            Rule::Swap => order(&found.result) < order(term),
            _ => true,
        };
        self.scoped(|this| {
            find_move(this.cx, this.rules, (term, ty), |found| Some(found).filter(is_progress))
        })
    }

    fn child(&mut self, reached: &mut Reached, ty: &Term, child: usize) -> Option<()> {
        if binders::is_type(self.cx.program(), &reached.term.args()[child]) {
            return Some(());
        }
        self.scoped(|this| {
            let locals = binders::open(this.cx, &reached.term, child, true)?;
            let (body, hole) = binders::body(this.cx, &reached.term, ty, child, &locals)?;
            let Reached { term, steps } = this.normal_form(&body, &hole)?;
            if !steps.is_empty() {
                reached.term = reached.term.with_arg(child, term.close(&locals));
                reached.steps.push(Step::Inside { child, locals, given: Vec::new(), steps });
            }
            Some(())
        })
    }
}
