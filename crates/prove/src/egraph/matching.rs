//! Finds the instances of a pattern in the e-graph.

use egg::Id;
use fopl_core::{Local, Term};
use smallvec::{SmallVec, smallvec};

use super::graph::Graph;
use super::node::{Node, Operator};

/// What a parameter stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Found {
    Class(Id),
    /// A type, or a term from inside a binder.
    Exact(Term),
}

pub type Assignment = SmallVec<[Option<Found>; 6]>;

/// A search on a graph that has been rebuilt. It gives up, with what it has, once `effort` is used.
pub struct Matcher<'a, 'c, 'k> {
    pub graph: &'a Graph<'c, 'k>,
    pub params: &'a [Local],
    pub effort: u64,
}

impl Matcher<'_, '_, '_> {
    pub fn empty(&self) -> Assignment {
        smallvec![None; self.params.len()]
    }

    pub fn parameter(&self, pattern: &Term) -> Option<usize> {
        pattern.as_local().and_then(|local| self.params.iter().position(|param| param == local))
    }

    /// The matches anywhere in the graph, each with its class.
    pub fn everywhere(&mut self, pattern: &Term, start: &Assignment) -> Vec<(Id, Assignment)> {
        let (graph, mut found) = (self.graph, Vec::new());
        for (number, operator) in graph.operators.iter().enumerate() {
            if !matches!(operator, Operator::Form(head, _) if head == pattern.head()) {
                continue;
            }
            for class in graph.egraph.classes_for_op(&number).into_iter().flatten() {
                for node in graph.egraph[class].iter().filter(|node| node.operator == number) {
                    found.extend(
                        self.at_node(pattern, node, start).into_iter().map(|matched| (class, matched)),
                    );
                }
            }
        }
        found
    }

    pub fn in_class(&mut self, pattern: &Term, class: Id, start: &Assignment) -> Vec<Assignment> {
        let graph = self.graph;
        let Some(param) = self.parameter(pattern) else {
            return graph.egraph[class].iter().flat_map(|node| self.at_node(pattern, node, start)).collect();
        };
        let mut assignment = start.clone();
        match &start[param] {
            Some(Found::Class(known)) if !self.is_same(*known, class) => return Vec::new(),
            Some(_) => {}
            None => assignment[param] = Some(Found::Class(graph.egraph.find(class))),
        }
        vec![assignment]
    }

    /// Whether two classes hold the same value, perhaps at different types.
    fn is_same(&self, a: Id, b: Id) -> bool {
        let graph = self.graph;
        let narrowest = |id: Id| graph.egraph[id].iter().find_map(|node| graph.narrowed(node)).unwrap_or(id);
        graph.are_equal(a, b)
            || (graph.member(a).ty != graph.member(b).ty && graph.are_equal(narrowest(a), narrowest(b)))
    }

    fn at_node(&mut self, pattern: &Term, node: &Node, start: &Assignment) -> Vec<Assignment> {
        let graph = self.graph;
        let parts = match &graph.operators[node.operator] {
            _ if self.effort == 0 => return Vec::new(),
            Operator::Widen(_) => {
                self.effort -= 1;
                return fopl_core::grow_stack(|| self.in_class(pattern, node.children[0], start));
            }
            Operator::Form(head, parts) if head == pattern.head() && parts.len() == pattern.args().len() => {
                parts
            }
            Operator::Form(..) => return Vec::new(),
        };
        self.effort -= 1;
        let (mut found, mut children) = (vec![start.clone()], node.children.iter());
        for (arg, part) in pattern.args().iter().zip(parts) {
            if let Some(fixed) = part {
                found.retain_mut(|assignment| self.exactly(arg, fixed, assignment));
            } else if let Some(&child) = children.next() {
                let extend = |assignment| fopl_core::grow_stack(|| self.in_class(arg, child, assignment));
                found = found.iter().flat_map(extend).collect();
            }
        }
        found
    }

    /// Matches by syntax alone.
    pub fn exactly(&self, pattern: &Term, term: &Term, assignment: &mut Assignment) -> bool {
        match self.parameter(pattern) {
            Some(_) if term.loose() > 0 => false,
            Some(param) => match assignment[param].get_or_insert_with(|| Found::Exact(term.clone())) {
                Found::Exact(known) => known == term,
                // Any instance is sound. If this guess is wrong, the instance only misses the class.
                Found::Class(_) => true,
            },
            None if !pattern.has_locals() => pattern == term,
            None => {
                let mut pairs = pattern.args().iter().zip(term.args());
                pattern.head() == term.head()
                    && pattern.args().len() == term.args().len()
                    && fopl_core::grow_stack(|| pairs.all(|(part, arg)| self.exactly(part, arg, assignment)))
            }
        }
    }
}
