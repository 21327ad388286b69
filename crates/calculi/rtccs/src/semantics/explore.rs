//! The breadth-first search from a process to its transition system.

use super::{Action, ActionId, Machine, TAU, TICK, TermId};
use crate::budget::Stop;
use crate::ccs::CodeId;
use crate::lts::{Edge, Lts, State};
use crate::table::Id;

/// An edge, and its share of what refinement will keep about it.
const EDGE_BYTES: usize = 24;

/// Whether anything outside takes part in visible actions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Open,
    /// Only `tau` and `tick` happen, and only the ends of runs and their times matter.
    Closed,
}

impl Machine<'_> {
    /// Adds the states that `process` reaches to `lts`, itself first, and returns their terms.
    pub fn explore(&mut self, process: CodeId, view: View, lts: &mut Lts) -> Result<Vec<TermId>, Stop> {
        let first = lts.states();
        let mut terms = Vec::new();
        let mut states: Vec<Option<State>> = Vec::new();
        let mut state_of = |term: TermId, terms: &mut Vec<TermId>| {
            states.resize(states.len().max(term.index() + 1), None);
            *states[term.index()].get_or_insert_with(|| {
                terms.push(term);
                (first + terms.len() - 1) as State
            })
        };
        state_of(self.unfold(process, &[])?, &mut terms);
        let (mut transitions, mut edges) = (Vec::new(), Vec::new());
        while let Some(&term) = terms.get(lts.states() - first) {
            self.budget.admit_states(terms.len())?;
            self.transitions(term, view, &mut transitions)?;
            edges.extend(
                transitions
                    .drain(..)
                    .map(|(label, target)| Edge { label, target: state_of(target, &mut terms) }),
            );
            lts.push_state(&mut edges);
        }
        Ok(terms)
    }

    fn transitions(
        &mut self,
        term: TermId,
        view: View,
        found: &mut Vec<(ActionId, TermId)>,
    ) -> Result<(), Stop> {
        if view == View::Closed
            && let Some(target) = self.after_forced_step(term)?
        {
            found.push((TAU, target));
            return Ok(());
        }
        let mut moves = self.find_moves(term, view)?;
        moves.retain(|step| view == View::Open || step.action == TAU || step.action == TICK);
        moves.sort_unstable();
        moves.dedup();
        for step in moves {
            if let Some(target) = step.target {
                self.budget.spend(EDGE_BYTES)?;
                found.push((step.action, target));
            } else if let Some(channel) = self.actions.table[step.action].channel() {
                for &value in &self.program.values {
                    let label = self.actions.table.intern(Action::Receive(channel, Some(value)));
                    let targets = self.receive(term, channel, value)?;
                    self.budget.spend(targets.len() * EDGE_BYTES)?;
                    found.extend(targets.into_iter().map(|target| (label, target)));
                }
            }
        }
        Ok(())
    }
}
