//! The size-change principle of Lee, Jones and Ben-Amram (2001): a group of functions ends if, along every
//! endless sequence of calls, some argument would shrink without end. That holds when each composite of calls
//! that leads from a function to itself, and is its own square, shrinks some parameter.

use petgraph::graph::DiGraph;
use petgraph::visit::DfsPostOrder;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sizes::Change;

/// Past this many compositions the question is left to the prover.
const MAX_COMPOSITIONS: usize = 200_000;

/// Sorted triples: the callee's parameter `to` is no larger than, or smaller than, the caller's parameter `from`.
pub(super) type Changes = Vec<(u32, u32, Change)>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub caller: usize,
    pub callee: usize,
    pub changes: Changes,
}

fn compose(first: &Changes, second: &Changes) -> Changes {
    let joined = first.iter().flat_map(|&(from, via, one)| {
        second
            .iter()
            .filter(move |(start, ..)| *start == via)
            .map(move |&(_, to, other)| (from, to, one.max(other)))
    });
    let mut changes: Changes = joined.collect();
    changes.sort_unstable_by_key(|&(from, to, change)| (from, to, std::cmp::Reverse(change)));
    changes.dedup_by_key(|&mut (from, to, _)| (from, to));
    changes
}

/// Functions of which every loop passes at least one, so that only the loops at them need to be tried.
fn loop_heads(steps: &[Step]) -> FxHashSet<usize> {
    let graph = DiGraph::<(), (), usize>::from_edges(steps.iter().map(|step| (step.caller, step.callee)));
    let (mut search, mut finished) = (DfsPostOrder::empty(&graph), FxHashMap::default());
    for start in graph.node_indices() {
        search.move_to(start);
        while let Some(node) = search.next(&graph) {
            finished.insert(node.index(), finished.len());
        }
    }
    steps
        .iter()
        .filter(|step| finished[&step.callee] >= finished[&step.caller])
        .map(|step| step.callee)
        .collect()
}

/// The number of a step that starts a loop on which nothing is shown to shrink, if there is one.
pub(super) fn find_endless_loop(steps: &[Step]) -> Option<usize> {
    let mut leaving: FxHashMap<usize, Vec<&Step>> = FxHashMap::default();
    steps.iter().for_each(|step| leaving.entry(step.caller).or_default().push(step));
    let heads = loop_heads(steps);
    let mut paths: Vec<(Step, usize)> =
        steps.iter().cloned().zip(0..).filter(|(step, _)| heads.contains(&step.caller)).collect();
    let mut seen: FxHashSet<Step> = paths.iter().map(|(step, _)| step.clone()).collect();
    let mut compositions = 0;
    for next in 0.. {
        let (path, first) = paths.get(next)?.clone();
        let shrinks =
            || path.changes.iter().any(|&(from, to, change)| from == to && change == Change::Smaller);
        if compositions > MAX_COMPOSITIONS
            || (path.caller == path.callee
                && !shrinks()
                && compose(&path.changes, &path.changes) == path.changes)
        {
            return Some(first);
        }
        for step in leaving.get(&path.callee).into_iter().flatten() {
            let longer = Step {
                caller: path.caller,
                callee: step.callee,
                changes: compose(&path.changes, &step.changes),
            };
            compositions += 1;
            if seen.insert(longer.clone()) {
                paths.push((longer, first));
            }
        }
    }
    None
}
