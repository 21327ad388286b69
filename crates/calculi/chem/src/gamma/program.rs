//! The fixed part of a run: the text of each rule, with its variables turned into numbered slots.

use std::cmp::Ordering;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::features::{Features, Probe};
use super::molecule::Molecule;
use crate::integer::Arithmetic;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

impl Symbol {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
}

pub struct Program {
    /// Each symbol's name, and whether the source has it without quotes.
    pub symbols: IndexMap<String, bool, FxBuildHasher>,
    /// Rules that differ only in the names of their variables share a template, and so are equal.
    pub templates: IndexSet<Template, FxBuildHasher>,
    pub features: Features,
}

impl Default for Program {
    fn default() -> Self {
        let symbols = ["false", "true"].into_iter().map(|name| (name.to_owned(), true)).collect();
        Self { symbols, templates: IndexSet::default(), features: Features::default() }
    }
}

impl Program {
    pub fn intern(&mut self, name: &str, bare: bool) -> Symbol {
        let number =
            self.symbols.get_index_of(name).unwrap_or_else(|| self.symbols.insert_full(name.into(), bare).0);
        self.symbols[number] |= bare;
        Symbol(number as u32)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.symbols.get_index(symbol.0 as usize).map_or("", |(name, _)| name)
    }
}

pub type Slot = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Gamma,
    In,
    Out,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Template {
    pub name: Option<Symbol>,
    pub kind: Kind,
    /// Marked `!`.
    pub persistent: bool,
    pub head: Group,
    pub condition: Option<Expr>,
    /// What the condition equates a variable with, so that an index can find its value.
    pub equations: Vec<(Slot, Expr)>,
    /// The body's operations. They are done first, since if one is undefined there is no reaction.
    pub operations: Vec<(Slot, Expr)>,
    /// With the operations taken out, only a limit can stop it.
    pub body: Vec<Expr>,
    /// The slots for the values of enclosing rules' variables.
    pub captures: Vec<Slot>,
    /// The slot for the rule itself, in a `rec` rule.
    pub itself: Option<Slot>,
    /// How often the body reads each slot.
    pub reads: Vec<u32>,
}

/// Patterns for distinct molecules of one solution: a head, or the inside of `{ }`.
#[derive(PartialEq, Eq, Hash)]
pub struct Group {
    pub items: Vec<Item>,
    pub rest: Option<Slot>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Item {
    pub pattern: Pattern,
    /// Features that every matching molecule has.
    pub probes: Vec<Probe>,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Pattern {
    Any,
    Variable(Slot),
    Constant(Molecule),
    Pair(Box<[Pattern; 2]>),
    /// A rule with this name.
    Named(Symbol, Slot),
    Solution(Group),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Expr {
    Constant(Molecule),
    Variable(Slot),
    /// `*W`, among molecules. The slot holds a solution.
    Splice(Slot),
    Pair(Box<[Expr; 2]>),
    Solution(Vec<Expr>),
    /// A template's number, and the slots that fill its captures.
    Rule(usize, Vec<Slot>),
    Not(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    /// `<` is `Is(Less)`.
    Is(Ordering),
    /// `<=` is `IsNot(Greater)`.
    IsNot(Ordering),
    Arithmetic(Arithmetic),
}
