//! A partition of states that is split in time linear in the states marked, and remembers its history.

use std::ops::Range;

use crate::lts::State;

/// Blocks are numbered in order of creation, so a block's number also dates the split that made it.
pub type BlockId = u32;

#[derive(Clone, Copy)]
struct Place {
    block: BlockId,
    position: u32,
}

/// A run of `order`, with its marked states first.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    end: u32,
    marked: u32,
    parent: BlockId,
}

pub struct Partition {
    order: Vec<State>,
    places: Vec<Place>,
    blocks: Vec<Block>,
    /// The blocks with a marked state.
    touched: Vec<BlockId>,
}

impl Partition {
    pub fn new(states: usize) -> Self {
        let end = states as u32;
        Self {
            order: (0..end).collect(),
            places: (0..end).map(|position| Place { block: 0, position }).collect(),
            blocks: vec![Block { start: 0, end, marked: 0, parent: 0 }],
            touched: Vec::new(),
        }
    }

    pub fn blocks(&self) -> usize {
        self.blocks.len()
    }

    pub fn block_of(&self, state: State) -> BlockId {
        self.places[state as usize].block
    }

    pub fn members(&self, block: BlockId) -> &[State] {
        let Block { start, end, .. } = self.blocks[block as usize];
        &self.order[start as usize..end as usize]
    }

    /// Where a block lies in the order of states. What is split from it stays within that range.
    pub fn extent(&self, block: BlockId) -> Range<u32> {
        self.blocks[block as usize].start..self.blocks[block as usize].end
    }

    pub fn block_at(&self, position: u32) -> BlockId {
        self.block_of(self.order[position as usize])
    }

    pub fn parent(&self, block: BlockId) -> BlockId {
        self.blocks[block as usize].parent
    }

    /// Whether the state's block has others in it, and so might yet be split.
    pub fn has_company(&self, state: State) -> bool {
        self.extent(self.block_of(state)).len() > 1
    }

    pub fn mark(&mut self, state: State) {
        let Place { block: id, position } = self.places[state as usize];
        let block = &mut self.blocks[id as usize];
        let boundary = block.start + block.marked;
        if position < boundary {
            return;
        }
        if block.marked == 0 {
            self.touched.push(id);
        }
        block.marked += 1;
        self.places[self.order[boundary as usize] as usize].position = position;
        self.places[state as usize].position = boundary;
        self.order.swap(position as usize, boundary as usize);
    }

    /// Parts the marked states of each block from the rest, and returns the new blocks.
    /// The smaller side is the new one, so a state changes block at most log n times.
    pub fn split(&mut self) -> Range<BlockId> {
        let first = self.blocks.len() as BlockId;
        while let Some(parent) = self.touched.pop() {
            let id = self.blocks.len() as BlockId;
            let old = &mut self.blocks[parent as usize];
            let boundary = old.start + std::mem::take(&mut old.marked);
            if boundary == old.end {
                continue;
            }
            let (start, end) = if boundary - old.start <= old.end - boundary {
                (std::mem::replace(&mut old.start, boundary), boundary)
            } else {
                (boundary, std::mem::replace(&mut old.end, boundary))
            };
            for &state in &self.order[start as usize..end as usize] {
                self.places[state as usize].block = id;
            }
            self.blocks.push(Block { start, end, marked: 0, parent });
        }
        first..self.blocks.len() as BlockId
    }

    /// The date of the split that parted two blocks, or `None` if they are one.
    pub fn parted_at(&self, mut one: BlockId, mut other: BlockId) -> Option<BlockId> {
        let mut date = None;
        while one != other {
            let younger = one.max(other);
            (one, other, date) = (one.min(other), self.parent(younger), Some(younger));
        }
        date
    }
}
