//! A multiset of molecules that keeps its hash, its index and its agenda up to date.

use std::rc::Rc;

use fopl_base::limits::grow_stack;
use rustc_hash::FxHashMap;

use super::collections::{Buckets, Id, Pool};
use super::features::{Feature, features_of};
use super::molecule::{Molecule, Rule, Summary, combine};
use super::program::{Kind, Program};
use super::reactors::{Reactors, Work};

const LARGEST_UNINDEXED: usize = 16;

#[derive(Clone, Default)]
pub struct Solution {
    members: Pool<Molecule>,
    /// The sum of the members' hashes, which does not depend on their order.
    hash: u64,
    size: u64,
    index: Option<Box<Buckets<Id>>>,
    /// Plain data has none.
    reactors: Option<Box<Reactors>>,
}

impl Solution {
    pub fn len(&self) -> usize {
        self.ids().len()
    }

    pub fn ids(&self) -> &[Id] {
        self.members.ids()
    }

    pub fn get(&self, id: Id) -> Option<&Molecule> {
        self.members.get(id)
    }

    pub fn molecules(&self) -> impl Iterator<Item = &Molecule> {
        self.ids().iter().map(|id| &self[*id])
    }

    pub fn is_indexed(&self) -> bool {
        self.index.is_some()
    }

    /// The molecules that have a feature, in an indexed solution.
    pub fn having(&self, feature: Feature) -> &[Id] {
        self.index.as_ref().map_or(self.ids(), |index| index.get(feature))
    }

    pub fn reactors(&self) -> Option<&Reactors> {
        self.reactors.as_deref()
    }

    pub fn reactors_mut(&mut self) -> &mut Reactors {
        self.reactors.get_or_insert_default()
    }

    /// Its own `in` valves.
    pub fn valves(&self) -> impl Iterator<Item = (Id, &Rc<Rule>)> {
        let ids = self.reactors().map_or(&[][..], |reactors| &reactors.valves);
        ids.iter()
            .filter_map(|id| if let Molecule::Rule(rule) = &self[*id] { Some((*id, rule)) } else { None })
    }

    pub fn is_inert(&self) -> bool {
        self.reactors().is_none_or(|reactors| reactors.agenda().is_empty())
    }

    pub fn summary(&self) -> Summary {
        Summary {
            hash: combine(3, self.hash),
            size: self.size.saturating_add(1),
            busy: !self.is_inert(),
            valved: self.reactors().is_some_and(|reactors| !reactors.valves.is_empty()),
        }
    }

    pub fn same_molecules(&self, other: &Self) -> bool {
        if self.len() != other.len() || self.len() == 1 {
            return self.molecules().eq(other.molecules());
        }
        let mut balance = FxHashMap::<&Molecule, isize>::default();
        self.molecules().for_each(|molecule| *balance.entry(molecule).or_default() += 1);
        other.molecules().for_each(|molecule| *balance.entry(molecule).or_default() -= 1);
        balance.values().all(|count| *count == 0)
    }

    pub fn insert(&mut self, program: &Program, molecule: Molecule) {
        let id = self.admit(program, molecule);
        match &self[id] {
            Molecule::Rule(rule) if rule.template(program).kind == Kind::In => {
                self.reactors_mut().valves.push(id)
            }
            Molecule::Rule(rule) => {
                let rule = rule.clone();
                self.reactors_mut().add(program, rule, id, None);
            }
            molecule if molecule.summary().valved => self.connect_inlets(program, id),
            _ => {}
        }
    }

    pub fn remove(&mut self, program: &Program, id: Id) -> Molecule {
        let molecule = self.release(program, id);
        if let Some(reactors) = &mut self.reactors {
            match &molecule {
                Molecule::Rule(rule) if rule.template(program).kind == Kind::In => {
                    reactors.valves.retain(|valve| *valve != id);
                }
                _ => reactors.remove_owned_by(id),
            }
        }
        molecule
    }

    /// Changes a molecule that holds solutions. It keeps its id.
    pub fn update<R>(&mut self, program: &Program, id: Id, change: impl FnOnce(&mut Molecule) -> R) -> R {
        let mut molecule = self.release(program, id);
        let result = change(&mut molecule);
        self.admit(program, molecule);
        self.connect_inlets(program, id);
        result
    }

    fn connect_inlets(&mut self, program: &Program, owner: Id) {
        let inlets = self[owner].inlets();
        self.reactors_mut().set_inlets(program, owner, inlets);
    }

    fn admit(&mut self, program: &Program, molecule: Molecule) -> Id {
        let summary = molecule.summary();
        self.hash = self.hash.wrapping_add(summary.hash);
        self.size = self.size.saturating_add(summary.size);
        let id = self.members.insert(molecule);
        let unfiled = if self.is_indexed() { std::slice::from_ref(&id) } else { self.members.ids() };
        if self.is_indexed() || unfiled.len() > LARGEST_UNINDEXED {
            let index = self.index.get_or_insert_default();
            for &id in unfiled {
                features_of(program, &self.members[id])
                    .into_iter()
                    .for_each(|feature| index.insert(feature, id));
            }
        }
        if summary.busy {
            self.reactors_mut().schedule(Work::Enter, id);
        }
        // A reactor that comes later looks for its molecules itself.
        if let Some(reactors) = self.reactors.as_mut().filter(|reactors| !reactors.pool.ids().is_empty()) {
            reactors.schedule(Work::Offer, id);
        }
        id
    }

    fn release(&mut self, program: &Program, id: Id) -> Molecule {
        let molecule = self.members.remove(id);
        let summary = molecule.summary();
        self.hash = self.hash.wrapping_sub(summary.hash);
        self.size = self.size.saturating_sub(summary.size);
        if let Some(index) = &mut self.index {
            features_of(program, &molecule).into_iter().for_each(|feature| index.remove(feature, id));
        }
        molecule
    }
}

impl std::ops::Index<Id> for Solution {
    type Output = Molecule;

    fn index(&self, id: Id) -> &Molecule {
        &self.members[id]
    }
}

impl Drop for Solution {
    fn drop(&mut self) {
        grow_stack(|| self.members = Pool::default());
    }
}
