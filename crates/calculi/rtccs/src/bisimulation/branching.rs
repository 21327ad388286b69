//! Branching bisimilarity by signatures (Blom and Orzan, 2003).
//!
//! A state's signature is the set of steps to blocks that it can take after any `tau`s within its own
//! block. States of one block with different signatures are parted. Only the signatures near the last
//! split are worked out again, so a long chain costs no more than its length.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::partition::Partition;
use crate::budget::{Budget, Stop};
use crate::lts::{Buckets, Edge, Lts, State};
use crate::semantics::TAU;

/// The classes of branching bisimilar states. Every `tau` must lead to a lower state.
pub fn refine(lts: &Lts, mut budget: Budget) -> Result<Partition, Stop> {
    let reversed = lts.transitions().map(|(source, edge)| (edge.target, (edge.label, source)));
    let incoming = Buckets::new(lts.states(), reversed);
    let mut partition = Partition::new(lts.states());
    let mut signatures: Vec<Rc<[Edge]>> = vec![Rc::default(); lts.states()];
    let mut stale: BTreeSet<State> = lts.all_states().collect();
    let mut signature = Vec::new();
    while !stale.is_empty() {
        let mut changed = IndexMap::<_, Vec<State>, FxBuildHasher>::default();
        while let Some(state) = stale.pop_first() {
            let block = partition.block_of(state);
            let is_inert = |label, other| label == TAU && partition.block_of(other) == block;
            signature.clear();
            for &Edge { label, target } in lts.edges(state) {
                match is_inert(label, target) {
                    true => signature.extend_from_slice(&signatures[target as usize]),
                    false => signature.push(Edge { label, target: partition.block_of(target) }),
                }
            }
            signature.sort();
            signature.dedup();
            if *signatures[state as usize] == *signature {
                continue;
            }
            budget.refund(size_of_val(&*signatures[state as usize]));
            budget.spend(size_of_val(&*signature))?;
            signatures[state as usize] = signature.as_slice().into();
            changed.entry((block, signatures[state as usize].clone())).or_default().push(state);
            let inheritors = incoming.get(state).iter().filter(|&&(label, source)| is_inert(label, source));
            stale.extend(inheritors.map(|&(_, source)| source));
        }

        let mut affected = Vec::new();
        for alike in changed.into_values() {
            alike.into_iter().for_each(|state| partition.mark(state));
            for &moved in partition.split().flat_map(|block| partition.members(block)) {
                affected.push(moved);
                affected.extend(incoming.get(moved).iter().map(|&(_, source)| source));
            }
        }
        stale = affected.into_iter().collect();
    }
    Ok(partition)
}
