//! Small terms over a few variables, told apart by their values on tests, as in QuickSpec (Smallbone, Johansson,
//! Claessen and Algehed). Only the first term with given values is kept to build on.

use std::rc::Rc;

use fopl_base::Budget;
use fopl_core::{Local, Term};
use fopl_refute::{Lab, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many tests tell terms apart.
pub const TESTS: usize = 28;

/// The value on each test, where evaluation ended.
pub type Values = [Option<Value>; TESTS];

/// Something to build terms with: `template`, with a term for each of `holes`.
#[derive(Clone)]
pub struct Operation {
    pub holes: Vec<Local>,
    pub template: Term,
    pub result: Term,
    pub cost: u32,
    pub commutes: bool,
}

struct Entry {
    term: Term,
    values: Values,
    /// Which variables occur, as bits.
    uses: u32,
}

/// The terms over one list of variables.
pub struct Bank {
    pub variables: Vec<Local>,
    inputs: Vec<Values>,
    operations: Rc<[Operation]>,
    /// By type and cost.
    entries: FxHashMap<(Term, u32), Vec<Rc<Entry>>>,
    seen: FxHashSet<(Term, Values)>,
    results: FxHashMap<(usize, [Option<Value>; 4]), Option<Value>>,
    /// Every cost below this is complete.
    built: u32,
}

#[derive(Default)]
pub struct Banks {
    pub by_types: FxHashMap<(Vec<Term>, bool), Bank>,
    pub operations: [Option<Rc<[Operation]>>; 2],
    /// What has been looked for, and how hard.
    pub searched: FxHashMap<fopl_core::Prop, (u32, Vec<fopl_core::Prop>)>,
}

/// The most terms of one type and cost.
const CROWD: usize = 1_500;

impl Bank {
    pub fn new(lab: &mut Lab<'_>, variables: Vec<Local>, operations: Rc<[Operation]>) -> Option<Self> {
        let mut inputs = Vec::new();
        for (position, variable) in variables.iter().enumerate() {
            // Large values come first, since they tell terms apart soonest. Numbers stay small, as they may be
            // multiplied or raised to powers.
            let round =
                |test: u32| if variable.ty.args().is_empty() { 3 + test * 5 % 11 } else { 3 + test * 2 / 3 };
            let sample = |test| lab.sample(&variable.ty, position as u32 + 8 * test, round(test));
            let values: Vec<_> = (0..TESTS as u32).rev().map(sample).collect();
            inputs.push(Values::try_from(values).ok().filter(|values| values[0].is_some())?);
        }
        let (entries, seen, results) = Default::default();
        let mut bank = Self { variables, inputs, operations, entries, seen, results, built: 0 };
        for (position, variable) in bank.variables.clone().into_iter().enumerate() {
            bank.insert(
                &variable.ty,
                0,
                Entry { term: variable.term(), values: bank.inputs[position], uses: 1 << position },
            );
        }
        Some(bank)
    }

    pub fn values_of(&self, lab: &mut Lab<'_>, term: &Term, budget: &mut Budget) -> Values {
        std::array::from_fn(|test| {
            let inputs = self
                .variables
                .iter()
                .zip(&self.inputs)
                .map(|(variable, values)| Some((variable.clone(), values[test]?)));
            let inputs: Vec<_> = inputs.collect::<Option<_>>()?;
            budget.within(60, |budget| lab.eval(term, &inputs, budget))
        })
    }

    fn insert(&mut self, ty: &Term, cost: u32, entry: Entry) {
        let informative = entry.values.iter().flatten().count() > TESTS / 4;
        if informative && self.seen.insert((ty.clone(), entry.values)) {
            self.entries.entry((ty.clone(), cost)).or_default().push(Rc::new(entry));
        }
    }

    fn apply(
        &mut self,
        lab: &mut Lab<'_>,
        index: usize,
        args: &[Rc<Entry>],
        test: usize,
        budget: &mut Budget,
    ) -> Option<Value> {
        let mut key = [None; 4];
        for (slot, arg) in key.iter_mut().zip(args) {
            *slot = Some(arg.values[test]?);
        }
        let operation = &self.operations[index];
        *self.results.entry((index, key)).or_insert_with(|| {
            let inputs: Vec<_> = operation.holes.iter().cloned().zip(key.into_iter().flatten()).collect();
            budget.spend(1);
            budget.within(40, |budget| lab.eval(&operation.template, &inputs, budget))
        })
    }

    /// Calls `visit` on each list of arguments for an operation whose costs add up to `cost`, until it says to stop.
    fn each_call(
        &mut self,
        index: usize,
        cost: u32,
        args: &mut Vec<Rc<Entry>>,
        visit: &mut impl FnMut(&mut Self, &[Rc<Entry>]) -> bool,
    ) -> bool {
        let operation = &self.operations[index];
        let Some(hole) = operation.holes.get(args.len()) else { return cost > 0 || visit(self, args) };
        let (ty, last, commutes) =
            (hole.ty.clone(), args.len() + 1 == operation.holes.len(), operation.commutes);
        for share in if last {
            cost..=cost
        } else if commutes {
            cost.div_ceil(2)..=cost
        } else {
            0..=cost
        } {
            for entry in self.entries.get(&(ty.clone(), share)).cloned().unwrap_or_default() {
                args.push(entry);
                let go_on = self.each_call(index, cost - share, args, visit);
                args.pop();
                if !go_on {
                    return false;
                }
            }
        }
        true
    }

    fn build(&self, index: usize, args: &[Rc<Entry>]) -> Term {
        let Operation { holes, template, .. } = &self.operations[index];
        template.subst(holes, &args.iter().map(|arg| arg.term.clone()).collect::<Vec<_>>())
    }

    /// Makes the terms of every cost up to `most`.
    pub fn grow(&mut self, lab: &mut Lab<'_>, most: u32, budget: &mut Budget) {
        while self.built <= most && !budget.is_exhausted() {
            let (cost, operations) = (self.built, self.operations.clone());
            // An operation that costs nothing applies to terms of this very cost, so it comes last.
            let (free, paid): (Vec<_>, Vec<_>) =
                operations.iter().enumerate().partition(|(_, op)| op.cost == 0 && !op.holes.is_empty());
            for (index, operation) in
                paid.into_iter().chain(free).filter(|(_, operation)| operation.cost <= cost)
            {
                let mut made = 0;
                self.each_call(index, cost - operation.cost, &mut Vec::new(), &mut |bank, args| {
                    let values = std::array::from_fn(|test| bank.apply(lab, index, args, test, budget));
                    if !bank.seen.contains(&(operation.result.clone(), values)) {
                        let uses = args.iter().fold(0, |uses, arg| uses | arg.uses);
                        bank.insert(
                            &operation.result,
                            cost,
                            Entry { term: bank.build(index, args), values, uses },
                        );
                        made += 1;
                    }
                    budget.spend(1) && made < CROWD
                });
            }
            self.built += u32::from(!budget.is_exhausted());
        }
    }

    /// Terms of the type `ty` and a cost up to `most` that have the given values, the cheapest first. It looks one
    /// operation past the terms that it keeps, and drops a candidate at its first wrong value.
    pub fn find(
        &mut self,
        lab: &mut Lab<'_>,
        ty: &Term,
        wanted: &Values,
        most: u32,
        accept: &mut impl FnMut(&Term) -> bool,
        budget: &mut Budget,
    ) -> Vec<Term> {
        let agrees = |test: usize, value: Option<Value>| {
            value.is_none() || wanted[test].is_none() || value == wanted[test]
        };
        let leaves = self.entries.get(&(ty.clone(), 0)).into_iter().flatten();
        let mut found: Vec<Term> = leaves
            .filter(|e| (0..TESTS).all(|test| agrees(test, e.values[test])))
            .map(|e| e.term.clone())
            .filter(|term| accept(term))
            .collect();
        let operations = self.operations.clone();
        let mut candidates = 0u32;
        for cost in 1..=most {
            if !found.is_empty() {
                break;
            }
            for (index, operation) in
                operations.iter().enumerate().filter(|(_, op)| op.result == *ty && op.cost <= cost)
            {
                self.each_call(index, cost - operation.cost, &mut Vec::new(), &mut |bank, args| {
                    let mut decided = 0;
                    let fits = (0..TESTS).all(|test| {
                        let value = bank.apply(lab, index, args, test, budget);
                        decided += usize::from(value.is_some() && wanted[test].is_some());
                        agrees(test, value) && test < decided + TESTS * 3 / 4
                    });
                    if fits {
                        found.extend(Some(bank.build(index, args)).filter(|term| accept(term)));
                    }
                    candidates += 1;
                    found.len() < 3 && (!candidates.is_multiple_of(16) || budget.spend(1))
                });
            }
        }
        found
    }

    /// The kept `BOOL` terms, and comparisons between the cheapest numbers, each with its value on each test.
    pub fn tests(&mut self, lab: &mut Lab<'_>) -> Vec<(Term, [Option<bool>; TESTS])> {
        let kept = (0..self.built).filter_map(|cost| self.entries.get(&(Term::bool_type(), cost))).flatten();
        let truths = |entry: &Rc<Entry>| (entry.term.clone(), entry.values.map(|value| lab.truth(value?)));
        let mut found: Vec<_> = kept.filter(|entry| entry.uses != 0).map(truths).collect();
        for (index, operation) in self.operations.clone().iter().enumerate() {
            if operation.result == Term::bool_type()
                && operation.holes.len() == 2
                && operation.holes[0].ty != Term::bool_type()
            {
                let cheap =
                    self.entries.get(&(operation.holes[0].ty.clone(), 1)).cloned().unwrap_or_default();
                let calls: Vec<_> =
                    cheap.into_iter().filter(|entry| entry.uses.count_ones() == 1).take(12).collect();
                let pairs = calls.iter().flat_map(|a| calls.iter().map(move |b| [a.clone(), b.clone()]));
                for args in
                    pairs.filter(|[a, b]| a.uses != b.uses && operation.holes[0].ty == operation.holes[1].ty)
                {
                    let value = |test| {
                        self.apply(lab, index, &args, test, &mut Budget::steps(100))
                            .and_then(|value| lab.truth(value))
                    };
                    let values = std::array::from_fn(value);
                    found.push((self.build(index, &args), values));
                }
            }
        }
        found
    }
}
