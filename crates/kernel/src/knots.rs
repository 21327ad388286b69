//! Finds the members of a type that could tie a loop with no recursion in sight.
//!
//! "Total" is defined by recursion on types, which has a meaning only while a type does not occur to the left
//! of an arrow in its own definition. A field, operation or axiom where it does is *knotted*: the definition of
//! total leaves it out, so nothing is known of it from a value being total.

use fopl_core::{Definition, Head, Local, Name, Program, Symbol, Term};
use rustc_hash::FxHashSet;

use crate::subtyping::is_first_order;

#[derive(Default)]
pub(crate) struct Knots {
    /// By class, constructor and position.
    pub fields: FxHashSet<(Symbol, usize, usize)>,
    pub operations: FxHashSet<(Symbol, Name)>,
    pub axioms: FxHashSet<(Symbol, Name)>,
}

impl Knots {
    pub fn find(program: &Program) -> Self {
        let mut knots = Self::default();
        for (name, definition) in program.iter() {
            let knotted = |params: &[Local], result: Option<&Term>| {
                let mut negative = Vec::new();
                params.iter().for_each(|param| param.ty.collect_symbols(&mut negative));
                result.into_iter().for_each(|ty| collect_negative(program, ty, &mut negative));
                reaches(program, negative, name)
            };
            if let Definition::Class(class) = definition {
                for (index, constructor) in class.constructors.iter().enumerate() {
                    let fields =
                        constructor.fields.iter().enumerate().filter(|(_, (_, ty))| knotted(&[], Some(ty)));
                    knots.fields.extend(fields.map(|(position, _)| (name.clone(), index, position)));
                }
            }
            if let Definition::Spec(spec) = definition {
                let operations = spec.operations.iter().filter(|op| knotted(&op.params, Some(&op.result)));
                knots.operations.extend(operations.map(|op| (name.clone(), op.name.clone())));
                let own = spec.params.len();
                let axioms = spec
                    .axioms
                    .iter()
                    .filter(|a| knotted(a.claim.params.get(own..).unwrap_or_default(), None));
                knots.axioms.extend(axioms.map(|axiom| (name.clone(), axiom.name.clone())));
            }
        }
        knots
    }
}

/// Adds the types that `ty` may consume. An argument counts unless it is only ever stored.
fn collect_negative(program: &Program, ty: &Term, found: &mut Vec<Symbol>) {
    let only_stores = |name: &Symbol| {
        is_first_order(program, &Term::leaf(Head::Class(name.clone())), &|_| true, &mut Vec::new())
    };
    fopl_core::grow_stack(|| match ty.parts() {
        (Head::Arrow | Head::Forall(_), [param, result]) => {
            param.collect_symbols(found);
            collect_negative(program, result, found);
        }
        (_, []) => {}
        (Head::Class(name), args) if only_stores(name) => {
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
