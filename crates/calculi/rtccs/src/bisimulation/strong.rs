//! Strong bisimilarity in O(m log n): Paige and Tarjan's refinement (1987), with labels.
//!
//! Blocks are gathered in compounds, and every block is stable against every compound: for each label,
//! all of its states have an edge into the compound or none has. A round takes a block of at most half
//! a compound's size out of it, and restores stability by looking only at the edges into that block.
//! Counters tell whether a state also keeps an edge into the rest.

use std::collections::VecDeque;
use std::ops::Range;

use super::partition::{BlockId, Partition};
use crate::lts::{Buckets, Lts, State};
use crate::semantics::ActionId;
use crate::table::Id;

/// In place of a counter, for the only edge of its label from its state.
const SOLE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Incoming {
    source: State,
    label: ActionId,
    /// Counts the edges of this source and label into the target's compound.
    counter: u32,
}

struct Compound {
    extent: Range<u32>,
    is_queued: bool,
}

struct Refiner {
    partition: Partition,
    incoming: Buckets<Incoming>,
    counters: Vec<u32>,
    spare_counters: Vec<u32>,
    compounds: Vec<Compound>,
    compound_of: Vec<u32>,
    /// The compounds of more than one block.
    queue: VecDeque<u32>,
    /// Each source's counter for its edges into the splitter, during one label.
    new_counter: Vec<Option<u32>>,
    /// The edges into the splitter.
    by_label: Vec<Vec<u32>>,
}

/// The classes of strongly bisimilar states.
pub fn refine(lts: &Lts) -> Partition {
    let mut refiner = Refiner::new(lts);
    refiner.split_by(0);
    while refiner.partition.blocks() < lts.states()
        && let Some(compound) = refiner.queue.pop_front()
    {
        let splitter = refiner.detach_small_block(compound);
        refiner.split_by(splitter);
    }
    refiner.partition
}

impl Refiner {
    fn new(lts: &Lts) -> Self {
        let runs = lts.all_states().flat_map(|source| {
            lts.edges(source).chunk_by(|one, next| one.label == next.label).map(move |run| (source, run))
        });
        let counters = runs.clone().map(|(_, run)| run.len() as u32).filter(|&length| length > 1).collect();
        let counted = runs.scan(0, |used, (source, run)| {
            *used += u32::from(run.len() > 1);
            let counter = if run.len() > 1 { *used - 1 } else { SOLE };
            Some(run.iter().map(move |edge| (edge.target, Incoming { source, label: edge.label, counter })))
        });
        let labels = lts.all_edges().iter().map(|edge| edge.label.index() + 1).max().unwrap_or(0);
        Self {
            partition: Partition::new(lts.states()),
            incoming: Buckets::new(lts.states(), counted.flatten()),
            counters,
            spare_counters: Vec::new(),
            compounds: vec![Compound { extent: lts.all_states(), is_queued: false }],
            compound_of: vec![0],
            queue: VecDeque::new(),
            new_counter: vec![None; lts.states()],
            by_label: vec![Vec::new(); labels],
        }
    }

    /// Makes the smaller of a compound's first and last blocks a compound of its own.
    fn detach_small_block(&mut self, id: u32) -> BlockId {
        let (partition, compound) = (&self.partition, &mut self.compounds[id as usize]);
        let first = partition.block_at(compound.extent.start);
        let last = partition.block_at(compound.extent.end - 1);
        let block = if partition.extent(first).len() <= partition.extent(last).len() {
            compound.extent.start = partition.extent(first).end;
            first
        } else {
            compound.extent.end = partition.extent(last).start;
            last
        };
        compound.is_queued = partition.extent(partition.block_at(compound.extent.start)) != compound.extent;
        if compound.is_queued {
            self.queue.push_back(id);
        }
        self.compound_of[block as usize] = self.compounds.len() as u32;
        self.compounds.push(Compound { extent: partition.extent(block), is_queued: false });
        block
    }

    fn split_by(&mut self, splitter: BlockId) {
        // In order of state, the edges are read from memory in one sweep.
        let mut members = self.partition.members(splitter).to_vec();
        members.sort_unstable();
        let mut labels = Vec::new();
        for at in members.into_iter().flat_map(|state| self.incoming.range(state)) {
            let Incoming { source, label, .. } = self.incoming.items[at];
            if self.partition.has_company(source) {
                if self.by_label[label.index()].is_empty() {
                    labels.push(label.index());
                }
                self.by_label[label.index()].push(at as u32);
            }
        }
        for label in labels {
            let mut edges = std::mem::take(&mut self.by_label[label]);
            self.split_by_edges(&edges);
            edges.clear();
            self.by_label[label] = edges;
        }
    }

    /// Splits three ways: no edge into the splitter, edges only into it, and edges into the rest too.
    fn split_by_edges(&mut self, edges: &[u32]) {
        let mut counted = Vec::new();
        for &at in edges {
            let Incoming { source, counter, .. } = &mut self.incoming.items[at as usize];
            self.partition.mark(*source);
            if *counter == SOLE {
                continue;
            }
            let new = *self.new_counter[*source as usize].get_or_insert_with(|| {
                counted.push((*source, *counter));
                self.spare_counters.pop().unwrap_or_else(|| {
                    self.counters.push(0);
                    self.counters.len() as u32 - 1
                })
            });
            self.counters[*counter as usize] -= 1;
            self.counters[new as usize] += 1;
            *counter = new;
        }
        self.split_marked();
        for (source, old) in counted {
            self.new_counter[source as usize] = None;
            match self.counters[old as usize] {
                0 => self.spare_counters.push(old),
                _ => self.partition.mark(source),
            }
        }
        self.split_marked();
    }

    fn split_marked(&mut self) {
        for block in self.partition.split() {
            let compound = self.compound_of[self.partition.parent(block) as usize];
            self.compound_of.push(compound);
            if !std::mem::replace(&mut self.compounds[compound as usize].is_queued, true) {
                self.queue.push_back(compound);
            }
        }
    }
}
