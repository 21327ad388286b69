//! Members that could tie a loop with no recursion in sight.
//!
//! A field or an operation that consumes its own class or type, as in `knot (untie :: Self → INT)`, can be
//! applied to the object that holds it. So nothing is known of it from that object being total.

use fopl_core::{Head, Local, Name, Symbol, Term, grow_stack};
use rustc_hash::FxHashSet;

use crate::declarations::{Def, Env, header, shape};
use crate::types::Solver;

impl<'db> Env<'db> {
    /// Whether a field or an operation of `owner`, with these parameters and this result, consumes `owner`.
    pub(super) fn is_knotted(&self, owner: Def<'db>, params: &[Local], result: &Term) -> bool {
        let mut pending = Vec::new();
        params.iter().for_each(|param| param.ty.collect_symbols(&mut pending));
        self.collect_consumed(result, &mut pending);
        let mut seen = FxHashSet::default();
        while let Some(symbol) = pending.pop() {
            match self.def(&symbol).filter(|def| def.kind(self.db).is_owner() && seen.insert(*def)) {
                Some(def) if def == owner => return true,
                Some(def) => self.collect_parts(def, &mut pending),
                None => {}
            }
        }
        false
    }

    /// Whether the type `ty` has the operation `name` from a supertype that it passes itself to, as in
    /// `type THING Super EATS THING`.
    pub(super) fn is_knotted_by_supertype(&self, ty: &Term, name: &Name) -> bool {
        let (mut pending, mut seen) = (vec![ty.clone()], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            let Head::Spec(symbol) = ty.head() else { continue };
            let Some(def) = self.def(symbol).filter(|def| seen.insert(*def)) else { continue };
            for parent in header(self.db, def).supers.iter().filter(|it| self.operation(it, name).is_some()) {
                if self.is_knotted(def, &[], parent) {
                    return true;
                }
                pending.push(parent.clone());
            }
        }
        false
    }

    /// Adds the types that `ty` may consume. An argument counts unless it is only ever stored.
    fn collect_consumed(&self, ty: &Term, found: &mut Vec<Symbol>) {
        let only_stores = || {
            Solver::new(self.clone())
                .incomparable_part(&ty.with_args(vec![Term::int_type(); ty.args().len()]))
                .is_none()
        };
        grow_stack(|| match ty.parts() {
            (Head::Arrow | Head::Forall(_), [param, result]) => {
                param.collect_symbols(found);
                self.collect_consumed(result, found);
            }
            (_, []) => {}
            (Head::Class(_), args) if only_stores() => {
                args.iter().for_each(|arg| self.collect_consumed(arg, found))
            }
            (_, args) => args.iter().for_each(|arg| arg.collect_symbols(found)),
        });
    }

    /// Adds the types that the values of a class or type are made of.
    fn collect_parts(&self, owner: Def<'db>, found: &mut Vec<Symbol>) {
        let shape = shape(self.db, owner);
        if owner.kind(self.db).is_class() {
            shape.constructors.iter().flat_map(|it| &it.fields).for_each(|(_, ty)| ty.collect_symbols(found));
        } else {
            header(self.db, owner).supers.iter().for_each(|parent| parent.collect_symbols(found));
            shape.members.iter().for_each(|member| member.ty(self.db).collect_symbols(found));
        }
    }
}
