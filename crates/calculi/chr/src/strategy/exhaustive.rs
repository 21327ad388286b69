//! Every run of the standard semantics, for `--all`: a breadth-first search over states.
//!
//! Introducing a constraint and solving `true` commute with every other step and disable none, so they
//! are taken at once. That loses no answer and spares most interleavings.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::canonical::{Item, encode};
use super::random::instantiate;
use crate::Conclusion;
use crate::program::{Goal, GoalKind, Program};
use crate::search::{Matcher, Order, Search, Semantics};
use crate::stop::{Limit, Stop};
use crate::store::{Handle, Handles, Store};
use crate::terms::{Args, Builtin, Fault, Printer, Substitution, Supply, Term};
use fopl_base::natural_key;

/// The room for the codes of all states, in 32-bit words.
const MAX_STATE_WORDS: usize = 1 << 27;

/// How many more items than the goal a state may have. A run that grows for ever ends here.
const MAX_GROWTH: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// The values of the goal variables.
    Answer,
    /// A stored constraint, whose id is its item's last name, or a built-in still to be solved.
    Goal(GoalKind),
    /// A history entry of this rule; its item's names are the constraints' ids.
    Fired(usize),
}

/// An item with its variables numbered from 0, in order of appearance.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    role: Role,
    args: Args,
    names: usize,
}

/// A state, decoded. The three lists run in step.
struct State {
    items: Vec<Item>,
    roles: Vec<Role>,
    args: Vec<Args>,
    supply: Supply,
}

struct Explorer<'p> {
    program: &'p Program,
    limit: u64,
    /// With each shape, a goal that made it, for the place of an error.
    shapes: IndexMap<Shape, Option<&'p Goal>, FxBuildHasher>,
    /// The variables that shapes are made of.
    holes: Vec<Term>,
    seen: IndexSet<Box<[u32]>, FxBuildHasher>,
    /// The states seen, with those passed on the way to them.
    states: u64,
    words: usize,
    matcher: Matcher,
    answers: BTreeSet<String>,
    some_run_fails: bool,
}

pub fn answers(program: &Program, limit: u64) -> Result<Conclusion, Stop> {
    let mut explorer = Explorer {
        program,
        limit,
        shapes: IndexMap::default(),
        holes: Vec::new(),
        seen: IndexSet::default(),
        states: 0,
        words: 0,
        matcher: Matcher::new(program, Semantics::Standard),
        answers: BTreeSet::new(),
        some_run_fails: false,
    };
    let supply = Supply::starting_at(0);
    let mut slots = program.query.fresh_slots(&supply);
    let answer = explorer.item(Role::Answer, &slots[..program.query.variables.len()], &[], None);
    explorer.reach(
        vec![answer],
        instantiate(&program.query.goals, &mut slots, &supply).collect(),
        &supply,
    )?;
    let mut next = 0;
    while let Some(code) = explorer.seen.get_index(next) {
        explorer.expand(&explorer.decode(code))?;
        next += 1;
    }
    let success = !explorer.answers.is_empty();
    let mut lines: Vec<_> =
        explorer.answers.into_iter().chain(explorer.some_run_fails.then(|| "false".into())).collect();
    lines.sort_by_cached_key(|line| natural_key(line));
    if lines.is_empty() {
        return Err(Limit::EveryRunLoops.into());
    }
    Ok(Conclusion { text: lines.join("\n") + "\n", success })
}

impl<'p> Explorer<'p> {
    fn item(&mut self, role: Role, args: &[Term], ids: &[u64], origin: Option<&'p Goal>) -> Item {
        let mut variables = IndexSet::<u64, FxBuildHasher>::default();
        let mut hole = |id| {
            let number = variables.insert_full(id).0;
            if number == self.holes.len() {
                self.holes.push(Term::variable(number as u64));
            }
            self.holes[number].clone()
        };
        let args = args.iter().map(|arg| arg.map_variables(&mut |variable| hole(variable.id))).collect();
        let names: SmallVec<_> = variables.into_iter().chain(ids.iter().copied()).collect();
        let entry = self.shapes.entry(Shape { role, args, names: names.len() });
        let shape = entry.index() as u32;
        entry.or_insert(origin);
        Item { shape, names }
    }

    fn shape(&self, number: u32) -> (&Shape, Option<&'p Goal>) {
        let (shape, origin) = self.shapes.get_index(number as usize).expect("items come from `item`");
        (shape, *origin)
    }

