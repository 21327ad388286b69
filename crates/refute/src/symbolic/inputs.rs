//! Symbolic inputs of bounded size, and the terms that a solution makes of them.

use fopl_core::{BigInt, Num, Term, grow_stack};

use super::circuit::{Model, Wire};
use super::execute::{Executor, Memory, Run};
use super::values::{Case, Label, Symbolic};
use super::{Bounds, Numbers};
use crate::lab::{Form, Lab, NO_VALUE, Sort, Variant, table};

/// A function that is an input. Each argument that it is given gets a new input as its result.
pub(super) struct Table {
    sort: u32,
    entries: Vec<(Symbolic, Symbolic)>,
    default: Symbolic,
}

impl Executor<'_, '_> {
    pub fn input(&mut self, number: u32, bounds: Bounds) -> Run {
        self.charge()?;
        let sort = self.lab.sorts.get(number).clone();
        match &sort.form {
            _ if sort.height == NO_VALUE => Ok(Symbolic::UNDEFINED),
            Form::Number(num) => Ok(self.number(*num, bounds.numbers)),
            Form::Class { variants, types, invariant } => {
                let object = grow_stack(|| self.object(&sort, variants, types, bounds))?;
                let Some(invariant) = invariant else { return Ok(object) };
                let test = self.constant(invariant)?;
                let result = self.apply(test, object)?;
                let holds = self.values().is(result, true);
                Ok(self.values().provided(holds, object))
            }
            Form::Function { to, .. } => {
                let default = self.input(*to, self.inner(&sort, *to, bounds))?;
                self.memory.tables.push(Table { sort: number, entries: Vec::new(), default });
                let label = Label::Table(self.memory.tables.len() as u32 - 1);
                Ok(self.values().single(label, Vec::new()))
            }
            Form::Choice(classes) => {
                let fits = |class: &&u32| bounds.size > 0 || self.lab.sorts.get(**class).height < sort.height;
                let classes: Vec<u32> = classes.iter().filter(fits).copied().collect();
                let guards = self.guards(classes.len());
                let objects =
                    classes.iter().map(|class| self.input(*class, bounds)).collect::<Run<Vec<_>>>()?;
                Ok(self.values().one_of(guards.into_iter().zip(objects).collect()))
            }
            Form::Opaque => Ok(Symbolic::UNDEFINED),
        }
    }

    fn constant(&mut self, term: &Term) -> Run {
        let function = self.lab.compile(term);
        self.call(function, Vec::new())
    }

    fn inner(&self, sort: &Sort, part: u32, bounds: Bounds) -> Bounds {
        Bounds { size: bounds.size.saturating_sub(self.lab.sorts.is_spine(sort, part).into()), ..bounds }
    }

    /// Wires of which exactly one holds.
    fn guards(&mut self, count: usize) -> Vec<Wire> {
        let (circuit, mut rest) = (&mut self.values().circuit, Wire::TRUE);
        let guard = |position: usize| {
            let goes_on = if position + 1 < count { circuit.input() } else { Wire::FALSE };
            let guard = circuit.and(rest, !goes_on);
            rest = circuit.and(rest, goes_on);
            guard
        };
        (0..count).map(guard).collect()
    }

    fn number(&mut self, num: Num, numbers: Numbers) -> Symbolic {
        match numbers {
            Numbers::UpTo(most) => {
                let case = |(number, guard)| Case { label: Label::Number(number), guard, fields: Vec::new() };
                let cases = (0..).zip(self.guards(most as usize + 1)).map(case).collect();
                self.values().make(Wire::TRUE, cases, Vec::new())
            }
            Numbers::Bits(width) => {
                let mut bits: Vec<Wire> = (0..width).map(|_| self.values().circuit.input()).collect();
                bits.extend((num == Num::Nat).then_some(Wire::FALSE));
                self.values().make(Wire::TRUE, Vec::new(), bits)
            }
        }
    }

    /// Constructors share their fields of one sort, so that a function works on each of them once.
    fn object(&mut self, sort: &Sort, variants: &[Variant], types: &[Term], bounds: Bounds) -> Run {
        let sorts = &self.lab.sorts;
        let spines = |variant: &Variant| {
            variant.fields.iter().filter(|field| sorts.is_spine(sort, **field)).count() as u32
        };
        let width = variants.iter().map(spines).max().unwrap_or(0);
        let fits = |variant: &&Variant| match sorts.variant_height(variant) {
            NO_VALUE => false,
            height => bounds.size > 0 || spines(variant) == 0 || height == sort.height,
        };
        let variants: Vec<&Variant> = variants.iter().filter(fits).collect();
        let types = types.iter().map(|ty| self.constant(ty)).collect::<Run<Vec<_>>>()?;
        let (mut shared, mut cases): (Vec<(u32, Symbolic)>, _) = (Vec::new(), Vec::new());
        for (variant, guard) in variants.iter().zip(self.guards(variants.len())) {
            let mut fields = Vec::new();
            for (position, field) in variant.fields.iter().enumerate() {
                let earlier = variant.fields[..position].iter().filter(|other| *other == field).count();
                if let Some((_, value)) = shared.iter().filter(|(other, _)| other == field).nth(earlier) {
                    fields.push(*value);
                    continue;
                }
                let inner = match width {
                    0 => bounds,
                    _ if self.lab.sorts.is_spine(sort, *field) => {
                        Bounds { size: bounds.size.saturating_sub(1) / width, ..bounds }
                    }
                    _ => Bounds { size: bounds.element, element: bounds.element.max(2) - 1, ..bounds },
                };
                let value = self.input(*field, inner)?;
                shared.push((*field, value));
                fields.push(value);
            }
            cases.push(Case {
                label: Label::Object(variant.tag),
                guard,
                fields: [fields, types.clone()].concat(),
            });
        }
        // An object is total only if its fields meet their invariants.
        let (values, mut defined) = (self.values(), Wire::TRUE);
        for case in &cases {
            for field in &case.fields {
                let is_safe = values.circuit.or(!case.guard, values.get(*field).defined);
                defined = values.circuit.and(defined, is_safe);
            }
        }
        Ok(values.make(defined, cases, Vec::new()))
    }

