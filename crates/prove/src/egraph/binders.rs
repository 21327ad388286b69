//! Going under a binder as the kernel will.

use fopl_core::{Fresh, Head, Local, Program, Term};
use fopl_kernel::Scope;

use crate::context::Context;

/// Whether the term is a type or a kind, which no rule rewrites.
pub fn is_type(program: &Program, term: &Term) -> bool {
    match term.head() {
        Head::Int | Head::Class(_) | Head::Spec(_) | Head::Arrow | Head::Forall(_) => true,
        Head::Local(local) => local.ty.is_kind(),
        Head::Val(name) => program.unknown(name).is_some_and(|unknown| unknown.ty.is_kind()),
        _ => term.is_kind(),
    }
}

/// New variables for the binders above a child. Each is marked total if `precise` and the kernel will agree.
pub fn open_binders(
    scope: &mut Scope<'_>,
    fresh: &mut Fresh,
    term: &Term,
    child: usize,
    precise: bool,
) -> Option<Vec<Local>> {
    if term.head().binders(child) == 0 {
        return Some(Vec::new());
    }
    match term.parts() {
        (Head::Lambda(hint), [ty, _]) => Some(vec![fresh.local(hint.0.clone(), ty.clone(), false, false)]),
        (Head::Let(hint) | Head::Assign(hint), [ty, value, _]) => {
            let object = matches!(term.head(), Head::Assign(_));
            let total = precise && scope.is_total(value, ty);
            Some(vec![fresh.local(hint.0.clone(), ty.clone(), object, total)])
        }
        (Head::Case(hints), [_, subject, ..]) => {
            let (class, arm) = (scope.type_of(subject).ok()?, child - 2);
            let whole = precise && scope.is_total(subject, &class);
            let (_, fields) = scope.program().constructors(&class)?.swap_remove(arm);
            let field = |(position, (_, ty))| {
                let total =
                    class.as_num().is_some() || (whole && scope.is_total_field(&class, arm, position));
                fresh.local(hints[arm][position].0.clone(), ty, false, total)
            };
            Some(fields.into_iter().enumerate().map(field).collect())
        }
        _ => None,
    }
}

/// [`open_binders`] in a search.
pub fn open(cx: &mut Context<'_>, term: &Term, child: usize, precise: bool) -> Option<Vec<Local>> {
    open_binders(&mut cx.scope, &mut cx.fresh, term, child, precise)
}

/// A child with `locals` for its binders, and the type at which it is taken when `term` is taken at `ty`.
pub fn body(
    cx: &mut Context<'_>,
    term: &Term,
    ty: &Term,
    child: usize,
    locals: &[Local],
) -> Option<(Term, Term)> {
    let values: Vec<Term> = locals.iter().map(Local::term).collect();
    let hole = cx.scope.hole_type(term, ty, child, &values).ok()?;
    Some((term.args()[child].open(&values), hole))
}
