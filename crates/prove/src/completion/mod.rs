//! Unfailing completion (Bachmair, Dershowitz and Plaisted, 1989): derives equations from the overlaps of others,
//! until the two sides of the goal rewrite to one term.

mod chain;
mod flat;
mod order;
mod overlap;
mod redundancy;
mod replay;
mod restate;
mod rules;
mod saturation;
mod signature;
#[cfg(test)]
mod tests;

use fopl_core::{Atom, Local, Prop};
use fopl_kernel::{Lemma, Proof, Step};

use self::chain::{Equation, Origin};
use self::flat::{Flat, VARIABLE_LIMIT};
use self::saturation::Saturation;
use self::signature::Signature;
use crate::context::{Context, Known, having, rewriting};

/// The steps that the plain search has to itself.
const HEAD_START: u64 = 2_000;

struct Search {
    saturation: Saturation,
    /// The search that has the fewest goes on.
    steps: u64,
}

/// A search that can be continued.
pub struct Completion {
    /// Empty once there is nothing left to try.
    searches: Vec<Search>,
    given: Vec<Known>,
    /// What restates the facts, and each side of the goal, without notation.
    restatements: Vec<Lemma>,
    opening: [Vec<Step>; 2],
}

impl Completion {
    /// Takes the equations of `known` whose premises, if any, are tests, and reads every symbol as uninterpreted.
    pub fn new(cx: &mut Context<'_>, known: &[Known], goal: &Atom) -> Self {
        let (mut signature, mut given, mut equations) = (Signature::default(), Vec::new(), Vec::new());
        let (facts, restatements) = restate::as_equations(cx, known);
        for fact in facts {
            if let Some(sides) = read_equation(cx, &mut signature, &fact.claim) {
                equations.push(Equation { sides, origin: Origin::Given(given.len()) });
                given.push(fact);
            }
        }
        let (goal, opening) = restate::plain_equation(goal).unzip();
        let goal = goal.and_then(|goal| read_sides(cx, &mut signature, &goal, &[]));
        signature.find_witnesses(cx);
        // A fact about a type that may be empty says nothing.
        let is_inhabited = |param: &Local| {
            let sort = signature.sorts.iter().position(|sort| *sort == param.ty);
            sort.is_some_and(|sort| !signature.witness(sort).is_empty())
        };
        let mut usable = given.iter().map(|fact| fact.claim.params.iter().all(is_inhabited));
        equations.retain(|_| usable.next() == Some(true));
        equations.sort_by_key(|Equation { sides: [left, right], .. }| left.len() + right.len());
        let searches = goal.map(|goal| searches(signature, equations, goal).into()).unwrap_or_default();
        Self { searches, given, restatements, opening: opening.unwrap_or_default() }
    }

    /// Goes on until the budget ends.
    pub fn run(&mut self, cx: &mut Context<'_>) -> Option<Proof> {
        let proof = loop {
            let Search { saturation, steps } = self.searches.iter_mut().min_by_key(|search| search.steps)?;
            if saturation.is_proved() {
                break replay::proof(cx, saturation, &self.given);
            } else if saturation.is_saturated() {
                self.searches.clear();
            } else if cx.budget.is_exhausted() {
                return None;
            } else {
                let cost = saturation.advance();
                *steps += cost;
                cx.budget.spend(cost);
                *steps = if saturation.is_proved() { 0 } else { *steps };
            }
        };
        self.searches.clear();
        let [left, right] = std::mem::take(&mut self.opening);
        Some(rewriting(left, right, having(std::mem::take(&mut self.restatements), proof)))
    }

    pub fn is_finished(&self) -> bool {
        self.searches.is_empty()
    }
}

/// The second search has a constant for each subterm of the goal, which draws it towards equations about them
/// (Smallbone, "Twee", 2021). Each kind proves goals on which the other is lost.
fn searches(mut signature: Signature, mut equations: Vec<Equation>, goal: [Flat; 2]) -> [Search; 2] {
    let plain = Saturation::new(signature.clone(), equations.clone(), goal.clone());
    let mut definitions = Vec::new();
    goal.iter().for_each(|side| _ = signature.abbreviate(side, &mut definitions));
    equations.extend(definitions.into_iter().map(|sides| Equation { sides, origin: Origin::Abbreviation }));
    let directed = Saturation::new(signature, equations, goal);
    [Search { saturation: plain, steps: 0 }, Search { saturation: directed, steps: HEAD_START }]
}

/// The sides must have one sort, so that either may stand where the other does.
fn read_equation(cx: &mut Context<'_>, signature: &mut Signature, claim: &Prop) -> Option<[Flat; 2]> {
    let Prop { params, conclusion, .. } = claim;
    if params.len() > VARIABLE_LIMIT || params.iter().any(|p| signature.sort(&p.ty).is_none()) {
        return None;
    }
    let sort = signature.sort(conclusion.ty())?;
    read_sides(cx, signature, conclusion, params)
        .filter(|sides| sides.iter().all(|side| side[0].sort() == sort))
}

fn read_sides(
    cx: &mut Context<'_>,
    signature: &mut Signature,
    atom: &Atom,
    params: &[Local],
) -> Option<[Flat; 2]> {
    let (left, right) = atom.sides()?;
    Some([signature.read(cx, left, params)?, signature.read(cx, right, params)?])
}
