//! Runs code on symbolic values, taking every branch that is possible and merging the results.

use fopl_base::Budget;
use fopl_core::grow_stack;
use fopl_eval::code::{Expr, Op, Prim};
use rustc_hash::FxHashMap;

use super::Bounds;
use super::circuit::Wire;
use super::inputs::Table;
use super::values::{Case, Label, Symbolic, Values};
use crate::lab::Lab;

/// The deepest nesting of calls.
const DEPTH_LIMIT: u32 = 1_000;
/// Gates and operations on values that take about one step of the budget.
const WORK_PER_STEP: u64 = 4;

/// The budget ran out. What was finished is remembered, so running again gets further.
pub(super) struct Paused;

pub(super) type Run<T = Symbolic> = Result<T, Paused>;

/// What lasts from one run to the next.
#[derive(Default)]
pub(super) struct Memory {
    pub values: Values,
    pub identifiers: FxHashMap<u32, Symbolic>,
    pub tables: Vec<Table>,
    /// Whether a recursion was cut off.
    pub has_cuts: bool,
    calls: FxHashMap<(u32, Vec<Symbolic>), Symbolic>,
    charged: u64,
}

/// A call in progress.
#[derive(Clone)]
struct Activation {
    heights: Vec<u32>,
    branches: u32,
    /// How many of the function's calls in progress made no argument smaller.
    idle_calls: u32,
}

pub(super) struct Executor<'a, 'p> {
    pub lab: &'a mut Lab<'p>,
    pub memory: &'a mut Memory,
    pub bounds: Bounds,
    budget: &'a mut Budget,
    active: FxHashMap<u32, Activation>,
    /// How many symbolic branches, and how many calls, enclose this point.
    branches: u32,
    depth: u32,
}

impl<'a, 'p> Executor<'a, 'p> {
    pub fn new(lab: &'a mut Lab<'p>, memory: &'a mut Memory, bounds: Bounds, budget: &'a mut Budget) -> Self {
        Self { lab, memory, bounds, budget, active: FxHashMap::default(), branches: 0, depth: 0 }
    }

    pub fn values(&mut self) -> &mut Values {
        &mut self.memory.values
    }

    pub fn charge(&mut self) -> Run<()> {
        let steps = (self.memory.values.work * 2 + self.memory.values.circuit.size() as u64) / WORK_PER_STEP;
        let is_allowed = self.budget.spend(steps - std::mem::replace(&mut self.memory.charged, steps));
        if is_allowed { Ok(()) } else { Err(Paused) }
    }

    pub fn call(&mut self, function: u32, args: Vec<Symbolic>) -> Run {
        self.values().work += 1;
        let key = (function, args);
        if let Some(known) = self.memory.calls.get(&key) {
            return Ok(*known);
        }
        self.charge()?;
        let heights: Vec<u32> = key.1.iter().map(|arg| self.memory.values.height(*arg)).collect();
        let idle_calls = self.active.get(&function).map_or(0, |caller| {
            let descends = heights.iter().zip(&caller.heights).any(|(new, old)| new < old);
            caller.idle_calls + u32::from(!descends && self.branches > caller.branches)
        });
        if idle_calls > self.bounds.unrolling() || self.depth == DEPTH_LIMIT {
            self.memory.has_cuts = true;
            return Ok(Symbolic::UNDEFINED);
        }
        let caller =
            self.active.insert(function, Activation { heights, branches: self.branches, idle_calls });
        self.depth += 1;
        let body = self.lab.code.body(function);
        let result = self.expr(&body, &mut key.1.clone())?;
        self.depth -= 1;
        match caller {
            Some(caller) => self.active.insert(function, caller),
            None => self.active.remove(&function),
        };
        self.memory.calls.insert(key, result);
        Ok(result)
    }

    fn all(&mut self, exprs: &[Expr], slots: &mut Vec<Symbolic>) -> Run<Vec<Symbolic>> {
        exprs.iter().map(|expr| self.expr(expr, slots)).collect()
    }

    fn expr(&mut self, expr: &Expr, slots: &mut Vec<Symbolic>) -> Run {
        let depth = slots.len();
        let result = grow_stack(|| self.node(expr, slots));
        slots.truncate(depth);
        result
    }

