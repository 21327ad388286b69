//! Types and kinds as they are written.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Head, Local, Name, Term, grow_stack};
use fopl_syntax::ast::{self, AstNode, Expr};

use super::{Elaborator, Meaning, Requirement, count, without_parentheses};
use crate::NameKind;
use crate::declarations::{Def, DefKind, alias};
use crate::types::{self, MAX_TYPE_SIZE, is_error, show_type};

impl<'db> Elaborator<'db> {
    /// Whether an expression stands for a type. Its form and its first name decide, since nothing computes one.
    pub fn is_type(&self, expr: &Expr) -> bool {
        match without_parentheses(expr.clone()) {
            Expr::SelfType(_) | Expr::Universe(_) | Expr::Class(_) | Expr::Arrow(_) => true,
            Expr::Apply(apply) => {
                apply.function().is_some_and(|function| grow_stack(|| self.is_type(&function)))
            }
            Expr::Name(name) => match self.find_binding(&name.text()) {
                Some(binding) => matches!(binding.meaning, Meaning::Type(_)),
                None => self
                    .env()
                    .lookup(&name.text())
                    .defs
                    .first()
                    .is_some_and(|def| def.kind(self.db).is_type()),
            },
            _ => false,
        }
    }

    /// A type that values can have.
    pub fn value_type(&mut self, expr: Option<Expr>) -> Term {
        let Some(expr) = expr else { return types::error() };
        let ty = self.type_or_kind(&expr);
        if !ty.is_kind() {
            return ty;
        }
        let message =
            format!("`{}` is the type of types, and here a type of values is needed", show_type(&ty));
        self.bad_type(
            expr.span(),
            message,
            "nothing computes or stores a type; pass it as a parameter `(A :: TYPE)`",
        )
    }

    pub fn type_or_kind(&mut self, expr: &Expr) -> Term {
        let ty = grow_stack(|| match expr {
            Expr::Name(name) => self.named_type(name, Vec::new(), expr),
            Expr::Apply(apply) => self.applied_type(apply, expr),
            Expr::Paren(paren) => paren.expr().map_or_else(types::error, |inner| self.type_or_kind(&inner)),
            Expr::Arrow(arrow) => self.function_type(arrow),
            Expr::Class(_) => Term::leaf(Head::Classes),
            Expr::Universe(universe) => self.kind(universe.name(), universe.bounds()),
            Expr::SelfType(_) => match &self.owner {
                Some((_, this)) => this.clone(),
                None => {
                    let error = Diagnostic::error("unknown-name", expr.span(), "`Self` has no meaning here");
                    self.report(error.with_hint("it stands for the class or type in its members"));
                    types::error()
                }
            },
            Expr::Missing(_) => types::error(),
            _ => self.bad_type(
                expr.span(),
                "a type is needed here, and this is a value".to_owned(),
                "a type is a name such as `INT` or `LIST A`, or `A → B`",
            ),
        });
        if ty.size() > MAX_TYPE_SIZE {
            self.report(types::too_large(expr.span()));
            return types::error();
        }
        if self.notes.is_some() && !ty.is_kind() {
            self.note_type(|| expr.span(), &self.env().kind_of(&ty));
        }
        ty
    }

    fn bad_type(&mut self, span: Span, message: String, hint: impl Into<String>) -> Term {
        self.report(Diagnostic::error("type-mismatch", span, message).with_hint(hint));
        types::error()
    }

    fn applied_type(&mut self, apply: &ast::ApplyExpr, whole: &Expr) -> Term {
        let (mut function, mut args) =
            (apply.function().map(without_parentheses), apply.args().collect::<Vec<_>>());
        while let Some(Expr::Apply(inner)) = &function {
            args.splice(0..0, inner.args());
            function = inner.function().map(without_parentheses);
        }
        match function {
            Some(Expr::Name(name)) => self.named_type(&name, args, whole),
            Some(other) if !is_error(&self.type_or_kind(&other)) => self.bad_type(
                whole.span(),
                "this type takes no arguments".to_owned(),
                "only a class or a type with parameters does",
            ),
            _ => types::error(),
        }
    }

