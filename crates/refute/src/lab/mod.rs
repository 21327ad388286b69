//! A quick tester of conjectures. Its answers guide search and prove nothing.

mod enumerate;
mod experiment;
mod interpret;
mod models;
mod reify;
mod sample;
mod sorts;
mod store;

use std::borrow::Cow;
use std::rc::Rc;

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Head, Local, Program, Prop, Term};
use fopl_eval::code::{Code, FALSE, TRUE};
use rustc_hash::FxHashMap;

use crate::random::Random;
pub(crate) use enumerate::Enumeration;
pub(crate) use experiment::{Check, Experiment, Finding};
pub(crate) use reify::table;
pub(crate) use sample::Scale;
pub(crate) use sorts::{Form, NO_VALUE, Sort, Sorts, Variant, resolve};
pub use store::Value;
pub(crate) use store::{Node, Store};
use store::{Table, holds};

/// What testing a conjecture showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trial {
    Falsified,
    /// `relevant` trials met the premises and the conclusion.
    Passed {
        relevant: u32,
    },
}

/// Units of work, about one call each, in a step of the budget.
const WORK_PER_STEP: u64 = 12;
/// The most work that one evaluation may take.
const PATIENCE: u64 = 6_000;
/// The most constructors along the spine of a sample.
const LARGEST: u32 = 7;
/// A larger table of calls no longer fits in the cache, and is started afresh.
const MEMO_WORDS: usize = 1 << 19;
/// With this many words of values, the lab gives up on everything.
const STORE_WORDS: usize = 1 << 26;

/// Evaluates terms on small values, quickly.
///
/// A type variable or an abstract type is a small set, and a function variable is a pseudo-random total function.
pub struct Lab<'p> {
    pub(crate) code: Code<'p>,
    pub(crate) store: Store,
    pub(crate) sorts: Sorts,
    /// `false` and `true`.
    pub(crate) truths: [Value; 2],
    /// Numbers worth trying, from the claim.
    pub(crate) numerals: Vec<i64>,
    /// Where pseudo-random functions were asked, while that is being recorded.
    pub(crate) log: Option<Vec<(Value, Value)>>,

    /// If not 0, the seed of the constructors that random values avoid.
    pub(crate) swarm: u64,
    compiled: FxHashMap<Term, u32>,
    models: FxHashMap<u32, models::Model>,
    /// The value of each identifier. One that has none is sampled for `world_round`.
    world: Vec<Option<Value>>,
    assigned: Vec<u32>,
    world_round: u32,
    memo: Table,
    /// The calls that read an identifier.
    world_memo: Table,
    stack: Vec<Value>,
    /// Arguments whose siblings are still being evaluated.
    pending: Vec<Value>,
    depth: u32,
    work: u64,
    work_limit: u64,
    draw_limit: u64,
    work_charged: u64,
    /// How often an evaluation was given up, and how often an identifier was read.
    cuts: u64,
    reads: u64,
}

