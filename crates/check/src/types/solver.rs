//! Unknown types, and the constraints that settle them.
//!
//! An unknown is solved at once by a type that has no proper subtypes or supertypes on the side that matters.
//! Other types are kept as its bounds until its form is needed, so the order of arguments does not matter:
//! it then becomes the least common supertype of what flows into it.

use std::cell::RefCell;

use fopl_base::Span;
use fopl_core::{Fresh, Head, Term, grow_stack};

use super::{MAX_TYPE_SIZE, error, is_error};
use crate::declarations::Env;

/// Unknowns are locals that are numbered from here.
const FIRST_UNKNOWN: u32 = 1 << 30;

thread_local! {
    static UNKNOWNS: RefCell<Vec<Term>> = const { RefCell::new(Vec::new()) };
}

fn unknown_term(index: usize) -> Term {
    UNKNOWNS.with_borrow_mut(|terms| {
        while terms.len() <= index {
            terms.push(Fresh(FIRST_UNKNOWN + terms.len() as u32).total("_", Term::kind(Vec::new())).term());
        }
        terms[index].clone()
    })
}

pub(crate) fn as_unknown(ty: &Term) -> Option<usize> {
    Some(ty.as_local()?.id.checked_sub(FIRST_UNKNOWN)? as usize)
}

#[derive(Clone, Default)]
pub(super) struct Unknown {
    pub value: Option<Term>,
    /// It is `INT` or `NAT`.
    pub is_numeric: bool,
    /// It is the argument of a bounded parameter.
    pub is_bounded: bool,
    pub lower: Vec<Term>,
    pub upper: Vec<Term>,
    pub span: Span,
}

/// Why an unknown has no value.
pub(crate) enum Unsolved {
    Unconstrained,
    /// What flows into it has several least common supertypes.
    Ambiguous(Vec<Term>),
    /// No type meets all of these.
    Conflicting(Vec<Term>),
}

pub(crate) struct Solver<'db> {
    pub env: Env<'db>,
    pub(super) unknowns: Vec<Unknown>,
    /// What [`Self::attempt`] may have to undo.
    trail: Vec<(usize, Unknown)>,
    attempts: u32,
    /// Numbers the variables that stand for a binder while two types are compared.
    pub(super) fresh: Fresh,
    /// The parts of types that the present comparison has visited.
    pub(super) work: u32,
    /// Whether a type outgrew the limit, and so became the error type.
    pub has_overflowed: bool,
    /// The size of the largest type so far.
    largest: u32,
}

