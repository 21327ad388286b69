//! The constraints that share one key of one index.

use smallvec::SmallVec;

use super::Handle;

/// Removal from this close to the end shifts the newer entries; further in, it leaves a gap.
const SHIFT_REACH: usize = 32;

/// Handles in order of age, oldest first. The store knows no constraint by a gap's handle.
#[derive(Default)]
pub struct Bucket {
    handles: SmallVec<[Handle; 2]>,
    gaps: usize,
}

impl Bucket {
    pub fn handles(&self) -> &[Handle] {
        &self.handles
    }

    pub fn is_empty(&self) -> bool {
        self.handles.is_empty()
    }

    pub fn insert(&mut self, handle: Handle) {
        if self.handles.last().is_none_or(|newest| newest.id < handle.id) {
            return self.handles.push(handle);
        }
        match self.handles.binary_search_by_key(&handle.id, |entry| entry.id) {
            Ok(gap) => {
                self.handles[gap] = handle;
                self.gaps -= 1;
            }
            Err(place) => self.handles.insert(place, handle),
        }
    }

    pub fn remove(&mut self, handle: Handle) {
        let place = self.handles.partition_point(|entry| entry.id < handle.id);
        if self.handles.len() - place <= SHIFT_REACH {
            self.handles.remove(place);
        } else {
            self.handles[place].slot = Handle::GAP;
            self.gaps += 1;
        }
        while self.handles.last().is_some_and(|newest| newest.slot == Handle::GAP) {
            self.handles.pop();
            self.gaps -= 1;
        }
        if self.gaps * 4 > self.handles.len() {
            self.handles.retain(|entry| entry.slot != Handle::GAP);
            self.gaps = 0;
        }
    }
}
