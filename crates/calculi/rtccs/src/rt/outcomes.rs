//! Every way in which a program can end.
//!
//! `Machine` is `Main` without its restriction, so it has the same `tau`s and ticks, and what it offers
//! in a last state shows the globals (`'read_X`) and any processor still held (`idle`).

use fopl_base::Source;
use rustc_hash::{FxHashMap, FxHashSet};

use super::translate::Translation;
use crate::budget::{Budget, Stop};
use crate::ccs::Program;
use crate::listing::natural_order;
use crate::lts::{Edge, Lts, State};
use crate::semantics::{Action, Machine, TICK, View};

#[derive(PartialEq, Eq, Hash)]
pub struct Outcome {
    pub line: String,
    pub is_stuck: bool,
}

/// The distinct outcomes, sorted.
pub fn outcomes(translation: Translation, budget: Budget) -> Result<Vec<Outcome>, Stop> {
    let Translation { text, mut globals } = translation;
    globals.sort_by(|one, other| natural_order(one, other));
    let mut program = Program::read(&Source::new("<translation>", text))?;
    let root = program.read_process(&Source::new("<translation>", "Machine"))?;
    let mut machine = Machine::new(&program, budget)?;
    let mut lts = Lts::new();
    let terms = machine.explore(root, View::Closed, &mut lts)?;

    let mut outcomes = FxHashSet::default();
    for (state, times) in endings(&lts)? {
        let offers = machine.offers(terms[state as usize])?;
        let is_stuck = offers.iter().any(|offer| matches!(offer, ("idle", Action::Receive(..))));
        let values: FxHashMap<_, _> = (offers.iter())
            .filter_map(|&(name, action)| match action {
                Action::Send(_, value) => name.strip_prefix("read_").zip(value),
                _ => None,
            })
            .collect();
        let show = |name: &String| match values.get(name.as_str()) {
            Some(value) => format!("{name}={value} "),
            None => format!("{name}=unset "),
        };
        let (shown, suffix) =
            (globals.iter().map(show).collect::<String>(), if is_stuck { " stuck" } else { "" });
        outcomes.extend(
            times.iter().map(|time| Outcome { line: format!("{shown}time={time}{suffix}"), is_stuck }),
        );
    }
    let mut outcomes: Vec<_> = outcomes.into_iter().collect();
    outcomes.sort_by(|one, other| natural_order(&one.line, &other.line));
    Ok(outcomes)
}

/// Each state that only ticks to itself, with the times at which it can be reached.
fn endings(lts: &Lts) -> Result<Vec<(State, Vec<u32>)>, Stop> {
    let is_last = |state| lts.edges(state) == [Edge { label: TICK, target: state }];
    let mut unseen_edges = vec![0_u32; lts.states()];
    for (_, edge) in lts.transitions().filter(|&(source, _)| !is_last(source)) {
        unseen_edges[edge.target as usize] += 1;
    }

    // Visits states in topological order, which never reaches one on a cycle.
    let mut times = vec![Vec::new(); lts.states()];
    times[0].push(0);
    let mut ready = if unseen_edges[0] == 0 { vec![0] } else { Vec::new() };
    let mut endings = Vec::new();
    while let Some(state) = ready.pop() {
        let mut arrivals = std::mem::take(&mut times[state as usize]);
        arrivals.sort_unstable();
        arrivals.dedup();
        if is_last(state) {
            endings.push((state, arrivals));
            continue;
        }
        for &Edge { label, target } in lts.edges(state) {
            times[target as usize].extend(arrivals.iter().map(|time| time + u32::from(label == TICK)));
            unseen_edges[target as usize] -= 1;
            if unseen_edges[target as usize] == 0 {
                ready.push(target);
            }
        }
    }
    match unseen_edges.iter().all(|&count| count == 0) {
        true => Ok(endings),
        false => Err(Stop::Unknown("some schedule never ends".into())),
    }
}
