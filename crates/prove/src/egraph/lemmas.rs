//! Hypotheses and lemmas as rewrites: in both directions, at total arguments, once their premises hold.

use egg::Id;
use fopl_core::{Atom, Prop, Term};
use rustc_hash::FxHashSet;

use super::graph::{Graph, Reason};
use super::matching::{Assignment, Found, Matcher};
use crate::context::Known;

/// What one pattern may do in the first round: e-nodes to visit, and instances to add. Each round adds as much
/// again, so that a lemma such as associativity cannot crowd out the others.
const EFFORT: u64 = 400;
const INSTANCES: usize = 8;

/// Where a search for instances starts.
#[derive(Clone, Copy)]
enum Trigger<'a> {
    Side(&'a Term),
    Premises,
}

/// An instance whose premises are in the graph.
struct Waiting<'a> {
    known: &'a Known,
    args: Vec<Term>,
    premises: Vec<Option<(Id, Id)>>,
}

pub struct Lemmas<'a> {
    known: &'a [Known],
    triggers: Vec<(usize, Trigger<'a>)>,
    waiting: Vec<Waiting<'a>>,
    tried: FxHashSet<(usize, Vec<Term>)>,
    round: usize,
}

impl<'a> Lemmas<'a> {
    /// Merges the sides of each plain equation at once.
    pub fn new(graph: &mut Graph<'_, '_>, known: &'a [Known]) -> Option<Self> {
        let mut lemmas =
            Self { known, triggers: Vec::new(), waiting: Vec::new(), tried: FxHashSet::default(), round: 0 };
        for (number, Known { claim, .. }) in known.iter().enumerate() {
            let Some((left, right)) = claim.conclusion.sides() else { continue };
            if claim.params.is_empty() {
                lemmas.start(graph, &known[number], Vec::new())?;
                continue;
            }
            let is_pattern = |side: &&Term| side.has_locals() && side.as_local().is_none();
            let sides = [left, right].into_iter().filter(is_pattern).map(Trigger::Side);
            let premises = (!claim.premises.is_empty()).then_some(Trigger::Premises);
            lemmas.triggers.extend(sides.chain(premises).map(|trigger| (number, trigger)));
        }
        lemmas.conclude(graph).map(|()| lemmas)
    }

    /// One round, on a graph that has been rebuilt. Says whether a later round could find more in the same graph.
    pub fn apply(&mut self, graph: &mut Graph<'_, '_>) -> Option<bool> {
        self.round += 1;
        let (mut instances, mut cut_short) = (Vec::new(), false);
        for &(number, trigger) in &self.triggers {
            let (claim, effort) = (&self.known[number].claim, EFFORT * self.round as u64);
            let mut matcher = Matcher { graph, params: &claim.params, effort };
            let found = search(&mut matcher, claim, trigger);
            let args = found.into_iter().filter_map(|assignment| arguments(&matcher, assignment));
            let new =
                args.filter(|args| self.tried.insert((number, args.clone()))).take(INSTANCES * self.round);
            let before = instances.len();
            instances.extend(new.map(|args| (number, args)));
            cut_short |= matcher.effort == 0 || instances.len() - before == INSTANCES * self.round;
            graph.spend(1 + (effort - matcher.effort) / 2)?;
        }
        for (number, args) in instances {
            self.start(graph, &self.known[number], args)?;
        }
        self.conclude(graph).map(|()| cut_short)
    }

    /// Adds the premises of an instance, if the kernel will take its arguments.
    fn start(&mut self, graph: &mut Graph<'_, '_>, known: &'a Known, args: Vec<Term>) -> Option<()> {
        let Prop { params, premises: stated, .. } = &known.claim;
        graph.spend(2 + 2 * args.len() as u64)?;
        for (param, arg) in params.iter().zip(&args) {
            let ty = param.ty.subst(params, &args);
            if graph.cx.scope.check(arg, &ty).is_err() || !graph.cx.scope.is_total(arg, &ty) {
                return Some(());
            }
        }
        let mut premises = Vec::new();
        for premise in stated.iter().map(|premise| premise.subst(params, &args)) {
            match &premise {
                Atom::Equal { .. } => premises.push(Some(graph.add_sides(&premise)?)),
                Atom::Total { ty, term } if graph.cx.scope.is_total(term, ty) => premises.push(None),
                Atom::Total { .. } => return Some(()),
            }
        }
        self.waiting.push(Waiting { known, args, premises });
        Some(())
    }

    /// Merges the sides of the instances whose premises now hold.
    fn conclude(&mut self, graph: &mut Graph<'_, '_>) -> Option<()> {
        for waiting in std::mem::take(&mut self.waiting) {
            if !waiting.premises.iter().flatten().all(|&(a, b)| graph.are_equal(a, b)) {
                self.waiting.push(waiting);
                continue;
            }
            let Waiting { known, args, premises } = waiting;
            let (left, right) = graph.add_sides(&known.claim.conclusion.subst(&known.claim.params, &args))?;
            graph.merge(left, right, Reason::Fact(known.instance(&args, Vec::new()), premises));
        }
        Some(())
    }
}

/// Matches the trigger, then premises that already hold, until every parameter has a value.
fn search(matcher: &mut Matcher<'_, '_, '_>, claim: &Prop, trigger: Trigger<'_>) -> Vec<Assignment> {
    let mut found = vec![matcher.empty()];
    if let Trigger::Side(side) = trigger {
        found = matcher.everywhere(side, &found[0]).into_iter().map(|(_, assignment)| assignment).collect();
    }
    for (left, right) in claim.premises.iter().filter_map(Atom::sides) {
        let Some(first) = found.first() else { break };
        let unassigned = claim.params.iter().zip(first).filter(|(_, value)| value.is_none());
        if !unassigned.into_iter().any(|(param, _)| left.mentions(param) || right.mentions(param)) {
            continue;
        }
        let (pattern, other) = if matcher.parameter(left).is_some() { (right, left) } else { (left, right) };
        let halves: Vec<_> = found.iter().flat_map(|start| matcher.everywhere(pattern, start)).collect();
        found = halves.iter().flat_map(|(class, half)| matcher.in_class(other, *class, half)).collect();
    }
    found
}

/// The best member of each class. A type that the patterns left open is read off the types of these.
fn arguments(matcher: &Matcher<'_, '_, '_>, mut assignment: Assignment) -> Option<Vec<Term>> {
    let graph = matcher.graph;
    if assignment.contains(&None) {
        for (position, param) in matcher.params.iter().enumerate() {
            if let Some(Found::Class(class)) = assignment[position] {
                matcher.exactly(&param.ty, &graph.member(class).ty, &mut assignment);
            }
        }
    }
    let term = |found: Option<Found>| match found? {
        Found::Class(class) => Some(graph.term(graph.best(class))),
        Found::Exact(term) => Some(term),
    };
    assignment.into_iter().map(term).collect()
}