    fn node(&mut self, expr: &Expr, slots: &mut Vec<Symbolic>) -> Run {
        match (&expr.op, expr.args.as_slice()) {
            (Op::If | Op::Case(_), [subject, arms @ ..]) => return self.case(subject, arms, slots),
            (Op::Let | Op::Assign | Op::Sequence, [first, body]) => {
                let first = self.expr(first, slots)?;
                let needed = if expr.op == Op::Let { Wire::TRUE } else { self.values().get(first).defined };
                slots.extend((expr.op != Op::Sequence).then_some(first));
                let result =
                    if needed == Wire::FALSE { Symbolic::UNDEFINED } else { self.expr(body, slots)? };
                return Ok(self.values().provided(needed, result));
            }
            _ => {}
        }
        let args = self.all(&expr.args, slots)?;
        Ok(match (&expr.op, args.as_slice()) {
            (Op::Slot(slot), _) => slots[*slot as usize],
            (Op::Small(number), _) => self.values().number(*number),
            (Op::Big(number), _) => {
                let bits = (0..=number.bits()).map(|position| Wire::constant(number.bit(position))).collect();
                self.values().make(Wire::TRUE, Vec::new(), bits)
            }
            (Op::Identifier(number), _) => {
                self.memory.identifiers.get(number).copied().unwrap_or(Symbolic::UNDEFINED)
            }
            (Op::Call(function), _) => self.call(*function, args)?,
            (Op::Closure(function), _) => self.values().single(Label::Closure(*function), args),
            (Op::Construct(tag), _) => self.values().single(Label::Object(*tag), args),
            (Op::Field { slot, field }, _) => {
                self.each_case(slots[*slot as usize], |_, case| Ok(case.fields[*field as usize]))?
            }
            (Op::Apply, [function, argument]) => self.apply(*function, *argument)?,
            (Op::Prim(prim, _), [a, b]) => self.values().prim(*prim, *a, *b),
            (Op::Equal, [a, b]) => self.values().equal(*a, *b),
            (Op::Member(name), [owner]) => self.each_case(*owner, |executor, case| {
                let Label::Object(tag) = case.label else { return Ok(Symbolic::UNDEFINED) };
                let owner = executor.values().single(case.label, case.fields.clone());
                let member = executor.lab.code.member(tag, name);
                executor.call(member, vec![owner])
            })?,
            _ => Symbolic::UNDEFINED,
        })
    }

    /// Runs `branch` for each thing that the value may be.
    fn each_case(&mut self, value: Symbolic, mut branch: impl FnMut(&mut Self, &Case) -> Run) -> Run {
        let union = self.values().get(value);
        let is_symbolic = u32::from(union.cases.len() > 1);
        self.branches += is_symbolic;
        let results =
            union.cases.iter().map(|case| Ok((case.guard, branch(self, case)?))).collect::<Run<_>>()?;
        self.branches -= is_symbolic;
        let result = self.values().one_of(results);
        self.charge()?;
        Ok(self.values().provided(union.defined, result))
    }

    pub fn apply(&mut self, function: Symbolic, argument: Symbolic) -> Run {
        self.each_case(function, |executor, case| {
            let args = [&case.fields[..], &[argument]].concat();
            match case.label {
                Label::Closure(code) if args.len() == executor.lab.code.arity(code) as usize => {
                    executor.call(code, args)
                }
                Label::Table(table) => executor.look_up(table, argument),
                _ => Ok(executor.values().single(case.label, args)),
            }
        })
    }

    fn case(&mut self, subject: &Expr, arms: &[Expr], slots: &mut Vec<Symbolic>) -> Run {
        let value = self.expr(subject, slots)?;
        let union = self.values().get(value);
        if union.cases.first().map_or(!union.bits.is_empty(), |case| matches!(case.label, Label::Number(_))) {
            return self.case_of_natural(value, arms, slots);
        }
        self.each_case(value, |executor, case| {
            let Label::Object(tag) = case.label else { return Ok(Symbolic::UNDEFINED) };
            let tag = executor.lab.code.tag(tag);
            let (index, count) = (tag.index.map_or(usize::MAX, |index| index as usize), tag.fields as usize);
            let Some(arm) = arms.get(index) else { return Ok(Symbolic::UNDEFINED) };
            let mut inner = [&slots[..], &case.fields[..count]].concat();
            if union.cases.len() > 1 {
                executor.learn(subject, case.label, index == 0, &mut inner);
            }
            executor.expr(arm, &mut inner)
        })
    }

    fn case_of_natural(&mut self, number: Symbolic, arms: &[Expr], slots: &mut Vec<Symbolic>) -> Run {
        let [zero, one] = [0, 1].map(|number| self.values().number(number));
        let (is_zero, [if_zero, otherwise]) = (self.values().equal(number, zero), arms) else {
            return Ok(Symbolic::UNDEFINED);
        };
        self.each_case(is_zero, |executor, case| {
            if case.label == Label::Object(fopl_eval::code::TRUE) {
                return executor.expr(if_zero, slots);
            }
            let positive = executor.values().narrowed(number, |label| label != Label::Number(0));
            let mut inner = [&slots[..], &[executor.values().prim(Prim::Sub, positive, one)]].concat();
            executor.expr(otherwise, &mut inner)
        })
    }

    /// Narrows the slots by what a branch shows. That is what ends a recursion that counts a number down.
    fn learn(&mut self, subject: &Expr, label: Label, holds: bool, slots: &mut [Symbolic]) {
        let values = self.values();
        match (&subject.op, subject.args.as_slice()) {
            (Op::Slot(slot), _) => {
                slots[*slot as usize] = values.narrowed(slots[*slot as usize], |other| other == label)
            }
            (Op::Prim(prim, _), [a, b]) => {
                for (own, other, is_first) in [(a, b, true), (b, a, false)] {
                    let known = match other.op {
                        Op::Small(number) => Some(Label::Number(number)),
                        Op::Slot(slot) => match &values.get(slots[slot as usize]).cases[..] {
                            [only] => Some(only.label),
                            _ => None,
                        },
                        _ => None,
                    };
                    let (Op::Slot(slot), Some(Label::Number(known))) = (&own.op, known) else { continue };
                    slots[*slot as usize] = values.narrowed(slots[*slot as usize], |label| {
                        let Label::Number(number) = label else { return true };
                        let (a, b) = if is_first { (number, known) } else { (known, number) };
                        prim.on_small(a, b) == Some(holds.into())
                    });
                }
            }
            _ => {}
        }
    }
}
