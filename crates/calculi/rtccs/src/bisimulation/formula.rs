//! A Hennessy–Milner formula that holds of one state and not of another (after Cleaveland, 1990).
//!
//! When two states were parted, one had a step whose target had already been parted from every target
//! of that label in the other. The formula names the step, and then tells those targets apart.

use std::io::{self, Write};

use fopl_base::limits;
use rustc_hash::FxHashMap;

use super::partition::{BlockId, Partition};
use crate::lts::{Lts, State};
use crate::semantics::ActionId;
use crate::table::{Id, Table, id};

id!(NodeId);

/// `<label>(conjuncts)`, or its negation.
#[derive(PartialEq, Eq, Hash)]
struct Node {
    negated: bool,
    label: ActionId,
    conjuncts: Box<[NodeId]>,
}

pub struct Formula {
    nodes: Table<NodeId, Node>,
    root: NodeId,
}

impl Formula {
    /// A formula true of `yes` and false of `no`, unless the refined `partition` has them together.
    pub fn distinguishing(lts: &Lts, partition: &Partition, yes: State, no: State) -> Option<Self> {
        let (yes, no) = (partition.block_of(yes), partition.block_of(no));
        let mut builder = Builder {
            lts,
            partition,
            nodes: Table::default(),
            built: FxHashMap::default(),
            truths: FxHashMap::default(),
        };
        let root = (yes != no).then(|| builder.distinguish(yes, no))?;
        Some(Self { nodes: builder.nodes, root })
    }

    /// How many modalities the text has. Shared parts are written out, so it can be exponential.
    pub fn size(&self) -> u64 {
        let mut sizes: Vec<u64> = Vec::new();
        for (_, node) in self.nodes.iter() {
            sizes
                .push(node.conjuncts.iter().fold(1, |size, inner| size.saturating_add(sizes[inner.index()])));
        }
        sizes[self.root.index()]
    }

    pub fn write(&self, out: &mut impl Write, labels: &[String], weak: bool) -> io::Result<()> {
        enum Piece {
            Node(NodeId),
            Text(&'static str),
        }
        let (open, close) = if weak { ("<<", ">>") } else { ("<", ">") };
        let mut pending = vec![Piece::Text("\n"), Piece::Node(self.root)];
        while let Some(piece) = pending.pop() {
            let Node { negated, label, conjuncts } = match piece {
                Piece::Node(node) => &self.nodes[node],
                Piece::Text(text) => {
                    out.write_all(text.as_bytes())?;
                    continue;
                }
            };
            write!(out, "{}{open}{}{close}", if *negated { "not " } else { "" }, labels[label.index()])?;
            match **conjuncts {
                [] => pending.push(Piece::Text("true")),
                [only] => pending.push(Piece::Node(only)),
                [first, ref rest @ ..] => {
                    pending.push(Piece::Text(")"));
                    pending.extend(
                        rest.iter().rev().flat_map(|&node| [Piece::Node(node), Piece::Text(" and ")]),
                    );
                    pending.extend([Piece::Node(first), Piece::Text("(")]);
                }
            }
        }
        Ok(())
    }
}

/// A step of one block that the other cannot match.
struct Witness {
    negated: bool,
    label: ActionId,
    target: BlockId,
    rivals: Vec<BlockId>,
}

/// Works on whole blocks, since a formula cannot tell their states apart.
struct Builder<'a> {
    lts: &'a Lts,
    partition: &'a Partition,
    nodes: Table<NodeId, Node>,
    built: FxHashMap<(BlockId, BlockId), NodeId>,
    truths: FxHashMap<(NodeId, BlockId), bool>,
}

impl Builder<'_> {
    fn distinguish(&mut self, yes: BlockId, no: BlockId) -> NodeId {
        if let Some(&known) = self.built.get(&(yes, no)) {
            return known;
        }
        let Witness { negated, label, target, mut rivals } = self.earliest_witness(yes, no);
        // The rivals parted first have the simplest formulas, which often rule out the others too.
        rivals.sort_by_key(|&rival| self.partition.parted_at(target, rival));
        let mut conjuncts = Vec::new();
        for rival in rivals {
            if conjuncts.iter().all(|&conjunct| self.holds(conjunct, rival)) {
                conjuncts.push(limits::grow_stack(|| self.distinguish(target, rival)));
            }
        }
        let node = self.nodes.intern(Node { negated, label, conjuncts: conjuncts.into() });
        self.built.insert((yes, no), node);
        node
    }

    /// The witness whose target was parted from all of its rivals soonest.
    fn earliest_witness(&self, yes: BlockId, no: BlockId) -> Witness {
        let mut deadline = self.partition.parted_at(yes, no).expect("the blocks differ");
        let mut best = None;
        for (negated, mover, other) in [(false, yes, no), (true, no, yes)] {
            let edges = self.lts.edges(self.partition.members(mover)[0]);
            for run in edges.chunk_by(|one, next| one.label == next.label) {
                let label = run[0].label;
                let rivals = self.targets(other, label);
                for target in self.targets(mover, label) {
                    let last_parting = rivals.iter().try_fold(0, |last, &rival| {
                        let date = self.partition.parted_at(target, rival).filter(|&date| date < deadline)?;
                        Some(date.max(last))
                    });
                    if let Some(date) = last_parting.filter(|&date| date < deadline) {
                        deadline = date;
                        best = Some(Witness { negated, label, target, rivals: rivals.clone() });
                    }
                }
            }
        }
        best.expect("every split has a witness")
    }

    fn targets(&self, block: BlockId, label: ActionId) -> Vec<BlockId> {
        let states = self.lts.targets(self.partition.members(block)[0], label);
        let mut blocks: Vec<_> = states.map(|state| self.partition.block_of(state)).collect();
        blocks.sort_unstable();
        blocks.dedup();
        blocks
    }

    fn holds(&mut self, node: NodeId, block: BlockId) -> bool {
        if let Some(&known) = self.truths.get(&(node, block)) {
            return known;
        }
        let Node { negated, label, ref conjuncts } = self.nodes[node];
        let conjuncts = conjuncts.clone();
        let possible = limits::grow_stack(|| {
            let targets = self.targets(block, label);
            targets.into_iter().any(|target| conjuncts.iter().all(|&conjunct| self.holds(conjunct, target)))
        });
        self.truths.insert((node, block), possible != negated);
        possible != negated
    }
}
