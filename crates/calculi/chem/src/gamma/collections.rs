//! Collections with constant-time insertion, removal and random choice.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::features::Feature;

pub type Id = u32;

/// Values that keep their ids while others come and go.
#[derive(Clone)]
pub struct Pool<T> {
    /// By id: the value, and the id's place in `ids`.
    entries: Vec<(Option<T>, u32)>,
    /// The first `len` are in use, and the rest are free.
    ids: Vec<Id>,
    len: usize,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), ids: Vec::new(), len: 0 }
    }
}

impl<T> Pool<T> {
    pub fn ids(&self) -> &[Id] {
        &self.ids[..self.len]
    }

    pub fn get(&self, id: Id) -> Option<&T> {
        self.entries[id as usize].0.as_ref()
    }

    pub fn insert(&mut self, value: T) -> Id {
        if self.len == self.ids.len() {
            self.ids.push(self.len as Id);
            self.entries.push((None, 0));
        }
        let id = self.ids[self.len];
        self.entries[id as usize] = (Some(value), self.len as u32);
        self.len += 1;
        id
    }

    /// The next `insert` gets the same id.
    pub fn remove(&mut self, id: Id) -> T {
        let (value, place) = std::mem::take(&mut self.entries[id as usize]);
        self.len -= 1;
        self.ids.swap(place as usize, self.len);
        self.entries[self.ids[place as usize] as usize].1 = place;
        value.expect("the id is in use")
    }
}

impl<T> std::ops::Index<Id> for Pool<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        self.get(id).expect("the id is in use")
    }
}

/// Sets of values, filed by feature.
#[derive(Clone)]
pub struct Buckets<T>(FxHashMap<Feature, Bucket<T>>);

#[derive(Clone)]
struct Bucket<T> {
    values: SmallVec<[T; 2]>,
    places: Option<Box<Places<T>>>,
}

/// Where each value is, in a bucket too large to search.
#[derive(Clone)]
struct Places<T>(FxHashMap<T, u32>);

const LARGEST_SEARCHED: usize = 32;

impl<T> Default for Buckets<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Copy + Eq + Hash> Buckets<T> {
    pub fn get(&self, feature: Feature) -> &[T] {
        self.0.get(&feature).map_or(&[], |bucket| &bucket.values)
    }

    pub fn insert(&mut self, feature: Feature, value: T) {
        let bucket =
            self.0.entry(feature).or_insert_with(|| Bucket { values: SmallVec::new(), places: None });
        if let Some(places) = &mut bucket.places {
            places.0.insert(value, bucket.values.len() as u32);
        }
        bucket.values.push(value);
        if bucket.places.is_none() && bucket.values.len() > LARGEST_SEARCHED {
            bucket.places = Some(Box::new(Places(bucket.values.iter().copied().zip(0..).collect())));
        }
    }

    pub fn remove(&mut self, feature: Feature, value: T) {
        let Entry::Occupied(mut entry) = self.0.entry(feature) else { return };
        let Bucket { values, places } = entry.get_mut();
        let place = match places {
            Some(places) => places.0.remove(&value).map(|place| place as usize),
            None => values.iter().position(|found| *found == value),
        };
        let Some(place) = place else { return };
        values.swap_remove(place);
        if let (Some(places), Some(moved)) = (places, values.get(place)) {
            places.0.insert(*moved, place as u32);
        }
        if values.is_empty() {
            entry.remove();
        }
    }
}

/// Up to this many, choices are uniform. Past it, uniform choices would mostly wait for memory.
const LARGEST_UNIFORM: usize = 4096;

/// A random number below `len`. Any has a chance, but a large range favours its end.
pub fn choose(len: usize, rng: &mut Rng) -> usize {
    let reach = if len > LARGEST_UNIFORM && rng.u8(..32) != 0 { 32 } else { len };
    len - 1 - rng.u32(..reach as u32) as usize
}

/// The numbers below `len`, in a scattered order in which any may come first.
///
/// A mere rotation would not do: in sorted input, the molecules that fail a condition lie in long runs.
pub fn scattered(len: usize, rng: &mut Rng) -> impl Iterator<Item = usize> + use<> {
    let (start, stride) = if len > 1 { (choose(len, rng), rng.u32(..) as usize | 1) } else { (0, 1) };
    let cycle = len.next_power_of_two();
    (0..cycle)
        .map(move |step| start.wrapping_add(step.wrapping_mul(stride)) & (cycle - 1))
        .filter(move |at| *at < len)
}
