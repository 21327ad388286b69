//! Proofs by E1–E19 alone: normalise both sides, and saturate if they have not met.

use egg::Id;
use fopl_core::{Atom, Head, Term};
use fopl_kernel::{Fact, Proof, Rule, Theorem};
use rustc_hash::FxHashSet;

use super::PaperRules;
use super::graph::Graph;
use super::lemmas::Lemmas;
use super::moves::find_move;
use super::normalize::{Extent, Reached, normalize};
use super::scopes::Scopes;
use crate::context::{Context, Known, rewriting};

/// A side with more nodes than this enters the e-graph only in its normal form.
const LARGE_SIDE: u32 = 400;

/// Proves an equation with the paper's rules alone. Of `known`, it may use what the paper has in Δ.
pub fn prove_by_paper(
    cx: &mut Context<'_>,
    known: &[Known],
    goal: &Atom,
    rules: &PaperRules,
) -> Option<Proof> {
    let ((left, right), ty) = (goal.sides()?, goal.ty());
    if left == right {
        return Some(Proof::Evident);
    }
    let known: &Vec<Known> = &known.iter().filter(|known| is_given(cx, known)).cloned().collect();
    let join = |[left, right]: [Reached; 2], then| rewriting(left.steps, right.steps, then);
    let plain = normalize(cx, rules, Extent::Notation, [left, right], ty)?;
    if plain[0].term == plain[1].term {
        return Some(join(plain, Proof::Evident));
    }
    let normal = normalize(cx, rules, Extent::All, [&plain[0].term, &plain[1].term], ty)?;
    if normal[0].term == normal[1].term {
        return Some(join(plain, join(normal, Proof::Evident)));
    }
    if plain.iter().any(|side| side.term.size() > LARGE_SIDE) {
        let proof = in_graph(cx, known, rules, ty, [&normal[0].term, &normal[1].term], None)?;
        return Some(join(plain, join(normal, proof)));
    }
    let proof = in_graph(cx, known, rules, ty, [&plain[0].term, &plain[1].term], Some(normal))?;
    Some(join(plain, proof))
}

/// Premises and assumptions are given. A theorem is not, since its proof may have used any rule.
fn is_given(cx: &Context<'_>, known: &Known) -> bool {
    match &known.fact {
        Fact::Theorem(name) => cx.scope.kernel().theorem(name).is_some_and(Theorem::is_assumption),
        fact => matches!(fact, Fact::Hypothesis(_)),
    }
}

/// The rules do not always lead to one normal form, so the graph holds each side as well as its `normal` form.
fn in_graph(
    cx: &mut Context<'_>,
    known: &[Known],
    rules: &PaperRules,
    ty: &Term,
    [left, right]: [&Term; 2],
    normal: Option<[Reached; 2]>,
) -> Option<Proof> {
    let mut graph = Graph::new(cx, Vec::new());
    let (left, right) = (graph.add(left, ty)?, graph.add(right, ty)?);
    for (side, Reached { term, steps }) in [left, right].into_iter().zip(normal.into_iter().flatten()) {
        graph.rewrite(side, &term, steps)?;
    }
    saturate_by_paper(&mut graph, known, rules, Some((left, right)))?;
    graph.are_equal(left, right).then(|| graph.proof(left, right))?
}

/// Applies the rules until the sides of `goal` meet or nothing changes. The dearer kinds of rule wait until the
/// cheaper ones have no more to give.
pub(super) fn saturate_by_paper(
    graph: &mut Graph<'_, '_>,
    known: &[Known],
    rules: &PaperRules,
    goal: Option<(Id, Id)>,
) -> Option<()> {
    // Each child gets the hypotheses again, so a child that opened their binders would have children without end.
    let is_child = goal.is_none();
    graph.origin.is_inherited = is_child;
    let mut lemmas = Lemmas::new(graph, known)?;
    let mut scopes = Scopes::new(rules, known);
    let (mut visited, mut reduced) = (0, FxHashSet::default());
    let mut unsplit = goal.filter(|_| rules.allows("E18") && rules.allows("E19"));
    let mut rounds_without_scopes = 0;
    loop {
        graph.rebuild()?;
        if goal.is_some_and(|(left, right)| graph.are_equal(left, right)) {
            return Some(());
        }
        let before = graph.progress();
        graph.origin.is_inherited = is_child;
        let has_more = lemmas.apply(graph)?;
        let mut variants = Vec::new();
        for id in graph.distinct_members()? {
            variants.extend(graph.variants(id)?);
        }
        for id in (std::mem::replace(&mut visited, graph.member_count())..visited).map(Id::from) {
            reduced.extend(apply_rules(graph, rules, id)?.then_some(id));
        }
        rounds_without_scopes += 1;
        if graph.progress() == before || rounds_without_scopes == PATIENCE {
            rounds_without_scopes = 0;
            variants.retain(|id| !reduced.contains(id) && !graph.member(*id).origin.is_inherited);
            graph.origin.is_inherited = false;
            scopes.explore(graph, &variants)?;
        }
        if graph.progress() == before && !has_more {
            let Some((left, right)) = unsplit.take() else { return Some(()) };
            split_like(graph, left, right).and(split_like(graph, right, left))?;
        }
    }
}

/// The rounds after which child e-graphs get a turn, though an assumption keeps adding terms.
const PATIENCE: usize = 8;

/// Applies every rule that fits a member. Says whether one of them leaves a child e-graph nothing to add.
fn apply_rules(graph: &mut Graph<'_, '_>, rules: &PaperRules, id: Id) -> Option<bool> {
    if graph.narrowed(graph.node(id)).is_some() {
        return Some(false);
    }
    let (term, ty, mut moves) = (graph.term(id), graph.member(id).ty.clone(), Vec::new());
    find_move(graph.cx, rules, (&term, &ty), |found| {
        moves.push(found);
        None::<()>
    });
    let leaves_work =
        |rule: &Rule| matches!(rule, Rule::Swap | Rule::Call(_) | Rule::Argument | Rule::SameArms);
    let reduced = moves.iter().any(|found| !leaves_work(&found.rule));
    graph.origin = graph.member(id).origin;
    for found in moves {
        graph.rewrite(id, &found.result, found.steps)?;
    }
    Some(reduced)
}

/// E18 backwards: gives `side` the guards of each conditional that equals `other`, so that E19 can compare arms.
fn split_like(graph: &mut Graph<'_, '_>, side: Id, other: Id) -> Option<()> {
    let (arm, ty) = (graph.term(graph.best(side)), graph.member(side).ty.clone());
    for id in graph.distinct_members()? {
        let term = graph.term(id);
        if let (Head::Cond, [_, arms @ ..]) = term.parts()
            && graph.are_equal(id, other)
        {
            let arms = arms.chunks(2).flat_map(|pair| [arm.clone(), pair[1].clone()]);
            graph.add(&term.with_args([ty.clone()].into_iter().chain(arms).collect()), &ty)?;
        }
    }
    Some(())
}