impl<'p> Lab<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self::sharing(Rc::new(Cow::Borrowed(program)))
    }

    pub(crate) fn sharing(program: Rc<Cow<'p, Program>>) -> Self {
        let mut store = Store::default();
        Self {
            code: Code::new(program),
            truths: [FALSE, TRUE].map(|tag| store.make(Node::Object(tag), &[])),
            store,
            sorts: Sorts::default(),
            numerals: Vec::new(),
            log: None,
            swarm: 0,

            compiled: FxHashMap::default(),
            models: FxHashMap::default(),
            world: Vec::new(),
            assigned: Vec::new(),
            world_round: 0,
            memo: Table::default(),
            world_memo: Table::default(),
            stack: Vec::new(),
            pending: Vec::new(),
            depth: 0,
            work: 0,
            work_limit: 0,
            draw_limit: u64::MAX,
            work_charged: 0,
            cuts: 0,
            reads: 0,
        }
    }

    /// Tries the proposition on up to `trials` sets of values, which it steers to meet the premises.
    pub fn test(&mut self, prop: &Prop, trials: u32, budget: &mut Budget) -> Trial {
        let (arguments, conclusion) = applied_to_arguments(&prop.conclusion);
        let terms = prop.terms().filter(|term| !term.is_kind());
        let identifiers =
            free_identifiers(self.code.program(), &[prop.params.clone(), arguments].concat(), terms);
        let mut experiment = Experiment::new(self, &identifiers, &prop.premises, &conclusion);
        let (world, mut relevant, mut unclear) = (self.world_round, 0, 0);
        self.numerals = numerals(prop.terms());
        let is_falsified = (0..trials).find_map(|round| {
            self.set_round(round);
            // Slow functions get smaller values.
            let scale = Scale::of_round(round * (60 / trials).max(1), LARGEST.saturating_sub(unclear).max(2));
            match experiment.round(self, scale).map(|(_, finding)| finding) {
                Some(Finding::Fails) => return Some(true),
                Some(Finding::Holds) => relevant += 1,
                Some(Finding::Unclear) => unclear += 1,
                None => {}
            }
            (!self.charge(budget) || unclear > LARGEST + relevant).then_some(false)
        });
        self.charge(budget);
        self.numerals.clear();
        self.set_round(world);
        if is_falsified == Some(true) { Trial::Falsified } else { Trial::Passed { relevant } }
    }

    /// A total value of `ty`. Early rounds give small ones, and variables often get the same one.
    pub fn sample(&mut self, ty: &Term, variable: u32, round: u32) -> Option<Value> {
        let sort = self.sort(ty);
        let mut random = Random::new(&[round.into(), variable.into()]);
        if random.one_in(3) {
            random = Random::new(&[round.into(), u64::MAX]);
        }

        self.draw(sort, Scale::of_round(round, LARGEST), &mut random)
    }

    /// Makes [`Lab::eval`] give each `Val` and `Var`, and each operation of a type, its sample for this round.
    pub fn set_round(&mut self, round: u32) {
        self.world_round = round;
        self.assigned.drain(..).for_each(|identifier| self.world[identifier as usize] = None);
        self.world_memo.clear();
    }

    /// The value of a term, which may be or hold ⊥, unless computing it takes too long.
    pub fn eval(&mut self, term: &Term, values: &[(Local, Value)], budget: &mut Budget) -> Option<Value> {
        for (local, value) in values {
            let identifier = self.code.identifier_number(&local.term());
            self.set(identifier, *value);
        }
        let function = self.compile(term);
        let value = self.evaluate(function);
        self.charge(budget);
        (self.store.holds(value) & holds::UNKNOWN == 0).then_some(value)
    }

    pub fn truth(&self, value: Value) -> Option<bool> {
        self.truths.contains(&value).then_some(value == self.truths[1])
    }

    /// Whether the value has no ⊥ inside.
    pub fn is_total(&self, value: Value) -> bool {
        self.store.holds(value) & (holds::BOTTOM | holds::UNKNOWN) == 0
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// Spends the work that has been done, and says whether there may be more.
    pub(crate) fn charge(&mut self, budget: &mut Budget) -> bool {
        let steps = (self.work - self.work_charged) / WORK_PER_STEP;
        self.work_charged += steps * WORK_PER_STEP;
        budget.spend(steps)
    }

    pub(crate) fn compile(&mut self, term: &Term) -> u32 {
        if let Some(known) = self.compiled.get(term) {
            return *known;
        }
        self.work += 4 * u64::from(term.size().min(1 << 20));
        let function = self
            .code
            .lower(&if term.size() < 1 << 20 { term.clone() } else { Term::leaf(Head::Bound(0)) }, &[]);
        self.compiled.insert(term.clone(), function);
        function
    }

    pub(crate) fn evaluate(&mut self, function: u32) -> Value {
        if self.memo.size() > MEMO_WORDS {
            self.forget_calls();
        }
        self.work += 2;
        self.work_limit = self.work + PATIENCE;
        if self.store.size() < STORE_WORDS { self.run(function) } else { Value::UNKNOWN }
    }

    pub(crate) fn forget_calls(&mut self) {
        self.memo.clear();
        self.world_memo.clear();
    }

    /// Frees every value.
    pub(crate) fn forget_values(&mut self) {
        self.forget_calls();
        self.set_round(self.world_round);
        self.store.clear();
        self.truths = [FALSE, TRUE].map(|tag| self.store.make(Node::Object(tag), &[]));
    }

    pub(crate) fn set(&mut self, identifier: u32, value: Value) {
        if self.replace(identifier, value).is_some_and(|old| old != value) {
            self.world_memo.clear();
        }
    }

    fn replace(&mut self, identifier: u32, value: Value) -> Option<Value> {
        if self.world.len() <= identifier as usize {
            self.world.resize(identifier as usize + 1, None);
        }
        let old = self.world[identifier as usize].replace(value);
        self.assigned.extend(old.is_none().then_some(identifier));
        old
    }

    fn identifier(&mut self, number: u32) -> Value {
        self.reads += 1;
        if let Some(Some(value)) = self.world.get(number as usize) {
            return *value;
        }
        let identifier = self.code.identifier(number).clone();
        let value = match type_of(self.code.program(), &identifier) {
            Some(ty) if ty.is_kind() => {
                let sort = self.sort(&identifier);
                self.store.make(Node::Opaque(sort), &[])
            }
            Some(ty) => {
                self.sample(&ty, identifier.fingerprint() as u32, self.world_round).unwrap_or(Value::UNKNOWN)
            }
            None => Value::UNKNOWN,
        };
        self.replace(number, value);
        value
    }
}

