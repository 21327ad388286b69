//! Draws the e-graph of a question for Graphviz.

use std::fmt::Write;

use egg::Id;
use fopl_base::Budget;
use fopl_core::{Fresh, Term};
use fopl_kernel::{Fact, FactId, Kernel};
use fopl_print::Printer;
use indexmap::IndexMap;

use super::compute::saturate_by_computing;
use super::graph::Graph;
use super::paper::saturate_by_paper;
use crate::Task;
use crate::context::{Context, Known};

/// Past these sizes nobody can read the picture.
const MOST_STEPS: u64 = 20_000;
const MOST_NODES: usize = 300;
const LONGEST_LABEL: usize = 80;

/// The e-graph of a task's equation, in Graphviz's DOT language, as it stands when the sides meet or the search
/// stops. Each class is a dashed box. An e-node calls its children `e1`, `e2` and so on.
pub fn draw_egraph(kernel: &Kernel, task: &Task<'_>, budget: &mut Budget) -> String {
    let claim = task.claim;
    let premises =
        claim.premises.iter().zip(0..).map(|(premise, id)| Known::hypothesis(FactId(id), premise.clone()));
    let lemmas =
        task.lemmas.iter().filter(|lemma| task.rules.is_none() || lemma.is_assumption()).map(|lemma| Known {
            fact: Fact::Theorem(lemma.name().clone()),
            chosen: Vec::new(),
            claim: lemma.claim().clone(),
            name: None,
        });
    let known: Vec<Known> = premises.chain(lemmas).collect();
    let fresh = Fresh(Fresh::after(&claim.params).0.max(claim.premises.len() as u32));
    let mut cx = Context::new(kernel, fresh, budget.share(MOST_STEPS));
    let mut graph = Graph::new(&mut cx, Vec::new());
    let sides = graph.add_sides(&claim.conclusion);
    match (sides, task.rules) {
        (Some(_), Some(rules)) => _ = saturate_by_paper(&mut graph, &known, rules, sides),
        (Some(sides), None) => _ = saturate_by_computing(&mut graph, &known, sides),
        (None, _) => {}
    }
    graph.egraph.rebuild();
    budget.settle(&std::mem::replace(&mut graph.cx.budget, Budget::steps(u64::MAX)));
    draw(&mut graph, sides)
}

fn draw(graph: &mut Graph<'_, '_>, sides: Option<(Id, Id)>) -> String {
    let members = graph.distinct_members().unwrap_or_default();
    let mut classes = IndexMap::<Id, Vec<Id>>::new();
    for &id in members.iter().take(MOST_NODES) {
        classes.entry(graph.egraph.find(id)).or_default().push(id);
    }
    let printer = Printer::new(graph.cx.program()).literal();
    let mut text = String::from("digraph egraph {\n  compound=true\n  node [shape=box, style=rounded]\n");
    if members.len() > MOST_NODES {
        _ = writeln!(text, "  label=\"the first {MOST_NODES} of {} e-nodes\"", members.len());
    } else if sides.is_some_and(|(left, right)| !graph.are_equal(left, right)) {
        text.push_str("  label=\"the sides have not met here; arithmetic, cases and induction work outside the e-graph\"\n");
    }
    for (&class, members) in &classes {
        let side =
            match sides.map(|(left, right)| (graph.are_equal(left, class), graph.are_equal(right, class))) {
                Some((true, true)) => "both sides :: ",
                Some((true, false)) => "left side :: ",
                Some((false, true)) => "right side :: ",
                _ => "",
            };
        let title = quoted(&format!("{side}{}", printer.term(&graph.member(class).ty)));
        _ = writeln!(text, "  subgraph cluster_{class} {{\n    style=dashed\n    label={title}");
        for &id in members {
            _ = writeln!(text, "    n{id} [label={}]", quoted(&printer.checked(&outline(graph, id))));
        }
        text.push_str("  }\n");
    }
    for (&class, id) in classes.iter().flat_map(|(class, members)| members.iter().map(move |id| (class, id)))
    {
        for (child, position) in
            graph.node(*id).children.iter().map(|&child| graph.egraph.find(child)).zip(1..)
        {
            let Some(target) = classes.get(&child) else { continue };
            // Graphviz cannot end an edge at the box that it starts in.
            let head = if child == class { String::new() } else { format!(", lhead=cluster_{child}") };
            _ = writeln!(text, "  n{id} -> n{} [label=e{position}{head}]", target[0]);
        }
    }
    text + "}\n"
}

/// A member's term with a name in place of each child.
fn outline(graph: &mut Graph<'_, '_>, id: Id) -> Term {
    let mut names = Vec::new();
    for (child, position) in graph.node(id).children.clone().into_iter().zip(1..) {
        let ty = graph.member(child).ty.clone();
        names.push(graph.cx.fresh.total(format!("e{position}"), ty).term());
    }
    if graph.narrowed(graph.node(id)).is_some() {
        return names.swap_remove(0);
    }
    let mut args = graph.term(id).args().to_vec();
    graph.positions(id).into_iter().zip(names).for_each(|(at, name)| args[at] = name);
    graph.term(id).with_args(args)
}

/// A DOT string that shows `text` as it is. Graphviz also reads HTML entities in plain labels.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars().take(LONGEST_LABEL) {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '&' => quoted.push_str("&amp;"),
            _ if character.is_control() => quoted.push(' '),
            _ => quoted.push(character),
        }
    }
    quoted.extend(text.chars().nth(LONGEST_LABEL).map(|_| '…'));
    quoted + "\""
}
