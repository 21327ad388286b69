//! Hash-consing: equal items are stored once and known by a small number.

use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Index;

use rustc_hash::FxBuildHasher;

/// The number of an item in a table.
pub trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares a type of [`Id`].
macro_rules! id {
    ($name:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $crate::table::Id for $name {
            fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("the budget ends before the numbers do"))
            }

            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id;

/// An item's hash and its index plus one, or zeros.
#[derive(Clone, Copy, Default)]
struct Cell {
    hash: u32,
    number: u32,
}

/// Distinct items, numbered in order of arrival.
///
/// Once a table outgrows the cache, a search spends most of its time waiting for cells. The probing is
/// done here, and not by a library's map, so that `find_each` can wait for many cells at once.
pub struct Table<I, T> {
    items: Vec<T>,
    /// A power of two of them, at most half in use.
    cells: Vec<Cell>,
    id: PhantomData<I>,
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), cells: vec![Cell::default(); 8], id: PhantomData }
    }
}

fn hash(item: &impl Hash) -> u32 {
    (FxBuildHasher.hash_one(item).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

impl<I: Id, T: Hash + Eq> Table<I, T> {
    pub fn intern(&mut self, item: T) -> I {
        let hash = hash(&item);
        self.search(hash, self.cells[self.wrap(hash)], &item).unwrap_or_else(|| {
            self.items.push(item);
            if self.items.len() * 2 > self.cells.len() {
                let larger = vec![Cell::default(); self.cells.len() * 2];
                let old = std::mem::replace(&mut self.cells, larger);
                old.into_iter().filter(|cell| cell.number != 0).for_each(|cell| self.place(cell));
            }
            self.place(Cell { hash, number: self.items.len() as u32 });
            I::new(self.items.len() - 1)
        })
    }

    pub fn find(&self, item: &T) -> Option<I> {
        let hash = hash(item);
        self.search(hash, self.cells[self.wrap(hash)], item)
    }

    pub fn find_each(&self, items: &[T]) -> Vec<Option<I>> {
        let mut starts: Vec<_> = items.iter().map(|item| (hash(item), Cell::default())).collect();
        starts.iter_mut().for_each(|(hash, first)| *first = self.cells[self.wrap(*hash)]);
        items.iter().zip(starts).map(|(item, (hash, first))| self.search(hash, first, item)).collect()
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> {
        self.items.iter().enumerate().map(|(index, item)| (I::new(index), item))
    }

    fn search(&self, hash: u32, first: Cell, item: &T) -> Option<I> {
        let (mut at, mut cell) = (hash, first);
        while let Some(index) = (cell.number as usize).checked_sub(1) {
            if cell.hash == hash && self.items[index] == *item {
                return Some(I::new(index));
            }
            at = at.wrapping_add(1);
            cell = self.cells[self.wrap(at)];
        }
        None
    }

    fn place(&mut self, cell: Cell) {
        let mut at = self.wrap(cell.hash);
        while self.cells[at].number != 0 {
            at = self.wrap(at as u32 + 1);
        }
        self.cells[at] = cell;
    }

    fn wrap(&self, at: u32) -> usize {
        at as usize & (self.cells.len() - 1)
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}
