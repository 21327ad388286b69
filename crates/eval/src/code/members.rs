//! The bodies of functions that are lowered or generated on demand.

use fopl_core::{Head, Local, Name, Symbol, Term};

use super::{Code, Expr, Op, Source, is_kept, lower};

fn slot(number: u32) -> Expr {
    Expr::leaf(Op::Slot(number))
}

impl Code<'_> {
    pub(super) fn generate(&mut self, source: &Source, arity: u32) -> Option<Expr> {
        let program = self.program.clone();
        match source {
            Source::Definition(symbol) => {
                let function = program.function(symbol)?;
                let params = function.params.iter().map(|param| (param, is_kept(&param.ty)));
                let body = lower::function(self, Some(symbol), params, &function.body);
                Some(evaluate_objects(function.params.iter().filter(|param| is_kept(&param.ty)), body))
            }
            Source::Curried(head) => Some(lower::curried(self, head, arity)),
            Source::Member(tag, name) => self.find_member(*tag, name),
            Source::Dispatch(spec, name) => {
                let member = Expr::new(Op::Member(name.clone()), [slot(0)]);
                let call =
                    (0..arity).fold(member, |function, arg| Expr::new(Op::Apply, [function, slot(arg)]));
                Some(evaluate_objects(self.operation_params(spec, name)?.iter(), call))
            }
            Source::Comparison(tag) => {
                let field = |slot, field| Expr::leaf(Op::Field { slot, field });
                let tests =
                    (0..self.tag(*tag).fields).map(|at| Expr::new(Op::Equal, [field(0, at), field(1, at)]));
                tests.rev().reduce(|rest, test| Expr::new(Op::If, [test, rest, Expr::truth(false)]))
            }
        }
    }

    /// The number of arguments that make a call of a constant full.
    pub(super) fn full_arity(&self, head: &Head) -> Option<usize> {
        match head {
            Head::Fun(symbol) => Some(self.program.function(symbol)?.params.len()),
            Head::Con(symbol, index) => {
                let class = self.program.class(symbol)?;
                Some(class.params.len() + class.constructors.get(*index as usize)?.fields.len())
            }
            Head::Arith(_, op) => Some(op.arity()),
            Head::Equal => Some(3),
            Head::Size => Some(2),
            _ => None,
        }
    }

    /// The function behind `spec$name`.
    pub(super) fn dispatcher(&mut self, spec: &Symbol, name: &Name) -> Option<u32> {
        let arity = self.operation_params(spec, name)?.len();
        Some(self.function(Source::Dispatch(spec.clone(), name.clone()), arity))
    }

    fn operation_params(&self, spec: &Symbol, name: &str) -> Option<Vec<Local>> {
        let (_, params) = self.program.spec(spec)?.params.split_last()?;
        let ty = Term::new(Head::Spec(spec.clone()), params.iter().map(Local::term).collect());
        let (_, operation, _) = self.program.operation(&ty, name)?;
        (!operation.constructor).then(|| operation.params.clone())
    }

    fn find_member(&mut self, tag: u32, name: &Name) -> Option<Expr> {
        let (program, tag) = (self.program.clone(), self.tag(tag).clone());
        let Some(class) = program.class(&tag.owner) else {
            return Some(Expr::leaf(Op::Closure(self.dispatcher(&tag.owner, name)?)));
        };
        let (_, head) = class.members.iter().find(|(member, _)| member == name)?;
        let mut kept = (tag.fields..).map(|field| Expr::leaf(Op::Field { slot: 0, field }));
        let types = class
            .params
            .iter()
            .map(|param| if is_kept(&param.ty) { kept.next() } else { Some(Expr::erased()) });
        let types: Vec<Expr> = types.collect::<Option<_>>()?;
        let arity = self.full_arity(head)?;
        let function = self.function(Source::Curried(head.clone()), arity);
        Some(Expr::new(if types.len() == arity { Op::Call(function) } else { Op::Closure(function) }, types))
    }
}

/// Evaluates the `Var` parameters, in order, before `body`.
fn evaluate_objects<'a>(params: impl Iterator<Item = &'a Local>, body: Expr) -> Expr {
    let mut objects: Vec<u32> =
        (0..).zip(params).filter(|(_, param)| param.object).map(|(at, _)| at).collect();
    if matches!(body.op, Op::Case(_)) {
        objects.pop_if(|last| body.args[0].op == Op::Slot(*last));
    }
    objects.into_iter().rev().fold(body, |rest, object| Expr::new(Op::Sequence, [slot(object), rest]))
}
