//! Encodes a state so that renaming its ids and variables does not change the code.
//!
//! This is graph canonisation, done by colour refinement and a traversal. Equal codes always mean equal
//! states. A very symmetric state can have several codes, but finitely many, which costs only time.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::terms::mix;

const REFINEMENTS: usize = 3;

/// A part of a state: the number of its shape, and the ids and variables that fill the shape's holes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    pub shape: u32,
    pub names: SmallVec<[u64; 4]>,
}

/// Each item's shape and names, with the names numbered from 0 and the items sorted.
pub fn encode(mut items: Vec<Item>) -> Box<[u32]> {
    let mut names = IndexSet::with_capacity_and_hasher(items.len() * 2, FxBuildHasher);
    for name in items.iter_mut().flat_map(|item| &mut item.names) {
        *name = names.insert_full(*name).0 as u64;
    }
    let numbers = number_names(&items, &colours(&items, names.len()), names.len());
    for name in items.iter_mut().flat_map(|item| &mut item.names) {
        *name = numbers[*name as usize];
    }
    items.sort_unstable();
    items
        .iter()
        .flat_map(|item| std::iter::once(item.shape).chain(item.names.iter().map(|name| *name as u32)))
        .collect()
}

/// For each item, a hash of its shape and of its surroundings.
fn colours(items: &[Item], names: usize) -> Vec<u64> {
    let mut colours: Vec<u64> = items.iter().map(|item| mix(1, item.shape.into())).collect();
    let mut uses = vec![0u64; names];
    for _ in 0..REFINEMENTS {
        for (item, colour) in items.iter().zip(&colours) {
            for (hole, name) in item.names.iter().enumerate() {
                uses[*name as usize] = uses[*name as usize].wrapping_add(mix(*colour, hole as u64));
            }
        }
        for (item, colour) in items.iter().zip(&mut colours) {
            *colour = item.names.iter().fold(*colour, |colour, name| mix(colour, uses[*name as usize]));
        }
    }
    colours
}

/// Numbers the names breadth first, starting from the items whose colour is rarest.
fn number_names(items: &[Item], colours: &[u64], names: usize) -> Vec<u64> {
    let mut frequency = FxHashMap::<u64, usize>::with_capacity_and_hasher(items.len(), FxBuildHasher);
    let mut uses = vec![SmallVec::<[(usize, usize); 2]>::new(); names];
    for (place, item) in items.iter().enumerate() {
        *frequency.entry(colours[place]).or_default() += 1;
        item.names.iter().enumerate().for_each(|(hole, name)| uses[*name as usize].push((place, hole)));
    }
    let mut roots: Vec<usize> = (0..items.len()).collect();
    roots.sort_by_cached_key(|place| (frequency[&colours[*place]], colours[*place]));

    let (mut numbers, mut next) = (vec![u64::MAX; names], 0);
    let mut visited = vec![false; items.len()];
    let mut queue = VecDeque::new();
    for root in roots {
        queue.push_back(root);
        while let Some(place) = queue.pop_front() {
            if std::mem::replace(&mut visited[place], true) {
                continue;
            }
            for name in items[place].names.iter().map(|name| *name as usize) {
                if numbers[name] == u64::MAX {
                    (numbers[name], next) = (next, next + 1);
                    uses[name].sort_unstable_by_key(|(place, hole)| (colours[*place], *hole));
                    queue.extend(uses[name].iter().map(|(place, _)| *place));
                }
            }
        }
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graph(edges: &[[u64; 2]]) -> Box<[u32]> {
        encode(edges.iter().map(|ends| Item { shape: 0, names: ends[..].into() }).collect())
    }

    #[test]
    fn only_renamings_share_a_code() {
        let square = graph(&[[1, 2], [2, 3], [3, 4], [4, 1]]);
        assert_eq!(square, graph(&[[9, 5], [7, 8], [5, 7], [8, 9]]));
        assert_ne!(square, graph(&[[1, 2], [2, 1], [3, 4], [4, 3]]));
    }
}
