//! Proves each group of mutually recursive functions total once, for all the goals that reach it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fopl_core::{Program, Symbol, grow_stack};
use fopl_kernel::Theorem;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::search::shielded;
use super::{Attempt, Round, Run, Setting, Support};
use crate::plan::reach::{Reach, Trigger, keeps_invariant, symbols};
use crate::{Decision, Verdict};

/// The steps for a function that nobody has claimed to be total, as many are not.
const UNCLAIMED_STEPS: u64 = fopl_prove::DEFAULT_STEPS / 6;

const GLANCE_STEPS: u64 = 8_000;
const REFUTING_STEPS: u64 = 40_000;

struct Group {
    functions: Vec<Symbol>,
    /// The groups that it calls directly.
    callees: Vec<usize>,
    /// Each attempt so far, with the lemmas and conformances that it could use.
    attempts: Mutex<Vec<(Facts, Proved)>>,
}

type Facts = Option<Vec<Theorem>>;
type Proved = Arc<OnceLock<Vec<Theorem>>>;

/// The groups of a program, callees first.
pub(super) struct Memo {
    groups: Vec<Group>,
    group_of: FxHashMap<Symbol, usize>,
}

impl Memo {
    pub fn new(program: &Program) -> Self {
        let mut graph = DiGraph::<&Symbol, ()>::new();
        let functions = program.iter().filter(|(name, _)| program.function(name).is_some());
        let functions: Vec<_> = functions.map(|(name, body)| (name, body, graph.add_node(name))).collect();
        let nodes: FxHashMap<_, _> = functions.iter().map(|&(name, _, node)| (name, node)).collect();
        for (name, definition, node) in functions {
            let measure = program.function(name).map(|function| symbols(&function.decreases));
            for callee in symbols(definition.terms()).iter().chain(measure.iter().flatten()) {
                nodes.get(callee).map(|&callee| graph.add_edge(node, callee, ()));
            }
        }
        let components = petgraph::algo::kosaraju_scc(&graph);
        let members =
            components.iter().enumerate().flat_map(|(at, nodes)| nodes.iter().map(move |&n| (n, at)));
        let group_of: FxHashMap<Symbol, usize> =
            members.map(|(node, at)| (graph[node].clone(), at)).collect();
        let groups = components.iter().enumerate().map(|(at, nodes)| {
            let mut functions: Vec<Symbol> = nodes.iter().map(|&node| graph[node].clone()).collect();
            functions.sort();
            let callees =
                nodes.iter().flat_map(|&node| graph.neighbors(node)).map(|node| group_of[graph[node]]);
            Group { functions, callees: callees.filter(|&it| it != at).collect(), attempts: Mutex::default() }
        });
        Self { groups: groups.collect(), group_of }
    }

    /// The groups of some symbols, and all that those call, callees first.
    fn closure<'s>(&self, symbols: impl IntoIterator<Item = &'s Symbol>) -> Vec<usize> {
        let mut pending: Vec<usize> =
            symbols.into_iter().filter_map(|it| self.group_of.get(it).copied()).collect();
        let mut seen = FxHashSet::default();
        while let Some(group) = pending.pop() {
            if seen.insert(group) {
                pending.extend(&self.groups[group].callees);
            }
        }
        let mut groups: Vec<usize> = seen.into_iter().collect();
        groups.sort_unstable();
        groups
    }
}

