//! Terms that are total by their form, given the functions and classes that have been proved so.

use fopl_core::{Arith, Head, Local, Program, Spec, Symbol, Term, grow_stack, reduce};
use num_traits::Zero;

use crate::Scope;

/// How many nodes one question may visit.
const EFFORT: u32 = 2_000_000;

/// Whether the term is not ⊥ by its form: a numeral, a lazy constructor, a `fn`, or a call short of arguments.
pub(crate) fn is_value(program: &Program, term: &Term) -> bool {
    match term.parts() {
        (Head::Number(..) | Head::Lambda(_), _) => true,
        (Head::Con(..), _) => term.as_succ().is_none(),
        (Head::Fun(name), args) => {
            program.function(name).is_some_and(|function| args.len() < function.params.len())
        }
        (Head::Arith(_, op), args) => args.len() < op.arity(),
        _ => false,
    }
}

/// Whether the type has a total value whatever the program's classes prove.
pub(crate) fn is_inhabited(program: &Program, ty: &Term, depth: u32) -> bool {
    let unbounded = |kind: &Term| kind.args().iter().all(Term::is_eq_type);
    match ty.parts() {
        (Head::Int, _) => true,
        (Head::Kind | Head::Classes, _) => unbounded(ty),
        (Head::Arrow, [_, result]) => depth > 0 && is_inhabited(program, result, depth - 1),
        _ => {
            let simple = program
                .class_of(ty)
                .is_some_and(|c| c.invariant.is_none() && c.params.iter().all(|p| unbounded(&p.ty)));
            let constructors = program.constructors(ty).filter(|_| simple && depth > 0).unwrap_or_default();
            constructors.iter().any(|(_, fields)| fields.is_empty())
                || constructors.iter().any(|(_, fields)| {
                    fields.iter().all(|(_, field)| field != ty && is_inhabited(program, field, depth - 1))
                })
        }
    }
}

