//! The paper's rules at the top of one term. The kernel checks their side conditions; this only proposes them.

use fopl_core::{Head, Notation, Term};
use fopl_kernel::{Proof, Rule, Step};

use super::{PaperRules, binders};
use crate::context::{Context, rewriting};

/// The most arguments that E14 passes at once.
const MOST_ARGUMENTS: usize = 64;

/// A term that equals the one asked about, and the steps to it.
pub struct Move {
    pub rule: Rule,
    pub result: Term,
    pub steps: Vec<Step>,
}

/// Offers `accept` each allowed move from `term`, taken at `ty`, until it gives a result.
pub fn find_move<R>(
    cx: &mut Context<'_>,
    rules: &PaperRules,
    (term, ty): (&Term, &Term),
    mut accept: impl FnMut(Move) -> Option<R>,
) -> Option<R> {
    let program = cx.program();
    let mut candidates = candidates(cx, term, ty);
    candidates.retain(|rule| rules.allows(rule.name(program, term)));
    candidates.sort_by_key(|rule| rules.preference(rule.name(program, term)));
    candidates.into_iter().find_map(|rule| {
        cx.budget.spend(2);
        let found = match cx.scope.apply(&rule, term) {
            Ok(result) => Move { steps: vec![Step::Rule(rule.clone())], rule, result },
            Err(_) if rule == Rule::Call(1) => call_with_later_arguments(cx, term)?,
            Err(_) => return None,
        };
        let changes_types = matches!(found.rule, Rule::Retarget(_) | Rule::Retype(_));
        (!changes_types || cx.scope.check(&found.result, ty).is_ok()).then(|| accept(found))?
    })
}

fn candidates(cx: &mut Context<'_>, term: &Term, ty: &Term) -> Vec<Rule> {
    let mut rules = match term.head() {
        Head::Written(Notation::Send) => {
            [Rule::Unwrap, Rule::Resolve].into_iter().chain(retarget(cx, &term.args()[0])).collect()
        }
        Head::Written(_) | Head::Ascribe => vec![Rule::Unwrap],
        Head::Let(_) => vec![Rule::Identity, Rule::Unused, Rule::Substitute, Rule::Argument],
        Head::Assign(_) => {
            let is_assignment = |rest: &&Term| matches!(rest.head(), Head::Assign(_));
            let chain = std::iter::successors(Some(term), |outer| outer.args().get(2).filter(is_assignment));
            let call = Rule::Call(chain.take(MOST_ARGUMENTS).count());
            vec![Rule::Identity, Rule::Unused, Rule::Substitute, Rule::Repeat, call, Rule::Swap]
        }
        Head::Cond => vec![Rule::Guard, Rule::SameArms],
        Head::Op(_) => [Rule::Resolve].into_iter().chain(retarget(cx, term)).collect(),
        _ => Vec::new(),
    };
    rules.extend(standard_mark(cx, term, ty).filter(|mark| *mark != term.args()[0]).map(Rule::Retype));
    rules
}

/// E16: sends a message to the least type of its receiver.
pub fn retarget(cx: &mut Context<'_>, term: &Term) -> Option<Rule> {
    let (Head::Op(_), [owner, receiver, ..]) = term.parts() else { return None };
    cx.scope.type_of(receiver).ok().filter(|own| own != owner).map(Rule::Retarget)
}

/// The type to mark a term with, so that two terms never differ by their marks alone (E5).
fn standard_mark(cx: &mut Context<'_>, term: &Term, ty: &Term) -> Option<Term> {
    match term.parts() {
        (Head::Let(_) | Head::Assign(_), [_, value, _]) => cx.scope.type_of(value).ok(),
        (Head::Cond, [_, arms @ ..]) => {
            let mut types = arms.iter().step_by(2).map(|arm| cx.scope.type_of(arm).ok());
            let first = types.next()?;
            if types.all(|other| other == first) { first } else { Some(ty.clone()) }
        }
        (Head::Bottom, _) => Some(ty.clone()),
        _ => None,
    }
}

/// `x ← e; f x a` to `f e a`. E14 names the later arguments when run backwards, and then passes them all.
fn call_with_later_arguments(cx: &mut Context<'_>, term: &Term) -> Option<Move> {
    let (Head::Assign(_), [_, value, call]) = term.parts() else { return None };
    let position = call.args().iter().position(|arg| *arg.head() == Head::Bound(0))?;
    if !call.head().is_constant() && *call.head() != Head::Apply {
        return None;
    }
    let locals = binders::open(cx, term, 2, true)?;
    let call = call.open(&[locals[0].term()]);
    let (holes, _) = cx.scope.call(&call).ok()?;
    let (mut args, mut later) = (call.args().to_vec(), Vec::new());
    for (arg, hole) in args.iter_mut().zip(holes).skip(position + 1) {
        let name = cx.fresh.local("y", hole, true, false);
        later.push((name.clone(), std::mem::replace(arg, name.term())));
    }
    let named =
        later.iter().rfold(call.with_args(args), |rest, (name, arg)| Term::binding(name, arg.clone(), &rest));
    let (back, forth) = (Rule::Call(later.len()), Rule::Call(later.len() + 1));
    cx.scope.type_of(&named).and_then(|_| cx.scope.apply(&back, &named)).ok()?;
    let result = cx.scope.apply(&forth, &Term::binding(&locals[0], value.clone(), &named)).ok()?;
    let naming = Step::To {
        to: named,
        proof: Box::new(rewriting(Vec::new(), vec![Step::Rule(back)], Proof::Evident)),
    };
    let inside = Step::Inside { child: 2, locals, given: Vec::new(), steps: vec![naming] };
    Some(Move { steps: vec![inside, Step::Rule(forth.clone())], rule: forth, result })
}
