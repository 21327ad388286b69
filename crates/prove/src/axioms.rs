//! The axioms that bear on a claim.

use fopl_core::{Atom, Definition, Head, Local, Prop, Symbol, Term};
use fopl_kernel::Fact;
use rustc_hash::FxHashSet;

use crate::auto::matching::Match;
use crate::context::{Context, Known};

/// An operation may return an ever larger type, as `nest :: BAG (BAG A)` does.
const TYPE_LIMIT: usize = 24;

/// The axioms of the abstract types and bounded type variables that `claim` reaches, with the type's arguments
/// and `Self` chosen as the kernel will accept them. `Self` is the type that was reached, not the supertype that
/// states the axiom. A class that is proved to obey a type gets that type's axioms too.
///
/// With them come the instances of generic `lemmas` at those classes.
pub fn relevant(cx: &mut Context<'_>, claim: &Prop, lemmas: &[Known]) -> Vec<Known> {
    let is_declared_type = |(name, definition): (&Symbol, &Definition)| {
        matches!(definition, Definition::Spec(_)) && !name.is_prelude("EQ")
    };
    if !cx.program().iter().any(is_declared_type) {
        return Vec::new();
    }
    let mut reach = Reach { cx, types: Vec::new(), seen: FxHashSet::default(), functions: Vec::new() };
    claim.terms().for_each(|term| reach.visit(term));
    let (mut found, mut next) = (Vec::new(), 0);
    while let Some(ty) = reach.types.get(next).cloned() {
        next += 1;
        for known in axioms_of(reach.cx, &ty) {
            known.claim.terms().for_each(|term| reach.visit(term));
            found.push(known);
        }
    }
    for class in reach.types.iter().filter(|ty| matches!(ty.head(), Head::Class(_))) {
        found.extend(lemmas.iter().filter_map(|lemma| at_class(cx, lemma, class)));
    }
    found
}

/// A lemma that sends messages to a type parameter, with `class` for that. The generic form would not match a goal,
/// where those messages have become the class's own code.
fn at_class(cx: &mut Context<'_>, lemma: &Known, class: &Term) -> Option<Known> {
    let claim = &lemma.claim;
    let is_owner = |param: &Local| {
        let is_sent = &mut |part: &Term| matches!(part.parts(), (Head::Op(_), [owner, ..]) if owner.as_local() == Some(param));
        claim.terms().any(|term| term.any(is_sent))
    };
    let types = claim.params.iter().take_while(|param| param.ty.is_kind()).count();
    let params = &claim.params[..=claim.params[..types].iter().rposition(is_owner)?];
    let (owner, ancestors) = (params.last()?, cx.program().ancestors(class));
    let mut matched = Match::of(params, &owner.term(), class)?;
    for bound in owner.ty.args().iter().map(|bound| bound.open(&[owner.term()])) {
        matched =
            ancestors.iter().find_map(|ancestor| matched.clone().with(&bound, ancestor)).unwrap_or(matched);
    }
    let chosen: Vec<Term> = matched.values.into_iter().collect::<Option<_>>()?;
    cx.scope.accepts(&lemma.fact, &over(params), &chosen).then(|| Known {
        claim: claim.specialize(&chosen, &mut cx.fresh),
        chosen: [lemma.chosen.clone(), chosen].concat(),
        ..lemma.clone()
    })
}

/// A claim that has these parameters, and says nothing.
fn over(params: &[Local]) -> Prop {
    Prop { params: params.to_vec(), ..Prop::from(Atom::is(Term::truth(true), true)) }
}

/// The axioms that may be used with `this` for `Self`.
fn axioms_of(cx: &mut Context<'_>, this: &Term) -> Vec<Known> {
    let mut found = Vec::new();
    for (name, spec, chosen) in cx.program().specs(this, this) {
        let params = over(&spec.params);
        for axiom in &spec.axioms {
            let fact = Fact::Axiom(name.clone(), axiom.name.clone());
            // With the abstract type itself for `Self`, only an axiom about one object holds.
            let usable =
                !matches!(this.head(), Head::Spec(_)) || cx.scope.holds_across_classes(&name, spec, axiom);
            if usable && cx.scope.accepts(&fact, &params, &chosen) {
                let claim = axiom.claim.specialize(&chosen, &mut cx.fresh);
                found.push(Known { fact, chosen: chosen.clone(), claim, name: Some(axiom.name.clone()) });
            }
        }
    }
    found
}

/// Collects the types that have a declared supertype or are abstract, from terms and the definitions they call.
struct Reach<'c, 'k> {
    cx: &'c mut Context<'k>,
    types: Vec<Term>,
    seen: FxHashSet<Term>,
    /// Each function that has been entered, with its type arguments.
    functions: Vec<(Symbol, Vec<Term>)>,
}

impl Reach<'_, '_> {
    fn visit(&mut self, term: &Term) {
        let mut parts = Vec::new();
        term.for_each(&mut |part| parts.extend(self.seen.insert(part.clone()).then(|| part.clone())));
        self.cx.budget.spend(1 + parts.len() as u64 / 4);
        fopl_core::grow_stack(|| parts.iter().for_each(|part| self.visit_top(part)));
    }

    fn visit_top(&mut self, term: &Term) {
        let program = self.cx.program();
        match term.parts() {
            (Head::Local(local), _) if local.ty.is_kind() => self.add(term),
            (Head::Local(local), _) => self.visit(&local.ty),
            (Head::Val(name) | Head::Var(name), _) => match program.unknown(name) {
                Some(unknown) if unknown.ty.is_kind() => self.add(term),
                Some(unknown) => self.visit(&unknown.ty),
                None => {}
            },
            (Head::Spec(_) | Head::Class(_), _) => self.add(term),
            (Head::Op(name), [owner, ..]) if self.types.len() < TYPE_LIMIT && owner.loose() == 0 => {
                if let Some((_, _, signature)) = program.operation(owner, name) {
                    self.visit(&signature);
                }
            }
            (Head::Fun(name), args) => self.enter(name, args),
            _ => {}
        }
    }

    fn add(&mut self, ty: &Term) {
        let program = self.cx.program();
        if ty.loose() == 0 && self.types.len() < TYPE_LIMIT && !program.specs(ty, ty).is_empty() {
            self.types.push(ty.clone());
        }
    }

    /// Visits a function's result type and body at the type arguments of a call.
    fn enter(&mut self, name: &Symbol, args: &[Term]) {
        let Some(function) = self.cx.program().function(name) else { return };
        let (params, types): (Vec<_>, Vec<_>) = function
            .params
            .iter()
            .zip(args)
            .filter(|(p, _)| p.ty.is_kind())
            .map(|(p, a)| (p.clone(), a.clone()))
            .unzip();
        let complete = params.len() == function.params.iter().filter(|param| param.ty.is_kind()).count();
        let entered = || self.functions.iter().filter(|(old, _)| old == name);
        if !complete || entered().count() >= TYPE_LIMIT || entered().any(|(_, old)| *old == types) {
            return;
        }
        self.functions.push((name.clone(), types.clone()));
        // The value parameters are replaced too, since their own types mention the type parameters.
        let stand_ins = function.params.iter().map(|param| match params.iter().position(|p| p == param) {
            Some(position) => types[position].clone(),
            None => Term::bottom(param.ty.subst(&params, &types)),
        });
        let values: Vec<Term> = stand_ins.collect();
        for term in [&function.result, &function.body] {
            self.visit(&term.subst(&function.params, &values));
        }
    }
}
