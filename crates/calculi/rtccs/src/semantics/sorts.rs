//! The sort of a process: the ports that it might ever use. The normal form drops what no sort needs.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use petgraph::Direction::Incoming;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::ENTRY_BYTES;
use crate::budget::{Budget, Stop};
use crate::ccs::{Code, CodeId, NameId, Prefix, Program, rename};
use crate::table::{Id, Table, id};

id!(PortsId);

pub const NO_PORTS: PortsId = PortsId(0);

/// One direction of a name, over all of its indexes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Port(pub usize);

impl Port {
    pub fn input(name: NameId) -> Self {
        Self(name.index() * 2)
    }

    pub fn of(prefix: Prefix) -> Option<Self> {
        match prefix {
            Prefix::Tau => None,
            Prefix::Receive { name, .. } => Some(Self::input(name)),
            Prefix::Send { name, .. } => Some(Self::input(name).opposite()),
        }
    }

    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn renamed(self, renaming: &[(NameId, NameId)]) -> Self {
        Self(Self::input(rename(renaming, NameId::new(self.0 / 2))).0 | (self.0 & 1))
    }
}

/// Shared sets of ports, among them the sort of each piece of code.
pub struct Sorts {
    pub sets: Table<PortsId, FixedBitSet>,
    /// The ports that are restricted or relabelled somewhere. No other port matters to a sort.
    bound: FixedBitSet,
    of_code: Vec<PortsId>,
}

impl Sorts {
    /// Finds the least sorts by a worklist that takes callees before their callers.
    pub fn new(program: &Program, budget: &mut Budget) -> Result<Self, Stop> {
        let bound = FixedBitSet::with_capacity(program.names.len() * 2);
        let mut sorts = Self { sets: Table::default(), bound, of_code: vec![NO_PORTS; program.codes.len()] };
        sorts.intern(sorts.empty(), budget)?;
        let bound_names = program.codes.iter().flat_map(|(_, code)| match code {
            Code::Restrict(_, names) => names.to_vec(),
            Code::Relabel(_, renaming) => renaming.iter().map(|pair| pair.0).collect(),
            _ => Vec::new(),
        });
        sorts.bound = sorts.both_directions(bound_names);
        if sorts.bound.is_clear() {
            return Ok(sorts);
        }

        let mut needs = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = program.codes.iter().map(|_| needs.add_node(())).collect();
        for (id, code) in program.codes.iter() {
            needs.extend_with_edges(
                parts(program, code).iter().map(|part| (nodes[id.index()], nodes[part.index()])),
            );
        }
        let order = kosaraju_scc(&needs).concat();
        let mut rank = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, node)| rank[node.index()] = position);
        let mut pending: BTreeSet<_> = (0..order.len()).collect();
        while let Some(position) = pending.pop_first() {
            let node = order[position];
            let sort = sorts.derive(program, &program.codes[CodeId::new(node.index())]);
            let sort = sorts.intern(sort, budget)?;
            if std::mem::replace(&mut sorts.of_code[node.index()], sort) != sort {
                pending.extend(needs.neighbors_directed(node, Incoming).map(|user| rank[user.index()]));
            }
        }
        Ok(sorts)
    }

    pub fn of_code(&self, code: CodeId) -> PortsId {
        self.of_code[code.index()]
    }

    pub fn empty(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.bound.len())
    }

    pub fn intern(&mut self, ports: FixedBitSet, budget: &mut Budget) -> Result<PortsId, Stop> {
        let known = self.sets.len();
        let id = self.sets.intern(ports);
        if id.index() == known {
            budget.spend(ENTRY_BYTES + self.bound.len() / 8)?;
        }
        Ok(id)
    }

    pub fn both_directions(&self, names: impl IntoIterator<Item = NameId>) -> FixedBitSet {
        let mut ports = self.empty();
        ports.extend(names.into_iter().map(Port::input).flat_map(|port| [port.0, port.opposite().0]));
        ports
    }

    pub fn union(&self, sets: impl IntoIterator<Item = PortsId>) -> FixedBitSet {
        let mut ports = self.empty();
        sets.into_iter().for_each(|set| ports.union_with(&self.sets[set]));
        ports
    }

    pub fn renamed(&self, ports: &FixedBitSet, renaming: &[(NameId, NameId)]) -> FixedBitSet {
        let mut renamed = self.empty();
        renamed.extend(ports.ones().map(|port| Port(port).renamed(renaming).0));
        renamed
    }

    /// The sort of `code`, from the sorts that its parts have so far.
    fn derive(&self, program: &Program, code: &Code) -> FixedBitSet {
        let mut ports = self.union(parts(program, code).into_iter().map(|part| self.of_code(part)));
        match code {
            Code::Prefix(prefix, _) => ports.extend(Port::of(*prefix).map(|port| port.0)),
            Code::Restrict(_, names) => ports.difference_with(&self.both_directions(names.iter().copied())),
            Code::Relabel(_, renaming) => ports = self.renamed(&ports, renaming),
            _ => {}
        }
        ports.intersect_with(&self.bound);
        ports
    }
}

fn parts(program: &Program, code: &Code) -> Vec<CodeId> {
    match code {
        Code::Call(definition, _) => vec![program.body(*definition)],
        _ => code.children(),
    }
}
