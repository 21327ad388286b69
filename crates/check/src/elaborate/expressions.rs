//! Expressions: the dispatch on their form, and the forms that bind or branch.

use fopl_base::{Diagnostic, Span};
use fopl_core::{BigInt, Head, Local, Notation, Num, Symbol, Term, grow_stack};
use fopl_syntax::ast::{self, AstNode, Expr, LiteralValue};
use smallvec::SmallVec;

use super::calls::Argument;
use super::tree::Children;
use super::{Binder, Binding, Draft, Elaborator, Leftover, Meaning, Node, NodeId, Referent, VariableId};
use crate::NameKind;
use crate::declarations::{DefKind, Namespace, type_of};
use crate::types::{as_unknown, is_error};

pub(super) fn numeral(digits: &str) -> BigInt {
    digits.parse::<u64>().map_or_else(|_| digits.parse().unwrap_or_default(), BigInt::from)
}

pub(super) fn character_type() -> Term {
    Term::leaf(Head::Class(Symbol::prelude("CHAR")))
}

pub(super) fn list_type(item: Term) -> Term {
    Term::new(Head::Class(Symbol::prelude("LIST")), vec![item])
}

fn character(character: char) -> Term {
    Term::new(Head::Con(Symbol::prelude("CHAR"), 0), vec![Term::number(Num::Nat, u32::from(character))])
}

enum LambdaParam {
    Value(VariableId),
    /// With how many unknowns there were before it.
    Type(Local, usize),
}