    fn named_type(&mut self, written: &ast::NameExpr, args: Vec<Expr>, whole: &Expr) -> Term {
        let name = written.text();
        let local = self
            .scope
            .iter()
            .rev()
            .find(|binding| *binding.name == *name && matches!(binding.meaning, Meaning::Type(_)));
        let (ty, arity) = if let Some(binding @ super::Binding { meaning: Meaning::Type(ty), .. }) = local {
            let ty = ty.clone();
            if self.notes.is_some() {
                self.note_binding(written.span(), &binding.clone());
            }
            (ty, 0)
        } else {
            let Some(def) = self.global_type(written) else { return types::error() };
            match def.kind(self.db) {
                DefKind::Spec(arity) | DefKind::Class(arity) if arity == args.len() => {
                    let args = args.into_iter().map(|arg| self.value_type(Some(arg))).collect();
                    let ty = self.env().instance(def, args);
                    if arity > 0 {
                        self.requirements.push((Requirement::WellFormed(ty.clone()), whole.span()));
                    }
                    return ty;
                }
                DefKind::Spec(arity) | DefKind::Class(arity) => (types::error(), arity),
                DefKind::Alias => (alias(self.db, def).clone().unwrap_or_else(types::error), 0),
                _ => (Term::leaf(Head::Val(def.symbol(self.db).clone())), 0),
            }
        };
        if arity == args.len() {
            return ty;
        }
        let given = if args.is_empty() { "none".to_owned() } else { args.len().to_string() };
        let message = format!("`{name}` takes {}, but here it has {given}", count(arity, "type argument"));
        let hint = match arity {
            0 => format!("write `{name}` alone"),
            _ => format!(
                "write it as in `{name}{}`, with parentheses around an argument that has its own",
                " INT".repeat(arity.min(8))
            ),
        };
        self.bad_type(whole.span(), message, hint)
    }

    /// The class, type, alias or unknown type that a name means, unless it has been reported.
    pub(super) fn global_type(&mut self, written: &ast::NameExpr) -> Option<Def<'db>> {
        let name = written.text();
        let found = self.env().lookup(&name);
        if found.defs.len() > 1 {
            self.report_clash(written.span(), &name, &found.defs);
            return None;
        }
        let def = found
            .defs
            .first()
            .copied()
            .filter(|def| def.kind(self.db).is_type())
            .or_else(|| self.env().lookup_type(&name));
        match def {
            Some(def) => self.note_def(written.span(), def, None),
            None if found.defs.is_empty()
                && found.classes.is_empty()
                && self.find_binding(&name).is_none() =>
            {
                self.report_unknown(written.span(), &name, true);
            }
            None => drop(self.bad_type(
                written.span(),
                format!("a type is needed here, and `{name}` is a value"),
                "a type cannot depend on a value",
            )),
        }
        def
    }

    fn function_type(&mut self, arrow: &ast::ArrowExpr) -> Term {
        let Some(from) = arrow.from().map(without_parentheses) else { return types::error() };
        let (written, kind) = match &from {
            Expr::Universe(universe) => (universe.name(), self.type_or_kind(&from)),
            _ => (None, self.type_or_kind(&from)),
        };
        if !kind.is_kind() {
            return Term::arrow(kind, self.value_type(arrow.to()));
        }
        let depth = self.scope.len();
        let variable = match written {
            Some(written) => self.bind_type(&written, kind),
            None => self.fresh.total("_", kind),
        };
        let result = self.value_type(arrow.to());
        self.leave(depth, || arrow.span());
        Term::signature(&[variable], result)
    }

    pub(super) fn bind_type(&mut self, written: &ast::Name, kind: Term) -> Local {
        let variable = self.fresh.total(Name::from(written.text()), kind);
        self.bind(written, variable.name().clone(), NameKind::TypeVariable, Meaning::Type(variable.term()));
        variable
    }

    /// `TYPE[name ≤ bounds]`
    pub(super) fn kind(&mut self, name: Option<ast::Name>, bounds: impl Iterator<Item = Expr>) -> Term {
        let bounds: Vec<Expr> = bounds.collect();
        if bounds.is_empty() {
            return Term::kind(Vec::new());
        }
        // A bound may mention the variable, whose kind is not known until the bounds are.
        let (depth, earlier) = (self.scope.len(), self.requirements.len());
        let stand_in = name.map(|name| self.bind_type(&name, Term::kind(Vec::new())));
        let bounds =
            bounds.iter().map(|bound| self.supertype(bound, "a bound").close(stand_in.as_slice())).collect();
        self.scope.truncate(depth);
        let kind = Term::kind(bounds);
        if let Some(stand_in) = stand_in {
            let variable = [self.fresh.total(stand_in.name().clone(), kind.clone()).term()];
            for (requirement, _) in &mut self.requirements[earlier..] {
                if let Requirement::WellFormed(ty) = requirement {
                    *ty = ty.subst(std::slice::from_ref(&stand_in), &variable);
                }
            }
        }
        kind
    }

    /// What stands after `Super`, `Typeof` or a parameter's `≤`.
    pub(super) fn supertype(&mut self, expr: &Expr, role: &str) -> Term {
        let ty = self.value_type(Some(expr.clone()));
        let hint = match ty.head() {
            Head::Spec(_) | Head::Bottom => return ty,
            Head::Class(_) | Head::Int => {
                "nothing is a subtype of a class; `inherit` shares a class's members"
            }
            _ => "name something that is declared with `type`",
        };
        let message = format!("`{}` cannot be {role}, since it is not declared with `type`", show_type(&ty));
        self.report(Diagnostic::error("bad-subtype", expr.span(), message).with_hint(hint));
        types::error()
    }
}