impl<'db> Solver<'db> {
    pub fn new(env: Env<'db>) -> Self {
        let fresh = Fresh(FIRST_UNKNOWN / 2);
        Self {
            env,
            unknowns: Vec::new(),
            trail: Vec::new(),
            attempts: 0,
            fresh,
            work: 0,
            has_overflowed: false,
            largest: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.unknowns.len()
    }

    /// The first unsolved unknown from number `first` on, with its number and the place that it was made for.
    pub fn next_unsolved(&self, first: usize) -> Option<(usize, Term, Span)> {
        let index = (first..self.count()).find(|&index| self.unknowns[index].value.is_none())?;
        Some((index, unknown_term(index), self.unknowns[index].span.clone()))
    }

    /// Resolves the unknowns from number `first` on, which shows whether one has outgrown the limit.
    pub fn resolve_all(&mut self, first: usize) {
        for index in (first..self.count()).rev() {
            if let Some(value) = self.unknowns[index].value.clone().filter(|value| !value.args().is_empty()) {
                self.unknowns[index].value = Some(self.resolve(&value));
            }
        }
    }

    /// Whether a type is within the limit, as far as it is known.
    pub fn admits(&mut self, ty: &Term) -> bool {
        self.largest = self.largest.max(ty.size());
        self.has_overflowed |= ty.size() > MAX_TYPE_SIZE;
        ty.size() <= MAX_TYPE_SIZE
    }

    /// Whether some type was so large that one which is made of it could outgrow the limit.
    pub fn has_met_large_types(&self) -> bool {
        self.largest > MAX_TYPE_SIZE.isqrt() / 2
    }

    pub fn unknown(&mut self, span: Span) -> Term {
        self.add(Unknown { span, ..Unknown::default() })
    }

    pub fn numeric(&mut self, span: Span) -> Term {
        self.add(Unknown { span, is_numeric: true, ..Unknown::default() })
    }

    /// An unknown argument for a parameter of this kind. Only its declared supertypes are imposed.
    pub fn argument(&mut self, span: Span, kind: &Term) -> Term {
        let itself = [unknown_term(self.count())];
        let upper: Vec<Term> =
            kind.args().iter().filter(|bound| !bound.is_eq_type()).map(|bound| bound.open(&itself)).collect();
        self.add(Unknown { span, is_bounded: !upper.is_empty(), upper, ..Unknown::default() })
    }

    fn add(&mut self, unknown: Unknown) -> Term {
        self.unknowns.push(unknown);
        unknown_term(self.count() - 1)
    }

    pub(super) fn change(&mut self, index: usize) -> &mut Unknown {
        if self.attempts > 0 {
            self.trail.push((index, self.unknowns[index].clone()));
        }
        &mut self.unknowns[index]
    }

    /// Keeps what `constrain` does only if it succeeds.
    pub fn attempt(&mut self, constrain: impl FnOnce(&mut Self) -> bool) -> bool {
        let (trail, count) = (self.trail.len(), self.count());
        self.attempts += 1;
        let succeeded = constrain(self);
        self.attempts -= 1;
        if !succeeded {
            for (index, before) in self.trail.drain(trail..).rev() {
                self.unknowns[index] = before;
            }
            self.unknowns.truncate(count);
        } else if self.attempts == 0 {
            self.trail.clear();
        }
        succeeded
    }

    /// Whether `constrain` would succeed.
    pub fn allows(&mut self, constrain: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut succeeded = false;
        self.attempt(|solver| {
            succeeded = constrain(solver);
            false
        });
        succeeded
    }

    /// The type, or what it is known to be if it is an unknown.
    pub fn shallow(&self, ty: &Term) -> Term {
        let mut found = ty;
        while let Some(value) = as_unknown(found).and_then(|index| self.unknowns[index].value.as_ref()) {
            found = value;
        }
        found.clone()
    }

    pub fn is_numeric(&self, ty: &Term) -> bool {
        let ty = self.shallow(ty);
        as_unknown(&ty).map_or(ty.as_num().is_some(), |index| self.unknowns[index].is_numeric)
    }

    /// Whether the type is the unknown argument of a bounded parameter.
    pub fn is_bounded(&self, ty: &Term) -> bool {
        as_unknown(&self.shallow(ty)).is_some_and(|index| self.unknowns[index].is_bounded)
    }

    pub fn has_lower_bounds(&self, ty: &Term) -> bool {
        as_unknown(&self.shallow(ty)).is_some_and(|index| !self.unknowns[index].lower.is_empty())
    }

    /// The types that an unknown must be a subtype of.
    pub fn upper_bounds(&self, ty: &Term) -> &[Term] {
        as_unknown(&self.shallow(ty)).map_or(&[], |index| &self.unknowns[index].upper)
    }

    /// The best guess at a type, which commits to nothing.
    pub fn peek(&self, ty: &Term) -> Term {
        let ty = self.shallow(ty);
        match as_unknown(&ty).map(|index| &self.unknowns[index]) {
            Some(unknown) if unknown.is_numeric => Term::int_type(),
            Some(unknown) => unknown.lower.iter().chain(&unknown.upper).next().cloned().unwrap_or(ty),
            None => ty,
        }
    }

    /// The type with all that is known put in.
    pub fn resolve(&mut self, ty: &Term) -> Term {
        let mut room = MAX_TYPE_SIZE;
        let resolved = self.substitute(ty, &mut room).filter(|resolved| self.admits(resolved));
        self.has_overflowed |= resolved.is_none();
        resolved.unwrap_or_else(error)
    }

    fn substitute(&self, ty: &Term, room: &mut u32) -> Option<Term> {
        let ty = self.shallow(ty);
        if !ty.has_locals() || ty.args().is_empty() {
            *room = room.checked_sub(ty.size())?;
            return Some(ty);
        }
        *room = room.checked_sub(1)?;
        let args: Vec<Term> =
            grow_stack(|| ty.args().iter().map(|arg| self.substitute(arg, room)).collect::<Option<_>>())?;
        let is_same = args.iter().zip(ty.args()).all(|(new, old)| new.address() == old.address());
        Some(if is_same { ty } else { ty.with_args(args) })
    }

    /// The type as a message shows it, with a guess for each unknown that has one.
    pub fn show(&mut self, ty: &Term) -> String {
        let guessed = self.resolve(ty).map(&mut |part, _| as_unknown(part).map(|_| self.peek(part)));
        super::show_type(&self.resolve(&guessed))
    }

    /// Gives an unsolved unknown its value, if that meets its bounds.
    pub(super) fn assign(&mut self, index: usize, value: &Term) -> bool {
        let value = self.resolve(value);
        if let Some(other) = as_unknown(&value) {
            return other == index || self.merge(index, other);
        }
        let itself = unknown_term(index);
        let fits = !self.unknowns[index].is_numeric || value.as_num().is_some() || is_error(&value);
        if !fits
            || value.is_kind()
            || value.as_local().is_none() && itself.as_local().is_some_and(|it| value.mentions(it))
        {
            return false;
        }
        self.replace(index, value)
    }

    fn merge(&mut self, one: usize, other: usize) -> bool {
        // The older one stays, so that chains are short and an error points at the first place.
        let (old, new) = (one.min(other), one.max(other));
        let Unknown { is_numeric, is_bounded, .. } = self.unknowns[new];
        let kept = self.change(old);
        kept.is_bounded |= is_bounded;
        if is_numeric
            && !std::mem::replace(&mut kept.is_numeric, true)
            && !(kept.lower.is_empty() && kept.upper.iter().all(Term::is_eq_type))
        {
            return false;
        }
        self.replace(new, unknown_term(old))
    }

    fn replace(&mut self, index: usize, value: Term) -> bool {
        let unknown = self.change(index);
        let (lower, upper) = (std::mem::take(&mut unknown.lower), std::mem::take(&mut unknown.upper));
        unknown.value = Some(value.clone());
        lower.iter().all(|lower| self.is_below(lower, &value))
            && upper.iter().all(|upper| self.is_below(&value, upper))
    }

    /// Makes an unknown a function type with unknown parts.
    pub(super) fn split(&mut self, index: usize) -> Option<Term> {
        let span = self.unknowns[index].span.clone();
        let arrow = Term::arrow(self.unknown(span.clone()), self.unknown(span));
        self.assign(index, &arrow).then_some(arrow)
    }

    /// The least types that an unknown could be, given what flows into it.
    pub(super) fn joins(&mut self, index: usize) -> Vec<Term> {
        let Some(first) = self.unknowns[index].lower.first().cloned() else { return Vec::new() };
        if self.allows(|solver| solver.assign(index, &first)) {
            return vec![first];
        }
        let mut least: Vec<Term> = Vec::new();
        for candidate in
            self.env.ancestors(&first).into_iter().skip(1).filter(|ancestor| !ancestor.is_eq_type())
        {
            if !least.iter().any(|kept| self.allows(|solver| solver.subtype(kept, &candidate)))
                && self.allows(|solver| solver.assign(index, &candidate))
            {
                least.retain(|kept| !self.allows(|solver| solver.subtype(&candidate, kept)));
                least.push(candidate);
            }
        }
        least
    }

    /// Settles the form of a type by its bounds. A numeric unknown is left open.
    pub fn force(&mut self, ty: &Term) -> Result<Term, Unsolved> {
        let ty = self.shallow(ty);
        let Some(index) = as_unknown(&ty).filter(|&index| !self.unknowns[index].is_numeric) else {
            return Ok(ty);
        };
        let Unknown { lower, upper, is_bounded, .. } = self.unknowns[index].clone();
        self.work = 0;
        let mut candidates = self.joins(index);
        if lower.is_empty() {
            // Nothing has chosen an argument. Its bound will do, unless that takes classes only.
            let will_do = |bound: &&Term| !is_bounded || self.env.class_only(bound).is_none();
            let bounds: Vec<Term> = upper.iter().filter(will_do).cloned().collect();
            candidates
                .extend(bounds.into_iter().find(|bound| self.allows(|solver| solver.assign(index, bound))));
        }
        match candidates.as_slice() {
            [only] if self.attempt(|solver| solver.assign(index, only)) => Ok(self.shallow(&ty)),
            [_, _, ..] => Err(Unsolved::Ambiguous(candidates)),
            _ if lower.is_empty() && (is_bounded || upper.len() < 2) => Err(Unsolved::Unconstrained),
            _ => Err(Unsolved::Conflicting([lower, upper].concat())),
        }
    }

    /// Gives an unsolved unknown a value, whatever its bounds.
    pub fn impose(&mut self, ty: &Term, value: Term) {
        if let Some(index) = as_unknown(&self.shallow(ty)) {
            self.change(index).value = Some(value);
        }
    }

    /// Gives up on the unknowns of a type that an error has touched.
    pub fn abandon(&mut self, ty: &Term) {
        self.resolve(ty).for_each(&mut |part| self.impose(part, error()));
    }

    /// The parameter and result of a function type, or of an unknown that can be one.
    pub fn as_arrow(&mut self, ty: &Term) -> Option<(Term, Term)> {
        let ty = self.shallow(ty);
        if let Some(index) = as_unknown(&ty) {
            self.attempt(|solver| solver.split(index).is_some());
        }
        match self.shallow(&ty).parts() {
            (Head::Arrow, [from, to]) => Some((from.clone(), to.clone())),
            _ => None,
        }
    }
}
