//! Turns a core term into code.

use fopl_core::{Arith, Head, Hint, Local, Name, Num, Site, Symbol, Term, grow_stack};

use super::{Code, Expr, Op, Prim, Source, is_kept};
use crate::{Bottom, Cause};

/// A shared term can be exponential as a tree, and code is a tree.
const NODE_LIMIT: u32 = 1 << 23;

struct Lowering<'a, 'p> {
    code: &'a mut Code<'p>,
    definition: Option<&'a Symbol>,
    /// The slot of each parameter, and of each enclosing binder. An erased type has none.
    params: Vec<(&'a Local, Option<u32>)>,
    bound: Vec<Option<u32>>,
    depth: u32,
    /// The place of the nearest enclosing term that has one.
    site: Site,
    nodes: u32,
}

/// The body of a function. Each parameter comes with whether it is passed.
pub(super) fn function<'a>(
    code: &'a mut Code,
    definition: Option<&'a Symbol>,
    params: impl Iterator<Item = (&'a Local, bool)>,
    body: &Term,
) -> Expr {
    let mut lowering = Lowering::new(code, definition);
    for (param, is_passed) in params {
        lowering.params.push((param, is_passed.then_some(lowering.depth)));
        lowering.depth += u32::from(is_passed);
    }
    lowering.term(body)
}

/// The body of a function that passes all its `arity` parameters to a constant.
pub(super) fn curried(code: &mut Code, head: &Head, arity: u32) -> Expr {
    let args = (0..arity).rev().map(|index| Term::leaf(Head::Bound(index))).collect();
    Lowering::new(code, None).under(arity, &Term::new(head.clone(), args))
}

impl<'a, 'p> Lowering<'a, 'p> {
    fn new(code: &'a mut Code<'p>, definition: Option<&'a Symbol>) -> Self {
        Self {
            code,
            definition,
            params: Vec::new(),
            bound: Vec::new(),
            depth: 0,
            site: Site::default(),
            nodes: 0,
        }
    }

