//! Applications, and the type arguments that they leave out.

use fopl_base::{Diagnostic, Span};
use fopl_core::{Head, Term};
use fopl_syntax::ast::{AstNode, Expr};
use smallvec::SmallVec;

use super::tree::Children;
use super::{Draft, Elaborator, Node, NodeId, count, without_parentheses};
use crate::types::{self, is_error};

/// Something that is about to be applied.
pub(super) struct Callee {
    pub draft: Draft,
    /// The unknown arguments of its class, which the first arguments may still give: `nil INT`.
    pub class_args: Vec<Term>,
}

impl From<Draft> for Callee {
    fn from(draft: Draft) -> Self {
        Self { draft, class_args: Vec::new() }
    }
}

#[derive(Clone)]
pub(super) enum Argument {
    Written(Expr),
    /// One that had to be checked early, to choose the callee.
    Checked(Draft, Span),
}

impl Argument {
    fn span(&self) -> Span {
        match self {
            Self::Written(expr) => expr.span(),
            Self::Checked(_, span) => span.clone(),
        }
    }
}

/// An application, part way through its callee's type.
struct Call<'a> {
    children: Children,
    /// The rest of the type, under the binders whose arguments are `opened`.
    rest: Term,
    opened: SmallVec<[Term; 4]>,
    /// The arguments that are still to be checked, each with its type and its place among the children.
    waiting: SmallVec<[(&'a Argument, Term, usize); 4]>,
}

impl Call<'_> {
    fn open(&self, part: &Term) -> Term {
        if part.loose() == 0 { part.clone() } else { part.open(&self.opened) }
    }
}

