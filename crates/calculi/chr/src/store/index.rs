//! A hash index: for each key, the constraints that have it, in order of age.

use std::collections::hash_map::{Entry, HashMap};
use std::hash::{BuildHasherDefault, Hasher};

use super::Handle;
use crate::terms::mix;

/// Removal from this close to the end shifts the newer entries; further in, it leaves a gap.
const SHIFT_REACH: usize = 32;

/// The key for arguments with these digests.
///
/// Programs often number things in sequence. Eight consecutive integers differ only in the key's lowest
/// bits, which make them neighbours in the table, and its highest, which the table tells neighbours apart by.
#[inline]
pub fn index_key(digests: impl Iterator<Item = u64>) -> u64 {
    digests.fold(0, |key, digest| mix(key, digest >> 3).wrapping_add((digest & 7) * (1 << 61 | 1)))
}

/// A key is a hash already.
#[derive(Default)]
struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, byte| mix(hash, u64::from(*byte)));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[derive(Default)]
pub struct Index(HashMap<u64, Filed, BuildHasherDefault<KeyHasher>>);

enum Filed {
    One(Handle),
    Many(Box<Bucket>),
}

impl Index {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(&self, key: u64) -> &[Handle] {
        match self.0.get(&key) {
            None => &[],
            Some(Filed::One(handle)) => std::slice::from_ref(handle),
            Some(Filed::Many(bucket)) => &bucket.handles,
        }
    }

    pub fn insert(&mut self, key: u64, handle: Handle) {
        let grow = |filed: &mut Filed| match filed {
            Filed::One(other) => {
                *filed = Filed::Many(Box::new(Bucket {
                    handles: vec![handle.min(*other), handle.max(*other)],
                    gaps: 0,
                }));
            }
            Filed::Many(bucket) => bucket.insert(handle),
        };
        self.0.entry(key).and_modify(grow).or_insert(Filed::One(handle));
    }

    pub fn remove(&mut self, key: u64, handle: Handle) {
        let Entry::Occupied(mut entry) = self.0.entry(key) else { return };
        if let Filed::Many(bucket) = entry.get_mut() {
            bucket.remove(handle);
            if !bucket.handles.is_empty() {
                return;
            }
        }
        entry.remove();
    }
}

/// Handles, oldest first. The store knows no constraint by a gap's handle.
struct Bucket {
    handles: Vec<Handle>,
    gaps: usize,
}

impl Bucket {
    fn insert(&mut self, handle: Handle) {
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

    fn remove(&mut self, handle: Handle) {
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
