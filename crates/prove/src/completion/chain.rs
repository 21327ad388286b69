//! How an equation was derived: a row of terms, each one step from the next.

use super::flat::{Cell, Flat};

/// One use of an equation. The two terms that it joins give the values of its variables.
#[derive(Clone, Copy)]
pub struct Link {
    pub equation: usize,
    pub reversed: bool,
    pub position: usize,
}

#[derive(Clone)]
pub struct Chain {
    pub terms: Vec<Flat>,
    pub links: Vec<Link>,
}

impl Chain {
    pub fn new(start: Flat) -> Self {
        Self { terms: vec![start], links: Vec::new() }
    }

    pub fn first(&self) -> &[Cell] {
        &self.terms[0]
    }

    pub fn last(&self) -> &[Cell] {
        &self.terms[self.links.len()]
    }

    pub fn push(&mut self, link: Link, next: Flat) {
        self.links.push(link);
        self.terms.push(next);
    }

    pub fn reverse(&mut self) {
        self.terms.reverse();
        self.links.reverse();
        self.links.iter_mut().for_each(|link| link.reversed ^= true);
    }
}

#[derive(Clone)]
pub enum Origin {
    /// A constant stands for a subterm of the goal. The sides are written alike.
    Abbreviation,
    /// The n-th of the facts that were given.
    Given(usize),
    /// From the left side to the right, up to the names of variables.
    Derived(Chain),
}

#[derive(Clone)]
pub struct Equation {
    pub sides: [Flat; 2],
    pub origin: Origin,
}
