//! Rules compiled to occurrence lists.

use fopl_base::{Source, Span};

use crate::pattern::Pattern;
use crate::terms::{Builtin, Comparison, Supply, Symbol, Symbols, Term};

pub struct Program {
    pub source: Source,
    pub query_source: Source,
    pub symbols: Symbols,
    pub predicates: Vec<Predicate>,
    pub rules: Vec<Rule>,
    /// For each hash index, the argument positions that make its key.
    pub indexes: Vec<Vec<usize>>,
    pub query: Query,
    /// The most slots that any rule needs.
    pub widest_rule: usize,
}

/// A declared constraint.
pub struct Predicate {
    pub functor: Symbol,
    /// The heads that it can match, in the order in which the default strategy tries them.
    pub occurrences: Vec<Occurrence>,
    /// The indexes that hold it.
    pub indexes: Vec<usize>,
}

pub struct Rule {
    pub name: String,
    /// The heads before this place are kept, and the others removed.
    pub kept: usize,
    pub heads: usize,
    pub guard: Vec<Goal>,
    pub body: Vec<Goal>,
    pub slots: usize,
}

/// A plan for matching a rule, given a constraint for one of its heads.
pub struct Occurrence {
    pub rule: usize,
    /// The active constraint's place among the heads.
    pub head: usize,
    pub args: Vec<Pattern>,
    /// The other heads, in the order in which they are looked up.
    pub partners: Vec<Partner>,
}

pub struct Partner {
    pub head: usize,
    pub args: Vec<Pattern>,
    /// The index on the arguments that are known when this head is looked up.
    pub index: usize,
}

pub struct Goal {
    pub kind: GoalKind,
    pub functor: Symbol,
    pub args: Vec<Pattern>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum GoalKind {
    /// A constraint of the predicate with this number.
    Constraint(usize),
    Builtin(Builtin),
}

#[derive(Clone)]
pub struct Place {
    pub in_query: bool,
    pub span: Span,
}

/// The user's goal. Its named variables have the first slots, in order of appearance.
pub struct Query {
    pub goals: Vec<Goal>,
    pub variables: Vec<String>,
    pub slots: usize,
}

impl Rule {
    /// Whether it removes nothing, so that only the history stops it from firing again.
    pub fn propagates(&self) -> bool {
        self.kept == self.heads
    }
}

impl Query {
    pub fn fresh_slots(&self, supply: &Supply) -> Vec<Term> {
        (0..self.slots).map(|_| supply.variable()).collect()
    }

    /// Pairs the names of the goal variables with their values.
    pub fn named(&self, values: &[Term]) -> Vec<(&str, Term)> {
        self.variables.iter().map(String::as_str).zip(values.iter().cloned()).collect()
    }
}

/// An arithmetic comparison and its two sides.
#[derive(Clone, Copy)]
pub struct Compare<'p>(Comparison, &'p Pattern, &'p Pattern);

impl Compare<'_> {
    /// Whether it holds, if machine words are enough to tell.
    #[inline]
    pub fn decide(self, slots: &[Term]) -> Option<bool> {
        let Self(comparison, left, right) = self;
        Some(comparison.accepts(left.small_value(slots)?.cmp(&right.small_value(slots)?)))
    }
}

impl Goal {
    #[inline]
    pub fn comparison(&self) -> Option<Compare<'_>> {
        match (self.kind, &self.args[..]) {
            (GoalKind::Builtin(Builtin::Compare(comparison)), [left, right]) => {
                Some(Compare(comparison, left, right))
            }
            _ => None,
        }
    }

    /// Runs the commonest built-ins straight from the slots. `None` leaves it to `Builtin::solve`.
    #[inline]
    pub fn shortcut(&self, slots: &mut [Term]) -> Option<bool> {
        match (self.kind, &self.args[..]) {
            (GoalKind::Builtin(Builtin::Is), [Pattern::First(slot), expression]) => {
                // The expression may mention the new variable, whose slot still holds an old value.
                slots[*slot] = Term::NIL;
                slots[*slot] = Term::Int(expression.small_value(slots)?);
                Some(true)
            }
            (GoalKind::Builtin(Builtin::True), _) => Some(true),
            _ => self.comparison()?.decide(slots),
        }
    }
}
