//! Finds the members of a type that could tie a loop with no recursion in sight.
//!
//! "Total" is defined by recursion on types, which has a meaning only while a type does not occur to the left
//! of an arrow in its own definition. A field, operation or axiom where it does is *knotted*: the definition of
//! total leaves it out, so nothing is known of it from a value being total.

use fopl_core::{Definition, Head, Name, Program, Spec, Symbol, Term};
use rustc_hash::FxHashSet;

use crate::subtyping::{TYPE_SIZE, only_stores};

#[derive(Default)]
pub(crate) struct Knots {
    /// By class, constructor and position.
    pub fields: FxHashSet<(Symbol, usize, usize)>,
    pub operations: FxHashSet<(Symbol, Name)>,
    pub axioms: FxHashSet<(Symbol, Name)>,
    /// The types that tie a knot through the arguments of a supertype, as in `type T Super CONSUMER T`.
    heirs: FxHashSet<Symbol>,
}

impl Knots {
    pub fn find(program: &Program) -> Self {
        let mut knots = Self::default();
        for (name, definition) in program.iter() {
            if let Definition::Class(class) = definition {
                for (index, constructor) in class.constructors.iter().enumerate() {
                    let fields = constructor.fields.iter().enumerate();
                    let knotted = fields.filter(|(_, (_, ty))| consumes(program, ty, name));
                    knots.fields.extend(knotted.map(|(position, _)| (name.clone(), index, position)));
                }
            }
            if let Definition::Spec(spec) = definition {
                for (is_axiom, member, _) in members(spec).filter(|(.., ty)| consumes(program, ty, name)) {
                    let set = if is_axiom { &mut knots.axioms } else { &mut knots.operations };
                    set.insert((name.clone(), member.clone()));
                }
            }
        }
        let heirs = program.iter().map(|(name, _)| name).filter(|name| knots.inherits_knot(program, name));
        Self { heirs: heirs.cloned().collect(), ..knots }
    }

    /// Whether a member that is no knot in a supertype becomes one at the arguments that this type gives it.
    fn inherits_knot(&self, program: &Program, name: &Symbol) -> bool {
        let parents = program.spec(name).map_or(&[][..], |spec| &spec.supers);
        let mut ancestors = parents.iter().flat_map(|parent| program.specs(parent, &Term::int_type()));
        ancestors.any(|(ancestor, spec, args)| {
            members(spec).any(|(is_axiom, member, ty)| {
                let known = if is_axiom { &self.axioms } else { &self.operations };
                !known.contains(&(ancestor.clone(), member.clone()))
                    && consumes(program, &ty.subst(&spec.params, &args), name)
            })
        })
    }

    /// Whether nothing at all follows from a value being total at the abstract type `ty`.
    pub fn is_opaque(&self, program: &Program, ty: &Term) -> bool {
        let is_heir =
            |ancestor: &Term| ancestor.head().symbol().is_some_and(|name| self.heirs.contains(name));
        !self.heirs.is_empty() && program.ancestors(ty).iter().any(is_heir)
    }
}

/// For each member: whether it is an axiom, its name, and its signature. An axiom counts as a test of its parameters.
fn members(spec: &Spec) -> impl Iterator<Item = (bool, &Name, Term)> {
    let operations =
        spec.operations.iter().map(|op| (false, &op.name, Term::signature(&op.params, op.result.clone())));
    operations.chain(spec.axioms.iter().map(|axiom| {
        let params = axiom.claim.params.get(spec.params.len()..).unwrap_or_default();
        (true, &axiom.name, Term::signature(params, Term::bool_type()))
    }))
}

/// Whether `ty` has a type that rests on `target` to the left of an arrow.
fn consumes(program: &Program, ty: &Term, target: &Symbol) -> bool {
    let mut negative = Vec::new();
    collect_negative(program, ty, &mut negative);
    reaches(program, negative, target)
}

/// Adds the types that `ty` may consume. An argument counts unless it is only ever stored.
fn collect_negative(program: &Program, ty: &Term, found: &mut Vec<Symbol>) {
    fopl_core::grow_stack(|| match ty.parts() {
        _ if ty.size() > TYPE_SIZE => ty.collect_symbols(found),
        (Head::Arrow | Head::Forall(_), [param, result]) => {
            param.collect_symbols(found);
            collect_negative(program, result, found);
        }
        (_, []) => {}
        (Head::Class(name), args) if only_stores(program, name) => {
            args.iter().for_each(|arg| collect_negative(program, arg, found))
        }
        (_, args) => args.iter().for_each(|arg| arg.collect_symbols(found)),
    });
}

/// Whether the meaning of one of the types `pending` rests on `target`.
fn reaches(program: &Program, mut pending: Vec<Symbol>, target: &Symbol) -> bool {
    let mut seen = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if name == *target {
            return true;
        }
        let mut visit = |ty: &Term| ty.collect_symbols(&mut pending);
        match program.get(&name).filter(|_| seen.insert(name.clone())) {
            Some(Definition::Class(class)) => {
                class.constructors.iter().flat_map(|c| &c.fields).for_each(|(_, ty)| visit(ty));
            }
            Some(Definition::Spec(spec)) => {
                spec.supers.iter().chain(spec.operations.iter().map(|op| &op.result)).for_each(&mut visit);
                let operations = spec.operations.iter().flat_map(|op| &op.params);
                operations
                    .chain(spec.axioms.iter().flat_map(|a| &a.claim.params))
                    .for_each(|param| visit(&param.ty));
            }
            _ => {}
        }
    }
    false
}
