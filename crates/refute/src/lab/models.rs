//! Gives the operations of an abstract type a meaning on a small set.
//!
//! With no axioms, each operation is a pseudo-random function. With axioms, the operations are drawn from
//! familiar ones (orders, sums, maxima, compositions) until the axioms pass a test.

use std::rc::Rc;

use fopl_core::{Fresh, Name, Prop, Term};
use rustc_hash::FxHashMap;

use super::experiment::{Experiment, Finding};
use super::sample::Scale;
use super::sorts::Form;
use super::store::{Node, Value};
use super::{Lab, free_identifiers};
use crate::random::Random;

/// The elements are 0 to this. Six suffice for a group that is not commutative.
const LAST: u32 = 5;
const ATTEMPTS: u32 = 150;
const ROUNDS_PER_AXIOM: u32 = 60;

/// The operations of a type with axioms, or `None` if no lawful ones were found.
pub(super) type Model = Option<Rc<FxHashMap<Name, Value>>>;

/// The composition of the symmetries of a triangle: `x % 3` turns, after a flip if `x >= 3`.
fn symmetry(a: u32, b: u32) -> u32 {
    (if a < 3 { a + b } else { a + 6 - b % 3 }) % 3 + 3 * ((a / 3 + b / 3) % 2)
}

const RELATIONS: [fn(&u32, &u32) -> bool; 5] = [u32::le, u32::lt, u32::eq, u32::ge, u32::gt];
const BINARY: [fn(u32, u32) -> u32; 5] = [symmetry, |a, b| (a + b) % 6, |a, b| a * b % 6, u32::max, u32::min];
const UNARY: [fn(u32) -> u32; 4] =
    [|a| if a < 3 { (3 - a) % 3 } else { a }, |a| (6 - a) % 6, |a| LAST - a, |a| a];

impl Lab<'_> {
    fn axioms(&self, ty: &Term) -> Vec<Prop> {
        let mut fresh = Fresh(Fresh::RESERVED - (1 << 16));
        let specs = self.code.program().specs(ty, ty);
        let claims = specs
            .iter()
            .flat_map(|(_, spec, args)| spec.axioms.iter().map(move |axiom| (&axiom.claim, args)));
        claims.map(|(claim, args)| claim.specialize(args, &mut fresh)).collect()
    }

    /// The last element of an opaque sort.
    pub(super) fn last_element(&self, sort: u32) -> u32 {
        if self.code.program().parents(&self.sorts.get(sort).ty).is_empty() { u32::MAX } else { LAST }
    }

    pub(super) fn operation(&mut self, sort: u32, name: &Name) -> Option<Value> {
        let ty = self.sorts.get(sort).ty.clone();
        self.reads += 1;
        if !self.models.contains_key(&sort) {
            self.find_model(sort, &self.axioms(&ty));
        }
        let model = self.models.get(&sort)?.clone()?;
        model.get(name).copied().or_else(|| {
            let (_, _, signature) = self.code.program().operation(&ty, name)?;
            let mut random = Random::new(&[
                self.world_round.into(),
                signature.fingerprint(),
                name.bytes().map(u64::from).sum(),
            ]);
            let signature = self.sort(&signature);
            self.draw(signature, Scale { size: 3, range: 3 }, &mut random)
        })
    }

    fn find_model(&mut self, sort: u32, axioms: &[Prop]) {
        self.models.insert(sort, Some(Rc::default()));
        if axioms.is_empty() {
            return;
        }
        let (program, ty) = (self.code.program().clone(), self.sorts.get(sort).ty.clone());
        let specs = program.specs(&ty, &ty);
        let names: Vec<&Name> =
            specs.iter().flat_map(|(_, spec, _)| &spec.operations).map(|op| &op.name).collect();
        let experiment = |axiom: &Prop| {
            let identifiers = free_identifiers(&program, &axiom.params, []);
            Experiment::new(self, &identifiers, &axiom.premises, &axiom.conclusion)
        };
        let mut experiments: Vec<Experiment> = axioms.iter().map(experiment).collect();
        let (mut random, work_limit) = (Random::new(&[]), self.work_limit);
        let found = (0..ATTEMPTS).any(|attempt| {
            let operation = |name: &&Name| {
                let signature = self.sort(&program.operation(&ty, name)?.2);
                // The first attempts take the least regular operations, which tell the most conjectures apart.
                Some((
                    (*name).clone(),
                    self.familiar(sort, signature, random.up_to(attempt.min(4)) as usize)?,
                ))
            };
            let Some(model) = names.iter().map(operation).collect() else { return false };
            self.models.insert(sort, Some(Rc::new(model)));
            self.world_memo.clear();
            experiments.iter_mut().all(|experiment| {
                (0..ROUNDS_PER_AXIOM).all(|_| {
                    experiment
                        .round(self, Scale { size: 3, range: LAST })
                        .is_none_or(|(_, finding)| finding == Finding::Holds)
                })
            })
        });
        self.work_limit = self.work_limit.max(work_limit);
        if !found {
            self.models.insert(sort, None);
        }
    }

    /// The operation number `choice` of those of this signature.
    fn familiar(&mut self, sort: u32, signature: u32, choice: usize) -> Option<Value> {
        let (mut arity, mut result) = (0, signature);
        while let Form::Function { from, to } = self.sorts.get(result).form {
            (arity, result) = (arity + 1, to);
            from.filter(|from| *from == sort)?;
        }
        let is_test = self.sorts.get(result).ty == Term::bool_type();
        (is_test || result == sort).then_some(())?;
        self.tabulate(sort, &mut Vec::new(), arity, &|lab, args| match *args {
            [a, b] if is_test => Some(lab.truths[usize::from(RELATIONS[choice](&a, &b))]),
            [a] if is_test => Some(lab.truths[usize::from(a as usize == choice)]),
            [a, b] => Some(lab.element(sort, BINARY[choice](a, b))),
            [a] => Some(lab.element(sort, UNARY[choice % UNARY.len()](a))),
            [] if !is_test => Some(lab.element(sort, [0, 0, 1, LAST, 1][choice])),
            _ => None,
        })
    }

    fn element(&mut self, sort: u32, element: u32) -> Value {
        self.store.make(Node::Opaque(sort), &[Value::small(element as i32)])
    }

    fn tabulate(
        &mut self,
        sort: u32,
        args: &mut Vec<u32>,
        arity: usize,
        entry: &impl Fn(&mut Self, &[u32]) -> Option<Value>,
    ) -> Option<Value> {
        if args.len() == arity {
            return entry(self, args);
        }
        (0..=LAST).try_fold(Value::BOTTOM, |table, element| {
            args.push(element);
            let row = self.tabulate(sort, args, arity, entry)?;
            args.pop();
            let element = self.element(sort, element);
            Some(self.store.make(Node::Patch, &[table, element, row]))
        })
    }
}
