//! Guesses at a term that reads no `Var` and equals a given one, for P3.
//!
//! A pure term has the same value in every state, so it equals itself with any total values put for its `Var`s.

use fopl_core::{Fresh, Head, Program, Term, grow_stack, reduce};
use fopl_kernel::{Kernel, Scope};

use super::Inquiry;

/// How deep a made-up value may be.
const DEPTH: u32 = 4;

/// Pure terms that `term` may equal at `ty`, likeliest first.
pub fn candidates(kernel: &Kernel, inquiry: &Inquiry<'_>, term: &Term, ty: &Term) -> Vec<Term> {
    let mut fixer = Fixer { scope: Scope::new(kernel), fresh: Fresh::after(inquiry.params), inquiry };
    let plain = term.plain();
    let mut guesses = vec![fixer.fix(&with_assumed_values(inquiry, &plain)), fixer.fix(&plain)];
    guesses.extend(fixer.value(ty, DEPTH));
    guesses.extend([Term::truth(false), Term::bottom(ty.clone())]);
    let mut found = Vec::new();
    for guess in guesses.iter().map(computed) {
        if guess.is_evidently_pure() && fixer.scope.check(&guess, ty).is_ok() && !found.contains(&guess) {
            found.push(guess);
        }
    }
    found
}

/// Replaces what an assumption or a theorem equates with a pure term.
fn with_assumed_values(inquiry: &Inquiry<'_>, term: &Term) -> Term {
    let claims = inquiry.lemmas.iter().map(|lemma| lemma.claim());
    let plain = claims.filter(|claim| claim.params.is_empty() && claim.premises.is_empty());
    let equations = plain.filter_map(|claim| claim.conclusion.sides()).flat_map(|(a, b)| [(a, b), (b, a)]);
    let oriented = equations.filter(|(from, to)| !from.is_evidently_pure() && to.is_evidently_pure());
    oriented.fold(term.clone(), |term, (from, to)| term.replace(&from.plain(), &to.plain()))
}

/// Does the arithmetic on numerals, so that `v - v` is said to equal `0` and not `0 - 0`.
fn computed(term: &Term) -> Term {
    term.map(&mut |part, _| {
        matches!(part.head(), Head::Arith(..) | Head::Equal).then(|| {
            let inner = part.with_args(grow_stack(|| part.args().iter().map(computed).collect()));
            reduce::compute(&inner).unwrap_or(inner)
        })
    })
}

struct Fixer<'a, 'k> {
    scope: Scope<'k>,
    fresh: Fresh,
    inquiry: &'a Inquiry<'a>,
}

impl Fixer<'_, '_> {
    /// Puts a fixed value for each `Var`. If its type has none to offer, a call on it gets the value, or else it
    /// becomes ⊥, which is right when it is never evaluated.
    fn fix(&mut self, term: &Term) -> Term {
        let is_variable = |term: &Term| term.args().is_empty() && !term.is_evidently_pure();
        term.map(&mut |part, _| {
            let is_call = part.head().is_constant() || *part.head() == Head::Apply;
            let lacks_value = |arg: &Term| is_variable(arg) && self.value_like(arg).is_none();
            if is_variable(part) {
                self.value_like(part).or_else(|| self.scope.type_of(part).ok().map(Term::bottom))
            } else if is_call && part.loose() == 0 && part.args().iter().any(lacks_value) {
                self.value_like(part)
            } else {
                None
            }
        })
    }

    fn value_like(&mut self, term: &Term) -> Option<Term> {
        let ty = self.scope.type_of(term).ok()?;
        self.value(&ty, DEPTH)
    }

    /// A small total value of a type.
    fn value(&mut self, ty: &Term, depth: u32) -> Option<Term> {
        let (program, depth): (&Program, _) = (self.scope.program(), depth.checked_sub(1)?);
        let made = match ty.parts() {
            (Head::Int, _) => ty.as_num().map(|num| Term::number(num, 0)),
            (Head::Arrow, [from, to]) => self
                .value(to, depth)
                .map(|result| Term::lambda(&self.fresh.total("x", from.clone()), &result)),
            _ => {
                let mut constructors = program.constructors(ty).unwrap_or_default();
                constructors.sort_by_key(|(_, fields)| fields.len());
                constructors.into_iter().find_map(|(constructor, fields)| {
                    let fields: Option<Vec<Term>> =
                        fields.iter().map(|(_, field)| self.value(field, depth)).collect();
                    Some(constructor.apply(fields?))
                })
            }
        };
        let given = self.inquiry.params.iter().find(|param| !param.object && param.ty == *ty);
        made.filter(|value| self.scope.is_total(value, ty)).or(given.map(fopl_core::Local::term))
    }
}
