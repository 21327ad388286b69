//! Subtyping (T12–T16), `EQ`, and the bounds of type parameters.

use fopl_core::{Head, Local, Term, grow_stack};
use rustc_hash::FxHashSet;

use super::solver::Unknown;
use super::{MAX_TYPE_SIZE, Solver, as_unknown, is_error};
use crate::declarations::{Env, header, shape};

/// Why a type is no argument for a parameter.
pub(crate) enum Violation {
    NotAClass,
    NotASubtype(Term),
    /// The bound takes classes only, because of this part of it.
    Abstract {
        bound: Term,
        because: String,
    },
}

impl Solver<'_> {
    /// Requires `sub ≤ sup`. A failure changes nothing.
    pub fn subtype(&mut self, sub: &Term, sup: &Term) -> bool {
        self.work = 0;
        sub == sup || self.attempt(|solver| solver.is_below(sub, sup))
    }

    /// Requires two types to be the same. A failure changes nothing.
    pub fn equate(&mut self, one: &Term, other: &Term) -> bool {
        self.work = 0;
        self.attempt(|solver| solver.unify(one, other))
    }

    /// Types that share their parts can be too large to compare. They are then taken to fit, and reported.
    fn is_exhausted(&mut self) -> bool {
        self.work += 1;
        self.has_overflowed |= self.work > 50 * MAX_TYPE_SIZE;
        self.has_overflowed
    }

    fn unify(&mut self, one: &Term, other: &Term) -> bool {
        let (one, other) = (self.shallow(one), self.shallow(other));
        if one == other || self.is_exhausted() {
            return true;
        }
        match (as_unknown(&one), as_unknown(&other)) {
            (Some(index), _) => other.loose() == 0 && self.assign(index, &other),
            (_, Some(index)) => one.loose() == 0 && self.assign(index, &one),
            _ if is_error(&one) || is_error(&other) => {
                self.abandon(&Term::arrow(one, other));
                true
            }
            _ => {
                one.head() == other.head()
                    && one.args().len() == other.args().len()
                    && grow_stack(|| {
                        one.args().iter().zip(other.args()).all(|(one, other)| self.unify(one, other))
                    })
            }
        }
    }

    pub(super) fn is_below(&mut self, sub: &Term, sup: &Term) -> bool {
        let (sub, sup) = (self.shallow(sub), self.shallow(sup));
        if sub == sup || self.is_exhausted() {
            return true;
        }
        grow_stack(|| match (as_unknown(&sub), as_unknown(&sup)) {
            (None, Some(index)) => self.flow_into(&sub, index),
            (Some(index), None) => self.flow_out_of(index, &sup),
            (Some(_), Some(_)) => self.unify(&sub, &sup),
            (None, None) => self.is_known_below(&sub, &sup),
        })
    }

    fn occurs(&mut self, index: usize, ty: &Term) -> bool {
        ty.has_locals() && self.resolve(ty).any(&mut |part| as_unknown(part) == Some(index))
    }

    fn flow_into(&mut self, sub: &Term, index: usize) -> bool {
        if self.occurs(index, sub) {
            return false;
        }
        if *sub.head() == Head::Arrow {
            return self.split(index).is_some_and(|arrow| self.is_below(sub, &arrow));
        }
        if self.unknowns[index].is_numeric || !self.env.has_supertypes(sub) {
            return self.assign(index, sub);
        }
        if self.unknowns[index].lower.contains(sub) {
            return true;
        }
        self.change(index).lower.push(sub.clone());
        let upper = self.unknowns[index].upper.clone();
        upper.iter().all(|upper| self.is_below(sub, upper))
            && (self.unknowns[index].lower.len() < 2 || !self.joins(index).is_empty())
    }

    fn flow_out_of(&mut self, index: usize, sup: &Term) -> bool {
        match sup.head() {
            Head::Spec(_) if self.unknowns[index].is_numeric => sup.is_eq_type(),
            Head::Spec(_) if self.unknowns[index].upper.contains(sup) => true,
            Head::Spec(_) => {
                self.change(index).upper.push(sup.clone());
                self.unknowns[index].lower.clone().iter().all(|lower| self.is_below(lower, sup))
            }
            Head::Arrow => {
                !self.occurs(index, sup) && self.split(index).is_some_and(|arrow| self.is_below(&arrow, sup))
            }
            _ => self.assign(index, sup),
        }
    }

    fn is_known_below(&mut self, sub: &Term, sup: &Term) -> bool {
        match (sub.parts(), sup.parts()) {
            _ if is_error(sub) || is_error(sup) => self.unify(sub, sup),
            ((Head::Arrow, [from, to]), (Head::Arrow, [other_from, other_to])) => {
                self.is_below(other_from, from) && self.is_below(to, other_to)
            }
            ((Head::Forall(_), [wide, body]), (Head::Forall(hint), [narrow, other_body])) => {
                let (variable, before) = (self.fresh.total(hint.0.clone(), narrow.clone()), self.count());
                let (opened, work) = ([variable.term()], self.work);
                let fits = self.attempt(|solver| solver.unify(wide, narrow))
                    || self.violation(&opened[0], wide).is_none();
                self.work += work;
                fits && self.is_below(&body.open(&opened), &other_body.open(&opened))
                    && !self.leaks(&variable, before)
            }
            _ if sub.is_kind() && sup.is_kind() => {
                let variable = self.fresh.total("T", sub.clone()).term();
                self.violation(&variable, sup).is_none()
            }
            _ if sup.is_eq_type() && sub.head() != sup.head() && self.incomparable_part(sub).is_none() => {
                true
            }
            (_, (Head::Spec(_), _)) => self
                .env
                .ancestors(sub)
                .iter()
                .any(|ancestor| self.attempt(|solver| solver.unify(ancestor, sup))),
            _ => self.unify(sub, sup),
        }
    }

    /// The function type, abstract type or unbounded parameter that keeps `==` from comparing two `ty`s.
    pub fn incomparable_part(&mut self, ty: &Term) -> Option<Term> {
        let mut pending = vec![self.resolve(ty)];
        let mut seen = FxHashSet::default();
        while let Some(part) = pending.pop() {
            match (part.head(), self.env.owner(&part)) {
                _ if is_error(&part) || as_unknown(&part).is_some() => {}
                (Head::Int, _) => {}
                (Head::Class(_), Some(class)) => {
                    let params = &header(self.env.db, class).params;
                    let fields = || {
                        shape(self.env.db, class)
                            .constructors
                            .iter()
                            .flat_map(|it| &it.fields)
                            .map(|(_, ty)| ty)
                    };
                    let stored = params
                        .iter()
                        .zip(part.args())
                        .filter(|(param, _)| fields().any(|field| field.mentions(param)));
                    pending.extend(stored.map(|(_, arg)| arg.clone()));
                    // The arguments answer for the parameters, so each class needs one visit.
                    if seen.insert(class) {
                        let accepted = vec![Term::int_type(); params.len()];
                        pending.extend(fields().map(|field| field.subst(params, &accepted)));
                    }
                }
                (Head::Local(_) | Head::Val(_), _)
                    if self.env.ancestors(&part).iter().any(|it| it.is_eq_type() || is_error(it)) => {}
                _ => return Some(part),
            }
        }
        None
    }

    /// Whether one of the first `count` unknowns, which were made outside the scope of `variable`, has met it.
    pub fn leaks(&mut self, variable: &Local, count: usize) -> bool {
        (0..count).any(|index| {
            let Unknown { value, lower, upper, .. } = self.unknowns[index].clone();
            value.iter().chain(&lower).chain(&upper).any(|ty| self.resolve(ty).mentions(variable))
        })
    }

    /// Why the type `arg` does not have the kind `kind`.
    pub fn violation(&mut self, arg: &Term, kind: &Term) -> Option<Violation> {
        let arg = self.resolve(arg);
        if is_error(&arg) {
            return None;
        }
        if *kind.head() == Head::Classes {
            return (*self.env.kind_of(&arg).head() != Head::Classes).then_some(Violation::NotAClass);
        }
        kind.args().iter().map(|bound| bound.open(std::slice::from_ref(&arg))).find_map(|bound| {
            if !self.subtype(&arg, &bound) {
                return Some(Violation::NotASubtype(bound));
            }
            let because = self.env.class_only(&bound).filter(|_| matches!(arg.head(), Head::Spec(_)))?;
            Some(Violation::Abstract { bound, because })
        })
    }
}

impl Env<'_> {
    /// The least kind of a type.
    pub fn kind_of(&self, ty: &Term) -> Term {
        match ty.head() {
            Head::Int | Head::Class(_) => Term::leaf(Head::Classes),
            Head::Bottom => ty.clone(),
            _ => self.declared_kind(ty).unwrap_or_else(|| Term::kind(Vec::new())),
        }
    }

    /// What makes a bound accept only classes, and parameters that stand for classes.
    pub fn class_only(&self, bound: &Term) -> Option<String> {
        self.ancestors(bound).iter().find_map(|ancestor| match ancestor.is_eq_type() {
            true => Some("`==`".to_owned()),
            false => shape(self.db, self.owner(ancestor)?).class_only.clone(),
        })
    }
}
