//! Classes and types: all of their text but the members that are definitions of their own.

use std::sync::Arc;

use fopl_base::Diagnostic;
use fopl_core::{Axiom, Class, Definition, Fresh, Head, Operation, Spec};
use fopl_syntax::ast::{self, AstNode};

use super::{Product, Purpose, Run, check};
use crate::declarations::{
    Entry, MAX_ANCESTORS, MemberKind, Owner, Roster, ancestry, header, is_on_cycle, shape,
};
use crate::diagnostics::inherited_problem;
use crate::elaborate::{Elaborator, Leftover, Style};
use crate::types::{self, MAX_TYPE_SIZE, show_type};

impl<'db> Run<'db> {
    pub(super) fn owner(&mut self) -> Option<Product> {
        let (db, syntax, span) = (self.db(), Owner(self.node.clone()), self.span());
        self.elaborator.header(self.def, &syntax);
        self.elaborator.conclude(Leftover::Default(None), &span);
        let mut clauses = syntax.supers().chain(syntax.inherits());
        if syntax.params().any(|param| param.has_errors()) || clauses.any(|clause| clause.has_errors()) {
            self.elaborator.problems.clear();
            self.is_broken = true;
        }
        let roster = Roster::of(db, self.def, &syntax);
        self.is_broken |= roster.is_incomplete;
        roster.errors.iter().for_each(|error| self.elaborator.report(error.clone()));
        let mut axioms = Vec::new();
        for entry in roster.entries.iter().filter(|entry| entry.field.is_none()) {
            axioms.extend(self.plain_member(entry));
        }
        self.check_fields(&roster);
        if self.check_hierarchy(&syntax) {
            self.check_conformance(&syntax, &roster);
        }
        if self.purpose != Purpose::Core {
            return None;
        }
        Some(match self.def.kind(db).is_class() {
            true => Product::Class(
                self.class(),
                syntax.supers().map(|parent| self.elaborator.site(parent.span())).collect(),
            ),
            false => Product::Definition(self.spec(axioms)),
        })
    }

    /// Checks a member that has neither a body nor a proof.
    fn plain_member(&mut self, entry: &Entry<'db>) -> Option<Axiom> {
        let (db, member) = (self.db(), &entry.member);
        let is_own_definition = match member {
            ast::Member::Constructor(constructor) => constructor.body().is_some(),
            _ => true,
        };
        if is_own_definition && self.def.kind(db).is_class() {
            return None;
        }
        let mut elaborator = Elaborator::in_member(db, &entry.home, member.syntax());
        let takes_notes = self.purpose == Purpose::Editor && entry.via.is_none();
        elaborator.notes = takes_notes.then(Box::default);
        let axiom = if let ast::Member::Axiom(axiom) = member {
            elaborator.must_be_pure = Some("an axiom");
            let params =
                [header(db, self.def).params_with_self(), elaborator.function_params(axiom.params())]
                    .concat();
            Some(Axiom {
                name: entry.name.clone(),
                claim: elaborator.claim(params, axiom.prop(), Style::Plain),
            })
        } else {
            elaborator.member_signature(member);
            elaborator.conclude(Leftover::Default(None), &member.span());
            None
        };
        elaborator.leave(0, || member.span());
        self.is_broken |= member.has_errors() || elaborator.has_errors();
        let problems = std::mem::take(&mut elaborator.problems);
        match &entry.via {
            _ if problems.is_empty() || member.has_errors() => {}
            None => self.elaborator.problems.extend(problems),
            Some(via) if check(db, entry.home.origin).is_empty() => {
                let inherited =
                    |problem| inherited_problem(db, &entry.home, &entry.name, via.clone(), problem);
                self.elaborator.problems.extend(problems.iter().take(1).map(inherited));
            }
            Some(_) => {}
        }
        self.members.extend(takes_notes.then(|| (member.span(), elaborator)));
        axiom
    }

    /// Fields of one name share a selector, so they need one type.
    fn check_fields(&mut self, roster: &Roster<'db>) {
        let shape = shape(self.db(), self.def);
        for constructor in shape.constructors.iter().skip(1) {
            for (name, ty) in &constructor.fields {
                let selector = shape.member(name).filter(|member| member.kind == MemberKind::Field);
                let Some(first) = selector.and_then(|selector| selector.result.as_ref()) else { continue };
                if first != ty && !types::has_error(first) && !types::has_error(ty) {
                    let span = roster.member(&constructor.name).map_or_else(|| self.name_span(), Entry::span);
                    let message = format!(
                        "the field `{name}` is `{}` here, and `{}` in an earlier constructor",
                        show_type(ty),
                        show_type(first)
                    );
                    let error = Diagnostic::error("duplicate-name", span, message);
                    self.elaborator
                        .report(error.with_hint("fields of one name share one selector; rename one of them"));
                }
            }
        }
    }

    /// Whether the supertypes are fit to be compared with.
    fn check_hierarchy(&mut self, syntax: &Owner) -> bool {
        let (db, name) = (self.db(), self.def.symbol(self.db()));
        let error = if is_on_cycle(db, self.def) {
            let parents = if syntax.inherits().next().is_some() { "parent" } else { "supertype" };
            Diagnostic::error(
                "cycle",
                self.name_span(),
                format!("`{name}` is its own {parents}, directly or through others"),
            )
            .with_hint("remove one `Super` or `inherit` of the circle")
        } else if !header(db, self.def).supers.is_empty() && ancestry(db, self.def).is_too_large {
            let message = format!(
                "`{name}` has more than {MAX_ANCESTORS} supertypes, or one with more than {MAX_TYPE_SIZE} parts"
            );
            Diagnostic::error("limit", self.name_span(), message)
        } else {
            return true;
        };
        self.elaborator.report(error);
        false
    }

    fn class(&self) -> Definition {
        let (header, shape) = (header(self.db(), self.def), shape(self.db(), self.def));
        Definition::Class(Arc::new(Class {
            params: header.params.clone(),
            constructors: shape.constructors.clone(),
            implements: header.supers.clone(),
            members: shape.members.iter().map(|member| (member.name.clone(), member.head.clone())).collect(),
            invariant: shape.invariant(self.db()).map(|invariant| invariant.symbol(self.db()).clone()),
        }))
    }

    fn spec(&self, axioms: Vec<Axiom>) -> Definition {
        let (header, shape) = (header(self.db(), self.def), shape(self.db(), self.def));
        let params = header.params_with_self();
        let receiver = Fresh::after(&params).local("self", header.this.clone(), true, true);
        let operations =
            shape.members.iter().filter(|member| matches!(member.head, Head::Op(_))).map(|member| {
                Operation {
                    name: member.name.clone(),
                    constructor: member.is_constructor(),
                    partial: member.is_partial,
                    params: (!member.is_constructor())
                        .then(|| receiver.clone())
                        .into_iter()
                        .chain(member.params.iter().cloned())
                        .collect(),
                    result: member.result.clone().unwrap_or_else(types::error),
                }
            });
        Definition::Spec(Arc::new(Spec {
            supers: header.supers.clone(),
            operations: operations.collect(),
            axioms,
            params,
        }))
    }
}
