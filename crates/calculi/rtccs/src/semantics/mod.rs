//! The operational semantics: closed processes as shared terms, and the moves between them.
//!
//! Terms are hash-consed and kept in a normal form, so a state is one number. The moves of each part of
//! a state are worked out once, however many states it occurs in.

mod action;
mod explore;
mod moves;
mod normal_form;
mod sorts;
mod unfold;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use action::{Action, ActionId, TAU, TICK};
pub use explore::View;

use crate::budget::{Budget, Stop};
use crate::ccs::{CodeId, DefinitionId, Program, Renaming, Value};
use crate::table::{Id, Table, id};
use action::{Actions, ChannelId};
use moves::Move;
use normal_form::Outlook;
use sorts::{PortsId, Sorts};

id!(TermId);
id!(ClosureId);
id!(RenamingId);

const NIL: TermId = TermId(0);

/// What a table entry and its bookkeeping take, apart from any list that it holds.
const ENTRY_BYTES: usize = 128;

/// Code that has not started, with the values of just its free variables.
#[derive(PartialEq, Eq, Hash)]
struct Closure {
    code: CodeId,
    values: Box<[Value]>,
}

/// Equal processes side by side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    term: TermId,
    copies: u32,
}

impl Part {
    fn one(term: TermId) -> Self {
        Self { term, copies: 1 }
    }
}

/// A closed process, unfolded as far as its guards.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Term {
    Nil,
    Prefix(ClosureId),
    Choice(Box<[TermId]>),
    Timeout {
        body: TermId,
        fallback: ClosureId,
        ticks: u64,
    },
    Relabel(TermId, RenamingId),
    /// A parallel composition, sorted by term, under a restriction that may be empty.
    Group(Box<[Part]>, PortsId),
}

/// What is remembered about a term that is a part of another.
#[derive(Default)]
struct Memo {
    moves: Option<Rc<[Move]>>,
    outlook: Option<Rc<Outlook>>,
}

/// Every term met while exploring the processes of one program.
pub struct Machine<'p> {
    program: &'p Program,
    budget: Budget,
    sorts: Sorts,
    actions: Actions,
    terms: Table<TermId, Term>,
    memos: Vec<Memo>,
    closures: Table<ClosureId, Closure>,
    renamings: Table<RenamingId, Renaming>,
    /// The term for each call, or `None` while it is being unfolded.
    calls: FxHashMap<(DefinitionId, Box<[Value]>), Option<TermId>>,
    /// How many unfoldings of each definition are under way.
    unfolding: FxHashMap<DefinitionId, usize>,
    receptions: FxHashMap<(TermId, ChannelId, Value), Rc<[TermId]>>,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, mut budget: Budget) -> Result<Self, Stop> {
        let mut machine = Self {
            program,
            sorts: Sorts::new(program, &mut budget)?,
            budget,
            actions: Actions::new(),
            terms: Table::default(),
            memos: Vec::new(),
            closures: Table::default(),
            renamings: Table::default(),
            calls: FxHashMap::default(),
            unfolding: FxHashMap::default(),
            receptions: FxHashMap::default(),
        };
        machine.intern(Term::Nil)?;
        Ok(machine)
    }

    /// The text of each action, by its number.
    pub fn into_labels(self) -> Vec<String> {
        self.actions.labels(self.program)
    }

    fn intern(&mut self, term: Term) -> Result<TermId, Stop> {
        let list_bytes = match &term {
            Term::Choice(alternatives) => size_of_val(&**alternatives),
            Term::Group(parts, _) => size_of_val(&**parts),
            _ => 0,
        };
        let id = self.terms.intern(term);
        if id.index() == self.memos.len() {
            self.memos.push(Memo::default());
            self.budget.spend(ENTRY_BYTES + list_bytes)?;
        }
        Ok(id)
    }
}