impl Run<'_> {
    /// Admits the totality of each function that the goal `user` reaches, where it can be shown.
    pub(super) fn establish_totality(&self, setting: &mut Setting, user: &Symbol) {
        let facts = [&setting.lemmas[..], &setting.conformances].concat();
        for group in self.totality.closure(setting.reach.symbols()) {
            for theorem in self.total_functions(group, &facts, Some(user)) {
                // It fails only if the function is known to be total already.
                let _ = setting.kernel.admit(theorem);
            }
        }
    }

    /// Tries a function with no lemma and a small budget.
    pub(super) fn glance_at_totality(&self, function: &Symbol) -> Attempt {
        let glance = || {
            let theorems = self.remembered(*self.totality.group_of.get(function)?, None);
            theorems.into_iter().find(|theorem| is_about(theorem, std::slice::from_ref(function)))
        };
        shielded(glance)
            .map_or_else(|fault| *fault, |found| found.map(Decision::proved).unwrap_or_default())
            .into()
    }

    /// Arguments at which a function that should be total is not.
    pub(super) fn refute_totality(&self, setting: &Setting, function: &Symbol) -> Option<Decision> {
        let claim = fopl_kernel::totality_claim(self.kernel.program(), function)?;
        let decision = self.recall_or_search(setting, &setting.task(function, &claim), REFUTING_STEPS);
        Some(setting.qualify(decision)).filter(|decision| decision.verdict == Verdict::Refuted)
    }

    /// The totality theorems of imported functions, as their own file proves them with no assumption.
    fn proved_at_home(&self, functions: &[Symbol], user: &Symbol) -> Option<Vec<Theorem>> {
        let at_home = |name: &Symbol| {
            let job = self.plan.totality_jobs.get(name).filter(|_| name.module() != user.module())?;
            self.attempt(*job, Round::Last).decision.theorem.clone().filter(|it| it.assumes().is_empty())
        };
        functions.iter().map(at_home).collect()
    }

    /// The totality theorems of a group: without help if that can be, else from its own file if `user` is in
    /// another, else from those `facts` that concern it.
    fn total_functions(&self, group: usize, facts: &[Theorem], user: Option<&Symbol>) -> Vec<Theorem> {
        let functions = &self.totality.groups[group].functions;
        let quick = self.remembered(group, None);
        if quick.len() == functions.len() {
            return quick;
        }
        if let Some(theorems) = user.and_then(|user| self.proved_at_home(functions, user)) {
            return theorems;
        }
        let reach = Reach::of(self.kernel.program(), functions.iter().cloned());
        let has_invariant = keeps_invariant(self.kernel.program(), &functions[0]);
        let concerns = |fact: &&Theorem| match is_conformance(fact) {
            true => symbols(fact.claim().terms()).iter().all(|symbol| reach.contains(symbol)),
            // What is proved about the group itself seldom helps, and there may be much of it.
            false => (has_invariant || !is_about(fact, functions)) && Trigger::of(fact.claim()).fires(&reach),
        };
        let aided = self.remembered(group, Some(facts.iter().filter(concerns).cloned().collect()));
        if aided.len() == functions.len() { aided } else { self.remembered(group, Some(Vec::new())) }
    }

    /// With no list of facts at all, it is a glance: most functions need no more, and it is shared by every goal.
    fn remembered(&self, group: usize, facts: Facts) -> Vec<Theorem> {
        let cell = {
            let mut attempts =
                self.totality.groups[group].attempts.lock().unwrap_or_else(PoisonError::into_inner);
            let at = attempts.iter().position(|(known, _)| *known == facts).unwrap_or(attempts.len());
            if at == attempts.len() {
                attempts.push((facts.clone(), Proved::default()));
            }
            attempts[at].1.clone()
        };
        cell.get_or_init(|| grow_stack(|| self.prove_group(group, facts.as_deref()))).clone()
    }

    fn prove_group(&self, group: usize, facts: Option<&[Theorem]>) -> Vec<Theorem> {
        let (is_glance, facts) = (facts.is_none(), facts.unwrap_or_default());
        let functions = &self.totality.groups[group].functions;
        let (conformances, lemmas) = facts.iter().cloned().partition(is_conformance);
        let mut setting =
            self.setting(&functions[0], functions, Support { lemmas, conformances, ..Support::default() });
        let callees = self.totality.closure(functions).into_iter().filter(|&callee| callee != group);
        let of_callees = callees.flat_map(|callee| {
            if is_glance {
                self.remembered(callee, None)
            } else {
                self.total_functions(callee, facts, Some(&functions[0]))
            }
        });
        let stated = symbols(facts.iter().flat_map(|fact| fact.claim().terms()));
        // The facts may be about functions of a file that is waiting for this group.
        let of_facts =
            self.totality.closure(&stated).into_iter().flat_map(|it| self.total_functions(it, &[], None));
        for theorem in of_callees.chain(of_facts) {
            let _ = setting.kernel.admit(theorem);
        }
        let is_claimed = functions.iter().any(|name| {
            self.plan.obligations.contains(name)
                || self.kernel.program().function(name).is_some_and(|function| !function.decreases.is_empty())
        });
        let thorough = if is_claimed { u64::MAX } else { UNCLAIMED_STEPS };
        self.recall_or_establish(&mut setting, functions, if is_glance { GLANCE_STEPS } else { thorough });
        functions.iter().filter_map(|name| setting.kernel.totality(name).cloned()).collect()
    }
}

fn is_conformance(fact: &Theorem) -> bool {
    fact.claim().conclusion.ty().is_kind()
}

fn is_about(fact: &Theorem, functions: &[Symbol]) -> bool {
    let is_named =
        &mut |part: &fopl_core::Term| part.head().symbol().is_some_and(|name| functions.contains(name));
    fact.claim().terms().any(|term| term.any(is_named))
}
