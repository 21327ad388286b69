//! Printing a minimised system, and the order in which output is sorted.

use std::cmp::Ordering;
use std::io::{self, Write};

use crate::bisimulation::Partition;
use crate::lts::{Edge, Lts, State};
use crate::semantics::ActionId;
use crate::table::Id;

#[derive(Clone, Copy)]
pub enum Format {
    Text,
    Aldebaran,
    Dot,
}

/// Compares by bytes, except that two runs of digits compare by value.
pub fn natural_order(left: &str, right: &str) -> Ordering {
    fopl_base::natural_key(left).cmp(&fopl_base::natural_key(right)).then_with(|| left.cmp(right))
}

/// Prints one state for each block of `partition`, numbered breadth-first from that of state 0.
pub fn write_minimal(
    out: &mut impl Write,
    lts: &Lts,
    partition: &Partition,
    labels: &[String],
    format: Format,
) -> io::Result<()> {
    let mut sorted: Vec<_> = labels.iter().enumerate().collect();
    sorted.sort_by(|one, other| natural_order(one.1, other.1));
    let mut rank = vec![ActionId::new(0); labels.len()];
    sorted.iter().enumerate().for_each(|(position, (label, _))| rank[*label] = ActionId::new(position));
    let minimal = breadth_first_quotient(lts, partition, &rank);

    let (states, transitions) = (minimal.states(), minimal.all_edges().len());
    match format {
        Format::Text => writeln!(out, "states {states} transitions {transitions}")?,
        Format::Aldebaran => writeln!(out, "des (0,{transitions},{states})")?,
        Format::Dot => writeln!(out, "digraph lts {{")?,
    }
    // The grammar lets no `"` or `\` into a label, so none needs escaping.
    for (from, Edge { label, target }) in minimal.transitions() {
        let label = sorted[label.index()].1;
        match format {
            Format::Text => writeln!(out, "{from} {label} {target}")?,
            Format::Aldebaran => writeln!(out, "({from},\"{label}\",{target})")?,
            Format::Dot => writeln!(out, "  {from} -> {target} [label=\"{label}\"];")?,
        }
    }
    match format {
        Format::Text | Format::Aldebaran => Ok(()),
        Format::Dot => writeln!(out, "}}"),
    }
}

/// The quotient, with each label replaced by its `rank`.
fn breadth_first_quotient(lts: &Lts, partition: &Partition, rank: &[ActionId]) -> Lts {
    let mut numbers = vec![None; partition.blocks()];
    numbers[partition.block_of(0) as usize] = Some(0);
    let mut representatives = vec![0];
    let (mut quotient, mut edges) = (Lts::new(), Vec::new());
    while let Some(&state) = representatives.get(quotient.states()) {
        edges.extend(lts.edges(state).iter().map(|edge| Edge { label: rank[edge.label.index()], ..*edge }));
        edges.sort_unstable();
        for Edge { target, .. } in &mut edges {
            *target = *numbers[partition.block_of(*target) as usize].get_or_insert_with(|| {
                representatives.push(*target);
                representatives.len() as State - 1
            });
        }
        quotient.push_state(&mut edges);
    }
    quotient
}
