//! Predicts what the checker can infer, so that the rest is written out.

use fopl_core::{Arith, Head, Local, Num, Program, Term, grow_stack};

use crate::literals::as_list;
use crate::writer::{Context, Writer};

/// Whether a term that fits `ty` could be given a smaller type.
pub(crate) fn has_subtypes(ty: &Term) -> bool {
    match ty.parts() {
        (Head::Spec(_), _) => true,
        (Head::Arrow | Head::Forall(_), _) => ty.any(&mut |part| matches!(part.head(), Head::Spec(_))),
        _ => false,
    }
}

/// The declared shape of a function or a constructor.
pub(crate) struct Signature<'p> {
    /// Each parameter's type, with the parameter itself if it is a type variable.
    pub params: Vec<(&'p Term, Option<&'p Local>)>,
    result: Term,
}

impl<'p> Signature<'p> {
    pub fn of(program: &'p Program, head: &Head) -> Option<Self> {
        let param = |param: &'p Local| (&param.ty, param.ty.is_kind().then_some(param));
        match head {
            Head::Fun(symbol) => {
                let function = program.function(symbol)?;
                Some(Self {
                    params: function.params.iter().map(param).collect(),
                    result: function.result.clone(),
                })
            }
            Head::Con(symbol, index) => {
                let class = program.class(symbol)?;
                let fields = class.constructors.get(*index as usize)?.fields.iter().map(|(_, ty)| (ty, None));
                let result =
                    Term::new(Head::Class(symbol.clone()), class.params.iter().map(Local::term).collect());
                Some(Self { params: class.params.iter().map(param).chain(fields).collect(), result })
            }
            _ => None,
        }
    }

    pub fn is_type(&self, position: usize) -> bool {
        self.params.get(position).is_some_and(|(_, variable)| variable.is_some())
    }
}

/// The type of a function of type `ty` once it has `args`.
fn result_type(ty: Term, args: &[Term]) -> Option<Term> {
    args.iter().try_fold(ty, |ty, arg| match ty.parts() {
        (Head::Arrow, [_, to]) => Some(to.clone()),
        (Head::Forall(_), [_, body]) => Some(body.open(std::slice::from_ref(arg))),
        _ => None,
    })
}

impl Writer<'_> {
    /// Whether the type arguments of `call` from position `start` on may be left out.
    pub fn infers(&mut self, call: &Term, signature: &Signature, start: usize, context: Context) -> bool {
        let args = call.args();
        let gives_result = context == Context::Typed && args.len() == signature.params.len();
        signature.params.iter().enumerate().skip(start).all(|(position, (_, variable))| {
            let Some(variable) = variable else { return true };
            let Some(ty) = args.get(position) else { return false };
            // The expected type may be a supertype, which a bound would reject or a constructor would miss.
            let is_widened = signature.result.as_local() == Some(variable) && !variable.ty.args().is_empty();
            let mut fixing = signature
                .params
                .iter()
                .zip(args)
                .filter(|((ty, kind), _)| kind.is_none() && ty.mentions(variable));
            gives_result && signature.result.mentions(variable) && !is_widened
                || fixing.any(|((declared, _), arg)| {
                    let is_exact =
                        !has_subtypes(ty) || matches!(declared.head(), Head::Class(_) | Head::Spec(_));
                    is_exact && !self.needs_context(arg)
                })
        })
    }

    /// Whether the term's shortest text has a type only when one is expected of it.
    pub fn needs_context(&mut self, term: &Term) -> bool {
        if let Some((_, known)) = self.needy.get(&term.address()) {
            return *known;
        }
        let needy = grow_stack(|| self.node_needs_context(term));
        self.needy.insert(term.address(), (term.clone(), needy));
        needy
    }

    fn node_needs_context(&mut self, term: &Term) -> bool {
        if let Some((ty, elements)) = as_list(term) {
            return has_subtypes(ty) || elements.into_iter().all(|element| self.needs_context(element));
        }
        match term.parts() {
            (Head::Number(Num::Nat, _) | Head::Bottom, _) => true,
            (Head::Arith(_, op), operands) if *op != Arith::Convert && !op.is_comparison() => {
                operands.len() == op.arity() && operands.iter().all(|operand| self.needs_context(operand))
            }
            (Head::Written(_) | Head::Lambda(_) | Head::Let(_) | Head::Assign(_), [.., body]) => {
                self.needs_context(body)
            }
            (Head::Cond, [ty, arms @ ..]) => {
                has_subtypes(ty) || arms.iter().step_by(2).any(|arm| self.needs_context(arm))
            }
            (Head::Case(_), [ty, _, arms @ ..]) => {
                has_subtypes(ty)
                    || arms.iter().all(Term::is_bottom)
                    || arms.iter().any(|arm| !arm.is_bottom() && self.needs_context(arm))
            }
            (head, _) => Signature::of(self.printer.program, head)
                .is_some_and(|signature| !self.infers(term, &signature, 0, Context::None)),
        }
    }

    pub fn has_type(&self, term: &Term, ty: &Term) -> bool {
        self.type_of(term).as_ref() == Some(ty)
    }

    pub fn differ_in_type(&self, one: &Term, other: &Term) -> bool {
        !self.printer.literal
            && self.type_of(one).zip(self.type_of(other)).is_some_and(|(one, other)| one != other)
    }

    /// The type of a term in the current scope.
    pub fn type_of(&self, term: &Term) -> Option<Term> {
        let outer = |index: u32| Some(self.scope.variable(index)?.ty.as_ref()?.lift(index + 1));
        type_under(self.printer.program, term, &outer)
    }
}

