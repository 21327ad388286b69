//! The rules for actions and for time (Figures 2 to 4 of the paper).
//!
//! Every term has either a `tau` or exactly one `tick`, never both.

use std::rc::Rc;

use fopl_base::limits;

use super::action::{Channel, ChannelId};
use super::sorts::{NO_PORTS, Port, PortsId};
use super::unfold::bind;
use super::{Action, ActionId, ClosureId, ENTRY_BYTES, Machine, NIL, Part, TAU, TICK, Term, TermId, View};
use crate::budget::Stop;
use crate::ccs::{Code, CodeId, Prefix, Value};
use crate::table::Id;

/// How many targets are looked up together.
const BATCH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub action: ActionId,
    /// Missing for an input that needs a value. `receive` finds where that leads.
    pub target: Option<TermId>,
}

impl Move {
    fn to(action: ActionId, target: TermId) -> Self {
        Self { action, target: Some(target) }
    }
}

/// Where time takes a term with these sorted moves, if it can pass.
fn after_tick(moves: &[Move]) -> Option<TermId> {
    moves.first().filter(|first| first.action == TICK)?.target
}

/// All of the moves but the passing of time.
fn actions(moves: &[Move]) -> impl Iterator<Item = Move> {
    moves.iter().copied().filter(|step| step.action != TICK)
}

/// The parts, after one copy of each changed one has become its target.
fn replaced<'c>(parts: &[Part], changes: impl IntoIterator<Item = &'c (usize, TermId)>) -> Vec<Part> {
    let mut changed = parts.to_vec();
    for &(at, target) in changes {
        if changed[at].copies == 1 {
            changed[at].term = target;
        } else {
            changed[at].copies -= 1;
            changed.push(Part::one(target));
        }
    }
    changed
}

impl<'p> Machine<'p> {
    /// The sorted moves of a part of a state.
    fn moves(&mut self, term: TermId) -> Result<Rc<[Move]>, Stop> {
        if let Some(known) = &self.memos[term.index()].moves {
            return Ok(known.clone());
        }
        let mut moves = limits::grow_stack(|| self.find_moves(term, View::Open))?;
        moves.sort_unstable();
        moves.dedup();
        self.budget.spend(size_of_val(&*moves))?;
        Ok(self.memos[term.index()].moves.insert(moves.into()).clone())
    }

    /// The moves of a term, in any order. A closed view may leave out the visible ones.
    pub(super) fn find_moves(&mut self, term: TermId, view: View) -> Result<Vec<Move>, Stop> {
        match self.terms[term].clone() {
            Term::Nil => Ok(vec![Move::to(TICK, NIL)]),
            Term::Prefix(closure) => {
                let step = self.prefix_move(closure)?;
                Ok(if step.action == TAU { vec![step] } else { vec![step, Move::to(TICK, term)] })
            }
            Term::Choice(alternatives) => {
                let (mut found, mut later) = (Vec::new(), Vec::new());
                for alternative in alternatives {
                    let moves = self.moves(alternative)?;
                    found.extend(actions(&moves));
                    later.push(after_tick(&moves));
                }
                if let Some(later) = later.into_iter().collect() {
                    found.push(Move::to(TICK, self.choice(later)?));
                }
                Ok(found)
            }
            Term::Timeout { body, fallback, ticks } => {
                let moves = self.moves(body)?;
                let mut found: Vec<_> = actions(&moves).collect();
                if let Some(body) = after_tick(&moves) {
                    let later = if ticks > 1 {
                        self.intern(Term::Timeout { body, fallback, ticks: ticks - 1 })?
                    } else {
                        let (code, variables) = self.open(fallback);
                        self.unfold(code, &variables)?
                    };
                    found.push(Move::to(TICK, later));
                }
                Ok(found)
            }
            Term::Relabel(inner, renaming) => {
                let renaming = self.renamings[renaming].clone();
                let moves = self.moves(inner)?;
                let relabelled = moves.iter().map(|step| {
                    let target = step.target.map(|target| self.relabel(target, &renaming)).transpose()?;
                    Ok(Move { action: self.actions.renamed(step.action, &renaming), target })
                });
                relabelled.collect()
            }
            Term::Group(parts, hidden) => self.group_moves(&parts, hidden, view),
        }
    }

