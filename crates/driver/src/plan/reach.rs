//! Which definitions and which lemmas concern a goal.

use fopl_core::script::{Reference, Script, Tactic};
use fopl_core::{Atom, Definition, Head, Program, Prop, Site, Symbol, Term};
use rustc_hash::FxHashSet;

/// The definitions that a proof could come to mention, in the order in which they were found.
#[derive(Clone, Default)]
pub(crate) struct Reach {
    seen: FxHashSet<Symbol>,
    order: Vec<Symbol>,
}

impl Reach {
    pub fn of(program: &Program, roots: impl IntoIterator<Item = Symbol>) -> Self {
        let mut reach = Self::default();
        reach.extend(program, roots);
        reach
    }

    pub fn extend(&mut self, program: &Program, roots: impl IntoIterator<Item = Symbol>) {
        let mut pending: Vec<Symbol> = roots.into_iter().collect();
        while let Some(symbol) = pending.pop() {
            if self.seen.insert(symbol.clone()) {
                pending.extend(program.get(&symbol).map(successors).unwrap_or_default());
                self.order.push(symbol);
            }
        }
    }

    pub fn contains(&self, symbol: &Symbol) -> bool {
        self.seen.contains(symbol)
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.order
    }
}

fn successors(definition: &Definition) -> Vec<Symbol> {
    match definition {
        Definition::Function(function) => [definition.references(), symbols(&function.decreases)].concat(),
        // No message can be dispatched to a class that implements nothing, so only a call reaches its members.
        Definition::Class(class) if class.implements.is_empty() => {
            symbols(definition.terms()).into_iter().chain(class.invariant.clone()).collect()
        }
        _ => definition.references(),
    }
}

/// The definitions that terms name, in the types of their locals too. Each comes once.
pub(crate) fn symbols<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<Symbol> {
    let (mut found, mut locals) = (Vec::new(), Vec::new());
    for term in terms {
        term.collect_symbols(&mut found);
        term.collect_locals(&mut locals);
    }
    locals.iter().for_each(|local| local.ty.collect_symbols(&mut found));
    let mut seen = FxHashSet::default();
    found.retain(|symbol| seen.insert(symbol.clone()));
    found
}

/// What a goal must reach for a lemma to be able to match in it: all the symbols of any one alternative.
#[derive(Clone, Default)]
pub(crate) struct Trigger(Vec<Vec<Symbol>>);

impl Trigger {
    pub fn of(claim: &Prop) -> Self {
        let is_telling = |term: &&Term| {
            term.any(&mut |part| {
                matches!(part.head(), Head::Fun(_) | Head::Op(_) | Head::Val(_) | Head::Var(_))
            })
        };
        let alternatives = |atoms: &[Atom]| -> Vec<Vec<Symbol>> {
            let sides = atoms.iter().flat_map(|atom| atom.terms().skip(1));
            sides.filter(is_telling).map(|side| symbols([observed(side)])).collect()
        };
        let candidates = [std::slice::from_ref(&claim.conclusion), &claim.premises].map(alternatives);
        Self(candidates.into_iter().find(|found| !found.is_empty()).unwrap_or_default())
    }

    /// Whether the lemma is about numbers and constructors alone, and so could match anywhere.
    pub fn is_universal(&self) -> bool {
        self.0.is_empty()
    }

    pub fn fires(&self, reach: &Reach) -> bool {
        let is_reached = |symbol: &Symbol| reach.contains(symbol) || is_built_in(symbol);
        self.0.iter().any(|alternative| alternative.iter().all(is_reached))
    }
}

/// The call that a selector such as `isSome` looks at, or else the term itself. A goal may ask the same with a `case`.
fn observed(term: &Term) -> &Term {
    let is_member = matches!(term.head(), Head::Fun(name) if name.owner().is_some());
    let mut values =
        term.args().iter().filter(|arg| !matches!(arg.head(), Head::Int | Head::Class(_) | Head::Spec(_)));
    match (values.next(), values.next()) {
        (Some(call), None) if is_member && matches!(call.head(), Head::Fun(_)) => call,
        _ => term,
    }
}

/// Whether a function makes objects that have an invariant. Its totality may rest on what is proved of its results.
pub(crate) fn keeps_invariant(program: &Program, function: &Symbol) -> bool {
    let class = program.function(function).and_then(|function| program.class_of(&function.result));
    class.is_some_and(|class| class.invariant.is_some())
}

fn is_built_in(symbol: &Symbol) -> bool {
    ["BOOL", "NAT", "EQ"].iter().any(|name| symbol.is_prelude(name))
}

/// All that a written proof mentions.
#[derive(Default)]
pub(crate) struct Mentions<'s> {
    pub terms: Vec<&'s Term>,
    pub references: Vec<&'s Reference>,
    /// Every step, in a fixed order.
    pub steps: Vec<&'s Script>,
}

impl<'s> Mentions<'s> {
    pub fn of(scripts: impl IntoIterator<Item = &'s Script>) -> Self {
        let mut found = Self::default();
        let mut pending: Vec<&Script> = scripts.into_iter().collect();
        while let Some(step) = pending.pop() {
            found.steps.push(step);
            match &step.tactic {
                Tactic::Auto | Tactic::Hole => {}
                Tactic::Using(references) => found.references.extend(references),
                Tactic::Induction { subject, arms } => {
                    found.terms.push(subject);
                    pending.extend(arms.iter().map(|arm| &arm.proof));
                }
                Tactic::Cases { subject, ty, arms } => {
                    found.terms.extend([subject, ty]);
                    pending.extend(arms.iter().map(|arm| &arm.proof));
                }
                Tactic::Calc { ty, first, steps } => {
                    found.terms.extend([ty, first].into_iter().chain(steps.iter().map(|(term, _)| term)));
                    pending.extend(steps.iter().map(|(_, proof)| proof));
                }
                Tactic::Have { claim, proof, then, .. } => {
                    found.terms.extend(claim.terms());
                    pending.extend([&**proof, &**then]);
                }
            }
        }
        found
    }

    pub fn sites(&self) -> Vec<Site> {
        self.steps.iter().map(|step| step.site).collect()
    }

    pub fn symbols(&self) -> Vec<Symbol> {
        let named = self.references.iter().filter_map(|reference| match reference {
            Reference::Axiom(symbol, _) | Reference::Function(symbol) => Some(symbol.clone()),
            Reference::Theorem(_) | Reference::Have(_) => None,
        });
        symbols(self.terms.iter().copied()).into_iter().chain(named).collect()
    }
}
