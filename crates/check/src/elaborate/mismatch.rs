//! Using an expression at the type that its context wants, and explaining why it cannot be.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Head, Num, Term};

use super::conclude::is_restrictive;
use super::{Draft, Elaborator, Node, NodeId, Requirement};
use crate::types::as_unknown;

impl Elaborator<'_> {
    /// Uses `draft`, which stands at `span`, as a `wanted`.
    pub(super) fn coerce(&mut self, mut draft: Draft, wanted: &Term, span: Span) -> NodeId {
        if !matches!(self.solver.shallow(wanted).head(), Head::Forall(_)) {
            draft = self.instantiate(draft, &span);
        }
        if !self.solver.subtype(&draft.ty, wanted) {
            let error = self.mismatch(&draft.ty, wanted, span);
            self.solver.abandon(&draft.ty);
            if self.solver.is_bounded(wanted) {
                // The other arguments and the result would only repeat the fault.
                self.solver.abandon(wanted);
            }
            return self.fail(error).node;
        }
        self.mark(draft.node, &draft.ty, wanted, span)
    }

    /// Passes the type `ty` at `kind`.
    pub(super) fn pass_type(&mut self, ty: Term, kind: &Term, span: Span) -> NodeId {
        let node = self.add(Node::Term(ty.clone()));
        if !is_restrictive(kind) {
            return node;
        }
        self.requirements.push((Requirement::Bounded(ty.clone(), kind.clone()), span.clone()));
        self.mark(node, &ty, kind, span)
    }

    fn mark(&mut self, inner: NodeId, from: &Term, to: &Term, span: Span) -> NodeId {
        match self.marks_coercions && from != to {
            true => self.add(Node::Coerce { inner, from: from.clone(), to: to.clone(), span }),
            false => inner,
        }
    }

    pub(super) fn mismatch(&mut self, found: &Term, wanted: &Term, span: Span) -> Diagnostic {
        let mut describe = |ty: &Term| match self.solver.shallow(ty) {
            ty if as_unknown(&ty).is_some() && self.solver.is_numeric(&ty) => "a number".to_owned(),
            ty if ty.is_kind() => "a type".to_owned(),
            ty if as_unknown(&self.solver.peek(&ty)).is_some() => "a value".to_owned(),
            ty => format!("`{}`", self.solver.show(&ty)),
        };
        let (this, needed) = (describe(found), describe(wanted));
        let is_circular = [(found, wanted), (wanted, found)].into_iter().any(|(part, whole)| {
            let part = self.solver.shallow(part);
            as_unknown(&part).is_some() && self.solver.resolve(whole).contains(&part)
        });
        let message = match is_circular {
            true => "the type of this would have to contain itself".to_owned(),
            false => format!("expected {needed}, but this is {this}"),
        };
        let hint = match this == needed {
            true => Some("these are two different types with one name".to_owned()),
            false => self.mismatch_hint(found, wanted),
        };
        Diagnostic {
            hint,
            ..Diagnostic::error("type-mismatch", span.clone(), message)
                .with_label(span, format!("this is {this}"))
        }
    }

    /// Why `found` is no subtype of `wanted`, where there is more to say than that.
    pub fn mismatch_hint(&mut self, found: &Term, wanted: &Term) -> Option<String> {
        let (found, wanted) = (self.solver.peek(found), self.solver.peek(wanted));
        let (this, needed) = (self.solver.show(&found), self.solver.show(&wanted));
        let (heir, parent) = (self.env().owner(&found), self.env().owner(&wanted));
        Some(match (found.parts(), wanted.parts()) {
            _ if found.as_num() == Some(Num::Nat) && wanted.as_num() == Some(Num::Int) => {
                "convert it with `.toInt`".to_owned()
            }
            _ if found.as_num() == Some(Num::Int) && wanted.as_num() == Some(Num::Nat) => {
                "convert it with `.toNat`, which stops at 0".to_owned()
            }
            ((Head::Arrow, [from, to]), (Head::Arrow, [other_from, other_to])) => {
                if self.solver.allows(|solver| solver.subtype(other_from, from)) {
                    format!(
                        "its result `{}` is no subtype of `{}`",
                        self.solver.show(to),
                        self.solver.show(other_to)
                    )
                } else {
                    format!(
                        "it must accept every `{}`, but it accepts only `{}`",
                        self.solver.show(other_from),
                        self.solver.show(from)
                    )
                }
            }
            _ if found.is_function_type() => "it is a function: an argument may be missing".to_owned(),
            _ if heir.is_some()
                && self.env().ancestors(&found).iter().any(|ancestor| ancestor.head() == wanted.head()) =>
            {
                "type arguments must be the same, not just subtypes".to_owned()
            }
            _ if heir.zip(parent).is_some_and(|(heir, parent)| self.env().inherits(heir, parent)) => {
                "`inherit` shares members, and makes no subtype".to_owned()
            }
            ((Head::Spec(_), _), _) if self.solver.allows(|solver| solver.subtype(&wanted, &found)) => {
                format!("`{needed}` is a subtype of `{this}`, but not the other way round")
            }
            ((Head::Class(class), _), (Head::Spec(_), _))
                if class.module().as_ref() != fopl_core::Symbol::PRELUDE =>
            {
                format!("`{class}` does not declare `Typeof {needed}`")
            }
            ((Head::Int | Head::Class(_), _), (Head::Spec(spec), _)) if !wanted.is_eq_type() => {
                let example = if spec.module().as_ref() == "std.order" {
                    ", such as `int`, `nat` or `text`"
                } else {
                    ""
                };
                format!("`{this}` is built in: wrap it in a class that declares `Typeof {needed}`{example}")
            }
            ((Head::Spec(spec), _), (Head::Spec(_), _)) => {
                format!("`{spec}` does not declare `Super {needed}`")
            }
            ((Head::Local(_), _), (Head::Spec(_), _)) => {
                format!("bound the parameter: `({this} :: TYPE ≤ {needed})`")
            }
            (_, (Head::Local(_), _)) if as_unknown(&wanted).is_none() => {
                format!("`{needed}` stands for whatever type the caller chooses")
            }
            _ => return None,
        })
    }
}