    /// What a term that offers an input on `channel` can become by receiving `value` there.
    pub(super) fn receive(
        &mut self,
        term: TermId,
        channel: ChannelId,
        value: Value,
    ) -> Result<Vec<TermId>, Stop> {
        let mut found = Vec::new();
        match self.terms[term].clone() {
            Term::Nil => {}
            Term::Prefix(closure) => {
                if let (Prefix::Receive { binds: Some(slot), .. }, rest, mut variables) =
                    self.open_prefix(closure)
                {
                    bind(&mut variables, slot, value);
                    found.push(self.unfold(rest, &variables)?);
                }
            }
            Term::Choice(alternatives) => {
                for alternative in alternatives {
                    found.extend(
                        self.receive_in_part(alternative, channel, value)?.iter().flat_map(|all| &**all),
                    );
                }
            }
            Term::Timeout { body, .. } => {
                found.extend(self.receive_in_part(body, channel, value)?.iter().flat_map(|all| &**all));
            }
            Term::Relabel(inner, renaming) => {
                let renaming = self.renamings[renaming].clone();
                for step in self.moves(inner)?.iter().filter(|step| step.target.is_none()) {
                    let outer = self.actions.renamed(step.action, &renaming);
                    if self.actions.table[outer].channel() == Some(channel) {
                        for target in self.targets(inner, *step, Some(value))? {
                            found.push(self.relabel(target, &renaming)?);
                        }
                    }
                }
            }
            Term::Group(parts, hidden) => {
                for (at, part) in parts.iter().enumerate() {
                    for &target in
                        self.receive_in_part(part.term, channel, value)?.iter().flat_map(|all| &**all)
                    {
                        found.push(self.group(replaced(&parts, [&(at, target)]), hidden)?);
                    }
                }
            }
        }
        Ok(found)
    }

    /// `receive`, remembered, for a term that need not offer the input.
    fn receive_in_part(
        &mut self,
        term: TermId,
        channel: ChannelId,
        value: Value,
    ) -> Result<Option<Rc<[TermId]>>, Stop> {
        let action = self.actions.table.intern(Action::Receive(channel, None));
        if self.moves(term)?.binary_search(&Move { action, target: None }).is_err() {
            return Ok(None);
        }
        if let Some(known) = self.receptions.get(&(term, channel, value)) {
            return Ok(Some(known.clone()));
        }
        let targets: Rc<[_]> = limits::grow_stack(|| self.receive(term, channel, value))?.into();
        self.budget.spend(ENTRY_BYTES + size_of_val(&*targets))?;
        self.receptions.insert((term, channel, value), targets.clone());
        Ok(Some(targets))
    }

    /// Where one of the inputs of `term` leads, given what was sent.
    fn targets(&mut self, term: TermId, input: Move, sent: Option<Value>) -> Result<Vec<TermId>, Stop> {
        Ok(match self.actions.table[input.action].channel().zip(sent) {
            Some((channel, value)) => {
                self.receive_in_part(term, channel, value)?.unwrap_or_default().to_vec()
            }
            None => input.target.into_iter().collect(),
        })
    }

    fn open_prefix(&self, closure: ClosureId) -> (Prefix, CodeId, Vec<Value>) {
        let (code, variables) = self.open(closure);
        let Code::Prefix(prefix, rest) = self.program.codes[code] else {
            unreachable!("a prefix term is made only from a prefix")
        };
        (prefix, rest, variables)
    }

    fn prefix_move(&mut self, closure: ClosureId) -> Result<Move, Stop> {
        let (prefix, rest, variables) = self.open_prefix(closure);
        let evaluate = |expression| self.program.evaluate(expression, &variables);
        let mut channel = |name, index: Option<_>, carries_value| {
            self.actions.channels.intern(Channel { name, index: index.map(evaluate), carries_value })
        };
        let action = match prefix {
            Prefix::Tau => Action::Tau,
            Prefix::Send { name, index, value } => {
                Action::Send(channel(name, index, value.is_some()), value.map(evaluate))
            }
            Prefix::Receive { name, index, binds } => {
                Action::Receive(channel(name, index, binds.is_some()), None)
            }
        };
        let target = match prefix {
            Prefix::Receive { binds: Some(_), .. } => None,
            _ => Some(self.unfold(rest, &variables)?),
        };
        Ok(Move { action: self.actions.table.intern(action), target })
    }

