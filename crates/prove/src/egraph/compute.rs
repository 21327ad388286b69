//! Saturation with lemmas and computation, for the goals on which directed rewriting is stuck.

use std::rc::Rc;

use egg::Id;
use fopl_core::{Atom, BigInt, Head, Num, Term};
use fopl_kernel::{Fact, Law, Proof, Rule, Step};
use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::graph::{Graph, Reason};
use super::lemmas::Lemmas;
use super::moves::retarget;
use crate::context::{Context, Known};

/// How many unfoldings may lead to a call that is unfolded though no `case` is known to reduce.
const BLIND_GENERATIONS: u32 = 3;

/// Numerals of `NAT` up to this one are also written with `succ`, for lemmas to match.
const SMALL_NUMERAL: u32 = 3;

thread_local! {
    /// What is true of `==` on total values. Stating it anew would cost more than many a search.
    static EQUALITY_LAWS: Rc<[Known]> = [Law::Reflexive, Law::Symmetric, Law::Identical]
        .map(|law| Known { fact: Fact::Law(law), chosen: Vec::new(), claim: law.statement(), name: None })
        .into();
}

/// Proves an equation by saturating with `known` (both ways round where that binds every parameter, premises
/// checked in the e-graph), congruence, unfolding, case reduction, constructors and computation on numerals.
pub fn saturate(cx: &mut Context<'_>, known: &[Known], goal: &Atom) -> Option<Proof> {
    let mut graph = Graph::new(cx, Vec::new());
    let (left, right) = graph.add_sides(goal)?;
    match saturate_by_computing(&mut graph, known, (left, right))? {
        Ending::Met => graph.proof(left, right),
        Ending::Clash(a, b) => {
            Some(Proof::Absurd { equation: graph.equation(a, b), proof: Box::new(graph.proof(a, b)?) })
        }
    }
}

pub(super) enum Ending {
    Met,
    /// These two members are different values in one class, so the hypotheses contradict each other.
    Clash(Id, Id),
}

/// Runs rounds until the goal is settled. `None` if the budget ends or nothing changes.
pub(super) fn saturate_by_computing(
    graph: &mut Graph<'_, '_>,
    known: &[Known],
    goal: (Id, Id),
) -> Option<Ending> {
    let laws = EQUALITY_LAWS.with(Rc::clone);
    let mut lemmas = [Lemmas::new(graph, known)?, Lemmas::new(graph, &laws)?];
    let mut computed = FxHashSet::default();
    loop {
        let before = graph.progress();
        let mut has_more = false;
        for lemmas in &mut lemmas {
            graph.rebuild()?;
            if graph.are_equal(goal.0, goal.1) {
                return Some(Ending::Met);
            }
            graph.origin.generation = 1;
            has_more |= lemmas.apply(graph)?;
        }
        let (members, known_count) = (graph.distinct_members()?, graph.member_count());
        for id in members {
            if let Some(clash) = compare_values(graph, id)? {
                return Some(clash);
            }
            compute(graph, id, &mut computed)?;
        }
        // A computation goes on at once with what it has just made, so that it need not wait a round for each step.
        let mut next = known_count;
        while next < graph.member_count().min(2 * known_count + 64) && !graph.are_equal(goal.0, goal.1) {
            compute(graph, Id::from(next), &mut computed)?;
            next += 1;
        }
        if graph.progress() == before && !has_more {
            return None;
        }
    }
}