    fn term(&mut self, term: &Term) -> Expr {
        let outer = self.site;
        if term.site() != Site::default() {
            self.site = term.site();
        }
        self.nodes = self.nodes.saturating_add(1);
        let expr = match self.nodes < NODE_LIMIT {
            true => grow_stack(|| self.node(term)),
            false => Some(Expr::leaf(Op::TooLarge)),
        };
        self.site = outer;
        expr.unwrap_or(Expr::leaf(Op::Stuck))
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Expr> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    /// Lowers `body` with new slots for its `count` variables.
    fn under(&mut self, count: u32, body: &Term) -> Expr {
        self.bound.extend((self.depth..self.depth + count).map(Some));
        self.depth += count;
        let expr = self.term(body);
        self.depth -= count;
        self.bound.truncate(self.bound.len() - count as usize);
        expr
    }

    fn fault(&mut self, cause: Cause) -> u32 {
        self.code.faults.push(Bottom { cause, definition: self.definition.cloned(), site: self.site });
        self.code.faults.len() as u32 - 1
    }

    fn node(&mut self, term: &Term) -> Option<Expr> {
        let variable = |slot: Option<u32>| slot.map_or(Expr::erased(), |slot| Expr::leaf(Op::Slot(slot)));
        Some(match term.parts() {
            (Head::Bound(index), _) => variable(*self.bound.iter().rev().nth(*index as usize)?),
            (Head::Local(local), _) => match self.params.iter().find(|(param, _)| *param == local) {
                Some((_, slot)) => variable(*slot),
                None => self.identifier(term, &local.ty),
            },
            (Head::Val(symbol) | Head::Var(symbol), _) => {
                self.identifier(term, &self.code.program.unknown(symbol)?.ty.clone())
            }
            (Head::Number(_, value), _) => {
                Expr::leaf(value.try_into().map_or_else(|_| Op::Big(value.clone().into()), Op::Small))
            }
            (Head::Op(name), [owner, args @ ..]) => self.operation(name, owner, args)?,
            (head, _) if head.is_constant() => self.constant(term)?,
            (Head::Apply, [function, args @ ..]) => {
                let function = self.term(function);
                self.apply(function, args)
            }
            (Head::Lambda(_), _) => self.lambda(term),
            (head @ (Head::Let(_) | Head::Assign(_)), [_, value, body]) => {
                self.binding(matches!(head, Head::Assign(_)), value, body)
            }
            (Head::Cond, [_, arms @ ..]) => self.conditional(arms),
            (Head::Case(hints), [_, subject, arms @ ..]) => self.case(hints, subject, arms, None),
            (Head::Bottom, _) => Expr::leaf(Op::Bottom(self.fault(Cause::NoMatchingArm))),
            (Head::Ascribe | Head::Written(_), [inner, ..]) => self.term(inner),
            (Head::Class(symbol), args) => {
                let program = self.code.program.clone();
                let class = program.class(symbol)?;
                let tag = self.code.first_tag(symbol) + class.constructors.len() as u32;
                Expr::new(Op::Construct(tag), self.kept(&class.params, args))
            }
            (Head::Spec(symbol), _) => Expr::leaf(Op::Construct(self.code.first_tag(symbol))),
            _ => Expr::erased(),
        })
    }

    fn identifier(&mut self, term: &Term, ty: &Term) -> Expr {
        if let Some(value) = self.code.definitions.get(term).cloned() {
            // The value's own free variables are identifiers, even if a parameter looks the same.
            let params = std::mem::take(&mut self.params);
            let expr = self.term(&value);
            self.params = params;
            return expr;
        }
        if is_kept(ty) {
            Expr::leaf(Op::Identifier(self.code.identifier_number(term)))
        } else {
            Expr::erased()
        }
    }

    fn kept(&mut self, params: &[Local], args: &[Term]) -> Vec<Expr> {
        self.terms(params.iter().zip(args).filter(|(param, _)| is_kept(&param.ty)).map(|(_, arg)| arg))
    }

    fn apply(&mut self, function: Expr, args: &[Term]) -> Expr {
        args.iter().fold(function, |function, arg| Expr::new(Op::Apply, [function, self.term(arg)]))
    }

    /// A call, a closure if there are too few arguments, or a call and more if there are too many.
    fn saturate(&mut self, function: u32, args: &[Term]) -> Expr {
        match args.split_at_checked(self.code.arity(function) as usize) {
            Some((given, extra)) => {
                let call = Expr::new(Op::Call(function), self.terms(given));
                self.apply(call, extra)
            }
            None => Expr::new(Op::Closure(function), self.terms(args)),
        }
    }

    fn operation(&mut self, name: &Name, owner: &Term, args: &[Term]) -> Option<Expr> {
        Some(match owner.head() {
            Head::Class(_) => self.term(&self.code.program.member(owner, name)?.apply(args.iter().cloned())),
            Head::Spec(spec) => {
                let dispatcher = self.code.dispatcher(spec, name)?;
                self.saturate(dispatcher, args)
            }
            _ => {
                let member = Expr::new(Op::Member(name.clone()), [self.term(owner)]);
                self.apply(member, args)
            }
        })
    }

    fn constant(&mut self, term: &Term) -> Option<Expr> {
        let arity = self.code.full_arity(term.head())?;
        let Some((args, extra)) = term.args().split_at_checked(arity) else {
            let curried = self.code.function(Source::Curried(term.head().clone()), arity);
            return Some(self.saturate(curried, term.args()));
        };
        let program = self.code.program.clone();
        let small = |value| Expr::leaf(Op::Small(value));
        let call = match (term.head(), args) {
            (Head::Fun(symbol), _) => self.call(symbol, args)?,
            (Head::Con(class, _), [inner]) if class.is_prelude("NAT") => {
                prim(Prim::Add, self.term(inner), small(1))
            }
            (Head::Con(symbol, index), _) => {
                let params = &program.class(symbol)?.params;
                let mut parts = self.terms(&args[params.len()..]);
                parts.extend(self.kept(params, args));
                Expr::new(Op::Construct(self.code.first_tag(symbol) + index), parts)
            }
            (Head::Arith(_, Arith::Neg), [a]) => prim(Prim::Sub, small(0), self.term(a)),
            (Head::Arith(Num::Int, _), [a]) => prim(Prim::Monus, self.term(a), small(0)),
            (Head::Arith(Num::Nat, _), [a]) => self.term(a),
            (Head::Arith(num, op), _) => {
                let op = binary(*num, *op)?;
                let fault =
                    if matches!(op, Prim::Div | Prim::Mod) { self.fault(Cause::DivisionByZero) } else { 0 };
                Expr::new(Op::Prim(op, fault), self.terms(args))
            }
            (Head::Equal, [ty, a, b]) if ty.as_num().is_some() => prim(Prim::Eq, self.term(a), self.term(b)),
            (Head::Equal, [_, operands @ ..]) => Expr::new(Op::Equal, self.terms(operands)),
            (_, [ty, value]) => Expr::new(Op::Size(ty.clone()), [self.term(value)]),
            _ => return None,
        };
        Some(self.apply(call, extra))
    }

    /// A full call. The connectives and the selectors of fields are put in line.
    fn call(&mut self, symbol: &Symbol, args: &[Term]) -> Option<Expr> {
        let (yes, no) = (Expr::truth(true), Expr::truth(false));
        match args {
            [a] if symbol.is_prelude("not") => return Some(Expr::new(Op::If, [self.term(a), no, yes])),
            [a, b] if symbol.is_prelude("&&") => {
                return Some(Expr::new(Op::If, [self.term(a), self.term(b), no]));
            }
            [a, b] if symbol.is_prelude("||") => {
                return Some(Expr::new(Op::If, [self.term(a), yes, self.term(b)]));
            }
            _ => {}
        }
        let program = self.code.program.clone();
        let function = program.function(symbol)?;
        if let (Some((receiver, types)), (Head::Case(hints), [_, subject, arms @ ..])) =
            (function.params.split_last(), function.body.parts())
            && subject.as_local() == Some(receiver)
            && types.iter().all(|param| param.ty.is_kind())
            && arms.iter().all(|arm| arm.is_bottom() || matches!(arm.head(), Head::Bound(_)))
            && let Some(class) = program.class_of(&receiver.ty)
            && class.constructors.iter().flat_map(|c| &c.fields).any(|(field, _)| field == symbol.name())
        {
            let missing = self.fault(Cause::MissingField(symbol.name().clone()));
            return Some(self.case(hints, args.last()?, arms, Some(missing)));
        }
        let args = self.kept(&function.params, args);
        Some(Expr::new(Op::Call(self.code.function(Source::Definition(symbol.clone()), args.len())), args))
    }

    /// `missing` is the fault of an arm that is ⊥, if it is not the usual one.
    fn case(&mut self, hints: &[Box<[Hint]>], subject: &Term, arms: &[Term], missing: Option<u32>) -> Expr {
        let counts: Box<[u32]> = hints.iter().map(|fields| fields.len() as u32).collect();
        let mut parts = vec![self.term(subject)];
        for (count, arm) in counts.iter().zip(arms) {
            parts.push(match missing {
                Some(fault) if arm.is_bottom() => Expr::leaf(Op::Bottom(fault)),
                _ => self.under(*count, arm),
            });
        }
        Expr::new(if *counts == [0, 0] { Op::If } else { Op::Case(counts) }, parts)
    }

    fn lambda(&mut self, term: &Term) -> Expr {
        let (mut body, mut arity) = (term, 0);
        while let (Head::Lambda(_), [_, inner]) = body.parts() {
            (body, arity) = (inner, arity + 1);
        }
        let mut body = self.under(arity, body);
        let captured = body.free_slots(self.depth);
        body.renumber(&captured, self.depth);
        let function = self.code.add(captured.len() as u32 + arity, body);
        Expr::new(
            Op::Closure(function),
            captured.into_iter().map(|slot| Expr::leaf(Op::Slot(slot))).collect::<Vec<_>>(),
        )
    }

    fn binding(&mut self, is_strict: bool, value: &Term, body: &Term) -> Expr {
        let value = self.term(value);
        let Op::Slot(slot) = value.op else {
            return Expr::new(if is_strict { Op::Assign } else { Op::Let }, [value, self.under(1, body)]);
        };
        self.bound.push(Some(slot));
        let body = self.term(body);
        self.bound.pop();
        if is_strict { Expr::new(Op::Sequence, [value, body]) } else { body }
    }

    fn conditional(&mut self, arms: &[Term]) -> Expr {
        let none = Expr::leaf(Op::Bottom(self.fault(Cause::NoTrueGuard)));
        arms.chunks_exact(2).rev().fold(none, |rest, arm| match arm[1].as_truth() {
            Some(true) => self.term(&arm[0]),
            _ => Expr::new(Op::If, [self.term(&arm[1]), self.term(&arm[0]), rest]),
        })
    }
}

fn prim(op: Prim, a: Expr, b: Expr) -> Expr {
    Expr::new(Op::Prim(op, 0), [a, b])
}

fn binary(num: Num, op: Arith) -> Option<Prim> {
    Some(match op {
        Arith::Add => Prim::Add,
        Arith::Sub if num == Num::Nat => Prim::Monus,
        Arith::Sub => Prim::Sub,
        Arith::Mul => Prim::Mul,
        Arith::Div => Prim::Div,
        Arith::Mod => Prim::Mod,
        Arith::Lt => Prim::Lt,
        Arith::Le => Prim::Le,
        Arith::Gt => Prim::Gt,
        Arith::Ge => Prim::Ge,
        Arith::Neg | Arith::Convert => return None,
    })
}
