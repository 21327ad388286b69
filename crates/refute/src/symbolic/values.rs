//! Symbolic values: each constructor or small number that a value may be, under a condition.

use std::rc::Rc;

use fopl_core::grow_stack;
use fopl_eval::code::{FALSE, Prim, TRUE};
use rustc_hash::FxHashMap;

use super::bits::trimmed;
use super::circuit::{Circuit, Wire};

/// Hash-consed, so that equal values are computed on once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Symbolic(u32);

impl Symbolic {
    /// ⊥, or a computation that was cut off.
    pub const UNDEFINED: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Label {
    Number(i64),
    Object(u32),
    Closure(u32),
    /// A function that is an input, by its number.
    Table(u32),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Case {
    pub label: Label,
    pub guard: Wire,
    pub fields: Vec<Symbolic>,
}

/// Where it is defined, exactly one of its cases holds. A number with many possible values has `bits` instead.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Union {
    pub defined: Wire,
    /// In the order of their labels.
    pub cases: Vec<Case>,
    pub bits: Vec<Wire>,
}

/// Arithmetic goes case by case up to this many pairs and this many results, and by bits beyond.
const PAIR_LIMIT: usize = 2_500;
const CASE_LIMIT: usize = 200;
const BIT_LIMIT: usize = 600;

pub(super) struct Values {
    pub circuit: Circuit,
    /// Counts operations on values.
    pub work: u64,
    unions: Vec<(Rc<Union>, u32)>,
    known: FxHashMap<Rc<Union>, Symbolic>,
    merges: FxHashMap<(Wire, Symbolic, Symbolic), Symbolic>,
    comparisons: FxHashMap<(Symbolic, Symbolic), Symbolic>,
}

impl Default for Values {
    fn default() -> Self {
        let undefined = Rc::new(Union { defined: Wire::FALSE, cases: Vec::new(), bits: Vec::new() });
        let (known, merges, comparisons) = Default::default();
        Self {
            circuit: Circuit::default(),
            work: 0,
            unions: vec![(undefined, 0)],
            known,
            merges,
            comparisons,
        }
    }
}

impl Values {
    pub fn get(&self, value: Symbolic) -> Rc<Union> {
        self.unions[value.0 as usize].0.clone()
    }

    /// A measure that falls when a value is taken apart or narrowed.
    pub fn height(&self, value: Symbolic) -> u32 {
        self.unions[value.0 as usize].1
    }

    pub fn make(&mut self, defined: Wire, mut cases: Vec<Case>, bits: Vec<Wire>) -> Symbolic {
        self.work += 1 + cases.len() as u64 / 4;
        cases.retain(|case| case.guard != Wire::FALSE);
        match &mut cases[..] {
            _ if defined == Wire::FALSE => return Symbolic::UNDEFINED,
            [] if bits.is_empty() || bits.len() > BIT_LIMIT => return Symbolic::UNDEFINED,
            [only] => only.guard = Wire::TRUE,
            [first, second] => second.guard = !first.guard,
            _ => {}
        }
        let union = Union { defined, cases, bits };
        if let Some(known) = self.known.get(&union) {
            return *known;
        }
        let inside = union.cases.iter().flat_map(|case| &case.fields).map(|field| self.height(*field)).max();
        let (union, value) = (Rc::new(union), Symbolic(self.unions.len() as u32));
        self.unions.push((union.clone(), inside.unwrap_or(0).saturating_add(union.cases.len() as u32)));
        self.known.insert(union, value);
        value
    }

    pub fn single(&mut self, label: Label, fields: Vec<Symbolic>) -> Symbolic {
        self.make(Wire::TRUE, vec![Case { label, guard: Wire::TRUE, fields }], Vec::new())
    }

    pub fn number(&mut self, number: i64) -> Symbolic {
        self.single(Label::Number(number), Vec::new())
    }

    pub fn truth(&mut self, defined: Wire, holds: Wire) -> Symbolic {
        let case = |(tag, guard)| Case { label: Label::Object(tag), guard, fields: Vec::new() };
        self.make(defined, [(TRUE, holds), (FALSE, !holds)].map(case).into(), Vec::new())
    }

    /// That a `BOOL` is defined and has this value.
    pub fn is(&mut self, value: Symbolic, truth: bool) -> Wire {
        let (union, label) = (self.get(value), Label::Object(if truth { TRUE } else { FALSE }));
        let guard =
            union.cases.iter().find(|case| case.label == label).map_or(Wire::FALSE, |case| case.guard);
        self.circuit.and(union.defined, guard)
    }