/// Takes one step of computation at the top of each variant of a member, unless that was done before.
fn compute(graph: &mut Graph<'_, '_>, id: Id, computed: &mut FxHashSet<Id>) -> Option<()> {
    for variant in graph.variants(id)? {
        if computed.contains(&variant) || graph.narrowed(graph.node(variant)).is_some() {
            continue;
        }
        let (term, generation) = (graph.term(variant), graph.member(variant).origin.generation);
        let rules = match term.head() {
            Head::Fun(_) if !is_worth_unfolding(graph, variant) => continue,
            Head::Fun(_) => vec![Rule::Strict, Rule::Unfold],
            Head::Written(_) | Head::Ascribe => vec![Rule::Unwrap],
            Head::Let(_) | Head::Assign(_) => vec![Rule::Strict, Rule::Inline],
            Head::Apply => vec![Rule::Strict, Rule::Beta],
            Head::Case(_) => vec![Rule::Strict, Rule::Select],
            Head::Cond => vec![Rule::Strict, Rule::Guard, Rule::SameArms],
            Head::Equal => vec![Rule::Strict, Rule::Compute, Rule::Compare],
            Head::Arith(..) | Head::Con(..) => vec![Rule::Strict, Rule::Compute],
            Head::Op(_) => {
                [Rule::Strict, Rule::Resolve].into_iter().chain(retarget(graph.cx, &term)).collect()
            }
            _ => Vec::new(),
        };
        computed.insert(variant);
        graph.spend(1)?;
        let ty = graph.member(variant).ty.clone();
        let scope = &mut graph.cx.scope;
        let attempt = |rule: Rule| {
            let result = scope.apply(&rule, &term).ok()?;
            (!matches!(rule, Rule::Retarget(_)) || scope.check(&result, &ty).is_ok())
                .then_some((result, rule))
        };
        if let Some((result, rule)) = rules.into_iter().find_map(attempt) {
            graph.origin.generation = generation + u32::from(rule == Rule::Unfold);
            graph.rewrite(variant, &result, vec![Step::Rule(rule)])?;
        }
    }
    Some(())
}

/// A function that starts by matching on a parameter waits for that argument to be a constructor.
fn is_worth_unfolding(graph: &Graph<'_, '_>, call: Id) -> bool {
    let member = graph.member(call);
    let Some(function) = member.term.head().symbol().and_then(|name| graph.cx.program().function(name))
    else {
        return false;
    };
    let matched = match function.body.parts() {
        (Head::Case(_), [_, subject, ..]) => {
            function.params.iter().position(|p| subject.as_local() == Some(p))
        }
        _ => None,
    };
    let Some(matched) = matched else { return member.origin.generation < BLIND_GENERATIONS };
    let argument =
        graph.positions(call).into_iter().zip(&graph.node(call).children).find(|(at, _)| *at == matched);
    argument.is_some_and(|(_, &class)| graph.value(class).is_some() || graph.member(class).term.is_bottom())
}

/// Disjointness and injectivity, between a member and the value that its class has.
fn compare_values(graph: &mut Graph<'_, '_>, id: Id) -> Option<Option<Ending>> {
    let term = graph.term(id);
    if graph.narrowed(graph.node(id)).is_some() {
        return Some(None);
    }
    if term.as_number().is_some_and(|number| *number <= BigInt::from(SMALL_NUMERAL)) {
        as_successor(graph, id)?;
    }
    let other = match graph.value(id) {
        _ if term.is_bottom() => graph.value(id).unwrap_or(graph.best(id)),
        Some(value) if value != id && !graph.member(id).rank.unevaluated => value,
        _ => return Some(None),
    };
    let value = graph.term(other);
    if graph.cx.scope.clash(&term, &value) || graph.cx.scope.clash(&value, &term) {
        return Some(Some(Ending::Clash(id, other)));
    }
    let other = if term.as_succ().is_some() { as_successor(graph, other)? } else { other };
    if graph.node(id).operator == graph.node(other).operator && matches!(term.head(), Head::Con(..)) {
        let fields = graph.node(id).children.clone().into_iter().zip(graph.node(other).children.clone());
        for (field, (a, b)) in fields.enumerate() {
            graph.merge(a, b, Reason::Field(id, other, field));
        }
    }
    Some(None)
}

/// A positive numeral of `NAT` as `succ n`. Any other member stays as it is.
fn as_successor(graph: &mut Graph<'_, '_>, id: Id) -> Option<Id> {
    let term = graph.term(id);
    let (Head::Number(Num::Nat, number), _) = term.parts() else { return Some(id) };
    if !number.is_positive() {
        return Some(id);
    }
    let successor = graph.add(&Term::succ(Term::number(Num::Nat, number - 1)), &Term::nat_type())?;
    graph.rewrite(successor, &term, vec![Step::Rule(Rule::Compute)]).map(|_| successor)
}
