//! Verifies `Typeof` and `Super`: each operation is there, at a subtype of its signature (T14).

use fopl_base::{Diagnostic, Span};
use fopl_core::{Name, Term};
use fopl_syntax::ast::AstNode;

use super::Run;
use crate::declarations::{Entry, Member, Owner, Roster, header, shape};
use crate::elaborate::listing;
use crate::types::{Operation, show_member, show_type};
use crate::{Fix, Problem};

impl<'db> Run<'db> {
    pub(super) fn check_conformance(&mut self, syntax: &Owner, roster: &Roster<'db>) {
        let (db, env) = (self.db(), self.elaborator.env().clone());
        let header = header(db, self.def);
        let mut reported: Vec<Name> = Vec::new();
        for (parent, written) in header.supers.iter().zip(syntax.supers()) {
            let mut missing = Vec::new();
            for wanted in env.operations(parent, &header.this) {
                let name = &wanted.member.name;
                let is_only_passed_on = || {
                    !self.def.kind(db).is_class()
                        && header.supers.len() == 1
                        && shape(db, self.def).member(name).is_none()
                };
                if reported.contains(name) || is_only_passed_on() {
                    continue;
                }
                match env.operation(&header.this, name) {
                    None => missing.push(wanted.clone()),
                    // The supertype answers for what it has itself.
                    Some(found)
                        if found.owner != self.def
                            && env
                                .operation(parent, name)
                                .is_some_and(|it| it.instance == found.instance) =>
                    {
                        continue;
                    }
                    Some(found) => {
                        let Some((fault, hint)) = self.fault(&found, &wanted) else { continue };
                        let claim =
                            format!("`{}` is no subtype of `{}`", self.def.symbol(db), show_type(parent));
                        let span = roster.member(name).map_or_else(|| written.span(), Entry::span);
                        let error =
                            Diagnostic::error("bad-subtype", span, format!("{claim}: `{name}` {fault}"));
                        self.elaborator.report(
                            error.with_label(written.span(), "the claim is made here").with_hint(hint),
                        );
                    }
                }
                reported.push(name.clone());
            }
            if !missing.is_empty() && !shape(db, self.def).is_incomplete {
                self.elaborator.report(self.missing_operations(parent, &missing, written.span()));
            }
            if self.def.kind(db).is_class() && env.ancestors(parent).iter().any(Term::is_eq_type) {
                self.check_equality(&header.this, written.span());
            }
        }
    }

    /// Why `found` cannot stand for `wanted`, and what to do about it.
    fn fault(&mut self, found: &Operation<'db>, wanted: &Operation<'db>) -> Option<(String, String)> {
        let (own, other, spec) = (found.member, wanted.member, wanted.owner.symbol(self.db()));
        let marks = |member: &Member| member.params.iter().map(|param| param.object).collect::<Vec<_>>();
        let (own_type, wanted_type) = (found.ty(), wanted.ty());
        let fault = if own.is_private {
            return Some((
                "is private".to_owned(),
                format!("remove `private`: any user of `{spec}` can use it"),
            ));
        } else if own.is_constructor() != other.is_constructor() {
            format!("is {} constructor in `{spec}`", if other.is_constructor() { "a" } else { "no" })
        } else if own.is_partial && !other.is_partial {
            format!("is partial, and `{spec}` promises that it is total")
        } else if marks(own) != marks(other) && marks(own).contains(&true) | marks(other).contains(&true) {
            format!("does not have the same `Var` parameters as in `{spec}`")
        } else if !self.elaborator.solver.subtype(&own_type, &wanted_type) {
            format!(
                "has the type `{}`, which is no subtype of `{}`",
                show_type(&own_type),
                show_type(&wanted_type)
            )
        } else {
            return None;
        };
        let hint = match found.owner == self.def {
            true => format!("`{spec}` has `{}`", self.declaration(wanted)),
            false => format!(
                "`{}` and `{spec}` differ on it; restate it at a signature that suits both",
                found.owner.symbol(self.db())
            ),
        };
        Some((fault, hint))
    }

    fn declaration(&self, operation: &Operation<'db>) -> String {
        let member = operation.instantiate();
        show_member(
            &member,
            &member.result.clone().unwrap_or_else(crate::types::error),
            &header(self.db(), self.def).this,
        )
    }

    fn missing_operations(&self, parent: &Term, missing: &[Operation<'db>], span: Span) -> Problem {
        let names = listing(missing.iter().map(|operation| &operation.member.name), "and");
        let members: Vec<String> = missing.iter().map(|operation| self.declaration(operation)).collect();
        let message =
            format!("`{}` lacks {names}, which `{}` requires", self.def.symbol(self.db()), show_type(parent));
        let diagnostic = Diagnostic::error("missing-operation", span, message)
            .with_hint(format!("add {}", listing(&members, "and")));
        Problem { diagnostic, fixes: vec![Fix::AddMembers(members)] }
    }

    fn check_equality(&mut self, class: &Term, span: Span) {
        if let Some(part) = self.elaborator.solver.incomparable_part(class) {
            let message = format!(
                "`{}` is no subtype of `EQ`: `==` cannot compare the `{}` in its fields",
                show_type(class),
                show_type(&part)
            );
            let hint = "a class has `==` when its fields hold no function, abstract type or parameter that lacks the bound `EQ`";
            self.elaborator.report(Diagnostic::error("bad-subtype", span, message).with_hint(hint));
        }
    }
}