    /// The value where `condition` holds, and undefined elsewhere.
    pub fn provided(&mut self, condition: Wire, value: Symbolic) -> Symbolic {
        if condition == Wire::TRUE {
            return value;
        }
        let union = self.get(value);
        let defined = self.circuit.and(condition, union.defined);
        self.make(defined, union.cases.clone(), union.bits.clone())
    }

    /// The value, for a branch in which it is defined and only the cases that pass `test` remain.
    pub fn narrowed(&mut self, value: Symbolic, test: impl Fn(Label) -> bool) -> Symbolic {
        let union = self.get(value);
        self.make(
            Wire::TRUE,
            union.cases.iter().filter(|case| test(case.label)).cloned().collect(),
            union.bits.clone(),
        )
    }

    /// The value whose guard holds, given that one does.
    pub fn one_of(&mut self, branches: Vec<(Wire, Symbolic)>) -> Symbolic {
        let mut rest = branches.into_iter().rev();
        let last = rest.next().map_or(Symbolic::UNDEFINED, |(_, value)| value);
        rest.fold(last, |no, (guard, yes)| self.merge(guard, yes, no))
    }

    pub fn merge(&mut self, test: Wire, yes: Symbolic, no: Symbolic) -> Symbolic {
        match () {
            () if yes == no || test == Wire::TRUE => return yes,
            () if test == Wire::FALSE => return no,
            () if no == Symbolic::UNDEFINED => return self.provided(test, yes),
            () if yes == Symbolic::UNDEFINED => return self.provided(!test, no),
            () => {}
        }
        if let Some(known) = self.merges.get(&(test, yes, no)) {
            return *known;
        }
        let (a, b) = (self.get(yes), self.get(no));
        let defined = self.circuit.choose(test, a.defined, b.defined);
        let merged = if a.cases.is_empty() || b.cases.is_empty() {
            let (a, b) = (self.bits(&a), self.bits(&b));
            let bits = self.circuit.choose_bits(test, &a, &b);
            self.make(defined, Vec::new(), bits)
        } else {
            let cases = grow_stack(|| {
                paired(&a.cases, &b.cases).map(|(a, b)| self.merge_cases(test, a, b)).collect()
            });
            self.make(defined, cases, Vec::new())
        };
        self.merges.insert((test, yes, no), merged);
        merged
    }

    fn merge_cases(&mut self, test: Wire, yes: Result<&Case, &Case>, no: Option<&Case>) -> Case {
        match (yes, no) {
            (Ok(a), Some(b)) => Case {
                label: a.label,
                guard: self.circuit.choose(test, a.guard, b.guard),
                fields: a.fields.iter().zip(&b.fields).map(|(a, b)| self.merge(test, *a, *b)).collect(),
            },
            (Ok(only), None) => Case { guard: self.circuit.and(test, only.guard), ..only.clone() },
            (Err(only), _) => Case { guard: self.circuit.and(!test, only.guard), ..only.clone() },
        }
    }

    fn bits(&mut self, number: &Union) -> Vec<Wire> {
        if number.cases.is_empty() {
            return number.bits.clone();
        }
        let bit = |position: usize| {
            let has_bit =
                |case: &&Case| matches!(case.label, Label::Number(number) if number >> position & 1 == 1);
            number
                .cases
                .iter()
                .filter(has_bit)
                .fold(Wire::FALSE, |wire, case| self.circuit.or(wire, case.guard))
        };
        trimmed((0..64).map(bit).collect())
    }

    /// `a == b`
    pub fn equal(&mut self, a: Symbolic, b: Symbolic) -> Symbolic {
        if let Some(known) = self.comparisons.get(&(a, b)) {
            return *known;
        }
        let (left, right) = (self.get(a), self.get(b));
        let mut defined = self.circuit.and(left.defined, right.defined);
        let mut same = Wire::FALSE;
        if left.cases.is_empty() || right.cases.is_empty() {
            let (left, right) = (self.bits(&left), self.bits(&right));
            same = self.circuit.same(&left, &right);
        }
        for (a, b) in paired(&left.cases, &right.cases).filter_map(|(a, b)| a.ok().zip(b)) {
            let mut so_far = self.circuit.and(a.guard, b.guard);
            for (a, b) in a.fields.iter().zip(&b.fields) {
                let fields = grow_stack(|| self.equal(*a, *b));
                let is_safe = self.circuit.or(!so_far, self.get(fields).defined);
                let are_equal = self.is(fields, true);
                (defined, so_far) = (self.circuit.and(defined, is_safe), self.circuit.and(so_far, are_equal));
            }
            same = self.circuit.or(same, so_far);
        }
        let result = self.truth(defined, same);
        self.comparisons.insert((a, b), result);
        result
    }

