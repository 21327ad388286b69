//! Walks a body, in `Style::Marked`, to find its calls and its flaws.

use fopl_base::Span;
use fopl_core::{Arith, BigInt, Function, Head, Local, Name, Num, Symbol, Term, grow_stack};

use super::sizes::{Parts, Value};
use super::summary::{Call, Flaw, Summary, Upcast, invariant_to_keep, knotted, missing_field};
use crate::declarations::{Def, Env, MemberKind, header, shape};
use crate::elaborate::{Elaborator, listing};
use crate::types::show_type;

/// A body that shares its arms can be far larger as a tree. Past this many nodes it is left to the prover.
const MAX_NODES: usize = 2_000_000;

#[derive(Clone, Copy)]
struct Position {
    /// The value is only returned, perhaps inside constructors.
    is_returned: bool,
    /// Some total arguments plainly make the result need the value.
    is_reached: bool,
}

impl Position {
    const UNKNOWN: Self = Self { is_returned: false, is_reached: false };

    fn operand(self) -> Self {
        Self { is_returned: false, ..self }
    }

    fn guarded(self) -> Self {
        Self { is_reached: false, ..self }
    }
}

pub(super) struct Walker<'a, 'db> {
    elaborator: &'a Elaborator<'db>,
    env: &'a Env<'db>,
    symbol: &'a Symbol,
    /// The n-th parameter is part n.
    params: &'a [Local],
    parts: Parts,
    /// The enclosing binders, innermost last, with the kinds of those that bind types.
    bound: Vec<(Value, Option<Term>)>,
    nodes: usize,
    summary: Summary,
}

impl<'a, 'db> Walker<'a, 'db> {
    pub fn summarize(elaborator: &'a Elaborator<'db>, symbol: &'a Symbol, function: &'a Function) -> Summary {
        let (env, params, mut parts) = (elaborator.env(), &function.params, Parts::default());
        params.iter().for_each(|_| _ = parts.add(None));
        let mut walker = Self {
            elaborator,
            env,
            symbol,
            params,
            parts,
            bound: Vec::new(),
            nodes: 0,
            summary: Summary::default(),
        };
        let is_reached = params.iter().all(|param| param.ty.is_kind() || env.surely_has_all_forms(&param.ty));
        walker.walk(&function.body, Position { is_returned: true, is_reached });
        if walker.nodes > MAX_NODES {
            walker.doubt(
                &function.body,
                "it is too large to analyse".to_owned(),
                "this is too large",
                "split it into smaller functions",
            );
        }
        walker.summary.flaws.sort_by_key(|flaw| (!flaw.is_certain, flaw.span.start));
        walker.summary.flaws.truncate(1);
        walker.summary
    }

    fn span(&self, term: &Term) -> Span {
        (term.site().0 as usize)
            .checked_sub(1)
            .and_then(|at| self.elaborator.sites.spans.get(at))
            .cloned()
            .unwrap_or_default()
    }

    fn doubt(&mut self, term: &Term, reason: String, label: &'static str, hint: &str) -> &mut Flaw {
        self.summary.flaws.push_mut(Flaw {
            span: self.span(term),
            reason,
            label,
            hint: hint.to_owned(),
            ..Flaw::default()
        })
    }