    /// Notes the state that has these items and these new goals.
    fn reach(
        &mut self,
        mut items: Vec<Item>,
        goals: Vec<(&'p Goal, Args)>,
        supply: &Supply,
    ) -> Result<(), Limit> {
        let mut passed = 1;
        for (goal, args) in goals {
            let role = Role::Goal(goal.kind);
            match goal.kind {
                GoalKind::Builtin(Builtin::True) => passed += 1,
                GoalKind::Builtin(_) => items.push(self.item(role, &args, &[], Some(goal))),
                GoalKind::Constraint(_) => {
                    items.push(self.item(role, &args, &[supply.id()], None));
                    passed += 1;
                }
            }
        }
        if items.len() > self.program.query.goals.len() + MAX_GROWTH {
            return Err(Limit::Growth(MAX_GROWTH));
        }
        let code = encode(items);
        let words = code.len();
        if self.seen.insert(code) {
            self.states += passed;
            self.words += words;
        }
        if self.states > self.limit {
            return Err(Limit::States(self.limit));
        }
        if self.words > MAX_STATE_WORDS { Err(Limit::StateMemory) } else { Ok(()) }
    }

    fn decode(&self, mut code: &[u32]) -> State {
        let (mut items, mut roles, mut all_args) = (Vec::new(), Vec::new(), Vec::new());
        let mut variables: Vec<Option<Term>> = vec![None; code.len()];
        while let [number, rest @ ..] = code {
            let (shape, _) = self.shape(*number);
            let names;
            (names, code) = rest.split_at(shape.names);
            let mut fill = |hole: u64| {
                let name = names[hole as usize];
                variables[name as usize].get_or_insert_with(|| Term::variable(name.into())).clone()
            };
            all_args
                .push(shape.args.iter().map(|arg| arg.map_variables(&mut |hole| fill(hole.id))).collect());
            roles.push(shape.role);
            items.push(Item { shape: *number, names: names.iter().map(|name| u64::from(*name)).collect() });
        }
        State { items, roles, args: all_args, supply: Supply::starting_at(variables.len() as u64) }
    }

    /// Reaches every state one step on, or notes the answer if there is none.
    fn expand(&mut self, state: &State) -> Result<(), Stop> {
        let (store, stored) = self.restore(state)?;
        let mut moved = self.apply_rules(state, &store, &stored)?;
        let mut left_waiting = None;
        for (place, item) in state.items.iter().enumerate() {
            let (Role::Goal(GoalKind::Builtin(builtin)), Some(goal)) =
                (state.roles[place], self.shape(item.shape).1)
            else {
                continue;
            };
            if place > 0 && state.items[place - 1] == *item {
                continue;
            }
            let args = &state.args[place];
            match builtin.solve(args) {
                Ok(Some(bindings)) => self.solve(state, place, &bindings)?,
                Ok(None) => self.some_run_fails = true,
                Err(fault @ Fault::Unbound(_)) => {
                    left_waiting = left_waiting.or(Some((fault, goal, args)));
                    continue;
                }
                Err(fault) => return Err(Stop::fault(fault, goal, args)),
            }
            moved = true;
        }
        match left_waiting {
            _ if moved => Ok(()),
            Some((fault, goal, args)) => Err(Stop::fault(fault, goal, args)),
            None => Ok(self.note_answer(state, &store)?),
        }
    }

    /// The state's store, and the handle of each id, in the order of the handles.
    fn restore(&self, state: &State) -> Result<(Store<'p>, Stored), Limit> {
        let (mut store, mut stored) = (Store::new(self.program), Stored::default());
        for ((item, role), args) in state.items.iter().zip(&state.roles).zip(&state.args) {
            if let (Role::Goal(GoalKind::Constraint(predicate)), Some(id)) = (role, item.names.last()) {
                let handle = store.introduce(*predicate, args.clone())?;
                store.file(handle);
                stored.insert(*id, handle);
            }
        }
        for (item, role) in state.items.iter().zip(&state.roles) {
            if let Role::Fired(rule) = role {
                store.record(*rule, &item.names.iter().map(|id| stored[id]).collect::<Handles>());
            }
        }
        Ok((store, stored))
    }

    fn apply_rules(&mut self, state: &State, store: &Store, stored: &Stored) -> Result<bool, Stop> {
        let (program, mut fired) = (self.program, false);
        for &active in stored.values() {
            let occurrences = store
                .get(active)
                .into_iter()
                .flat_map(|found| &program.predicates[found.predicate].occurrences);
            // Each match has one first head, so this meets it once.
            for occurrence in occurrences.filter(|occurrence| occurrence.head == 0) {
                let search = Search { program, store, supply: &state.supply, occurrence, active };
                let mut after = Vec::new();
                while self.matcher.find(&search, Order::After(&after))? {
                    fired = true;
                    self.apply(state, stored, occurrence.rule)?;
                    after.clone_from(&self.matcher.partners);
                    if after.is_empty() {
                        break;
                    }
                }
            }
        }
        Ok(fired)
    }

    fn apply(&mut self, state: &State, stored: &Stored, number: usize) -> Result<(), Limit> {
        let rule = &self.program.rules[number];
        let ids: Vec<u64> =
            self.matcher.heads.iter().map(|head| stored.keys()[head.id as usize - 1]).collect();
        // Dropping what mentions a removed id drops the constraint and its history alike.
        let survives = |item: &&Item| !item.names.iter().any(|name| ids[rule.kept..].contains(name));
        let mut items: Vec<Item> = state.items.iter().filter(survives).cloned().collect();
        if rule.propagates() {
            items.push(self.item(Role::Fired(number), &[], &ids, None));
        }
        let body = instantiate(&rule.body, &mut self.matcher.slots, &state.supply).collect();
        self.reach(items, body, &state.supply)
    }

    fn solve(&mut self, state: &State, solved: usize, bindings: &Substitution) -> Result<(), Limit> {
        let mut items = Vec::with_capacity(state.items.len());
        for (place, item) in state.items.iter().enumerate().filter(|(place, _)| *place != solved) {
            items.push(if bindings.variables().any(|variable| item.names.contains(&variable.id)) {
                let role = state.roles[place];
                let ids = usize::from(matches!(role, Role::Goal(GoalKind::Constraint(_))));
                let args: Args = state.args[place].iter().map(|arg| bindings.apply(arg)).collect();
                self.item(role, &args, &item.names[item.names.len() - ids..], self.shape(item.shape).1)
            } else {
                item.clone()
            });
        }
        self.reach(items, Vec::new(), &state.supply)
    }

    fn note_answer(&mut self, state: &State, store: &Store) -> Result<(), Limit> {
        let values =
            state.roles.iter().position(|role| *role == Role::Answer).map_or(&[][..], |at| &state.args[at]);
        let variables = self.program.query.named(values);
        let answer = Printer::new(&self.program.symbols, &variables).answer(store.contents(), ", ")?;
        self.answers.insert(answer.strip_suffix(", ").unwrap_or("true").to_owned());
        Ok(())
    }
}

type Stored = IndexMap<u64, Handle, FxBuildHasher>;
