//! Subtyping (T12–T16), bounds, and which types have `==`.

use fopl_core::{Head, Operation, Program, Spec, Symbol, Term, count_work, grow_stack};

use crate::Scope;

/// A shared type can be exponential as a tree. One with more parts than this is not looked into.
pub(crate) const TYPE_SIZE: u32 = 1_000_000;

/// Whether `Self` is anywhere in the signature but as the receiver and the final result.
pub(crate) fn is_binary(spec: &Spec, op: &Operation) -> bool {
    let Some(this) = spec.params.last() else { return true };
    let mut rest = &Term::signature(op.params.get(1..).unwrap_or_default(), op.result.clone());
    while let (Head::Arrow | Head::Forall(_), [param, result]) = rest.parts() {
        if param.mentions(this) {
            return true;
        }
        rest = result;
    }
    rest.as_local() != Some(this) && rest.mentions(this)
}

/// Whether `ty` has no function and no abstract type anywhere in its fields.
pub(crate) fn has_equality(program: &Program, ty: &Term) -> bool {
    is_first_order(program, ty, &|variable| has_equality_bound(program, variable), &mut Vec::new())
}

/// Whether the class has nothing in its fields but data and values of its type parameters.
pub(crate) fn only_stores(program: &Program, class: &Symbol) -> bool {
    is_first_order(program, &Term::leaf(Head::Class(class.clone())), &|_| true, &mut Vec::new())
}

/// Like [`has_equality`], with `accept` deciding for type variables. The classes in `seen` are taken on trust.
fn is_first_order(
    program: &Program,
    ty: &Term,
    accept: &dyn Fn(&Term) -> bool,
    seen: &mut Vec<Symbol>,
) -> bool {
    count_work(1);
    match ty.head() {
        _ if ty.size() > TYPE_SIZE => false,
        Head::Int => true,
        Head::Local(_) | Head::Val(_) => accept(ty),
        Head::Class(name) => program.class(name).is_some_and(|class| {
            let fields = || class.constructors.iter().flat_map(|c| &c.fields).map(|(_, ty)| ty);
            let mut stored =
                class.params.iter().zip(ty.args()).filter(|(p, _)| fields().any(|f| f.mentions(p)));
            let own =
                |variable: &Term| variable.as_local().is_some() || has_equality_bound(program, variable);
            let trusted = seen.contains(name);
            seen.extend((!trusted).then(|| name.clone()));
            grow_stack(|| {
                stored.all(|(_, arg)| is_first_order(program, arg, accept, seen))
                    && (trusted || fields().all(|field| is_first_order(program, field, &own, seen)))
            })
        }),
        _ => false,
    }
}

fn has_equality_bound(program: &Program, variable: &Term) -> bool {
    program.ancestors(variable).iter().any(Term::is_eq_type)
}

impl Scope<'_> {
    pub fn is_subtype(&mut self, sub: &Term, sup: &Term) -> bool {
        self.relate(sub, sup, &mut |scope, sub, sup| {
            let program = scope.program();
            (sup.is_eq_type() && has_equality(program, sub)) || program.ancestors(sub).contains(sup)
        })
    }

    /// Subtyping of function types (T14), with `named` deciding whether a type is below a declared one.
    pub(crate) fn relate(
        &mut self,
        sub: &Term,
        sup: &Term,
        named: &mut impl FnMut(&mut Self, &Term, &Term) -> bool,
    ) -> bool {
        count_work(1);
        sub == sup
            || sub.size() <= TYPE_SIZE
                && grow_stack(|| match (sub.parts(), sup.parts()) {
                    ((Head::Arrow, [a, b]), (Head::Arrow, [c, d])) => {
                        self.relate(c, a, named) && self.relate(b, d, named)
                    }
                    ((Head::Forall(_), [wide, a]), (Head::Forall(hint), [narrow, b])) => {
                        let param = [self.private(hint, narrow, false, true).term()];
                        self.has_kind(&param[0], wide) && self.relate(&a.open(&param), &b.open(&param), named)
                    }
                    ((Head::Classes | Head::Kind, _), (Head::Kind, [])) => true,
                    (_, (Head::Spec(_), _)) => named(self, sub, sup),
                    _ => false,
                })
    }

    /// Whether the type `ty` may be passed at `kind`. Axioms play no part: see [`Scope::is_total`].
    pub(crate) fn has_kind(&mut self, ty: &Term, kind: &Term) -> bool {
        if *kind.head() == Head::Classes {
            return self.type_of(ty).is_ok_and(|own| own == *kind);
        }
        kind.args().iter().map(|bound| bound.open(std::slice::from_ref(ty))).all(|bound| {
            let needs_class = |(name, spec, _): (Symbol, &Spec, _)| {
                name.is_prelude("EQ")
                    || spec.operations.iter().any(|op| op.constructor || is_binary(spec, op))
            };
            let abstract_type = matches!(ty.head(), Head::Spec(_));
            self.is_subtype(ty, &bound)
                && !(abstract_type && self.program().specs(&bound, ty).into_iter().any(needs_class))
        })
    }
}
