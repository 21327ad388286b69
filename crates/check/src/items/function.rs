//! Functions, members with bodies, `Val`s and `Var`s.

use std::sync::Arc;

use fopl_base::Diagnostic;
use fopl_core::{Definition, Function, Head, Local, Term, Unknown};
use fopl_syntax::SyntaxKind;
use fopl_syntax::ast::{self, AstNode, Expr};

use super::{Product, Purpose, Run, has_syntax_errors};
use crate::database::Db;
use crate::declarations::{Def, DefKind, Inferred, alias, header, inferred};
use crate::elaborate::{Leftover, NodeId, Style};
use crate::types;

pub(crate) fn infer_result<'db>(db: &'db dyn Db, def: Def<'db>) -> Inferred {
    let mut run = Run::start(db, def, def.syntax(db), Purpose::Check);
    let (params, _) = run.signature();
    let (_, result) = run.body(&params, None);
    let is_sound = !has_syntax_errors(&run.node) && !types::has_error(&result);
    let result = if is_sound { result } else { types::error() };
    Inferred::Found { signature: Term::signature(&params, result.clone()), result }
}

impl Run<'_> {
    /// The expressions of one clause of the definition, such as its body.
    fn clause(&self, kind: SyntaxKind) -> impl Iterator<Item = Expr> + use<> {
        let clause = self.node.first_child_by_kind(&|child| child == kind);
        clause.into_iter().flat_map(|clause| clause.children()).filter_map(Expr::cast)
    }

    /// Brings the parameters into scope. Gives those after any receiver, and the result type if it is declared.
    fn signature(&mut self) -> (Vec<Local>, Option<Term>) {
        let kind = self.def.kind(self.db());
        self.elaborator.must_be_pure = Some(match kind {
            DefKind::Function => "a function",
            DefKind::DefinedVal => "the definition of a `Val`",
            _ => "a member of a class",
        });
        match ast::Member::cast(self.node.clone()) {
            Some(ast::Member::Invariant(_)) => {
                self.elaborator.receiver();
                (Vec::new(), Some(Term::bool_type()))
            }
            Some(member) => self.elaborator.member_signature(&member),
            None => {
                let params =
                    self.elaborator.function_params(self.node.children().filter_map(ast::Param::cast));
                let result = self.clause(SyntaxKind::Annotation).next();
                (params, result.map(|result| self.elaborator.value_type(Some(result))))
            }
        }
    }

    /// Checks the body against the declared result, or else infers one.
    fn body(&mut self, params: &[Local], declared: Option<Term>) -> (NodeId, Term) {
        let (body, span) = (self.clause(SyntaxKind::Body).next(), self.span());
        let (node, ty) = match (declared.clone(), self.promised_result(params)) {
            (Some(ty), _) => (self.elaborator.check_part(body, &ty), ty),
            (None, Some(promised)) => {
                let ty = self.elaborator.solver.unknown(span.clone());
                self.elaborator.solver.subtype(&ty, &promised);
                (self.elaborator.check_part(body, &ty), ty)
            }
            (None, None) => {
                let draft = self.elaborator.infer_value(body, None);
                (draft.node, draft.ty)
            }
        };
        self.elaborator.conclude(Leftover::Default(declared.is_none().then_some(&ty)), &span);
        (node, self.elaborator.solver.resolve(&ty))
    }

    /// For a method with no result type: what a `Typeof` says of it, so that `method size = 0` can be a `NAT`.
    fn promised_result(&self, params: &[Local]) -> Option<Term> {
        let (db, env) = (self.db(), self.elaborator.env());
        let class = header(
            db,
            self.def
                .home(db)
                .as_ref()
                .filter(|_| self.clause(SyntaxKind::Annotation).next().is_none())?
                .owner,
        );
        let mut operations = class.supers.iter().flat_map(|parent| env.operations(parent, &class.this));
        let operation = operations.find(|operation| operation.member.name == *self.def.symbol(db).name())?;
        params.iter().try_fold(operation.ty(), |rest, param| match rest.parts() {
            (Head::Arrow, [_, result]) if !param.ty.is_kind() => Some(result.clone()),
            (Head::Forall(_), [_, result]) if param.ty.is_kind() => Some(result.open(&[param.term()])),
            _ => None,
        })
    }

    pub(super) fn function(&mut self) -> Option<Product> {
        let db = self.db();
        let (own_params, mut declared) = self.signature();
        let is_inferred = declared.is_none();
        if is_inferred && *inferred(db, self.def) == Inferred::Recursive {
            let name = self.def.symbol(db).name();
            let error = Diagnostic::error(
                "cycle",
                self.name_span(),
                format!("`{name}` is recursive, so its result type cannot be inferred"),
            );
            self.elaborator.report(error.with_hint("write the result type before the `=`, as in `:: INT`"));
            declared = Some(types::error());
        }
        let (body, result) = self.body(&own_params, declared);
        if is_inferred && let Some(clause) = self.node.first_child_by_kind(&|kind| kind == SyntaxKind::Body) {
            let equals = usize::from(clause.text_range().start());
            self.elaborator.note_inferred(|| equals..equals + 1, &result);
        }
        let decreases = self.clause(SyntaxKind::Decreases).map(|measure| self.measure(&measure)).collect();
        let style = self.style()?;
        let class_params = self.def.home(db).iter().flat_map(|home| &header(db, home.owner).params).cloned();
        let params = class_params.chain(self.elaborator.receiver_local()).chain(own_params).collect();
        let function = Function { params, result, body: self.elaborator.lower(body, style), decreases };
        Some(Product::Definition(Definition::Function(Arc::new(function))))
    }

    /// A number after `decreases`, or an object, which stands for its size.
    fn measure(&mut self, measure: &Expr) -> Term {
        let draft = self.elaborator.infer_value(Some(measure.clone()), None);
        self.elaborator.conclude(Leftover::Default(None), &measure.span());
        let (term, ty) =
            (self.elaborator.lower(draft.node, Style::Plain), self.elaborator.solver.resolve(&draft.ty));
        match ty.head() {
            _ if ty.as_num().is_some() || types::is_error(&ty) => term,
            Head::Class(_) => Term::size_of(ty, term),
            _ => {
                let message = format!(
                    "a measure is a number or an object of a class, and this is `{}`",
                    types::show_type(&ty)
                );
                self.elaborator.report(Diagnostic::error("type-mismatch", measure.span(), message));
                term
            }
        }
    }

    /// A `Var`, or a `Val` that has no definition or is a type.
    pub(super) fn identifier(&mut self) -> Option<Product> {
        let (db, span) = (self.db(), self.span());
        let ty = self.elaborator.identifier_type(self.def, &self.node);
        let value = self.clause(SyntaxKind::Body).next();
        if self.def.kind(db) == DefKind::Alias && alias(db, self.def).is_none() {
            let message = format!("the type `{}` is defined by itself", self.def.symbol(db));
            let error = Diagnostic::error("cycle", self.name_span(), message)
                .with_hint("only a class can be recursive");
            self.elaborator.report(error);
        }
        let initial = value.map(|value| self.elaborator.check_at(&value, &ty));
        self.elaborator.conclude(Leftover::Default(None), &span);
        let style = self.style().filter(|_| self.def.kind(db) != DefKind::Alias)?;
        let initial = initial.map(|initial| self.elaborator.lower(initial, style));
        let unknown = Unknown { ty, object: self.def.kind(db) == DefKind::Var, initial };
        Some(Product::Definition(Definition::Unknown(Arc::new(unknown))))
    }
}
