//! What the search needs to know about the functions that a goal reaches.

use fopl_core::{Arith, Definition, Function, Head, Program, Symbol, Term};
use fopl_kernel::{Kernel, Proof};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub struct Info {
    pub recursive: bool,
    /// The parameter that the body starts by matching on.
    pub first_match: Option<usize>,
    /// Rewriting goes from higher ranks to lower ones.
    pub rank: u32,
    /// The terms over its parameters that fall in each recursive call, if it has been proved total.
    pub measure: Vec<Term>,
    /// The functions whose results its recursion takes as smaller, as quicksort does those of `filter`.
    pub shrinking: Vec<Symbol>,
}

pub struct Signature {
    /// Callees come before their callers.
    pub functions: IndexMap<Symbol, Info, FxBuildHasher>,
    /// Whether some term might be ⊥.
    pub partial: bool,
    /// Whether a term can have more than one type.
    pub subtyping: bool,
    pub invariants: bool,
    /// The operations of types that take exactly one object of the type.
    pub observers: Vec<fopl_core::Name>,
    /// The classes that have an invariant and are proved to obey a type. Their axioms are all that a user should need.
    pub abstract_classes: Vec<Symbol>,
    /// Whether the operations of those classes stay folded.
    pub is_sealed: bool,
}

/// The definitions that `roots` reach, each after those that it names unless they form a cycle. A class's members
/// count only where a message of that name is sent.
pub fn reachable(
    program: &Program,
    roots: Vec<Symbol>,
    mut messages: FxHashSet<fopl_core::Name>,
) -> Vec<Symbol> {
    let (mut seen, mut order) = (FxHashSet::default(), Vec::new());
    let mut pending: Vec<(Symbol, bool)> = roots.into_iter().rev().map(|name| (name, false)).collect();
    while !pending.is_empty() {
        while let Some((name, finished)) = pending.pop() {
            if finished {
                order.push(name);
            } else if let Some(definition) = program.get(&name).filter(|_| seen.insert(name.clone())) {
                let mut named = Vec::new();
                definition.terms().into_iter().for_each(|term| note(term, &mut named, &mut messages));
                if let Definition::Class(class) = definition {
                    named.extend(class.invariant.clone());
                }
                pending.push((name, true));
                pending.extend(
                    named.into_iter().rev().filter(|name| !seen.contains(name)).map(|name| (name, false)),
                );
            }
        }
        let members = order.iter().filter_map(|name| program.class(name)).flat_map(|class| &class.members);
        let sent = members.filter(|(name, _)| messages.contains(name)).filter_map(|(_, head)| head.symbol());
        pending.extend(sent.filter(|name| !seen.contains(name)).map(|name| (name.clone(), false)));
    }
    order
}

/// Adds the definitions that a term names, and the messages that it sends.
pub fn note(term: &Term, named: &mut Vec<Symbol>, messages: &mut FxHashSet<fopl_core::Name>) {
    term.for_each(&mut |part| match part.head() {
        Head::Op(name) => _ = messages.insert(name.clone()),
        head => named.extend(head.symbol().cloned()),
    });
}

/// The functions that a function's body calls by name.
pub fn callees(function: &Function) -> Vec<Symbol> {
    let mut found = Vec::new();
    function.body.for_each(&mut |part| {
        if let Head::Fun(name) = part.head()
            && !found.contains(name)
        {
            found.push(name.clone());
        }
    });
    found
}

/// Splits functions into the groups that call each other, callees first.
pub fn groups(program: &Program, names: &[Symbol]) -> Vec<Vec<Symbol>> {
    let mut graph = petgraph::Graph::<Symbol, ()>::new();
    let functions = names.iter().filter(|name| program.function(name).is_some());
    let nodes: IndexMap<&Symbol, _, FxBuildHasher> =
        functions.map(|name| (name, graph.add_node(name.clone()))).collect();
    for (name, &node) in &nodes {
        for callee in program.function(name).map(callees).unwrap_or_default() {
            nodes.get(&callee).map(|&target| graph.add_edge(node, target, ()));
        }
    }
    let components = petgraph::algo::kosaraju_scc(&graph);
    components.into_iter().map(|group| group.into_iter().map(|node| graph[node].clone()).collect()).collect()
}

/// Whether a recursive call passes something that it has built from a parameter in that parameter's place.
fn accumulates(name: &Symbol, function: &Function) -> bool {
    function.body.any(&mut |part| {
        *part.head() == Head::Fun(name.clone())
            && part.args().iter().zip(&function.params).any(|(arg, param)| {
                let counts_down = matches!(arg.head(), Head::Arith(_, Arith::Sub | Arith::Div));
                arg.as_local().is_none() && arg.mentions(param) && !counts_down
            })
    })
}