impl Scope<'_> {
    /// Whether the well-typed `term` is evidently a total value of `ty`, or a type that obeys the kind `ty`.
    pub fn is_total(&mut self, term: &Term, ty: &Term) -> bool {
        self.effort = EFFORT;
        self.total(term, ty)
    }

    /// Whether the term is evidently total at its own type.
    pub fn is_total_itself(&mut self, term: &Term) -> bool {
        self.type_of(term).is_ok_and(|ty| self.is_total(term, &ty))
    }

    /// Whether the term is evidently not ⊥.
    pub fn is_defined(&mut self, term: &Term) -> bool {
        is_value(self.program(), term) || self.is_total_itself(term)
    }

    /// Whether a field of a total object is known to be total.
    pub fn is_total_field(&self, class: &Term, constructor: usize, position: usize) -> bool {
        let knots = &self.kernel.knots().fields;
        knots.is_empty()
            || class
                .head()
                .symbol()
                .is_some_and(|name| !knots.contains(&(name.clone(), constructor, position)))
    }

    fn total(&mut self, term: &Term, ty: &Term) -> bool {
        if ty.is_kind() {
            return self.obeys(term, ty);
        }
        if term.as_local().is_some_and(|local| local.total && local.ty == *ty) {
            return true;
        }
        let key = (term.clone(), ty.clone());
        if self.always_total.contains(&key) {
            return true;
        }
        self.effort = self.effort.saturating_sub(1);
        let stated: Vec<Term> =
            self.totals.iter().filter(|(t, _)| t == term).map(|(_, ty)| ty.clone()).collect();
        let total = stated.iter().any(|own| self.keeps_total(own, ty))
            || (self.effort > 0 && grow_stack(|| self.total_by_form(term, ty)));
        if total && self.totals.is_empty() {
            self.always_total.insert(key);
        }
        total
    }

    fn total_by_form(&mut self, term: &Term, ty: &Term) -> bool {
        if let Some(member) = reduce::resolve(self.program(), term) {
            return self.total(&member, ty);
        }
        match (term.parts(), ty.parts()) {
            ((Head::Written(_) | Head::Ascribe, [inner, ..]), _) => self.total(inner, ty),
            ((Head::Lambda(hint), [own, body]), (Head::Arrow | Head::Forall(_), [param, result])) => {
                let argument = [self.private(hint, param, false, true).term()];
                let (body, result) = (body.open(&argument), result.open(&argument));
                // Under a narrower bound, an operation's name may find another signature.
                (own == param || self.check(&body, &result).is_ok()) && self.total(&body, &result)
            }
            ((Head::Let(hint) | Head::Assign(hint), [own, value, body]), _) => {
                let total = self.total(value, own);
                let local = self.private(hint, own, false, total);
                let ends = total || matches!(term.head(), Head::Let(_)) || is_value(self.program(), value);
                ends && self.total(&body.open(&[local.term()]), ty)
            }
            ((Head::Cond, [_, arms @ ..]), _) => {
                let last = arms.chunks(2).position(|arm| arm[1].plain().as_truth() == Some(true));
                let reached = |last: usize| arms.chunks(2).take(last + 1);
                last.is_some_and(|last| {
                    reached(last)
                        .all(|arm| self.total(&arm[1], &Term::bool_type()) && self.total(&arm[0], ty))
                })
            }
            ((Head::Case(hints), [_, subject, arms @ ..]), _) => {
                let Ok(class) = self.type_of(subject) else { return false };
                let Some(constructors) = self.program().constructors(&class) else { return false };
                self.total(subject, &class)
                    && constructors.iter().zip(arms).zip(hints.iter()).enumerate().all(
                        |(index, (((_, fields), arm), hints))| {
                            let open = |position: usize| {
                                let total = self.is_total_field(&class, index, position);
                                self.private(&hints[position], &fields[position].1, false, total).term()
                            };
                            let fields: Vec<Term> = (0..fields.len()).map(open).collect();
                            self.total(&arm.open(&fields), ty)
                        },
                    )
            }
            _ => self.has_total_head(term) && self.has_total_arguments(term, ty),
        }
    }

    /// Whether the children of an application are total, and a total result of it is total at `ty`.
    pub(crate) fn are_arguments_total(&mut self, term: &Term, ty: &Term) -> bool {
        self.effort = EFFORT;
        self.has_total_arguments(term, ty)
    }

    fn has_total_arguments(&mut self, term: &Term, ty: &Term) -> bool {
        if term.args().is_empty() {
            return self.type_of(term).is_ok_and(|own| self.keeps_total(&own, ty));
        }
        let Ok((expected, own)) = self.call(term) else { return false };
        term.args().iter().zip(&expected).all(|(arg, ty)| self.total(arg, ty)) && self.keeps_total(&own, ty)
    }

    fn has_total_head(&mut self, term: &Term) -> bool {
        let program = self.program();
        match term.parts() {
            (Head::Local(local), _) => local.total,
            (Head::Arith(_, Arith::Div | Arith::Mod), args) => {
                args.get(1).is_some_and(|divisor| divisor.plain().as_number().is_some_and(|n| !n.is_zero()))
            }
            (
                Head::Val(_)
                | Head::Var(_)
                | Head::Number(..)
                | Head::Arith(..)
                | Head::Equal
                | Head::Size
                | Head::Apply,
                _,
            ) => true,
            (Head::Con(class, _), _) => program.class(class).is_some_and(|class| class.invariant.is_none()),
            (Head::Fun(name), _) => {
                self.kernel.totality(name).inspect(|theorem| self.rest_on(theorem)).is_some()
            }
            (Head::Op(name), [owner, ..]) => program.operation(owner, name).is_some_and(|(spec, op, _)| {
                let knots = self.kernel.knots();
                let known = match owner.head() {
                    Head::Spec(_) => {
                        !knots.operations.contains(&(spec, name.clone())) && !knots.is_opaque(program, owner)
                    }
                    _ => is_lawful_variable(owner),
                };
                known && !op.partial
            }),
            _ => false,
        }
    }

    fn has_total_type_arguments(&mut self, class: &Term) -> bool {
        let params: &[Local] = self.program().class_of(class).map_or(&[], |class| &class.params);
        params
            .iter()
            .zip(class.args())
            .all(|(param, arg)| self.obeys(arg, &param.ty.subst(params, class.args())))
    }

    /// Whether every total value of `sub` is a total value of its supertype `sup`.
    pub fn keeps_total(&mut self, sub: &Term, sup: &Term) -> bool {
        self.relate(sub, sup, &mut |scope, sub, sup| match sub.head() {
            _ if sup.is_eq_type() => scope.is_subtype(sub, sup),
            Head::Class(name) => {
                let (kernel, program) = (scope.kernel, scope.program());
                let parents = program.parents(sub);
                let covers = |index: usize| {
                    parents.get(index).is_some_and(|parent| program.ancestors(parent).contains(sup))
                };
                let proof = kernel.conformances(name).iter().find(|(index, _)| covers(*index));
                proof.inspect(|(_, theorem)| scope.rest_on(theorem)).is_some()
                    && scope.has_total_type_arguments(sub)
            }
            Head::Spec(_) => {
                !scope.kernel.knots().is_opaque(scope.program(), sub) && scope.is_subtype(sub, sup)
            }
            _ => is_lawful_variable(sub) && scope.is_subtype(sub, sup),
        })
    }

    /// Whether the type `ty` has total operations and true axioms for each bound of `kind`.
    fn obeys(&mut self, ty: &Term, kind: &Term) -> bool {
        self.has_kind(ty, kind)
            && kind.args().iter().map(|bound| bound.open(std::slice::from_ref(ty))).all(|bound| {
                let is_open = |(name, spec, _): &(Symbol, &Spec, _)| {
                    spec.axioms.iter().all(|axiom| self.holds_across_classes(name, spec, axiom))
                        && spec.operations.iter().all(|op| {
                            !self.kernel.knots().operations.contains(&(name.clone(), op.name.clone()))
                        })
                };
                (!matches!(ty.head(), Head::Spec(_))
                    || (!self.kernel.knots().is_opaque(self.program(), ty)
                        && self.program().specs(&bound, ty).iter().all(is_open)))
                    && self.keeps_total(ty, &bound)
            })
    }
}

fn is_lawful_variable(ty: &Term) -> bool {
    matches!(ty.head(), Head::Val(_)) || ty.as_local().is_some_and(|local| local.total)
}