impl Elaborator<'_> {
    /// Applies `callee` to `args`, in the expression at `span`.
    pub(super) fn apply(
        &mut self,
        callee: Callee,
        args: &[Argument],
        want: Option<&Term>,
        span: &Span,
    ) -> Draft {
        if args.is_empty()
            && !matches!(callee.draft.ty.head(), Head::Forall(_))
            && types::as_unknown(&callee.draft.ty).is_none()
        {
            return callee.draft;
        }
        let args = &args[self.take_class_args(&callee.class_args, args)..];
        let Draft { node, ty } = callee.draft;
        let mut call = Call {
            children: Children::from_slice(&[node]),
            rest: ty,
            opened: SmallVec::new(),
            waiting: SmallVec::new(),
        };
        for (given, arg) in args.iter().enumerate() {
            if !self.take_argument(&mut call, arg, span) {
                self.check_waiting(&mut call);
                self.report_extra_argument(&call.rest, given, arg.span(), span);
                return self.discard(&args[given..]);
            }
        }
        if want.is_some_and(|want| !matches!(self.solver.shallow(want).head(), Head::Forall(_))) {
            while self.leave_out_type(&mut call, span) {}
        }
        let ty = call.open(&call.rest);
        if let Some(want) = want.filter(|_| ty.has_locals() && !call.waiting.is_empty()) {
            // What is wanted may fix type arguments. If it cannot be had, the caller says so.
            self.solver.subtype(&ty, want);
        }
        self.check_waiting(&mut call);
        let node = if call.children.len() == 1 {
            node
        } else {
            self.add(Node::Build(Head::Apply, call.children, Some(span.clone())))
        };
        Draft { node, ty }
    }

    /// Gives unknown arguments to something that takes types first.
    pub(super) fn instantiate(&mut self, draft: Draft, span: &Span) -> Draft {
        match self.solver.shallow(&draft.ty).head() {
            Head::Forall(_) => self.apply(draft.into(), &[], Some(&types::error()), span),
            _ => draft,
        }
    }

    /// Checks the arguments of something that has failed, for their own faults.
    pub(super) fn discard(&mut self, args: &[Argument]) -> Draft {
        let placeholder = self.placeholder();
        for arg in args {
            if let Argument::Written(expr) = arg {
                self.infer(expr, Some(&placeholder.ty));
            }
        }
        placeholder
    }

    fn take_class_args(&mut self, unknowns: &[Term], args: &[Argument]) -> usize {
        let mut taken = 0;
        for (unknown, arg) in unknowns.iter().zip(args) {
            let Some(expr) = self.as_type_argument(arg) else { break };
            let ty = self.value_type(Some(expr.clone()));
            // The class's own requirement checks the bounds.
            if !self.solver.equate(unknown, &ty) {
                self.solver.impose(unknown, ty);
            }
            taken += 1;
        }
        taken
    }

    fn as_type_argument<'a>(&self, arg: &'a Argument) -> Option<&'a Expr> {
        match arg {
            Argument::Written(expr) if self.is_type(expr) => Some(expr),
            _ => None,
        }
    }

    /// Moves past the parameter that `arg` is for. False if there is none.
    fn take_argument<'a>(&mut self, call: &mut Call<'a>, arg: &'a Argument, span: &Span) -> bool {
        self.expose(call);
        if let (Head::Forall(_), [kind, body]) = call.rest.parts()
            && let Some(expr) = self.as_type_argument(arg)
        {
            let (ty, kind, body) = (self.value_type(Some(expr.clone())), call.open(kind), body.clone());
            // The bound may tell about type arguments that were left out before this one.
            for bound in kind.args() {
                self.solver.subtype(&ty, &bound.open(std::slice::from_ref(&ty)));
            }
            call.children.push(self.pass_type(ty.clone(), &kind, expr.span()));
            call.opened.push(ty);
            call.rest = body;
            return true;
        }
        while self.leave_out_type(call, span) {}
        if *call.rest.head() != Head::Arrow {
            // The earlier arguments decide what the result is, as in `id f 1`.
            self.check_waiting(call);
            call.rest = self.force(&call.rest, span.clone());
            if call.rest.is_function_type() {
                return self.take_argument(call, arg, span);
            }
        }
        let Some((param, result)) = self.solver.as_arrow(&call.rest) else { return false };
        call.waiting.push((arg, call.open(&param), call.children.len()));
        call.children.push(NodeId(0));
        call.rest = result;
        true
    }

    /// Shows the form of the rest of the type, if a type argument or an unknown hides it.
    fn expose(&self, call: &mut Call) {
        if !call.rest.is_function_type() {
            call.rest = self.solver.shallow(&call.open(&call.rest));
            call.opened.clear();
        }
    }

    /// Passes an unknown type, if a type is what comes next.
    fn leave_out_type(&mut self, call: &mut Call, span: &Span) -> bool {
        self.expose(call);
        let (Head::Forall(_), [kind, body]) = call.rest.parts() else { return false };
        let (kind, body) = (call.open(kind), body.clone());
        let unknown = self.solver.argument(span.clone(), &kind);
        call.children.push(self.pass_type(unknown.clone(), &kind, span.clone()));
        call.opened.push(unknown);
        call.rest = body;
        true
    }

    fn check_waiting(&mut self, call: &mut Call) {
        let has_company = call.waiting.len() > 1;
        let mut later: SmallVec<[_; 2]> = SmallVec::new();
        for (arg, ty, child) in call.waiting.drain(..) {
            match arg {
                Argument::Written(expr) if has_company && ty.has_locals() && self.needs_context(expr) => {
                    later.push((expr, ty, child))
                }
                Argument::Written(expr) => call.children[child] = self.check(expr, &ty),
                Argument::Checked(draft, span) => {
                    call.children[child] = self.coerce(draft.clone(), &ty, span.clone())
                }
            }
        }
        for (expr, ty, child) in later {
            call.children[child] = self.check(expr, &ty);
        }
    }

    /// Whether an expression is best checked after its neighbours, which may fix the type that it needs.
    pub(super) fn needs_context(&self, expr: &Expr) -> bool {
        let mut head = without_parentheses(expr.clone());
        if let Expr::Apply(apply) = &head {
            head = apply.function().unwrap_or(head);
        }
        match head {
            Expr::Fn(function) => function.params().any(|param| param.ty().is_none()),
            Expr::Name(name) => self.is_open_constructor(&name.text()),
            _ => false,
        }
    }

    fn report_extra_argument(&mut self, ty: &Term, given: usize, argument: Span, call: &Span) {
        if is_error(ty) {
            return;
        }
        let what = if self.solver.is_numeric(ty) {
            "a number".to_owned()
        } else {
            format!("`{}`", self.solver.show(ty))
        };
        let (message, hint) = match given {
            0 => (
                format!("this is {what}, not a function, so it takes no argument"),
                "an operator or a comma may be missing",
            ),
            _ => (
                format!("this takes {} and gives {what}, but it has more", count(given, "argument")),
                "an argument that is itself an application needs parentheses",
            ),
        };
        let error = Diagnostic::error("not-a-function", call.clone(), message);
        self.report(error.with_label(argument, "nothing takes this argument").with_hint(hint));
    }
}
