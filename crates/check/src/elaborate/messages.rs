//! Messages, operators and `T$f`.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Arith, Head, Notation, Num, Symbol, Term};
use fopl_syntax::ast::{self, AstNode, BinaryOp, Expr};
use smallvec::SmallVec;

use super::calls::{Argument, Callee};
use super::tree::Children;
use super::{Draft, Elaborator, Node, Requirement, listing, with_near_name, without_parentheses};
use crate::declarations::{Def, DefKind, Member};
use crate::types::{Operation, as_unknown, builtin_operation, builtin_operations, is_error};

impl<'db> Elaborator<'db> {
    pub(super) fn send(&mut self, send: &ast::SendExpr, want: Option<&Term>) -> Draft {
        let span = send.span();
        let mut args: SmallVec<[Argument; 2]> = send.args().map(Argument::Written).collect();
        let Some(receiver) = send.receiver() else { return self.discard(&args) };
        let (callee, notation) = if send.is_new() && self.is_type(&receiver) {
            let ty = self.owner_type(&receiver).0;
            (self.new_object(&ty, send, &mut args), Notation::New)
        } else {
            let draft = self.subject(&receiver);
            let Some(name) = send.name() else { return self.discard(&args) };
            (self.message(draft, receiver.span(), &name.text(), name.span()), Notation::Send)
        };
        let draft = self.apply(callee, &args, want, &span);
        self.written(notation, draft)
    }

    /// An expression whose own type must be known: a receiver, or the subject of a `case`.
    pub fn subject(&mut self, expr: &Expr) -> Draft {
        let draft = self.infer(expr, None);
        self.settled_form(draft, expr.span())
    }

    fn settled_form(&mut self, draft: Draft, span: Span) -> Draft {
        let Draft { node, ty } = self.instantiate(draft, &span);
        Draft { node, ty: self.force(&ty, span) }
    }

    pub(super) fn written(&mut self, notation: Notation, Draft { node, ty }: Draft) -> Draft {
        if ty.is_kind() {
            return Draft { node, ty };
        }
        Draft {
            node: self.add(Node::Build(Head::Written(notation), Children::from_slice(&[node]), None)),
            ty,
        }
    }

    /// The operation `name` of `receiver`, applied to it.
    fn message(&mut self, receiver: Draft, receiver_span: Span, name: &str, span: Span) -> Callee {
        if receiver.ty.is_kind() {
            let error = Diagnostic::error(
                "type-mismatch",
                receiver_span,
                "this is a type, and a message needs an object",
            );
            return self
                .fail(
                    error.with_hint(format!("an operation of a type is written with `$`, as in `T${name}`")),
                )
                .into();
        }
        if as_unknown(&receiver.ty).is_some() && !self.guess_receiver(&receiver.ty, name, &receiver_span) {
            return self.placeholder().into();
        }
        let ty = self.solver.shallow(&receiver.ty);
        if self.env().operation(&ty, name).is_some_and(|operation| operation.member.is_constructor()) {
            let error = Diagnostic::error(
                "unknown-operation",
                span,
                format!("`{name}` is a constructor, so it is no message"),
            );
            let hint = format!(
                "write `{}${name}`",
                ty.head().symbol().map_or_else(|| self.solver.show(&ty), ToString::to_string)
            );
            return self.fail(error.with_hint(hint)).into();
        }
        let Draft { node, ty: operation } = self.qualified_operation(&ty, name, span.clone()).draft;
        let (Head::Arrow, [_, result]) = operation.parts() else { return self.placeholder().into() };
        let node =
            self.add(Node::Build(Head::Apply, Children::from_slice(&[node, receiver.node]), Some(span)));
        Draft { node, ty: result.clone() }.into()
    }