/// The type or kind of a variable, a `Val` or a `Var`.
pub(crate) fn type_of(program: &Program, identifier: &Term) -> Option<Term> {
    match identifier.head() {
        Head::Local(local) => Some(local.ty.clone()),
        Head::Val(symbol) | Head::Var(symbol) => Some(program.unknown(symbol)?.ty.clone()),
        _ => None,
    }
}

/// `params` and the identifiers that `terms` mention, less the types, each with its type.
fn free_identifiers<'t>(
    program: &Program,
    params: &[Local],
    terms: impl IntoIterator<Item = &'t Term>,
) -> Vec<(Term, Term)> {
    let mut found: Vec<Term> = params.iter().map(Local::term).collect();
    for term in terms {
        term.for_each(&mut |node| {
            if matches!(node.head(), Head::Local(_) | Head::Val(_) | Head::Var(_)) && !found.contains(node) {
                found.push(node.clone());
            }
        });
    }
    let typed = found.into_iter().filter_map(|identifier| Some((type_of(program, &identifier)?, identifier)));
    typed.filter(|(ty, _)| !ty.is_kind()).map(|(ty, identifier)| (identifier, ty)).collect()
}

/// The atom with its functions applied to new variables, and to `INT` for a type that may be any.
pub(crate) fn applied_to_arguments(atom: &Atom) -> (Vec<Local>, Atom) {
    let (mut fresh, mut arguments, mut atom) = (Fresh(Fresh::RESERVED - (1 << 8)), Vec::new(), atom.clone());
    loop {
        let (argument, result) = match atom.ty().parts() {
            (Head::Arrow, [from, to]) => {
                arguments.push(fresh.total("argument", from.clone()));
                (arguments[arguments.len() - 1].term(), to.clone())
            }
            (Head::Forall(_), [kind, body]) if !fopl_eval::code::is_kept(kind) => {
                (Term::int_type(), body.open(&[Term::int_type()]))
            }
            _ => return (arguments, atom),
        };
        let applied = |term: &Term| term.apply([argument.clone()]);
        atom = match &atom {
            Atom::Equal { left, right, .. } => Atom::equal(result, applied(left), applied(right)),
            Atom::Total { term, .. } => Atom::Total { ty: result, term: applied(term) },
        };
    }
}

/// The numerals in `terms` that small samples would miss.
pub(crate) fn numerals<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<i64> {
    let mut found = Vec::new();
    for term in terms {
        term.for_each(&mut |node| {
            found.extend(node.as_number().and_then(|number| i64::try_from(number).ok()))
        });
    }
    found.retain(|number| number.unsigned_abs() > 2);
    found.sort_unstable();
    found.dedup();
    found
}