    /// Applies an input function: an argument equal to an earlier one gets the same result (Ackermann, 1954).
    pub fn look_up(&mut self, table: u32, argument: Symbolic) -> Run {
        let Table { sort, entries, default } = &self.memory.tables[table as usize];
        let (mut entries, default) = (entries.clone(), *default);
        let Form::Function { from: Some(from), to } = self.lab.sorts.get(*sort).form else {
            return Ok(default);
        };
        if !self.lab.sorts.get(from).is_comparable {
            return Ok(default);
        }
        let union = self.values().get(argument);
        if union.defined != Wire::TRUE {
            let argument = self.values().narrowed(argument, |_| true);
            let result =
                if argument == Symbolic::UNDEFINED { argument } else { self.look_up(table, argument)? };
            return Ok(self.values().provided(union.defined, result));
        }
        // Going case by case makes one entry for each value, in place of one for each use.
        if union.cases.len() > 1 && union.cases.iter().all(|case| case.fields.is_empty()) {
            let row = |case: &Case| {
                let argument = self.values().single(case.label, case.fields.clone());
                Ok((case.guard, self.look_up(table, argument)?))
            };
            let rows = union.cases.iter().map(row).collect::<Run<_>>()?;
            return Ok(self.values().one_of(rows));
        }
        if entries.iter().all(|(earlier, _)| *earlier != argument) {
            entries.push((argument, self.input(to, Bounds { size: self.bounds.element, ..self.bounds })?));
            self.memory.tables[table as usize].entries.clone_from(&entries);
        }
        let mut rows = Vec::new();
        for (earlier, result) in entries {
            let same = self.values().equal(earlier, argument);
            rows.push((self.values().is(same, true), result));
            if earlier == argument {
                break;
            }
        }
        Ok(self.values().one_of(rows))
    }
}

impl Memory {
    /// What a value is in a solution.
    pub fn term(&self, lab: &Lab, model: &Model, sort: u32, value: Symbolic) -> Option<Term> {
        let (sort, union) = (lab.sorts.get(sort), self.values.get(value));
        let case = union.cases.iter().find(|case| model.holds(case.guard));
        match (&sort.form, case.map(|case| case.label)) {
            (Form::Number(num), label) => {
                let digits = union.bits.iter().rev().map(|wire| i32::from(model.holds(*wire))).enumerate();
                let from_bits = digits
                    .fold(BigInt::ZERO, |high, (at, digit)| 2 * high + if at == 0 { -digit } else { digit });
                let number = if let Some(Label::Number(number)) = label { number.into() } else { from_bits };
                (*num == Num::Int || number >= BigInt::ZERO).then(|| Term::number(*num, number))
            }
            (Form::Choice(classes), _) => {
                classes.iter().find_map(|class| self.term(lab, model, *class, value))
            }
            (Form::Class { variants, .. }, Some(Label::Object(tag))) => {
                let variant = variants.iter().find(|variant| variant.tag == tag)?;
                let fields = variant
                    .fields
                    .iter()
                    .zip(&case?.fields)
                    .map(|(sort, field)| self.term(lab, model, *sort, *field));
                Some(variant.constructor.apply(grow_stack(|| fields.collect::<Option<Vec<_>>>())?))
            }
            (Form::Function { from, to }, Some(Label::Table(number))) => {
                let Table { entries, default, .. } = &self.tables[number as usize];
                let mut rows: Vec<(Term, Term)> = Vec::new();
                for (argument, result) in entries {
                    let argument = self.term(lab, model, (*from)?, *argument);
                    if let Some(argument) =
                        argument.filter(|argument| rows.iter().all(|(other, _)| other != argument))
                    {
                        rows.push((argument, self.term(lab, model, *to, *result)?));
                    }
                }
                let default = rows
                    .last()
                    .map(|(_, result)| result.clone())
                    .or_else(|| self.term(lab, model, *to, *default))?;
                table(&sort.ty, rows, default)
            }
            _ => None,
        }
    }
}
