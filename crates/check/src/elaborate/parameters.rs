//! Parameters, and the headers and signatures that are made of them.

use fopl_base::Diagnostic;
use fopl_core::{Head, Local, Term};
use fopl_syntax::SyntaxNode;
use fopl_syntax::ast::{self, AstNode, Expr};

use super::Elaborator;
use crate::NameKind;
use crate::declarations::{Def, DefKind, Header, Owner};
use crate::types::{self, show_type};

/// What has the parameters, which decides the sorts that are allowed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binder {
    /// A function, a method or a theorem.
    Function,
    /// A derived constructor, or a type's.
    Maker,
    Constructor,
    Owner,
}

impl<'db> Elaborator<'db> {
    /// Brings parameters into scope.
    pub fn params(&mut self, params: impl Iterator<Item = ast::Param>, binder: Binder) -> Vec<Local> {
        let (mut locals, depth) = (Vec::new(), self.scope.len());
        for param in params {
            let mut shared = None;
            for name in param.names() {
                let ty = match &shared {
                    Some(ty) => Term::clone(ty),
                    None => self.param_type(&param, &name, binder),
                };
                // Bounds may mention the parameter, so each name has its own reading of them.
                shared = Some(ty.clone()).filter(|ty| *ty.head() != Head::Kind || ty.args().is_empty());
                self.reject_duplicate(depth, &name, "parameter");
                locals.push(if ty.is_kind() {
                    self.bind_type(&name, ty)
                } else {
                    let is_var = param.is_var() && binder == Binder::Function;
                    let variable = self.bind_value(
                        &name,
                        if is_var { NameKind::LocalVar } else { NameKind::Parameter },
                        ty,
                    );
                    self.local(variable, true)
                });
            }
        }
        locals
    }

    /// The type or kind of the parameter `name`, one of those of `param`.
    pub(super) fn param_type(&mut self, param: &ast::Param, name: &ast::Name, binder: Binder) -> Term {
        let ty = match param.ty() {
            Some(Expr::Universe(universe)) if universe.name().is_none() => {
                self.kind(Some(name.clone()), param.bounds())
            }
            Some(ty) => self.type_or_kind(&ty),
            None => types::error(),
        };
        let (message, hint, instead) = match binder {
            Binder::Owner if types::is_error(&ty) => return Term::kind(Vec::new()),
            Binder::Owner if !ty.is_kind() => (
                "the parameters of a class or a type must be types",
                "a value that each object holds is a parameter of its constructor",
                Term::kind(Vec::new()),
            ),
            Binder::Constructor if ty.is_kind() => {
                ("a field cannot hold a type", "make it a parameter of the class", ty)
            }
            _ if param.is_var() && ty.is_kind() => ("a type cannot be a `Var`", "remove `Var`", ty),
            Binder::Maker | Binder::Constructor if param.is_var() => (
                "only functions and methods have `Var` parameters",
                "remove `Var`; to evaluate an argument, bind it with `←`",
                ty,
            ),
            _ => return ty,
        };
        self.report(Diagnostic::error("type-mismatch", param.span(), message).with_hint(hint));
        instead
    }

    pub fn function_params(&mut self, params: impl Iterator<Item = ast::Param>) -> Vec<Local> {
        self.params(params, Binder::Function)
    }

    /// Brings `self` into scope.
    pub fn receiver(&mut self) -> Local {
        let this = self.owner.as_ref().map_or_else(types::error, |(_, this)| this.clone());
        let variable = self.variable("self".into(), this, true);
        self.receiver = Some(variable);
        self.local(variable, true)
    }

    /// The receiver, if `self` is in scope.
    pub fn receiver_local(&mut self) -> Option<Local> {
        self.receiver.map(|receiver| self.local(receiver, true))
    }

    /// A constructor's or an operation's parameters, after any receiver, and its result if it has one written.
    pub fn member_signature(&mut self, member: &ast::Member) -> (Vec<Local>, Option<Term>) {
        let Some((owner, this)) = self.owner.clone() else { return (Vec::new(), None) };
        let in_class = owner.kind(self.db).is_class();
        let written = member.syntax().children().filter_map(ast::Param::cast);
        let (params, result) = match member {
            ast::Member::Constructor(constructor) => {
                let binder = if in_class && constructor.body().is_none() {
                    Binder::Constructor
                } else {
                    Binder::Maker
                };
                (self.params(written.clone(), binder), Some(this))
            }
            ast::Member::Operation(operation) => {
                self.receiver();
                let params = self.function_params(written.clone());
                let result = operation.result();
                (params, (result.is_some() || !in_class).then(|| self.value_type(result)))
            }
            _ => (Vec::new(), None),
        };
        if written.into_iter().any(|param| param.has_errors()) {
            (params, Some(types::error()))
        } else {
            (params, result)
        }
    }

    /// The type of a top-level `Val` or `Var`, or the kind of a `Val` that is a type.
    pub fn identifier_type(&mut self, def: Def<'db>, node: &SyntaxNode) -> Term {
        let written = ast::ValDecl::cast(node.clone())
            .map_or_else(|| ast::VarDecl::cast(node.clone())?.ty(), |val| val.ty());
        match written {
            Some(kind) if matches!(def.kind(self.db), DefKind::Alias | DefKind::UnknownType) => {
                self.type_or_kind(&kind)
            }
            written => self.value_type(written),
        }
    }

    pub fn header(&mut self, owner: Def<'db>, syntax: &Owner) -> Header {
        let params = self.params(syntax.params(), Binder::Owner);
        let instance = self.env().instance(owner, params.iter().map(Local::term).collect());
        let in_class = owner.kind(self.db).is_class();
        let this =
            if in_class { instance } else { self.fresh.total("Self", Term::kind(vec![instance])).term() };
        self.owner = in_class.then(|| (owner, this.clone()));
        let supers = syntax.supers().map(|parent| self.supertype(&parent, "a supertype")).collect();
        let inherits = syntax.inherits().map(|parent| self.inherited(&parent, in_class)).collect();
        Header { params, this, supers, inherits }
    }

    fn inherited(&mut self, expr: &Expr, in_class: bool) -> Term {
        let ty = self.value_type(Some(expr.clone()));
        let (heir, hint) = match (ty.head(), in_class) {
            (Head::Class(_), true) | (Head::Spec(_), false) | (Head::Bottom, _) => return ty,
            (Head::Spec(_), true) => ("class", "a class implements a type with `Typeof`"),
            (_, true) => ("class", "a class inherits from classes that are declared with `class`"),
            (_, false) => ("type", "a type inherits from types only"),
        };
        let message = format!("a {heir} cannot inherit from `{}`", show_type(&ty));
        self.report(Diagnostic::error("type-mismatch", expr.span(), message).with_hint(hint));
        types::error()
    }
}
