//! The constraint store, with its hash indexes and the propagation history.

mod index;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use self::index::Index;
pub use self::index::index_key;
use crate::program::Program;
use crate::stop::Limit;
use crate::terms::{Args, Substitution, Symbol, Term, Variable};

/// A constraint's id, and the slot that it has while it is in the store. Ordered by age.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle {
    pub id: u32,
    slot: u32,
}

impl Handle {
    const GAP: u32 = u32::MAX;
}

/// The constraints that match a rule's heads.
pub type Handles = SmallVec<[Handle; 4]>;

/// A rule and the slots of the constraints that it fired on, in head order.
type Firing = SmallVec<[u32; 4]>;

#[derive(Default)]
pub struct Constraint {
    /// Zero while the slot is vacant.
    id: u32,
    pub predicate: usize,
    pub args: Args,
    filed: bool,
    /// Whether it was ground when it was filed, so that nothing will ever wake it.
    pub dormant: bool,
    /// Its key in each of its predicate's indexes.
    keys: SmallVec<[u64; 2]>,
    /// Every member of a firing holds it, so the first to leave can free all the copies.
    history: Option<Box<History>>,
}

#[derive(Default)]
struct History(FxHashSet<Firing>);

pub struct Store<'p> {
    program: &'p Program,
    slots: Vec<Constraint>,
    vacant: Vec<u32>,
    last_id: u32,
    indexes: Vec<Index>,
    watched_variables: u64,
}

impl<'p> Store<'p> {
    pub fn new(program: &'p Program) -> Self {
        let indexes = program.indexes.iter().map(|_| Index::default()).collect();
        Self { program, slots: Vec::new(), vacant: Vec::new(), last_id: 0, indexes, watched_variables: 0 }
    }

    /// The constraint, unless it has been removed.
    #[inline]
    pub fn get(&self, handle: Handle) -> Option<&Constraint> {
        self.slots.get(handle.slot as usize).filter(|constraint| constraint.id == handle.id)
    }

    pub fn last_id(&self) -> u32 {
        self.last_id
    }

    pub fn contents(&self) -> impl Iterator<Item = (Symbol, &[Term])> {
        let present = self.slots.iter().filter(|constraint| constraint.id != 0);
        present
            .map(|constraint| (self.program.predicates[constraint.predicate].functor, &constraint.args[..]))
    }

    #[inline]
    pub fn index_is_empty(&self, index: usize) -> bool {
        self.indexes[index].is_empty()
    }

    /// The handles filed under a key, oldest first. `get` finds nothing for some of them.
    #[inline]
    pub fn look_up(&self, index: usize, key: u64) -> &[Handle] {
        self.indexes[index].get(key)
    }