impl Elaborator<'_> {
    pub fn check(&mut self, expr: &Expr, wanted: &Term) -> NodeId {
        let draft = self.infer(expr, Some(wanted));
        self.coerce(draft, wanted, expr.span())
    }

    pub fn check_part(&mut self, expr: Option<Expr>, wanted: &Term) -> NodeId {
        match expr {
            Some(expr) => self.check(&expr, wanted),
            None => self.placeholder().node,
        }
    }

    fn infer_part(&mut self, expr: Option<Expr>, want: Option<&Term>) -> Draft {
        match expr {
            Some(expr) => self.infer(&expr, want),
            None => self.placeholder(),
        }
    }

    /// An expression and its type. The caller will use it as a `want`, and reports it if it is none.
    pub fn infer(&mut self, expr: &Expr, want: Option<&Term>) -> Draft {
        let draft = grow_stack(|| {
            match expr {
            Expr::Name(_) | Expr::Qualified(_) => self.application(expr, expr, SmallVec::new(), want),
            Expr::Apply(apply) => match apply.function() {
                Some(function) => self.application(expr, &function, apply.args().map(Argument::Written).collect(), want),
                None => self.placeholder(),
            },
            Expr::Send(send) => self.send(send, want),
            Expr::Binary(binary) => self.binary(binary, want),
            Expr::Neg(negation) => self.negation(negation),
            Expr::Literal(literal) => self.literal(literal, want),
            Expr::Paren(paren) => {
                let inner = self.infer_part(paren.expr(), want);
                self.written(Notation::Parens, inner)
            }
            Expr::Bind(bind) => self.binding(bind, want),
            Expr::Assign(assign) => self.assignment(assign, want),
            Expr::Fn(function) => self.lambda(function, want),
            Expr::Cond(conditional) => self.conditional(conditional, want),
            Expr::Case(case) => self.case(case, want),
            Expr::List(list) => self.list(list, want),
            Expr::Ascribe(ascription) => self.ascription(ascription),
            Expr::Otherwise(_) => Draft { node: self.add(Node::Term(Term::truth(true))), ty: Term::bool_type() },
            Expr::SelfValue(_) => match self.receiver {
                Some(receiver) => self.read(receiver),
                None => self.fail(
                    Diagnostic::error("unknown-name", expr.span(), "`self` has no meaning here")
                        .with_hint("it is the receiver of a method, a selector or an invariant; elsewhere take a parameter `(x :: Self)`"),
                ),
            },
            Expr::SelfType(_) | Expr::Universe(_) | Expr::Class(_) | Expr::Arrow(_) => self.type_as_value(expr),
            Expr::Missing(_) => self.placeholder(),
        }
        });
        if !self.solver.admits(&draft.ty) {
            return self.placeholder();
        }
        self.note_type(|| expr.span(), &draft.ty);
        draft
    }

    /// An expression that must not be a type.
    pub fn infer_value(&mut self, expr: Option<Expr>, want: Option<&Term>) -> Draft {
        let draft = self.infer_part(expr.clone(), want);
        match expr.filter(|_| draft.ty.is_kind()) {
            Some(expr) => self.fail(
                Diagnostic::error("type-mismatch", expr.span(), "a value is needed here, and this is a type")
                    .with_hint("nothing computes a type; an object of a class is made with `.new`"),
            ),
            None => draft,
        }
    }

    /// The body of a binding or a `fn`. It is checked here, so that a mismatch points at it.
    fn result(&mut self, body: Option<Expr>, want: Option<&Term>) -> Draft {
        match want.filter(|want| !want.is_kind()) {
            Some(want) => Draft { node: self.check_part(body, want), ty: want.clone() },
            None => self.infer_value(body, None),
        }
    }

    fn type_as_value(&mut self, expr: &Expr) -> Draft {
        let ty = self.value_type(Some(expr.clone()));
        if is_error(&ty) {
            return self.placeholder();
        }
        Draft { ty: self.env().kind_of(&ty), node: self.add(Node::Term(ty)) }
    }

    fn application(
        &mut self,
        whole: &Expr,
        function: &Expr,
        mut args: SmallVec<[Argument; 4]>,
        want: Option<&Term>,
    ) -> Draft {
        let callee = match function {
            Expr::Name(name) => self.name(name, &mut args, want),
            Expr::Qualified(qualified) => Some(self.qualified(qualified)),
            _ if self.is_type(function) => None,
            _ => Some(self.infer(function, None).into()),
        };
        let Some(callee) = callee else { return self.type_as_value(whole) };
        if !args.is_empty() && matches!(function, Expr::Name(_) | Expr::Qualified(_)) {
            self.note_type(|| function.span(), &callee.draft.ty);
        }
        self.apply(callee, &args, want, &whole.span())
    }

    fn literal(&mut self, literal: &ast::Literal, want: Option<&Term>) -> Draft {
        let (node, ty) = match literal.value() {
            Some(LiteralValue::Numeral(digits)) => {
                let wanted =
                    want.map(|want| self.solver.shallow(want)).filter(|want| self.solver.is_numeric(want));
                let ty = wanted.unwrap_or_else(|| self.solver.numeric(literal.span()));
                (Node::Number(ty.clone(), numeral(&digits)), ty)
            }
            Some(LiteralValue::Char(only)) => (Node::Term(character(only)), character_type()),
            Some(LiteralValue::Str(text)) => {
                let (list, item) = (Symbol::prelude("LIST"), character_type());
                let cons = |rest, first| {
                    Term::new(Head::Con(list.clone(), 1), vec![item.clone(), character(first), rest])
                };
                (
                    Node::Term(
                        text.chars().rfold(Term::new(Head::Con(list.clone(), 0), vec![item.clone()]), cons),
                    ),
                    list_type(item),
                )
            }
            None => return self.placeholder(),
        };
        Draft { node: self.add(node), ty }
    }

    fn list(&mut self, list: &ast::ListExpr, want: Option<&Term>) -> Draft {
        let item = self.solver.unknown(list.span());
        let ty = list_type(item.clone());
        if let Some(want) = want {
            self.solver.subtype(&ty, want);
        }
        let items = self.check_all(&list.elements().collect::<Vec<_>>(), &item);
        let class = Symbol::prelude("LIST");
        let mut build = |index, fields: &[NodeId]| {
            let children = [self.add(Node::Term(item.clone()))].iter().chain(fields).copied().collect();
            self.add(Node::Build(Head::Con(class.clone(), index), children, None))
        };
        let nil = build(0, &[]);
        Draft { node: items.into_iter().rfold(nil, |rest, first| build(1, &[first, rest])), ty }
    }

    /// Checks expressions at one type, those that need context last.
    fn check_all(&mut self, exprs: &[Expr], ty: &Term) -> Vec<NodeId> {
        let is_open = as_unknown(&self.solver.shallow(ty)).is_some();
        let mut order: Vec<(bool, usize)> =
            exprs.iter().map(|expr| is_open && self.needs_context(expr)).zip(0..).collect();
        order.sort_unstable();
        let mut nodes = vec![NodeId(0); exprs.len()];
        for (_, at) in order {
            nodes[at] = self.check(&exprs[at], ty);
        }
        nodes
    }

    /// Expressions at their least common supertype.
    pub fn alike(&mut self, exprs: &[Expr], span: &Span) -> (Term, Vec<NodeId>) {
        let ty = self.solver.unknown(span.clone());
        let nodes = self.check_all(exprs, &ty);
        (ty, nodes)
    }

    /// The type that the arms of a conditional or a `case` take.
    pub(super) fn arm_type(&mut self, want: Option<&Term>, span: Span) -> Term {
        want.filter(|want| !want.is_kind()).cloned().unwrap_or_else(|| self.solver.unknown(span))
    }

    fn conditional(&mut self, conditional: &ast::CondExpr, want: Option<&Term>) -> Draft {
        let ty = self.arm_type(want, conditional.span());
        let (values, guards): (Vec<Expr>, Vec<Expr>) = conditional.arms().unzip();
        let guards: Children = guards.iter().map(|guard| self.check(guard, &Term::bool_type())).collect();
        let mut children = Children::from_slice(&[self.add(Node::Term(ty.clone()))]);
        children.extend(
            self.check_all(&values, &ty).into_iter().zip(guards).flat_map(|(value, guard)| [value, guard]),
        );
        Draft { node: self.add(Node::Build(Head::Cond, children, Some(conditional.span()))), ty }
    }

    fn ascription(&mut self, ascription: &ast::AscribeExpr) -> Draft {
        let (Some(expr), Some(written)) = (ascription.expr(), ascription.ty()) else {
            return self.placeholder();
        };
        let ty = self.type_or_kind(&written);
        let node = self.check_at(&expr, &ty);
        if ty.is_kind() {
            return Draft { node, ty };
        }
        let children = Children::from_slice(&[node, self.add(Node::Term(ty.clone()))]);
        Draft { node: self.add(Node::Build(Head::Ascribe, children, None)), ty }
    }

    /// Checks a value against a type, or a type against a kind.
    pub fn check_at(&mut self, expr: &Expr, ty: &Term) -> NodeId {
        if !(ty.is_kind() && self.is_type(expr)) {
            return self.check(expr, ty);
        }
        let argument = self.value_type(Some(expr.clone()));
        self.pass_type(argument, ty, expr.span())
    }

    /// What a name that is about to be bound means now: whether it is a `Var`, its type, and its declaration.
    fn shadowed(&mut self, name: &str) -> Option<(bool, Term, Binding)> {
        if name == "_" {
            return None;
        }
        if let Some(binding) = self.find_binding(name) {
            let Meaning::Value(variable) = binding.meaning else { return None };
            let variable = &self.variables[variable.0 as usize];
            return Some((variable.is_object, variable.ty.clone(), binding.clone()));
        }
        let def = *self.env().lookup(name).defs.first()?;
        let kind = match def.kind(self.db) {
            DefKind::Var => NameKind::Var,
            DefKind::UnknownVal | DefKind::DefinedVal => NameKind::Val,
            _ => return None,
        };
        let referent = Referent::Global(def.symbol(self.db).clone(), Namespace::Definitions);
        Some((
            kind == NameKind::Var,
            type_of(self.db, def),
            Binding { name: name.into(), kind, referent, meaning: Meaning::Lemma },
        ))
    }

    fn report_rebinding(&mut self, error: Diagnostic, declaration: &Binding) {
        match &declaration.referent {
            Referent::Local(span) => self.report(error.with_label(span.clone(), "it is bound here")),
            _ => self.report(error),
        }
    }

    fn binding(&mut self, bind: &ast::BindExpr, want: Option<&Term>) -> Draft {
        let Some(written) = bind.name() else { return self.placeholder() };
        let name = written.text();
        if let Some((true, _, declaration)) = self.shadowed(&name) {
            let error = Diagnostic::error(
                "bind-to-object",
                written.span(),
                format!("`{name}` is a `Var`, so `=` cannot bind it"),
            );
            self.report_rebinding(
                error.with_hint(format!("write `{name} ← …` to change it, or choose another name")),
                &declaration,
            );
        }
        let depth = self.scope.len();
        if bind.value().is_some_and(|value| self.is_type(&value)) {
            let ty = self.value_type(bind.value());
            self.bind(&written, name.into(), NameKind::TypeVariable, Meaning::Type(ty));
            let body = self.infer_part(bind.body(), want);
            self.leave(depth, || scope_after(bind.value(), bind.span()));
            return body;
        }
        let value = self.infer_value(bind.value(), None);
        let variable = self.bind_inferred(&written, NameKind::Local, &value.ty);
        let body = self.result(bind.body(), want);
        self.leave(depth, || scope_after(bind.value(), bind.span()));
        Draft {
            node: self.add(Node::Bind { variable, value: Some(value.node), body: body.node }),
            ty: body.ty,
        }
    }

    fn bind_inferred(&mut self, written: &ast::Name, kind: NameKind, ty: &Term) -> VariableId {
        let ty = if self.solver.has_lower_bounds(ty) { self.force(ty, written.span()) } else { ty.clone() };
        self.note_inferred(|| written.span(), &ty);
        self.bind_value(written, kind, ty)
    }

    fn assignment(&mut self, assign: &ast::AssignExpr, want: Option<&Term>) -> Draft {
        let Some(written) = assign.name() else { return self.placeholder() };
        let (name, depth) = (written.text(), self.scope.len());
        let (variable, value) = match self.shadowed(&name) {
            Some((true, ty, declaration)) => {
                let value = self.check_part(assign.value(), &ty);
                let variable = self.variable(declaration.name.clone(), ty, true);
                let binding = Binding { meaning: Meaning::Value(variable), ..declaration };
                self.note_binding(written.span(), &binding);
                self.scope.push(binding);
                (variable, value)
            }
            shadowed => {
                if let Some((_, _, declaration)) = shadowed {
                    let error = Diagnostic::error(
                        "assign-to-value",
                        written.span(),
                        format!("`{name}` is a value, so `←` cannot change it"),
                    );
                    self.report_rebinding(
                        error.with_hint(format!(
                            "declare it with `Var`, or write `{name} = …` to bind a new value"
                        )),
                        &declaration,
                    );
                }
                let value = self.infer_value(assign.value(), None);
                (self.bind_inferred(&written, NameKind::LocalVar, &value.ty), value.node)
            }
        };
        let body = self.result(assign.body(), want);
        self.leave(depth, || scope_after(assign.value(), assign.span()));
        Draft { node: self.add(Node::Bind { variable, value: Some(value), body: body.node }), ty: body.ty }
    }

    fn lambda(&mut self, function: &ast::FnExpr, want: Option<&Term>) -> Draft {
        let (depth, mut rest) = (self.scope.len(), want.cloned());
        let mut params: SmallVec<[LambdaParam; 2]> = SmallVec::new();
        for param in function.params() {
            for name in param.names() {
                let written = param.ty().map(|_| self.param_type(&param, &name, Binder::Maker));
                self.reject_duplicate(depth, &name, "parameter");
                params.push(self.lambda_param(&name, written, &mut rest));
            }
        }
        let mut draft = self.result(function.body(), rest.as_ref());
        self.leave(depth, || function.span());
        for param in params.into_iter().rev() {
            draft = match param {
                LambdaParam::Value(variable) => Draft {
                    ty: Term::arrow(self.variables[variable.0 as usize].ty.clone(), draft.ty),
                    node: self.add(Node::Bind { variable, value: None, body: draft.node }),
                },
                LambdaParam::Type(variable, earlier) => {
                    self.generic(variable, earlier, draft, function.span())
                }
            };
        }
        draft
    }

    /// Binds one parameter of a `fn`, and moves past it in the type that is wanted of the function.
    fn lambda_param(
        &mut self,
        name: &ast::Name,
        written: Option<Term>,
        rest: &mut Option<Term>,
    ) -> LambdaParam {
        let wanted = rest.take().map(|ty| self.solver.shallow(&ty));
        let generic = wanted.as_ref().filter(|ty| matches!(ty.head(), Head::Forall(_))).map(Term::args);
        if let Some(kind) =
            written.clone().or_else(|| Some(self.solver.resolve(&generic?[0]))).filter(Term::is_kind)
        {
            let variable = self.bind_type(name, kind);
            *rest = generic.map(|parts| parts[1].open(&[variable.term()]));
            return LambdaParam::Type(variable, self.solver.count());
        }
        let arrow = match wanted {
            Some(error) if is_error(&error) => Some((error.clone(), error)),
            wanted => wanted.and_then(|wanted| self.solver.as_arrow(&wanted)),
        };
        let (given, result) = arrow.unzip();
        *rest = result;
        LambdaParam::Value(match written {
            Some(ty) => self.bind_value(name, NameKind::Local, ty),
            None => {
                let ty = given.unwrap_or_else(|| self.solver.unknown(name.span()));
                self.note_inferred(|| name.span(), &ty);
                self.bind_value(name, NameKind::Local, ty)
            }
        })
    }

    /// A `fn` over a type. Its own unknowns are settled now, since only here can they mention the variable.
    fn generic(&mut self, variable: Local, earlier: usize, body: Draft, span: Span) -> Draft {
        self.settle(earlier, Leftover::Default(Some(&body.ty)));
        if self.solver.leaks(&variable, earlier) {
            let message = format!(
                "a type outside this function would have to mention its parameter `{}`",
                variable.name()
            );

            return self.fail(Diagnostic::error("type-mismatch", span, message));
        }
        let ty = Term::signature(std::slice::from_ref(&variable), self.solver.resolve(&body.ty));
        Draft { node: self.add(Node::Generic(variable, body.node)), ty }
    }
}

/// The part of `whole` after `before`.
pub(super) fn scope_after(before: Option<impl AstNode>, whole: Span) -> Span {
    before.map_or(whole.start, |before| before.span().end + 1)..whole.end
}