    fn group_moves(&mut self, parts: &[Part], hidden: PortsId, view: View) -> Result<Vec<Move>, Stop> {
        let mut found = Vec::with_capacity(parts.len() + 1);
        let mut changes = Vec::with_capacity(parts.len());
        let (mut senders, mut receivers) = (Vec::new(), Vec::new());
        let mut later = Vec::with_capacity(parts.len());
        for (at, part) in parts.iter().enumerate() {
            let moves = self.moves(part.term)?;
            later.extend(after_tick(&moves).map(|term| Part { term, ..*part }));
            for step in actions(&moves) {
                let action = self.actions.table[step.action];
                match (action, step.target) {
                    (Action::Send(channel, value), Some(target)) => {
                        senders.push((channel, value, at, target))
                    }
                    (Action::Receive(channel, _), _) => receivers.push((channel, at, step)),
                    _ => {}
                }
                if action.channel().is_none_or(|channel| view == View::Open && !self.hides(hidden, channel)) {
                    match step.target {
                        Some(target) => changes.push((step.action, [Some((at, target)), None])),
                        None => found.push(step),
                    }
                }
            }
        }

        receivers.sort_unstable();
        for (channel, value, sender, sent) in senders {
            let first = receivers.partition_point(|receiver| receiver.0 < channel);
            for &(_, at, input) in receivers[first..].iter().take_while(|receiver| receiver.0 == channel) {
                if at != sender || parts[at].copies > 1 {
                    let received = self.targets(parts[at].term, input, value)?;
                    self.budget.admit_bytes((changes.len() + received.len()) * ENTRY_BYTES)?;
                    changes.extend(
                        received.iter().map(|&target| (TAU, [Some((sender, sent)), Some((at, target))])),
                    );
                }
            }
        }

        for batch in changes.chunks(BATCH) {
            let lists = batch.iter().map(|(_, change)| replaced(parts, change.iter().flatten())).collect();
            let targets = self.groups(lists, hidden)?;
            found.extend(batch.iter().zip(targets).map(|((action, _), target)| Move::to(*action, target)));
        }

        // Maximal progress. A part that cannot tick has a `tau`, so here all of them can.
        if found.iter().all(|step| step.action != TAU) {
            found.push(Move::to(TICK, self.group(later, hidden)?));
        }
        Ok(found)
    }

    /// The term after a `tau` that is the only move of one of its parts. Such a step takes no time, and
    /// commutes with every other, so taking it first loses no outcome.
    pub(super) fn after_forced_step(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        match self.terms[term].clone() {
            Term::Group(parts, hidden) => {
                for (at, part) in parts.iter().enumerate() {
                    if let Some(target) = self.after_forced_step_of_part(part.term)? {
                        return self.group(replaced(&parts, [&(at, target)]), hidden).map(Some);
                    }
                }
                Ok(None)
            }
            Term::Relabel(inner, renaming) => {
                let renaming = self.renamings[renaming].clone();
                self.after_forced_step_of_part(inner)?
                    .map(|target| self.relabel(target, &renaming))
                    .transpose()
            }
            _ => Ok(None),
        }
    }

    fn after_forced_step_of_part(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        match *self.moves(term)? {
            [Move { action: TAU, target }] => Ok(target),
            [Move { action: TAU, .. }, ..] => limits::grow_stack(|| self.after_forced_step(term)),
            _ => Ok(None),
        }
    }

    fn hides(&self, hidden: PortsId, channel: ChannelId) -> bool {
        hidden != NO_PORTS && self.sorts.sets[hidden][Port::input(self.actions.channels[channel].name).0]
    }

    /// The visible actions that a state offers, each with its name.
    pub fn offers(&mut self, state: TermId) -> Result<Vec<(&'p str, Action)>, Stop> {
        let terms = match &self.terms[state] {
            Term::Group(parts, NO_PORTS) => parts.iter().map(|part| part.term).collect(),
            _ => vec![state],
        };
        let mut offers = Vec::new();
        for term in terms {
            offers.extend(self.moves(term)?.iter().filter_map(|step| {
                let action = self.actions.table[step.action];
                Some((self.program.names[self.actions.channels[action.channel()?].name].as_str(), action))
            }));
        }
        Ok(offers)
    }
}
