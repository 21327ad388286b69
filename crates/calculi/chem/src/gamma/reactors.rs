//! The rules that act on a solution, and the agenda of what may still react there.
//!
//! Every possible step involves something on the agenda. A molecule or rule joins it on arriving or
//! changing, and leaves only once it is known to take part in no step. So an empty agenda means inert.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::collections::{Buckets, Id, Pool};
use super::features::{ANYTHING, Feature};
use super::molecule::{Inlet, Rule};
use super::program::Program;

/// A rule that takes molecules from this solution: its own `gamma` or `out`, or an `in` one level down.
#[derive(Clone)]
pub struct Reactor {
    pub rule: Rc<Rule>,
    /// The molecule that is the rule, or that holds the valve. The rule cannot take it.
    pub owner: Id,
    pub inlet: Option<Inlet>,
    /// The features that it listens for, each with the number of a pattern.
    listens: SmallVec<[(Feature, u32); 2]>,
}

/// A reactor, and the number of one of its patterns.
pub type Listener = (Id, u32);

#[derive(Clone, Copy)]
pub enum Work {
    /// Offer a molecule to the reactors.
    Offer,
    /// Look for molecules for a reactor.
    Feed,
    /// Take a step inside a molecule.
    Enter,
}

#[derive(Clone, Default)]
pub struct Reactors {
    pub pool: Pool<Reactor>,
    by_owner: FxHashMap<Id, SmallVec<[Id; 2]>>,
    pub listeners: Buckets<Listener>,
    /// The solution's own `in` valves, which are reactors of the enclosing solution.
    pub valves: Vec<Id>,
    /// Work on a molecule or reactor that has gone is dropped when its turn comes.
    agenda: Vec<(Work, Id)>,
    /// By id and kind of work: whether it is on the agenda.
    scheduled: Vec<[bool; 3]>,
}

impl Reactors {
    pub fn agenda(&self) -> &[(Work, Id)] {
        &self.agenda
    }

    pub fn schedule(&mut self, work: Work, id: Id) {
        if self.scheduled.len() <= id as usize {
            self.scheduled.resize(id as usize + 1, [false; 3]);
        }
        if !std::mem::replace(&mut self.scheduled[id as usize][work as usize], true) {
            self.agenda.push((work, id));
        }
    }

    /// Takes the work at this place off the agenda.
    pub fn finish(&mut self, place: usize) {
        let (work, id) = self.agenda.swap_remove(place);
        self.scheduled[id as usize][work as usize] = false;
    }

    pub fn add(&mut self, program: &Program, rule: Rc<Rule>, owner: Id, inlet: Option<Inlet>) {
        let mut listens = SmallVec::new();
        for (item, number) in rule.template(program).head.items.iter().zip(0..) {
            let fixed = item.probes.iter().rev().filter(|probe| probe.variable.is_none());
            match fixed.min_by_key(|probe| self.listeners.get(probe.feature).len()) {
                Some(probe) => {
                    listens.extend(probe.if_wide.into_iter().chain([probe.feature]).map(|f| (f, number)))
                }
                None => listens.push((ANYTHING, number)),
            }
        }
        let id = self.pool.insert(Reactor { rule, owner, inlet, listens });
        for (feature, number) in &self.pool[id].listens {
            self.listeners.insert(*feature, (id, *number));
        }
        self.by_owner.entry(owner).or_default().push(id);
        self.schedule(Work::Feed, id);
    }

    pub fn remove_owned_by(&mut self, owner: Id) {
        for id in self.by_owner.remove(&owner).unwrap_or_default() {
            for (feature, number) in self.pool.remove(id).listens {
                self.listeners.remove(feature, (id, number));
            }
        }
    }

    /// Makes these the valves of `owner`. If they already are, they need no new search.
    pub fn set_inlets(&mut self, program: &Program, owner: Id, inlets: Vec<(Inlet, Rc<Rule>)>) {
        let old = self.by_owner.get(&owner).map_or(&[][..], |ids| ids);
        let same = |(id, (inlet, rule)): (&Id, &(Inlet, Rc<Rule>))| {
            self.pool[*id].inlet.as_ref() == Some(inlet) && Rc::ptr_eq(&self.pool[*id].rule, rule)
        };
        if old.len() != inlets.len() || !old.iter().zip(&inlets).all(same) {
            self.remove_owned_by(owner);
            inlets.into_iter().for_each(|(inlet, rule)| self.add(program, rule, owner, Some(inlet)));
        }
    }
}