    pub fn prim(&mut self, prim: Prim, a: Symbolic, b: Symbolic) -> Symbolic {
        let (left, right) = (self.get(a), self.get(b));
        match self.circuit.and(left.defined, right.defined) {
            Wire::FALSE => Symbolic::UNDEFINED,
            _ if prim == Prim::Eq => self.equal(a, b),
            defined => self
                .by_cases(prim, defined, &left, &right)
                .unwrap_or_else(|| self.by_bits(prim, defined, &left, &right)),
        }
    }

    fn by_cases(&mut self, prim: Prim, mut defined: Wire, left: &Union, right: &Union) -> Option<Symbolic> {
        (1..=PAIR_LIMIT).contains(&(left.cases.len() * right.cases.len())).then_some(())?;
        let mut results = std::collections::BTreeMap::new();
        for a in &left.cases {
            // Gathering the second operand's cases first keeps a comparison to one product for each of the first's.
            let mut row = std::collections::BTreeMap::new();
            for b in &right.cases {
                let (Label::Number(x), Label::Number(y)) = (a.label, b.label) else { return None };
                let result = prim.on_small(x, y);
                (result.is_some() || y == 0).then_some(())?;
                let guard = row.entry(result).or_insert(Wire::FALSE);
                *guard = self.circuit.or(*guard, b.guard);
            }
            let is_constant = row.len() == 1;
            for (result, guard) in row {
                let guard = if is_constant { a.guard } else { self.circuit.and(a.guard, guard) };
                let sum = results.entry(result).or_insert(Wire::FALSE);
                *sum = self.circuit.or(*sum, guard);
            }
        }
        if let Some(fault) = results.remove(&None) {
            defined = self.circuit.and(defined, !fault);
        }
        let label = |result: i64| {
            if prim.is_comparison() {
                Label::Object(if result == 1 { TRUE } else { FALSE })
            } else {
                Label::Number(result)
            }
        };
        let cases = results
            .into_iter()
            .filter_map(|(result, guard)| Some(Case { label: label(result?), guard, fields: Vec::new() }));
        let mut cases: Vec<Case> = cases.collect();
        cases.sort_by_key(|case| case.label);
        (cases.len() <= CASE_LIMIT).then(|| self.make(defined, cases, Vec::new()))
    }

    fn by_bits(&mut self, prim: Prim, mut defined: Wire, left: &Union, right: &Union) -> Symbolic {
        let (a, b, circuit) = (&self.bits(left), &self.bits(right), &mut self.circuit);
        let bits = match prim {
            Prim::Add => circuit.add(a, b),
            Prim::Sub => circuit.subtract(a, b),
            Prim::Mul => circuit.multiply(a, b),
            Prim::Monus => {
                let (stops, difference) = (circuit.less(a, b), circuit.subtract(a, b));
                circuit.choose_bits(stops, &[], &difference)
            }
            Prim::Div | Prim::Mod => {
                let (by_zero, (quotient, remainder)) = (circuit.same(b, &[]), circuit.divide(a, b));
                defined = circuit.and(defined, !by_zero);
                if prim == Prim::Div { quotient } else { remainder }
            }
            Prim::Lt | Prim::Le | Prim::Gt | Prim::Ge | Prim::Eq => {
                let holds = match prim {
                    Prim::Lt => circuit.less(a, b),
                    Prim::Le => !circuit.less(b, a),
                    Prim::Gt => circuit.less(b, a),
                    Prim::Ge => !circuit.less(a, b),
                    _ => circuit.same(a, b),
                };
                return self.truth(defined, holds);
            }
        };
        self.make(defined, Vec::new(), if bits.is_empty() { vec![Wire::FALSE] } else { bits })
    }
}

/// Walks two sorted lists of cases together: `Ok` of the first's with the second's alike, or `Err` of the second's alone.
fn paired<'c>(
    first: &'c [Case],
    second: &'c [Case],
) -> impl Iterator<Item = (Result<&'c Case, &'c Case>, Option<&'c Case>)> {
    let key = |case: &Case| (case.label, case.fields.len());
    let (mut first, mut second) = (first.iter().peekable(), second.iter().peekable());
    std::iter::from_fn(move || match first.next_if(|a| second.peek().is_none_or(|b| key(a) <= key(b))) {
        Some(a) => Some((Ok(a), second.next_if(|b| key(a) == key(b)))),
        None => Some((Err(second.next()?), None)),
    })
}