fn type_under(program: &Program, term: &Term, variable: &dyn Fn(u32) -> Option<Term>) -> Option<Term> {
    let under = |ty: &Term, body: &Term| {
        let inner = |index: u32| Some(index.checked_sub(1).map_or(Some(ty.clone()), variable)?.lift(1));
        grow_stack(|| type_under(program, body, &inner))
    };
    let here = |term: &Term| grow_stack(|| type_under(program, term, variable));
    match term.parts() {
        (Head::Bound(index), _) => variable(*index),
        (Head::Local(local), _) => Some(local.ty.clone()),
        (Head::Val(symbol) | Head::Var(symbol), _) => Some(program.unknown(symbol)?.ty.clone()),
        (Head::Number(num, _), _) => Some(num.ty()),
        (Head::Fun(symbol), args) => {
            let function = program.function(symbol)?;
            result_type(Term::signature(&function.params, function.result.clone()), args)
        }
        (Head::Con(symbol, _), args) => {
            let Signature { params, result } = Signature::of(program, term.head())?;
            let variables = &program.class(symbol)?.params;
            let fields = params[variables.len()..].iter().rev();
            let ty = fields.fold(result, |rest, (field, _)| Term::arrow((*field).clone(), rest));
            result_type(Term::signature(variables, ty), args)
        }
        (Head::Op(name), [owner, args @ ..]) => {
            let member = program.member(owner, name).and_then(|member| here(&member));
            let declared = || {
                // A bound variable does not carry its bounds.
                let Head::Bound(index) = owner.head() else { return Some(program.operation(owner, name)?.2) };
                let named = fopl_core::Fresh(u32::MAX - 1).total("Self", variable(*index)?);
                let (_, _, signature) = program.operation(&named.term(), name)?;
                Some(signature.subst(&[named], std::slice::from_ref(owner)))
            };
            result_type(member.or_else(declared)?, args)
        }
        (Head::Arith(num, op), operands) => {
            let result = match op {
                Arith::Convert => num.other().ty(),
                _ if op.is_comparison() => Term::bool_type(),
                _ => num.ty(),
            };
            Some((operands.len()..op.arity()).fold(result, |rest, _| Term::arrow(num.ty(), rest)))
        }
        (Head::Equal, [_, _, _]) => Some(Term::bool_type()),
        (Head::Size, _) => Some(Term::nat_type()),
        (Head::Apply, [function, args @ ..]) => result_type(here(function)?, args),
        (Head::Lambda(hint), [kind, body]) if kind.is_kind() => {
            Some(Term::new(Head::Forall(hint.clone()), vec![kind.clone(), under(kind, body)?]))
        }
        (Head::Lambda(_), [ty, body]) => {
            Some(Term::arrow(ty.clone(), under(ty, body)?.open(std::slice::from_ref(ty))))
        }
        (Head::Let(_) | Head::Assign(_), [ty, value, body]) => {
            Some(under(ty, body)?.open(std::slice::from_ref(value)))
        }
        (Head::Cond | Head::Case(_) | Head::Bottom, [ty, ..]) | (Head::Ascribe, [_, ty]) => Some(ty.clone()),
        (Head::Written(_), [inner]) => here(inner),
        _ => None,
    }
}