    /// Gives a receiver of unknown type the one type that has the operation. False if that was reported.
    fn guess_receiver(&mut self, unknown: &Term, name: &str, span: &Span) -> bool {
        let is_numeric = self.solver.is_numeric(unknown);
        let guess = match builtin_operation(name) {
            Some((_, None)) => self.solver.numeric(span.clone()),
            Some((_, Some(num))) => num.ty(),
            None if is_numeric => {
                if name == "pred" {
                    Term::nat_type()
                } else {
                    Term::int_type()
                }
            }
            None if !self.solver.upper_bounds(unknown).is_empty() => crate::types::error(),
            None => {
                let has_it = |owner: &Def<'db>| {
                    crate::declarations::shape(self.db, *owner)
                        .member(name)
                        .is_some_and(|member| !member.is_constructor())
                };
                let mut owners: Vec<Def<'db>> = self.env().owners().filter(has_it).collect();
                if name == "append" {
                    owners.retain(|owner| owner.symbol(self.db).is_prelude("LIST"));
                }
                if let [only] = *owners { self.fresh_instance(only, span) } else { crate::types::error() }
            }
        };
        if !is_error(&guess) && self.solver.equate(unknown, &guess) {
            return true;
        }
        if !self.has_placeholders {
            let error = Diagnostic::error(
                "ambiguous",
                span.clone(),
                format!("the type of this must be known before `{name}` is sent to it"),
            );
            self.report(error.with_hint("write its type, as in `fn (x :: T) => …` or `(x :: T)`"));
        }
        self.solver.abandon(unknown);
        false
    }

    /// The type before `$` or `.new`. A bare name leaves its arguments to be inferred, and then gives true.
    pub fn owner_type(&mut self, expr: &Expr) -> (Term, bool) {
        if let Expr::Name(name) = without_parentheses(expr.clone())
            && self.find_binding(&name.text()).is_none()
            && let Some(def) = self.env().lookup_type(&name.text())
            && matches!(def.kind(self.db), DefKind::Class(1..) | DefKind::Spec(1..))
        {
            let ty = self
                .global_type(&name)
                .map_or_else(crate::types::error, |def| self.fresh_instance(def, &name.span()));
            return (ty, true);
        }
        (self.value_type(Some(expr.clone())), false)
    }

    /// `T$f` or `INT$3`
    pub(super) fn qualified(&mut self, qualified: &ast::QualifiedExpr) -> Callee {
        let Some(owner) = qualified.ty() else { return self.placeholder().into() };
        let (ty, is_inferred) = self.owner_type(&owner);
        if let Some(numeral) = qualified.numeral() {
            return Draft { node: self.check(&Expr::Literal(numeral), &ty), ty }.into();
        }
        let Some(name) = qualified.name() else { return self.placeholder().into() };
        let class_args = if is_inferred { ty.args().to_vec() } else { Vec::new() };
        Callee { class_args, ..self.qualified_operation(&ty, &name.text(), name.span()) }
    }

    /// `ty$name`, whose type starts with the receiver unless it is a constructor.
    pub(super) fn qualified_operation(&mut self, ty: &Term, name: &str, span: Span) -> Callee {
        if let Some((op, only)) = builtin_operation(name).filter(|_| self.solver.is_numeric(ty))
            && only.is_none_or(|only| ty.as_num() == Some(only))
        {
            let result = match (op, only) {
                (Arith::Convert, Some(from)) => from.other().ty(),
                _ if op.is_comparison() => Term::bool_type(),
                _ => ty.clone(),
            };
            let signature = (0..op.arity()).fold(result, |rest, _| Term::arrow(ty.clone(), rest));
            return Draft { node: self.add(Node::Arith(ty.clone(), op)), ty: signature }.into();
        }
        let Some(operation) = self.env().operation(ty, name) else {
            return self.no_such_operation(ty, name, span).into();
        };
        self.note_operation(span.clone(), &operation);
        if let Some(error) = self.misuse(&operation, ty, &span) {
            return self.fail(error).into();
        }
        let (member, own) = (operation.member, operation.ty());
        self.has_placeholders |= is_error(&own);
        let types = if matches!(member.head, Head::Op(_)) { std::slice::from_ref(ty) } else { ty.args() };
        let mut children: Children = types.iter().map(|ty| self.add(Node::Term(ty.clone()))).collect();
        if self.marks_coercions && !matches!(member.head, Head::Op(_)) {
            let params = &crate::declarations::header(self.db, operation.owner).params;
            for ((child, param), arg) in children.iter_mut().zip(params).zip(types) {
                *child = self.add(Node::Coerce {
                    inner: *child,
                    from: arg.clone(),
                    to: param.ty.subst(params, types),
                    span: span.clone(),
                });
            }
        }
        let node = self.add(Node::Build(member.head.clone(), children, Some(span)));
        Draft { node, ty: if member.is_constructor() { own } else { Term::arrow(ty.clone(), own) } }.into()
    }

    /// Whether `member`, which was found in `owner`, is visible here.
    pub fn can_see(&self, owner: Def<'db>, member: &Member<'db>) -> bool {
        let inherits = |(own, _): &(Def<'db>, Term)| {
            self.env().inherits(*own, owner) || self.env().inherits(*own, member.origin)
        };
        !member.is_private || self.owner.as_ref().is_some_and(inherits)
    }

    pub(super) fn misuse(
        &mut self,
        operation: &Operation<'db>,
        ty: &Term,
        span: &Span,
    ) -> Option<Diagnostic> {
        let (name, is_abstract) = (&operation.member.name, matches!(ty.head(), Head::Spec(_)));
        if !self.can_see(operation.owner, operation.member) {
            let class = operation.member.origin.symbol(self.db);
            let error = Diagnostic::error(
                "private",
                span.clone(),
                format!("`{name}` is private to the class `{class}`"),
            );
            Some(error.with_hint(format!("only `{class}` and its heirs can use it")))
        } else if is_abstract && operation.member.is_constructor() {
            Some(self.not_a_class(ty, span.clone()))
        } else if is_abstract && operation.is_binary() {
            let ty = self.solver.show(ty);
            let message = format!(
                "`{name}` is a binary method, so it cannot be sent to an object that is known only as `{ty}`"
            );
            let hint =
                format!("its signature needs the receiver's own class; use a parameter `(M :: TYPE ≤ {ty})`");
            Some(Diagnostic::error("binary-method", span.clone(), message).with_hint(hint))
        } else {
            None
        }
    }

    fn no_such_operation(&mut self, ty: &Term, name: &str, span: Span) -> Draft {
        if self.env().may_lack_operations(ty) {
            return self.placeholder();
        }
        let shown = self.solver.show(ty);
        let operations = self.env().operations(ty, ty);
        let visible =
            operations.iter().filter(|it| self.can_see(it.owner, it.member)).map(|it| &*it.member.name);
        let known: Vec<&str> = visible
            .chain(ty.as_num().into_iter().flat_map(builtin_operations).map(|(name, _)| name))
            .collect();
        let hint = match ty.head() {
            Head::Local(_) if known.is_empty() => {
                format!("nothing is known of `{shown}`; give it a bound, as in `({shown} :: TYPE ≤ T)`")
            }
            _ if ty.is_function_type() => {
                "it is a function: an argument, or parentheses around an application, may be missing"
                    .to_owned()
            }
            _ if name == "neg" && ty.as_num() == Some(Num::Nat) => {
                "convert it with `.toInt` first".to_owned()
            }
            _ if matches!(name, "le" | "gt" | "ge") && known.contains(&"lt") => {
                "it has only `<`: `a > b` is `b < a`, and `a <= b` is `not (b < a)`".to_owned()
            }
            _ if known.is_empty() => "it has no operations".to_owned(),
            _ => format!("it has {}", listing(&known, "and")),
        };
        let is_operator =
            builtin_operation(name).is_some_and(|(op, _)| op != Arith::Convert) || name == "append";
        let error =
            Diagnostic::error("unknown-operation", span, format!("`{shown}` has no operation `{name}`"))
                .with_hint(hint);
        self.fail(with_near_name(error, name, known.into_iter().filter(|_| !is_operator)))
    }

    pub(super) fn binary(&mut self, binary: &ast::BinaryExpr, want: Option<&Term>) -> Draft {
        let (Some(op), Some(left), Some(right)) = (binary.op(), binary.lhs(), binary.rhs()) else {
            return self.placeholder();
        };
        let span = binary.span();
        if let Some(name) = op.method() {
            return self.operator(binary, name, &left, right, want);
        }
        let call = |this: &mut Self, name: &str, args: &[super::NodeId]| {
            this.add(Node::Build(Head::Fun(Symbol::prelude(name)), Children::from_slice(args), None))
        };
        let truth = Term::bool_type();
        let node = if matches!(op, BinaryOp::And | BinaryOp::Or) {
            let operands = [self.check(&left, &truth), self.check(&right, &truth)];
            call(self, if op == BinaryOp::And { "&&" } else { "||" }, &operands)
        } else {
            let (ty, operands) = self.alike(&[left, right], &span);
            self.requirements.push((Requirement::Comparable(ty.clone()), span));
            let children = [self.add(Node::Term(ty))].into_iter().chain(operands).collect();
            let equal = self.add(Node::Build(Head::Equal, children, None));
            if op == BinaryOp::Ne { call(self, "not", &[equal]) } else { equal }
        };
        Draft { node, ty: truth }
    }

    fn operator(
        &mut self,
        binary: &ast::BinaryExpr,
        name: &str,
        left: &Expr,
        right: Expr,
        want: Option<&Term>,
    ) -> Draft {
        let checked = |this: &mut Self| Argument::Checked(this.infer(&right, None), right.span());
        let mut early = (self.needs_context(left) && !self.needs_context(&right)).then(|| checked(self));
        let context = match &early {
            Some(Argument::Checked(draft, _)) => Some(self.solver.peek(&draft.ty)),
            _ => None,
        };
        let receiver = match without_parentheses(left.clone()) {
            // Here the wanted type only helps to choose a constructor.
            Expr::Name(_) | Expr::Apply(_)
                if context.is_some() && !context.as_ref().is_some_and(|ty| self.solver.is_numeric(ty)) =>
            {
                self.infer(left, context.as_ref())
            }
            _ => self.infer(left, None),
        };
        let mut receiver = self.settled_form(receiver, left.span());
        if as_unknown(&receiver.ty).is_some() && !self.solver.is_numeric(&receiver.ty) {
            // The other operand, or else the context, tells what an operand of unknown type is.
            let other = match early.get_or_insert_with(|| checked(self)) {
                Argument::Checked(draft, _) => Some(draft.ty.clone()),
                Argument::Written(_) => None,
            };
            let mut guesses = other.iter().chain(want).map(|ty| self.solver.peek(ty));
            if let Some(guess) = guesses.find(|ty| self.env().operation(ty, name).is_some()) {
                self.solver.equate(&receiver.ty, &guess);
            }
            receiver.ty = self.solver.shallow(&receiver.ty);
        }
        let span = binary.span();
        let draft = match (builtin_operation(name).filter(|_| self.solver.is_numeric(&receiver.ty)), early) {
            (Some((op, _)), None) => self.arithmetic(op, receiver, &right, span),
            (_, early) => {
                let operator = binary.op_token().map_or(span.clone(), |token| token.text_range().into());
                let callee = self.message(receiver, left.span(), name, operator);
                self.apply(callee, &[early.unwrap_or(Argument::Written(right))], want, &span)
            }
        };
        self.written(Notation::Send, draft)
    }

    /// The commonest message, without the detour through its signature.
    fn arithmetic(&mut self, op: Arith, Draft { node, ty }: Draft, right: &Expr, span: Span) -> Draft {
        let children = [self.add(Node::Arith(ty.clone(), op)), node, self.check(right, &ty)];
        let node = self.add(Node::Build(Head::Apply, Children::from_slice(&children), Some(span)));
        Draft { node, ty: if op.is_comparison() { Term::bool_type() } else { ty } }
    }

    pub(super) fn negation(&mut self, negation: &ast::NegExpr) -> Draft {
        let Some(operand) = negation.operand() else { return self.placeholder() };
        if let Expr::Literal(literal) = &operand
            && let Some(ast::LiteralValue::Numeral(digits)) = literal.value()
        {
            return Draft {
                node: self.add(Node::Number(Term::int_type(), -super::expressions::numeral(&digits))),
                ty: Term::int_type(),
            };
        }
        let (receiver, start) = (self.subject(&operand), negation.span().start);
        let callee = self.message(receiver, operand.span(), "neg", start..start + 1);
        self.written(Notation::Send, callee.draft)
    }
}
