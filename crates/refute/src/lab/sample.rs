//! Random values, and small random changes to them.

use fopl_core::{Num, Term, grow_stack};

use super::sorts::{Form, NO_VALUE, Sort, Variant};
use super::store::{Node, Value, holds};
use super::{Lab, PATIENCE};
use crate::random::Random;

/// How large the values of one round are.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// The most constructors along the spine of a value.
    pub size: u32,
    /// The largest element. A small one makes elements coincide.
    pub range: u32,
}

impl Scale {
    const OF_RESULTS: Self = Self { size: 3, range: 3 };

    pub fn of_round(round: u32, largest: u32) -> Self {
        let mut random = Random::new(&[round.into()]);
        let size = (1 + round / 3).min(largest);
        Self { size, range: 1 + random.up_to((round / 3).min(largest / 2)) }
    }
}

/// Tries at an object that meets its invariant.
const INVARIANT_TRIES: u32 = 12;
const DRAW_WORK: u64 = 10 * PATIENCE;

impl Lab<'_> {
    pub(crate) fn draw(&mut self, sort: u32, scale: Scale, random: &mut Random) -> Option<Value> {
        // Empty values hide most faults, and few of them differ.
        let size = random.up_to(scale.size).max(random.up_to(scale.size.min(2)));
        self.draw_of_size(sort, size, scale.range, random)
    }

    fn draw_of_size(&mut self, sort: u32, size: u32, range: u32, random: &mut Random) -> Option<Value> {
        self.drawing(|lab| lab.generate(sort, size, range, random))
    }

    /// Limits the work of making one value. Even the smallest value of a class can be exponential.
    fn drawing(&mut self, make: impl FnOnce(&mut Self) -> Option<Value>) -> Option<Value> {
        let outer = self.draw_limit;
        self.draw_limit = outer.min(self.work + DRAW_WORK);
        let value = make(self);
        self.draw_limit = outer;
        value
    }

    fn generate(&mut self, number: u32, size: u32, range: u32, random: &mut Random) -> Option<Value> {
        let sort = self.sorts.get(number).clone();
        self.work += 1;
        match &sort.form {
            _ if sort.height == NO_VALUE || self.work > self.draw_limit => None,
            Form::Number(num) => Some(self.some_number(*num, size, range, random)),
            Form::Opaque => {
                let element = random.up_to(range.min(self.last_element(number)));
                Some(self.store.make(Node::Opaque(number), &[Value::small(element as i32)]))
            }
            Form::Function { .. } => {
                let is_constant = random.one_in(if size == 0 { 2 } else { 8 });
                let seed = random.up_to(1 << 12) << 1 | u32::from(is_constant);
                Some(self.store.make(Node::Oracle(number), &[Value::small(seed as i32)]))
            }
            Form::Choice(classes) => {
                let highest = if size == 0 { sort.height } else { NO_VALUE };
                let class = random
                    .pick_from(classes.iter().filter(|class| self.sorts.get(**class).height < highest))?;
                self.generate(*class, size, range, random)
            }
            Form::Class { variants, .. } => (0..INVARIANT_TRIES).find_map(|attempt| {
                let size = size >> (attempt / 4);
                let variant = self.some_variant(&sort, variants, size, random)?;
                grow_stack(|| self.build(&sort, variant, None, size, range, random))
            }),
        }
    }

    fn some_number(&mut self, num: Num, size: u32, range: u32, random: &mut Random) -> Value {
        let notable = random.one_in(6).then(|| random.pick(&self.numerals)).flatten();
        let magnitude = match notable {
            Some(numeral) => numeral.saturating_add([0, 0, 1, -1][random.up_to(3) as usize]),
            None => if random.one_in(2) { size } else { random.up_to(range) }.into(),
        };
        let is_negated = num == Num::Int && random.one_in(5);
        let number = if is_negated { magnitude.saturating_neg() } else { magnitude };
        self.store.number(if num == Num::Nat { number.max(0) } else { number })
    }

    fn some_variant<'v>(
        &self,
        sort: &Sort,
        variants: &'v [Variant],
        size: u32,
        random: &mut Random,
    ) -> Option<&'v Variant> {
        let sorts = &self.sorts;
        let grows = |variant: &&Variant| variant.fields.iter().any(|field| sorts.is_spine(sort, *field));
        let possible = variants.iter().filter(|variant| sorts.variant_height(variant) != NO_VALUE);
        let (growing, ending) = (
            possible.clone().filter(grows),
            possible.filter(|v| !grows(v) || sorts.variant_height(v) == sort.height),
        );
        let growing = (size > 0).then(|| self.pick_in_swarm(growing, random)).flatten();
        growing.or_else(|| self.pick_in_swarm(ending, random))
    }

    /// Leaving out a random half of the constructors makes runs of the others likely (Groce et al., "Swarm testing").
    fn pick_in_swarm<'v>(
        &self,
        variants: impl Iterator<Item = &'v Variant> + Clone,
        random: &mut Random,
    ) -> Option<&'v Variant> {
        let is_in = |variant: &&Variant| Random::new(&[self.swarm, variant.tag.into()]).one_in(2);
        let in_swarm = (self.swarm != 0).then(|| random.pick_from(variants.clone().filter(is_in))).flatten();
        in_swarm.or_else(|| random.pick_from(variants))
    }

    /// An object of random fields, but for the one that is `given`.
    fn build(
        &mut self,
        sort: &Sort,
        variant: &Variant,
        given: Option<(usize, Value)>,
        size: u32,
        range: u32,
        random: &mut Random,
    ) -> Option<Value> {
        let mut spines = variant.fields.iter().filter(|field| self.sorts.is_spine(sort, **field)).count();
        let element_size = if spines == 0 { size.max(1) } else { range };
        let mut left = size.saturating_sub(1);
        let mut parts = Vec::with_capacity(variant.fields.len());
        for (position, field) in variant.fields.iter().enumerate() {
            let mut size = random.up_to(element_size);
            if self.sorts.is_spine(sort, *field) {
                spines -= 1;
                size = if spines == 0 { left } else { random.up_to(left) };
                left -= size;
            }
            parts.push(match given {
                Some((at, value)) if at == position => value,
                _ => self.generate(*field, size, range, random)?,
            });
        }
        self.object(sort, variant, parts)
    }

    /// The object, if it meets the invariant of its class.
    pub(crate) fn object(&mut self, sort: &Sort, variant: &Variant, mut fields: Vec<Value>) -> Option<Value> {
        let Form::Class { types, invariant, .. } = &sort.form else { return None };
        for ty in types {
            let function = self.compile(ty);
            fields.push(self.run(function));
        }
        let object = self.store.make(Node::Object(variant.tag), &fields);
        let Some(invariant) = invariant else { return Some(object) };
        if self.depth == 0 {
            self.work_limit = self.work + PATIENCE;
        }
        let test = self.compile(invariant);
        let test = self.run(test);
        (self.apply(test, object) == self.truths[1]).then_some(object)
    }

    /// The variant of an object of the class `sort`.
    pub(crate) fn variant<'s>(&self, sort: &'s Sort, value: Value) -> Option<&'s Variant> {
        let (Form::Class { variants, .. }, Node::Object(tag)) = (&sort.form, self.store.node(value)) else {
            return None;
        };
        variants.get(tag.checked_sub(variants.first()?.tag)? as usize)
    }

    /// A value that differs from `value` in one place.
    pub(crate) fn mutate(
        &mut self,
        number: u32,
        value: Value,
        range: u32,
        random: &mut Random,
    ) -> Option<Value> {
        let sort = self.sorts.get(number).clone();
        self.work += 1;
        if let (Form::Number(num), Some(old)) = (&sort.form, self.store.as_number(value))
            && random.one_in(2)
        {
            let step = if random.one_in(2) || *num == Num::Nat && old == 0 { 1 } else { -1 };
            return Some(self.store.number(old.saturating_add(step)));
        }
        let (Form::Class { variants, .. }, Some(variant)) = (&sort.form, self.variant(&sort, value)) else {
            return self.draw_of_size(number, random.up_to(2), range, random);
        };
        let mut fields = self.store.parts(value)[..variant.fields.len()].to_vec();
        let places = |variant: &Variant| -> Vec<usize> {
            (0..variant.fields.len()).filter(|at| variant.fields[*at] == number).collect()
        };
        if !fields.is_empty() && !random.one_in(3) {
            let inner = places(variant);
            let at = random.pick(&inner).copied().filter(|_| random.one_in(2));
            let at = at.unwrap_or_else(|| random.up_to(fields.len() as u32 - 1) as usize);
            fields[at] = grow_stack(|| self.mutate(variant.fields[at], fields[at], range, random))?;
            return self.object(&sort, variant, fields);
        }
        let outer = self.some_variant(&sort, variants, 1, random)?;
        match (random.up_to(4), random.pick(&places(outer)), random.pick(&places(variant))) {
            (0..=2, Some(at), _) => {
                self.drawing(|lab| lab.build(&sort, outer, Some((*at, value)), 1, range, random))
            }
            (3, _, Some(at)) => Some(fields[*at]),
            _ => self.draw_of_size(number, random.up_to(2), range, random),
        }
    }

    /// What a pseudo-random function gives.
    pub(super) fn consult(&mut self, oracle: Value, sort: u32, seed: Value, argument: Value) -> Value {
        let Form::Function { from, to } = self.sorts.get(sort).form else { return Value::UNKNOWN };
        let seed = self.store.as_number(seed).unwrap_or(0) as u64;
        let is_constant = seed & 1 == 1 || from.is_none_or(|from| !self.sorts.get(from).is_comparable);
        let is_whole = argument == Value::BOTTOM || self.store.holds(argument) == 0;
        if let Some(log) = self.log.as_mut().filter(|_| !is_constant && is_whole) {
            log.push((oracle, argument));
        }
        let key = match self.store.holds(argument) {
            _ if is_constant => 0,
            0 => argument.bits(),
            _ if argument == Value::BOTTOM => return argument,
            _ => return Value::UNKNOWN,
        };
        // The bias of one round must not change what a function means in the next.
        let bias = (std::mem::take(&mut self.numerals), std::mem::take(&mut self.swarm));
        let result = self.draw(to, Scale::OF_RESULTS, &mut Random::new(&[seed, key]));
        (self.numerals, self.swarm) = bias;
        result.unwrap_or(Value::UNKNOWN)
    }

    pub(super) fn size_of(&mut self, ty: &Term, value: Value) -> Value {
        if self.store.holds(value) & (holds::BOTTOM | holds::UNKNOWN) != 0 {
            return Value::UNKNOWN;
        }
        let (mut pending, mut size) = (vec![(self.sort(ty), value)], 0i64);
        while let Some((sort, value)) = pending.pop() {
            self.work += 1;
            if self.work >= self.work_limit {
                self.cuts += 1;
                return Value::UNKNOWN;
            }
            let sort = self.sorts.get(sort);
            if let Form::Number(Num::Nat) = sort.form {
                size = size.saturating_add(self.store.as_number(value).unwrap_or(0));
            } else if let Some(variant) =
                self.variant(sort, value).filter(|variant| !variant.fields.is_empty())
            {
                size = size.saturating_add(1);
                pending.extend(variant.fields.iter().copied().zip(self.store.parts(value).iter().copied()));
            }
        }
        self.store.number(size)
    }
}
