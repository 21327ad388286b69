//! A strict interpreter with memoised calls.
//!
//! ⊥, and a computation that was given up, are values that spread only to what needs them. So whatever
//! this interpreter finishes is what the lazy evaluator would give.

use std::rc::Rc;

use fopl_core::grow_stack;
use fopl_eval::code::{Expr, Op, Prim};

use super::Lab;
use super::store::{Node, Value, holds};

/// The deepest nesting of evaluations.
const DEPTH_LIMIT: u32 = 1_500;

impl Lab<'_> {
    fn body(&mut self, function: u32) -> Rc<Expr> {
        self.code.body(function)
    }

    /// Runs a function of no arguments, without memoising it.
    pub(crate) fn run(&mut self, function: u32) -> Value {
        let (body, base) = (self.body(function), self.stack.len());
        self.expr(&body, base)
    }

    #[inline]
    fn expr(&mut self, expr: &Expr, base: usize) -> Value {
        if let Op::Slot(slot) = expr.op {
            return self.stack[base + slot as usize];
        }
        if self.depth == DEPTH_LIMIT {
            return self.give_up();
        }
        let height = self.stack.len();
        self.depth += 1;
        let value = if self.depth.is_multiple_of(16) {
            // Calls are counted where they are made. This is for a large body that makes none.
            self.work += 1;
            grow_stack(|| self.node(expr, base))
        } else {
            self.node(expr, base)
        };
        self.depth -= 1;
        self.stack.truncate(height);
        value
    }

    fn give_up(&mut self) -> Value {
        self.cuts += 1;
        Value::UNKNOWN
    }

    /// Evaluates each expression, and gives where the values start on the stack.
    fn push_all(&mut self, exprs: &[Expr], base: usize) -> usize {
        let start = self.pending.len();
        for expr in exprs {
            let value = self.expr(expr, base);
            self.pending.push(value);
        }
        let height = self.stack.len();
        self.stack.extend_from_slice(&self.pending[start..]);
        self.pending.truncate(start);
        height
    }

    fn node(&mut self, mut expr: &Expr, base: usize) -> Value {
        loop {
            let (first, rest) = match (&expr.op, expr.args.as_slice()) {
                (Op::Slot(slot), _) => return self.stack[base + *slot as usize],
                (Op::Small(number), _) => return self.store.number(*number),
                (Op::Identifier(number), _) => return self.identifier(*number),
                (Op::Bottom(_), _) => return Value::BOTTOM,
                (Op::Field { slot, field }, _) => {
                    return self.store.parts(self.stack[base + *slot as usize])[*field as usize];
                }
                (Op::Call(function), args) => {
                    let start = self.push_all(args, base);
                    return self.call(*function, start);
                }
                (Op::Construct(tag), args) => {
                    let start = self.push_all(args, base);
                    return self.store.make(Node::Object(*tag), &self.stack[start..]);
                }
                (Op::Closure(function), args) => {
                    let start = self.push_all(args, base);
                    return self.store.make(Node::Closure(*function), &self.stack[start..]);
                }
                (_, [first, rest @ ..]) => (self.expr(first, base), rest),
                _ => return Value::UNKNOWN,
            };
            if first.is_undefined() && expr.op != Op::Let {
                return first;
            }
            expr = match (&expr.op, rest) {
                (Op::Let | Op::Assign, [body]) => {
                    self.stack.push(first);
                    body
                }
                (Op::Sequence, [then]) => then,
                (Op::If, [yes, _]) if first == self.truths[1] => yes,
                (Op::If, [_, no]) if first == self.truths[0] => no,
                (Op::If | Op::Case(_), arms) => match self.open(first).and_then(|index| arms.get(index)) {
                    Some(arm) => arm,
                    None => return Value::UNKNOWN,
                },
                (Op::Member(name), _) => return self.member(first, name),
                (Op::Size(ty), _) => return self.size_of(ty, first),
                (op, [second]) => {
                    let second = self.expr(second, base);
                    return match op {
                        Op::Apply => self.apply(first, second),
                        Op::Prim(prim, _) => self.prim(*prim, first, second),
                        _ => self.equal(first, second),
                    };
                }
                _ => return Value::UNKNOWN,
            };
        }
    }

    /// Pushes the fields of an object or a `NAT`, and gives the index of its constructor.
    fn open(&mut self, subject: Value) -> Option<usize> {
        if let Node::Object(tag) = self.store.node(subject) {
            let tag = self.code.tag(tag);
            self.stack.extend_from_slice(&self.store.parts(subject)[..tag.fields as usize]);
            return Some(tag.index? as usize);
        }
        let number = self.store.as_number(subject)?;
        if number > 0 {
            self.stack.push(self.store.number(number - 1));
        }
        Some(usize::from(number > 0))
    }

    /// Calls a function on the values from `start` to the top of the stack.
    fn call(&mut self, function: u32, start: usize) -> Value {
        self.work += 1;
        if let Some(known) = self.memo.get(function, &self.stack[start..]) {
            return known;
        }
        if let Some(known) = self.world_memo.get(function, &self.stack[start..]) {
            self.reads += 1;
            return known;
        }
        if self.work >= self.work_limit {
            return self.give_up();
        }
        self.work += 1;
        let (body, cuts, reads) = (self.body(function), self.cuts, self.reads);
        let value = self.expr(&body, start);
        if self.cuts == cuts {
            let memo = if self.reads == reads { &mut self.memo } else { &mut self.world_memo };
            memo.insert(function, &self.stack[start..], value);
        }
        value
    }

    pub(super) fn call_with(&mut self, function: u32, args: &[Value]) -> Value {
        let start = self.stack.len();
        self.stack.extend_from_slice(args);
        let value = self.call(function, start);
        self.stack.truncate(start);
        value
    }

    pub(crate) fn apply(&mut self, function: Value, argument: Value) -> Value {
        match (self.store.node(function), self.store.parts(function)) {
            (Node::Closure(code), given) => {
                let start = self.stack.len();
                self.stack.extend_from_slice(given);
                self.stack.push(argument);
                let value = match self.stack.len() - start == self.code.arity(code) as usize {
                    true => self.call(code, start),
                    false => self.store.make(Node::Closure(code), &self.stack[start..]),
                };
                self.stack.truncate(start);
                value
            }
            (Node::Patch, &[_, at, result]) if at == argument => result,
            (Node::Patch, &[inner, ..]) => grow_stack(|| self.apply(inner, argument)),
            (Node::Oracle(ty), &[seed]) => self.consult(function, ty, seed, argument),
            _ if function == Value::BOTTOM => function,
            _ => Value::UNKNOWN,
        }
    }

    fn member(&mut self, owner: Value, name: &fopl_core::Name) -> Value {
        match self.store.node(owner) {
            Node::Object(tag) => {
                let function = self.code.member(tag, name);
                self.call_with(function, &[owner])
            }
            Node::Opaque(ty) => self.operation(ty, name).unwrap_or(Value::UNKNOWN),
            _ => Value::UNKNOWN,
        }
    }

    fn prim(&mut self, prim: Prim, a: Value, b: Value) -> Value {
        let (Some(a), Some(b)) = (self.store.as_number(a), self.store.as_number(b)) else {
            return if b == Value::BOTTOM { b } else { Value::UNKNOWN };
        };
        match prim.on_small(a, b) {
            Some(result) if prim.is_comparison() => self.truths[result as usize],
            Some(result) => self.store.number(result),
            None if b == 0 => Value::BOTTOM,
            None => Value::UNKNOWN,
        }
    }

    fn equal(&mut self, a: Value, b: Value) -> Value {
        if (self.store.holds(a) | self.store.holds(b)) & (holds::BOTTOM | holds::UNKNOWN) == 0 {
            return self.truths[usize::from(a == b)];
        }
        self.work += 1;
        if let Some(undefined) = [a, b].into_iter().find(|side| side.is_undefined()) {
            return undefined;
        }
        if self.work >= self.work_limit {
            return self.give_up();
        }
        if self.store.node(a) != self.store.node(b) {
            return self.truths[0];
        }
        for field in 0..self.store.parts(a).len() {
            let same = grow_stack(|| self.equal(self.store.parts(a)[field], self.store.parts(b)[field]));
            if same != self.truths[1] {
                return same;
            }
        }
        self.truths[1]
    }
}