    /// Numbers a constraint. Until it is filed, no look-up finds it and no binding wakes it.
    #[inline]
    pub fn introduce(&mut self, predicate: usize, args: Args) -> Result<Handle, Limit> {
        self.last_id = self.last_id.checked_add(1).ok_or(Limit::Ids)?;
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(Constraint::default());
            self.slots.len() as u32 - 1
        });
        let constraint = &mut self.slots[slot as usize];
        (constraint.id, constraint.predicate, constraint.args) = (self.last_id, predicate, args);
        Ok(Handle { id: self.last_id, slot })
    }

    /// Enters a constraint in the indexes and has its variables watch it, unless that is done.
    pub fn file(&mut self, handle: Handle) {
        let constraint = &mut self.slots[handle.slot as usize];
        if std::mem::replace(&mut constraint.filed, true) {
            return;
        }
        for &index in &self.program.predicates[constraint.predicate].indexes {
            let key = constraint.key(&self.program.indexes[index]);
            constraint.keys.push(key);
            self.indexes[index].insert(key, handle);
        }
        let (mut ground, mut watched) = (true, self.watched_variables);
        for arg in &self.slots[handle.slot as usize].args {
            arg.for_each_variable(&mut |variable| {
                ground = false;
                self.watch(variable, &[handle], &mut watched);
            });
        }
        self.watched_variables = watched;
        self.slots[handle.slot as usize].dormant = ground;
    }

    fn watch(&self, variable: &Variable, handles: &[Handle], watched: &mut u64) {
        *watched += 1;
        variable.seniority.set(variable.seniority.get().min(*watched));
        let mut watchers = variable.watchers.borrow_mut();
        if watchers.len() + handles.len() > watchers.capacity() {
            self.tidy(&mut watchers);
            let room = watchers.len();
            watchers.reserve(room);
        }
        watchers.extend_from_slice(handles);
    }

    /// Leaves each constraint that is still in the store once, oldest first.
    fn tidy(&self, handles: &mut Vec<Handle>) {
        handles.retain(|handle| self.get(*handle).is_some());
        handles.sort();
        handles.dedup();
    }

    #[inline]
    pub fn remove(&mut self, handle: Handle) {
        let constraint = &mut self.slots[handle.slot as usize];
        (constraint.id, constraint.dormant) = (0, false);
        constraint.args.clear();
        self.vacant.push(handle.slot);
        if !std::mem::take(&mut constraint.filed) {
            return;
        }
        for (key, &index) in
            constraint.keys.drain(..).zip(&self.program.predicates[constraint.predicate].indexes)
        {
            self.indexes[index].remove(key, handle);
        }
        for firing in constraint.history.take().into_iter().flat_map(|history| history.0) {
            for slot in &firing[1..] {
                if let Some(history) = &mut self.slots[*slot as usize].history {
                    history.0.remove(&firing);
                }
            }
        }
    }

    /// Makes the bindings, moves the constraints that they change to their new keys, and returns
    /// those constraints, oldest first.
    pub fn bind(&mut self, bindings: &Substitution) -> Vec<Handle> {
        bindings.commit();
        let mut woken = Vec::new();
        let mut watched = self.watched_variables;
        for bound in bindings.variables() {
            let mut watchers = bound.watchers.take();
            self.tidy(&mut watchers);
            if !watchers.is_empty() {
                Term::Var(bound.clone())
                    .for_each_variable(&mut |heir| self.watch(heir, &watchers, &mut watched));
                woken.append(&mut watchers);
            }
        }
        self.watched_variables = watched;
        self.tidy(&mut woken);
        woken.iter().for_each(|handle| self.refile(*handle));
        woken
    }

    fn refile(&mut self, handle: Handle) {
        let constraint = &mut self.slots[handle.slot as usize];
        for (place, &index) in self.program.predicates[constraint.predicate].indexes.iter().enumerate() {
            let key = constraint.key(&self.program.indexes[index]);
            let old_key = std::mem::replace(&mut constraint.keys[place], key);
            if key != old_key {
                self.indexes[index].remove(old_key, handle);
                self.indexes[index].insert(key, handle);
            }
        }
    }

    pub fn has_fired(&self, rule: usize, heads: &[Handle]) -> bool {
        // Any member would do; the newest usually has the shortest history.
        let history = heads.iter().max().and_then(|newest| self.slots[newest.slot as usize].history.as_ref());
        history.is_some_and(|history| history.0.contains(&firing(rule, heads)))
    }

    /// Adds a firing on filed constraints to the history.
    pub fn record(&mut self, rule: usize, heads: &[Handle]) {
        let firing = firing(rule, heads);
        for head in heads {
            self.slots[head.slot as usize].history.get_or_insert_default().0.insert(firing.clone());
        }
    }
}

impl Constraint {
    fn key(&self, positions: &[usize]) -> u64 {
        index_key(positions.iter().map(|position| self.args[*position].digest()))
    }
}

fn firing(rule: usize, heads: &[Handle]) -> Firing {
    std::iter::once(rule as u32).chain(heads.iter().map(|head| head.slot)).collect()
}

#[cfg(test)]
mod tests {
    use fopl_base::Source;

    use super::*;

    #[test]
    fn a_removed_constraint_takes_its_history_and_keys_with_it() {
        let rules = Source::new("rules", ":- chr_constraint a/1. a(X), a(X) ==> true.");
        let program = crate::compile::compile(rules, Source::new("goal", "true")).unwrap();
        let mut store = Store::new(&program);
        let [first, second] = [(); 2].map(|()| {
            let handle = store.introduce(0, Args::from_elem(Term::Int(1), 1)).ok().unwrap();
            store.file(handle);
            handle
        });
        store.record(0, &[first, second]);
        assert!(store.has_fired(0, &[first, second]) && !store.has_fired(0, &[second, first]));
        store.remove(first);
        assert!(
            store.slots.iter().filter_map(|slot| slot.history.as_ref()).all(|history| history.0.is_empty())
        );
        store.remove(second);
        assert!(store.index_is_empty(0));
    }
}
