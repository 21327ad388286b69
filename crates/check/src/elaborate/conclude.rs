//! The end of inference: settling the unknown types, and checking what had to wait for them.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Head, Local, Term};

use super::{Elaborator, listing};
use crate::declarations::header;
use crate::types::{self, Unsolved, Violation, as_unknown, show_type};

/// A condition on types that is checked once they are known.
pub(super) enum Requirement {
    /// A type is passed at a kind.
    Bounded(Term, Term),
    /// The arguments of a class or type are within its parameters' bounds.
    WellFormed(Term),
    /// `==` compares two values of the type.
    Comparable(Term),
}

/// What becomes of an unknown type that nothing constrains.
#[derive(Clone, Copy)]
pub(crate) enum Leftover<'a> {
    /// `INT`, since no choice could be observed. It is an error if it is part of this type.
    Default(Option<&'a Term>),
    /// A new type parameter, so that a claim is as general as it reads.
    Generalize,
}

impl Elaborator<'_> {
    /// Settles every unknown and checks every requirement. Gives the type parameters that it had to add.
    pub fn conclude(&mut self, leftover: Leftover, whole: &Span) -> Vec<Local> {
        let params = self.settle(self.settled, leftover);
        self.solver.resolve_all(self.settled);
        self.settled = self.solver.count();
        for (requirement, span) in std::mem::take(&mut self.requirements) {
            self.enforce(requirement, span);
        }
        self.report_overflow(whole);
        params
    }

    /// Reports it if a type has outgrown the limit.
    pub fn report_overflow(&mut self, whole: &Span) {
        if std::mem::take(&mut self.solver.has_overflowed) {
            // Inference went on without that type, so its other complaints mean little.
            self.problems = vec![types::too_large(whole.clone()).into()];
        }
    }

    /// Settles the unknowns from number `first` on.
    pub(super) fn settle(&mut self, first: usize, leftover: Leftover) -> Vec<Local> {
        let mut params = Vec::new();
        // What has flowed into an unknown says most, and may tell about others; a default says least.
        for stage in [Stage::Joins, Stage::Bounds, Stage::Numerals, Stage::Free, Stage::Bounded] {
            let mut next = first;
            while let Some((index, unknown, span)) = self.solver.next_unsolved(next) {
                params.extend(self.settle_one(stage, &unknown, span, leftover, &params));
                next = index + 1;
            }
        }
        params
    }

    fn settle_one(
        &mut self,
        stage: Stage,
        unknown: &Term,
        span: Span,
        leftover: Leftover,
        taken: &[Local],
    ) -> Option<Local> {
        let is_bounded = !self.solver.upper_bounds(unknown).is_empty();
        match stage {
            Stage::Joins if self.solver.has_lower_bounds(unknown) => drop(self.force(unknown, span)),
            Stage::Bounds => drop(self.force(unknown, span)),
            Stage::Numerals if self.solver.is_numeric(unknown) => {
                self.solver.impose(unknown, Term::int_type())
            }
            Stage::Free if !is_bounded => return self.choose(unknown, span, leftover, taken),
            Stage::Bounded => return self.choose(unknown, span, leftover, taken),
            _ => {}
        }
        None
    }

    /// The form of a type, as far as its bounds settle it.
    pub(super) fn force(&mut self, ty: &Term, span: Span) -> Term {
        let names = |solver: &mut types::Solver, types: &[Term]| {
            listing(types.iter().map(|ty| solver.show(ty)), "and")
        };
        let error = match self.solver.force(ty) {
            Ok(ty) => return ty,
            Err(Unsolved::Unconstrained) => return self.solver.shallow(ty),
            Err(Unsolved::Ambiguous(joins)) => {
                let message = format!(
                    "the type of this is ambiguous: {} fit equally well",
                    names(&mut self.solver, &joins)
                );
                Diagnostic::error("ambiguous", span, message)
                    .with_hint(format!("choose one, as in `(… :: {})`", self.solver.show(&joins[0])))
            }
            Err(Unsolved::Conflicting(bounds)) => {
                let message = format!(
                    "this needs one type that agrees with {}, and there is none",
                    names(&mut self.solver, &bounds)
                );
                Diagnostic::error("type-mismatch", span, message).with_hint("write the type that you mean")
            }
        };
        self.report(error);
        self.solver.impose(ty, types::error());
        types::error()
    }

    fn choose(&mut self, unknown: &Term, span: Span, leftover: Leftover, taken: &[Local]) -> Option<Local> {
        let variable = unknown.as_local()?;
        let mut bounds: Vec<Term> = self.solver.upper_bounds(unknown).to_vec();
        bounds
            .iter_mut()
            .for_each(|bound| *bound = self.solver.resolve(bound).close(std::slice::from_ref(variable)));
        let can_be_chosen = match leftover {
            Leftover::Default(visible) => {
                bounds.iter().all(Term::is_eq_type)
                    && visible.is_none_or(|ty| !self.solver.resolve(ty).mentions(variable))
            }
            Leftover::Generalize => {
                !bounds.iter().any(|bound| bound.any(&mut |part| as_unknown(part).is_some()))
            }
        };
        if !self.is_sound() {
            self.solver.impose(unknown, types::error());
        } else if !can_be_chosen {
            let error = Diagnostic::error("ambiguous", span, "nothing here fixes a type that this needs");
            self.report(error.with_hint(
                "give the type argument, as in `(LIST INT)$nil`, or write the type as in `([] :: LIST INT)` or `fn (x :: INT) => …`",
            ));
            self.solver.impose(unknown, types::error());
        } else if matches!(leftover, Leftover::Generalize)
            && !self.is_required(unknown, |kind| *kind.head() == Head::Classes)
        {
            if !bounds.iter().any(Term::is_eq_type)
                && self.is_required(unknown, |kind| kind.args().iter().any(Term::is_eq_type))
            {
                bounds.push(Term::eq_type());
            }
            let param = self.fresh.total(self.unused_type_name(taken), Term::kind(bounds));
            self.solver.impose(unknown, param.term());
            return Some(param);
        } else {
            self.solver.impose(unknown, Term::int_type());
        }
        None
    }

    /// Whether an unknown is part of a type that is wanted at a kind that passes `test`.
    fn is_required(&mut self, unknown: &Term, test: impl Fn(&Term) -> bool) -> bool {
        let wanted: Vec<(Term, Term)> =
            self.requirements.iter().flat_map(|(requirement, _)| self.kinds_wanted(requirement)).collect();
        wanted.iter().any(|(ty, kind)| test(kind) && self.solver.resolve(ty).contains(unknown))
    }

    fn unused_type_name(&self, taken: &[Local]) -> String {
        let names = (0..).flat_map(|round| {
            ('A'..='Z')
                .map(move |letter| if round == 0 { letter.to_string() } else { format!("{letter}{round}") })
        });
        let is_used = |name: &str| {
            let mut locals =
                taken.iter().map(Local::name).chain(self.variables.iter().map(|variable| &variable.name));
            locals.any(|local| &**local == name)
                || self.find_binding(name).is_some()
                || !self.env().lookup(name).defs.is_empty()
        };
        names.into_iter().find(|name| !is_used(name)).unwrap_or_default()
    }

    fn kinds_wanted(&self, requirement: &Requirement) -> Vec<(Term, Term)> {
        match requirement {
            Requirement::Bounded(ty, kind) => vec![(ty.clone(), kind.clone())],
            Requirement::Comparable(ty) => vec![(ty.clone(), Term::kind(vec![Term::eq_type()]))],
            Requirement::WellFormed(ty) => {
                let params = self.env().owner(ty).map_or(&[][..], |owner| &header(self.db, owner).params);
                let bounded = params.iter().zip(ty.args()).filter(|(param, _)| is_restrictive(&param.ty));
                bounded.map(|(param, arg)| (arg.clone(), param.ty.subst(params, ty.args()))).collect()
            }
        }
    }

    fn enforce(&mut self, requirement: Requirement, span: Span) {
        for (ty, kind) in self.kinds_wanted(&requirement) {
            if let Some(violation) = self.solver.violation(&ty, &kind) {
                let error = self.explain_violation(
                    &ty,
                    violation,
                    span.clone(),
                    matches!(requirement, Requirement::Comparable(_)),
                );
                self.report(error);
            }
        }
    }

    fn explain_violation(
        &mut self,
        ty: &Term,
        violation: Violation,
        span: Span,
        is_comparison: bool,
    ) -> Diagnostic {
        let shown = self.solver.show(ty);
        let use_parameter = |bound: &str| format!("pass a class, or a parameter `(M :: TYPE ≤ {bound})`");
        match violation {
            Violation::NotAClass => Diagnostic::error(
                "type-mismatch",
                span,
                format!("a class is needed here, and `{shown}` is not one"),
            ),
            Violation::Abstract { .. } if is_comparison => Diagnostic::error(
                "binary-method",
                span,
                format!("`==` cannot compare objects that are known only by the type `{shown}`"),
            )
            .with_hint(format!("they could be of two classes; use a parameter `(M :: TYPE ≤ {shown})`")),
            Violation::Abstract { bound, because } => {
                let bound = self.solver.show(&bound);
                let code = if because.starts_with("the binary") { "binary-method" } else { "type-mismatch" };
                let message = format!(
                    "the bound `{bound}` accepts only classes, because of {because}, and `{shown}` is a type"
                );
                Diagnostic::error(code, span, message).with_hint(use_parameter(&bound))
            }
            Violation::NotASubtype(bound) if bound.is_eq_type() => {
                let part = self.solver.incomparable_part(ty).unwrap_or_else(types::error);
                let hint = match (part.head(), show_type(&part)) {
                    (Head::Local(_) | Head::Val(_), part) => {
                        format!("bound the type: `({part} :: TYPE ≤ EQ)`")
                    }
                    (Head::Spec(_), part) => {
                        format!("an object of the type `{part}` shows its behaviour, not its fields")
                    }
                    (_, part) => format!("functions such as those of type `{part}` cannot be compared"),
                };
                Diagnostic::error(
                    "type-mismatch",
                    span,
                    format!("`==` cannot compare values of type `{shown}`"),
                )
                .with_hint(hint)
            }
            Violation::NotASubtype(bound) => {
                let message = format!(
                    "the type `{shown}` is outside its bound: it is no subtype of `{}`",
                    self.solver.show(&bound)
                );
                Diagnostic {
                    hint: self.mismatch_hint(ty, &bound),
                    ..Diagnostic::error("type-mismatch", span, message)
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Stage {
    Joins,
    Bounds,
    Numerals,
    Free,
    Bounded,
}

/// Whether some type lacks the kind.
pub(super) fn is_restrictive(kind: &Term) -> bool {
    !matches!(kind.parts(), (Head::Kind, []))
}