    fn walk(&mut self, term: &Term, position: Position) -> Value {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Value::Opaque;
        }
        grow_stack(|| match term.parts() {
            (Head::Local(local), _) => {
                self.params.iter().position(|param| param == local).map_or(Value::Opaque, Value::Part)
            }
            (Head::Bound(index), _) => self.variable(term, *index),
            (Head::Number(Num::Nat, number), _) => Value::natural(number),
            (Head::Con(class, index), args) => self.construction(term, class, *index, args, position),
            (Head::Fun(symbol), args) => self.call(term, symbol, args, position),
            (Head::Ascribe, [inner, conversion]) => {
                self.convert(term, &conversion.args()[0], &conversion.args()[1], position.is_returned);
                self.walk(inner, position)
            }
            (Head::Let(_) | Head::Assign(_), [_, value, body]) => {
                let value = match self.walk(
                    value,
                    if matches!(term.head(), Head::Assign(_)) {
                        position.operand()
                    } else {
                        Position::UNKNOWN
                    },
                ) {
                    // Bindings that share a value could double its description each time.
                    Value::Built(_, fields)
                        if fields.iter().any(|field| matches!(field, Value::Built(..))) =>
                    {
                        Value::Opaque
                    }
                    value => value,
                };
                self.under([(value, None)], body, position)
            }
            _ => {
                self.walk_opaque(term, position);
                Value::Opaque
            }
        })
    }

    fn walk_opaque(&mut self, term: &Term, position: Position) {
        match term.parts() {
            (Head::Lambda(_), [ty, body]) => drop(self.under(
                [(Value::Opaque, ty.is_kind().then(|| ty.clone()))],
                body,
                position.guarded(),
            )),
            (Head::Cond, [_, arms @ ..]) => self.conditional(term, arms, position),
            (Head::Case(_), [_, subject, arms @ ..]) => self.case(subject, arms, position),
            (Head::Bottom, _) => self.missing_arm(term, position),
            (Head::Arith(_, op), operands) => self.arithmetic(term, *op, operands, position),
            (Head::Op(name), [owner, args @ ..]) => self.message(term, name, owner, args),
            (Head::Equal, operands) => self.walk_all(operands, position.operand()),
            (Head::Apply, parts) => {
                self.summary.runs_unknown_code = true;
                self.walk_all(parts, Position::UNKNOWN);
            }
            _ => {}
        }
    }

    fn walk_all(&mut self, terms: &[Term], position: Position) {
        terms.iter().for_each(|term| drop(self.walk(term, position)));
    }

    fn under(
        &mut self,
        binders: impl IntoIterator<Item = (Value, Option<Term>)>,
        body: &Term,
        position: Position,
    ) -> Value {
        let depth = self.bound.len();
        self.bound.extend(binders);
        let value = self.walk(body, position);
        self.bound.truncate(depth);
        value
    }

    fn variable(&mut self, term: &Term, index: u32) -> Value {
        match self.bound.iter().rev().nth(index as usize).map_or(Value::Opaque, |(value, _)| value.clone()) {
            Value::Knotted(field) => {
                self.summary.flaws.push(knotted(&field, self.span(term)));
                Value::Opaque
            }
            value => value,
        }
    }

    fn construction(
        &mut self,
        term: &Term,
        class: &Symbol,
        index: u32,
        args: &[Term],
        position: Position,
    ) -> Value {
        let Some(def) = self.env.def(class) else { return Value::Opaque };
        let (shape, arity) = (shape(self.env.db, def), header(self.env.db, def).params.len());
        if shape.invariant(self.env.db).is_some() {
            self.summary.flaws.push(invariant_to_keep(class, self.span(term)));
        }
        let mut values: Vec<Value> = args.iter().map(|arg| self.walk(arg, position)).collect();
        let fields = values.split_off(arity.min(values.len()));
        let is_full =
            shape.constructors.get(index as usize).is_some_and(|it| it.fields.len() == fields.len());
        if is_full { Value::Built(index, fields) } else { Value::Opaque }
    }

    fn call(&mut self, term: &Term, callee: &Symbol, args: &[Term], position: Position) -> Value {
        let class = self.env.owner_of(callee);
        if let Some(class) = class.filter(|class| {
            shape(self.env.db, *class).member(callee.name()).is_some_and(|it| it.kind == MemberKind::Field)
        }) {
            return self.selection(term, class, callee.name(), args, position);
        }
        let values: Vec<Value> = args.iter().map(|arg| self.walk(arg, Position::UNKNOWN)).collect();
        let mut changes = Vec::new();
        for from in 0..self.params.len() {
            let compared = (0..)
                .zip(&values)
                .filter_map(|(to, value)| Some((from as u32, to, self.parts.compare(value, from)?)));
            changes.extend(compared.filter(|_| !self.params[from].ty.is_kind()));
        }
        let is_same = callee == self.symbol && self.params.iter().map(Local::term).eq(args.iter().cloned());
        let (span, is_returned) = (self.span(term), position.is_returned);
        self.summary.calls.push(Call {
            callee: callee.clone(),
            span,
            changes,
            is_returned,
            is_repetition: is_same && position.is_reached,
        });
        Value::Opaque
    }

    /// `receiver.field`, perhaps applied to more arguments.
    fn selection(
        &mut self,
        term: &Term,
        class: Def<'db>,
        field: &Name,
        args: &[Term],
        position: Position,
    ) -> Value {
        let (shape, arity) = (shape(self.env.db, class), header(self.env.db, class).params.len());
        let receiver =
            args.get(arity).map_or(Value::Opaque, |receiver| self.walk(receiver, position.operand()));
        let extra = args.get(arity + 1..).unwrap_or_default();
        self.summary.runs_unknown_code |= !extra.is_empty();
        self.walk_all(extra, Position::UNKNOWN);
        if shape
            .member(field)
            .and_then(|member| member.result.as_ref())
            .is_some_and(|ty| self.env.is_knotted(class, &[], ty))
        {
            self.summary.flaws.push(knotted(field, self.span(term)));
        }
        let place = |index: u32| {
            shape.constructors.get(index as usize)?.fields.iter().position(|(name, _)| name == field)
        };
        let known = match &receiver {
            Value::Built(index, fields) => place(*index).and_then(|at| fields.get(at).cloned()),
            Value::Part(part) => self
                .parts
                .form(*part)
                .and_then(|(index, fields)| Some(Value::Part(*fields.get(place(*index)?)?))),
            _ => None,
        };
        if let Some(flaw) = missing_field(self.env, class, field).filter(|_| known.is_none()) {
            let is_certain = position.is_reached && matches!(receiver, Value::Part(_));
            self.summary.flaws.push(Flaw { span: self.span(term), is_certain, ..flaw });
        }
        match (known, receiver) {
            _ if !extra.is_empty() => Value::Opaque,
            (Some(value), _) => value,
            (None, Value::Part(part)) => Value::Part(self.parts.add(Some(part))),
            (None, _) => Value::Opaque,
        }
    }

    fn case(&mut self, subject: &Term, arms: &[Term], position: Position) {
        let (value, ty) = (self.walk(&subject.args()[0], position.operand()), &subject.args()[1].args()[0]);
        let Some(class) = self.env.owner(ty) else { return };
        for ((index, constructor), arm) in (0..).zip(&shape(self.env.db, class).constructors).zip(arms) {
            let known = if let Value::Part(part) = value { self.parts.form(part).cloned() } else { None };
            let (fields, position): (Vec<Value>, _) = match (&value, &known) {
                (_, Some((other, _))) | (Value::Built(other, _), _) if *other != index => continue,
                (_, Some((_, fields))) => (fields.iter().copied().map(Value::Part).collect(), position),
                (Value::Built(_, fields), _) => (fields.clone(), position),
                (Value::Part(part), _) => {
                    let fields: Vec<_> =
                        constructor.fields.iter().map(|_| self.parts.add(Some(*part))).collect();
                    self.parts.set_form(*part, Some((index, fields.clone())));
                    (fields.into_iter().map(Value::Part).collect(), position)
                }
                _ => (vec![Value::Opaque; constructor.fields.len()], position.guarded()),
            };
            let binder = |(value, (name, ty)): (Value, &(Name, Term))| {
                (if self.env.is_knotted(class, &[], ty) { Value::Knotted(name.clone()) } else { value }, None)
            };
            let binders: Vec<_> = fields.into_iter().zip(&constructor.fields).map(binder).collect();
            self.under(binders, arm, position);
            if let Value::Part(part) = value {
                self.parts.set_form(part, known);
            }
        }
    }

    fn missing_arm(&mut self, bottom: &Term, position: Position) {
        let missing = self
            .elaborator
            .gaps
            .iter()
            .find(|gap| gap.site == bottom.site())
            .map(|gap| gap.patterns.clone())
            .unwrap_or_default();
        let reason = format!("its `case` has no arm for {}", listing(&missing, "or"));
        let flaw = self.doubt(
            bottom,
            reason,
            "this does not cover its subject",
            "add the missing arms, or a last arm `| _ => …`",
        );
        (flaw.is_certain, flaw.missing) = (position.is_reached, missing);
    }

    fn conditional(&mut self, term: &Term, arms: &[Term], position: Position) {
        let mut guards: Vec<&Term> = Vec::new();
        let negates = |one: &Term, other: &Term| matches!(one.parts(), (Head::Fun(not), [inner]) if not.is_prelude("not") && inner == other);
        for arm in arms.chunks(2) {
            let (value, guard) = (&arm[0], &arm[1]);
            self.walk(guard, if guards.is_empty() { position.operand() } else { Position::UNKNOWN });
            self.walk(value, position.guarded());
            if guard.as_truth() == Some(true)
                || guards.iter().any(|earlier| negates(earlier, guard) || negates(guard, earlier))
            {
                return;
            }
            guards.push(guard);
        }
        self.doubt(
            term,
            "none of the guards may be true".to_owned(),
            "these guards may not cover every case",
            "end the conditional with `…, otherwise`",
        );
    }

    fn arithmetic(&mut self, term: &Term, op: Arith, operands: &[Term], position: Position) {
        let values: Vec<Value> =
            operands.iter().map(|operand| self.walk(operand, position.operand())).collect();
        let divisor = operands.get(1).and_then(Term::as_number);
        let is_nonzero = match values.get(1) {
            Some(Value::Built(index, _)) => *index == 1,
            Some(Value::Part(part)) => self.parts.form(*part).is_some_and(|(index, _)| *index == 1),
            _ => divisor.is_some_and(|divisor| *divisor != BigInt::ZERO),
        };
        if matches!(op, Arith::Div | Arith::Mod) && !is_nonzero {
            let is_certain =
                position.is_reached && (divisor.is_some() || matches!(values.get(1), Some(Value::Part(_))));
            let hint = "guard the division, as in `a / b, b != 0, 0, otherwise`";
            self.doubt(term, "it may divide by zero".to_owned(), "the divisor may be 0", hint).is_certain =
                is_certain;
        }
    }

    fn message(&mut self, term: &Term, name: &Name, owner: &Term, args: &[Term]) {
        self.walk_all(args, Position::UNKNOWN);
        self.summary.sends.push(name.clone());
        let declarers = match *owner.head() {
            Head::Bound(index) => self
                .bound
                .iter()
                .rev()
                .nth(index as usize)
                .and_then(|(_, kind)| kind.as_ref())
                .map_or(&[][..], Term::args),
            _ => std::slice::from_ref(owner),
        };
        let Some(operation) = declarers.iter().find_map(|ty| self.env.operation(ty, name)) else { return };
        let member = operation.member;
        self.summary.runs_unknown_code |= member.params.iter().any(|param| param.ty.as_num().is_none())
            || args.len() > member.params.len() + usize::from(!member.is_constructor());
        if member.is_partial {
            let reason = format!("`{}` declares `{name}` partial", operation.owner.symbol(self.env.db));
            self.doubt(
                term,
                reason,
                "this operation may have no value",
                "only an axiom can show that a partial operation has a value",
            );
        } else if member
            .result
            .as_ref()
            .is_some_and(|result| self.env.is_knotted(operation.owner, &member.params, result))
            || self.env.is_knotted_by_supertype(owner, name)
        {
            self.summary.flaws.push(knotted(name, self.span(term)));
        }
    }

    /// Notes the classes whose members become reachable by messages when a `from` is used as a `to`.
    fn convert(&mut self, at: &Term, from: &Term, to: &Term, is_returned: bool) {
        grow_stack(|| match (from.parts(), to.parts()) {
            _ if from == to => {}
            ((Head::Arrow, [param, result]), (Head::Arrow, [given, wanted])) => {
                self.convert(at, given, param, false);
                self.convert(at, result, wanted, is_returned);
            }
            ((Head::Forall(_), [_, body]), (Head::Forall(_), [_, other])) => {
                self.convert(at, body, other, is_returned)
            }
            (_, (Head::Kind, bounds)) => bounds.iter().for_each(|bound| self.convert(at, from, bound, false)),
            ((Head::Class(_), args), (Head::Spec(_), _)) => {
                let Some(class) = self.env.owner(from) else { return };
                let needed = self
                    .env
                    .operations(to, from)
                    .into_iter()
                    .filter(|operation| !operation.member.is_partial);
                let members = needed
                    .map(|operation| class.symbol(self.env.db).member(operation.member.name.clone()))
                    .collect();
                self.summary.upcasts.push(Upcast {
                    members,
                    ty: show_type(to).into(),
                    span: self.span(at),
                    is_returned,
                });
                for (param, arg) in header(self.env.db, class).params.iter().zip(args) {
                    self.convert(at, arg, &param.ty, false);
                }
            }
            _ => {}
        });
    }
}

impl Env<'_> {
    /// Whether each constructor in a type, at any depth, plainly makes a total value. An invariant may forbid
    /// one, and a class with no base case has none.
    fn surely_has_all_forms(&self, ty: &Term) -> bool {
        let (mut pending, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        ty.collect_symbols(&mut pending);
        while let Some(symbol) = pending.pop() {
            let Some(class) =
                self.def(&symbol).filter(|def| def.kind(self.db).is_class() && seen.insert(*def))
            else {
                continue;
            };
            let shape = shape(self.db, class);
            let is_base = |constructor: &fopl_core::Constructor| {
                constructor.fields.iter().all(|(_, ty)| ty.head().symbol() != Some(&symbol))
            };
            if shape.invariant(self.db).is_some() || !shape.constructors.iter().any(is_base) {
                return false;
            }
            shape
                .constructors
                .iter()
                .flat_map(|it| &it.fields)
                .for_each(|(_, ty)| ty.collect_symbols(&mut pending));
        }
        true
    }
}
