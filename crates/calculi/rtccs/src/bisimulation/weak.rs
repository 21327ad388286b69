//! Weak bisimilarity, as strong bisimilarity of the weak steps.
//!
//! There can be quadratically many weak steps, so the system is first shrunk in two ways that keep
//! weak bisimilarity: each cycle of `tau` becomes one state, and so does each branching class.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::branching;
use crate::budget::{Budget, Stop};
use crate::lts::{Edge, Lts, State};
use crate::semantics::TAU;

/// An edge, and its share of what refinement will keep about it.
const EDGE_BYTES: usize = 32;

/// A system whose edges are the weak steps of `lts`. The `roots` are renumbered to match.
pub fn saturate(lts: Lts, roots: &mut [State], mut budget: Budget) -> Result<Lts, Stop> {
    let lts = collapse_cycles(lts, roots);
    let partition = branching::refine(&lts, budget)?;
    let class_of: Vec<_> = lts.all_states().map(|state| partition.block_of(state)).collect();
    let lts = collapse_cycles(merge(lts, partition.blocks(), &class_of, roots), roots);

    let (mut silent, mut edges) = (Lts::new(), Vec::new());
    for state in lts.all_states() {
        edges.push(Edge { label: TAU, target: state });
        edges.extend(lts.targets(state, TAU).flat_map(|next| silent.edges(next)));
        silent.push_state(&mut edges);
        budget.spend(size_of_val(silent.edges(state)))?;
    }
    let mut weak = Lts::new();
    for state in lts.all_states() {
        edges.push(Edge { label: TAU, target: state });
        for &Edge { label, target } in lts.edges(state) {
            match label {
                TAU => edges.extend(weak.edges(target)),
                _ => edges.extend(silent.edges(target).iter().map(|edge| Edge { label, ..*edge })),
            }
        }
        weak.push_state(&mut edges);
        budget.spend(weak.edges(state).len() * EDGE_BYTES)?;
    }
    Ok(weak)
}

/// Merges each cycle of `tau`, and numbers the states so that every `tau` leads to a lower one.
fn collapse_cycles(lts: Lts, roots: &mut [State]) -> Lts {
    let mut graph = DiGraph::<(), ()>::with_capacity(lts.states(), 0);
    for _ in lts.all_states() {
        graph.add_node(());
    }
    let silent = lts.transitions().filter(|(_, edge)| edge.label == TAU);
    graph.extend_with_edges(silent.map(|(source, edge)| (source, edge.target)));
    let components = kosaraju_scc(&graph);
    let mut class_of = vec![0; lts.states()];
    for (class, members) in (0..).zip(&components) {
        members.iter().for_each(|member| class_of[member.index()] = class);
    }
    merge(lts, components.len(), &class_of, roots)
}

fn merge(lts: Lts, classes: usize, class_of: &[State], roots: &mut [State]) -> Lts {
    roots.iter_mut().for_each(|root| *root = class_of[*root as usize]);
    lts.silent_quotient(classes, class_of)
}
