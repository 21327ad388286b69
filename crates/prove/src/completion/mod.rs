//! Unfailing completion (Bachmair, Dershowitz and Plaisted, 1989): derives equations from the overlaps of others,
//! until the two sides of the goal rewrite to one term.

mod chain;
mod flat;
mod notation;
mod order;
mod overlap;
mod redundancy;
mod replay;
mod rules;
mod saturation;
mod signature;

use fopl_core::{Atom, Local, Prop};
use fopl_kernel::{Lemma, Proof, Step};

use self::chain::{Equation, Origin};
use self::flat::{Flat, VARIABLE_LIMIT};
use self::saturation::Saturation;
use self::signature::Signature;
use crate::context::{Context, Known, having, rewriting};

/// A search that can be continued.
pub struct Completion {
    /// `None` once there is nothing left to try.
    saturation: Option<Saturation>,
    given: Vec<Known>,
    /// What restates the facts, and each side of the goal, without notation.
    restatements: Vec<Lemma>,
    opening: [Vec<Step>; 2],
}

impl Completion {
    /// Takes the unconditional equations of `known`, and reads every symbol as uninterpreted.
    pub fn new(cx: &mut Context<'_>, known: &[Known], goal: &Atom) -> Self {
        let (mut signature, mut given, mut equations) = (Signature::default(), Vec::new(), Vec::new());
        let mut restatements = Vec::new();
        for fact in known {
            let Some((fact, restatement)) = notation::plain_fact(cx, fact) else { continue };
            if let Some(sides) = read_equation(cx, &mut signature, &fact.claim) {
                equations.push(Equation { sides, origin: Origin::Given(given.len()) });
                given.push(fact);
                restatements.extend(restatement);
            }
        }
        let (goal, opening) = notation::plain_equation(goal).unzip();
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
        let saturation = goal.map(|goal| Saturation::new(signature, equations, goal));
        Self { saturation, given, restatements, opening: opening.unwrap_or_default() }
    }

    /// Goes on until the budget ends.
    pub fn run(&mut self, cx: &mut Context<'_>) -> Option<Proof> {
        let saturation = self.saturation.as_mut()?;
        while !saturation.is_proved() && !saturation.is_saturated() {
            if cx.budget.is_exhausted() {
                return None;
            }
            cx.budget.spend(saturation.advance());
        }
        let proof = replay::proof(cx, &self.saturation.take().filter(Saturation::is_proved)?, &self.given);
        let [left, right] = std::mem::take(&mut self.opening);
        Some(rewriting(left, right, having(std::mem::take(&mut self.restatements), proof)))
    }

    pub fn is_finished(&self) -> bool {
        self.saturation.is_none()
    }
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
