//! A labelled transition system, stored as one sorted run of edges for each state.

use std::ops::Range;

use crate::semantics::{ActionId, TAU};

pub type State = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub label: ActionId,
    pub target: State,
}

pub struct Lts {
    starts: Vec<usize>,
    edges: Vec<Edge>,
}

impl Lts {
    pub fn new() -> Self {
        Self { starts: vec![0], edges: Vec::new() }
    }

    /// Adds the next state, emptying `edges` into it.
    pub fn push_state(&mut self, edges: &mut Vec<Edge>) {
        edges.sort_unstable();
        edges.dedup();
        self.edges.append(edges);
        self.starts.push(self.edges.len());
    }

    pub fn states(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn all_states(&self) -> Range<State> {
        0..self.states() as State
    }

    pub fn all_edges(&self) -> &[Edge] {
        &self.edges
    }

    pub fn edges(&self, state: State) -> &[Edge] {
        &self.edges[self.starts[state as usize]..self.starts[state as usize + 1]]
    }

    pub fn targets(&self, state: State, label: ActionId) -> impl Iterator<Item = State> + Clone {
        let edges = self.edges(state);
        let first = edges.partition_point(|edge| edge.label < label);
        edges[first..].iter().take_while(move |edge| edge.label == label).map(|edge| edge.target)
    }

    /// The system with a state for each of the `classes`, less any `tau` within one.
    pub fn silent_quotient(&self, classes: usize, class_of: &[State]) -> Self {
        let members = Buckets::new(classes, self.all_states().map(|state| (class_of[state as usize], state)));
        let (mut quotient, mut edges) = (Self::new(), Vec::new());
        for class in 0..classes as State {
            let leaving = members.get(class).iter().flat_map(|&member| self.edges(member));
            edges.extend(
                leaving
                    .map(|edge| Edge { target: class_of[edge.target as usize], ..*edge })
                    .filter(|edge| edge.label != TAU || edge.target != class),
            );
            quotient.push_state(&mut edges);
        }
        quotient
    }

    /// Each edge with its source, in order.
    pub fn transitions(&self) -> impl Iterator<Item = (State, Edge)> + Clone {
        self.all_states().flat_map(|state| self.edges(state).iter().map(move |edge| (state, *edge)))
    }
}

/// Items grouped under states by a counting sort.
pub struct Buckets<T> {
    starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T: Copy> Buckets<T> {
    pub fn new(states: usize, pairs: impl Iterator<Item = (State, T)> + Clone) -> Self {
        let mut starts = vec![0; states + 1];
        pairs.clone().for_each(|(state, _)| starts[state as usize + 1] += 1);
        (0..states).for_each(|state| starts[state + 1] += starts[state]);
        let mut items =
            pairs.clone().next().map_or(Vec::new(), |(_, any)| vec![any; starts[states] as usize]);
        let mut next = starts.clone();
        pairs.for_each(|(state, item)| {
            items[next[state as usize] as usize] = item;
            next[state as usize] += 1;
        });
        Self { starts, items }
    }

    pub fn range(&self, state: State) -> Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }

    pub fn get(&self, state: State) -> &[T] {
        &self.items[self.range(state)]
    }
}