fn measure_of(kernel: &Kernel, name: &Symbol, function: &Function) -> Vec<Term> {
    let mut proof = kernel.totality(name).and_then(|theorem| theorem.proof());
    while let Some(Proof::Have { then, .. }) = proof {
        proof = Some(then);
    }
    let Some(Proof::Induction { lemmas, .. }) = proof else { return Vec::new() };
    let about = |claim: &fopl_core::Prop| {
        claim.params.len() <= function.params.len()
            && claim.conclusion.terms().any(|term| term.head().symbol() == Some(name))
    };
    let params: Vec<Term> = function.params.iter().map(|param| param.term()).collect();
    let own = lemmas.iter().filter(|(lemma, _)| about(&lemma.claim));
    let parts = own.flat_map(|(lemma, measure)| {
        measure
            .iter()
            .map(|part| part.subst(&lemma.claim.params, &params[params.len() - lemma.claim.params.len()..]))
    });
    parts.filter(|part| part.as_number().is_none()).collect()
}

impl Signature {
    pub fn new<'t>(kernel: &Kernel, terms: impl Iterator<Item = &'t Term>) -> Self {
        let program = kernel.program();
        let (mut roots, mut messages, mut partial) = (Vec::new(), FxHashSet::default(), false);
        for term in terms {
            note(term, &mut roots, &mut messages);
            partial |= may_fail(term);
        }
        let names = reachable(program, roots, messages);
        let subtyping = names.iter().any(|name| program.spec(name).is_some() && !name.is_prelude("EQ"));
        let invariants =
            names.iter().any(|name| program.class(name).is_some_and(|class| class.invariant.is_some()));
        let is_observer = |op: &&fopl_core::Operation| {
            !op.constructor && op.params.iter().filter(|param| param.ty == op.params[0].ty).count() == 1
        };
        let operations = names.iter().filter_map(|name| program.spec(name)).flat_map(|spec| &spec.operations);
        let observers = operations.filter(is_observer).map(|op| op.name.clone()).collect();
        let mut functions = IndexMap::<Symbol, Info, FxBuildHasher>::default();
        for (position, group) in groups(program, &names).iter().enumerate() {
            for name in group {
                let Some(function) = program.function(name) else { continue };
                let sends = || function.body.any(&mut |part| matches!(part.head(), Head::Op(_)));
                let total = kernel.totality(name).is_some();
                let recursive = group.len() > 1 || callees(function).contains(name) || (!total && sends());
                partial |= !total || may_fail(&function.body);
                let values: Vec<_> = function.params.iter().filter(|param| !param.ty.is_kind()).collect();
                let closed = values.len() == 2 && values.iter().all(|param| param.ty == function.result);
                // Homomorphism laws move a function inward, past operations that combine two values of a type.
                let tier = match () {
                    () if accumulates(name, function) => 4,
                    () if function.result == Term::bool_type() && !recursive => 1,
                    () if closed => 2,
                    () => 3,
                };
                let subject =
                    (matches!(function.body.head(), Head::Case(_))).then(|| &function.body.args()[1]);
                let first_match =
                    function.params.iter().position(|param| subject.and_then(Term::as_local) == Some(param));
                let measure = measure_of(kernel, name, function);
                let mut shrinking = Vec::new();
                function.body.for_each(&mut |call| {
                    let measured = call
                        .args()
                        .iter()
                        .zip(&function.params)
                        .filter(|(_, param)| measure.iter().any(|part| part.mentions(param)));
                    for (arg, _) in measured.filter(|_| call.head().symbol() == Some(name)) {
                        shrinking.extend(if let Head::Fun(callee) = arg.head() {
                            Some(callee.clone())
                        } else {
                            None
                        });
                    }
                });
                functions.insert(
                    name.clone(),
                    Info { recursive, first_match, rank: tier << 24 | position as u32, measure, shrinking },
                );
            }
        }
        let is_abstract = |name: &&Symbol| {
            !kernel.conformances(name).is_empty()
                && program.class(name).is_some_and(|class| class.invariant.is_some())
        };
        let abstract_classes = names.iter().filter(is_abstract).cloned().collect();
        let partial = partial || subtyping || invariants;
        Self { functions, partial, subtyping, invariants, observers, abstract_classes, is_sealed: false }
    }

    /// Whether the name is that of a sealed class, or of one of its members.
    pub fn seals(&self, name: &Symbol) -> bool {
        let has = |class: &Symbol| {
            class == name || name.module() == class.module() && name.owner() == Some(class.name())
        };
        self.is_sealed && self.abstract_classes.iter().any(has)
    }

    /// Whether the head is an observer of a type, or a member of a sealed class.
    pub fn is_known_by_axioms(&self, head: &Head) -> bool {
        match head {
            Head::Op(name) => self.observers.contains(name),
            Head::Fun(name) => self.seals(name),
            _ => false,
        }
    }

    pub fn is_recursive(&self, name: &Symbol) -> bool {
        self.functions.get(name).is_none_or(|info| info.recursive)
    }

    /// Whether the term is a call of a recursive function.
    pub fn recurses(&self, term: &Term) -> bool {
        matches!(term.head(), Head::Fun(name) if self.is_recursive(name))
    }
}

fn may_fail(term: &Term) -> bool {
    term.any(&mut |part| match part.parts() {
        (Head::Arith(_, Arith::Div | Arith::Mod), args) => args.get(1).and_then(Term::as_number).is_none(),
        (Head::Cond, [.., last]) => last.as_truth() != Some(true),
        (Head::Local(local), _) => !local.total,
        (head, _) => matches!(head, Head::Bottom),
    })
}
