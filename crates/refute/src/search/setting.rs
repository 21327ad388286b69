//! The search under one choice of types.

use std::borrow::Cow;
use std::rc::Rc;

use fopl_base::Budget;
use fopl_core::{Atom, Head, Program, Prop, Symbol, Term};

use super::problem::Problem;
use super::report::Found;
use super::shrink::simpler;
use super::types::Types;
use crate::judge::{Judge, Observations, Outcome, World};
use crate::lab::{Experiment, Lab, NO_VALUE, Value, applied_to_arguments, resolve, type_of};

/// The most instances of one assumption that steer the search.
const INSTANCE_LIMIT: usize = 256;
/// Steps for confirming a find, and for shrinking it. They may overrun the caller's slice, so that no find is lost.
const CONFIRMATION_STEPS: u64 = 200_000;
const SHRINKING_STEPS: u64 = 20_000;

pub(super) struct Setting<'p> {
    pub lab: Lab<'p>,
    pub experiment: Experiment,
    /// Whether the claim may fail where the lab sees it hold: at the argument ⊥, or by an invariant.
    pub eludes_lab: bool,
    program: Rc<Cow<'p, Program>>,
    judge: Judge<'p>,
    claim: Prop,
    assumptions: Vec<Prop>,
    /// The identifiers in the order in which they are shown.
    order: Vec<Term>,
    fixed: World,
    made_up: Vec<Symbol>,
    /// The identifiers to vary, with their types. The last `arguments` only stand for arguments of the two sides.
    variables: Vec<(Term, Term)>,
    arguments: usize,
}

impl<'p> Setting<'p> {
    /// `None` if some identifier has no total value.
    pub fn new(problem: &Problem<'p>, types: Types<'p>) -> Option<Self> {
        let Types { program, aliases, choices, made_up, axioms, identifiers, .. } = types;
        let program = Rc::new(program);
        let fixed: World = aliases.iter().chain(&problem.definitions).cloned().collect();
        let mut lab = Lab::sharing(program.clone());
        fixed.iter().for_each(|(identifier, value)| lab.code.define(identifier.clone(), value.clone()));
        (lab.sorts.aliases, lab.sorts.choices, lab.numerals) =
            (aliases, Some(choices), problem.numerals.clone());

        let free =
            identifiers.iter().filter(|identifier| fixed.iter().all(|(other, _)| other != *identifier));
        let typed =
            |identifier: &Term| Some((identifier.clone(), resolve(&fixed, &type_of(&program, identifier)?)));
        let mut variables: Vec<(Term, Term)> = free.map(typed).collect::<Option<_>>()?;
        let mut is_inhabited = |ty: &Term| {
            let sort = lab.sort(ty);
            lab.sorts.get(sort).height != NO_VALUE
        };
        variables.iter().all(|(_, ty)| is_inhabited(ty)).then_some(())?;
        let (mut arguments, mut conclusion) = applied_to_arguments(&problem.claim.conclusion);
        if !arguments.iter().all(|argument| is_inhabited(&argument.ty)) {
            (arguments, conclusion) = (Vec::new(), problem.claim.conclusion.clone());
        }
        variables.extend(arguments.iter().map(|argument| (argument.term(), resolve(&fixed, &argument.ty))));

        let assumptions = [problem.assumptions.clone(), axioms].concat();
        let steering = assumptions
            .iter()
            .flat_map(|assumption| instances(&program, &fixed, assumption).unwrap_or_default());
        let premises: Vec<Atom> = steering.chain(problem.claim.premises.iter().cloned()).collect();
        Some(Self {
            experiment: Experiment::new(&mut lab, &variables, &premises, &conclusion),
            eludes_lab: problem.claim.conclusion.ty().is_function_type() || conclusion.sides().is_none(),
            judge: Judge::new(program.clone(), fixed.clone()),
            claim: problem.claim.clone(),
            order: identifiers,
            arguments: arguments.len(),
            lab,
            program,
            assumptions,
            fixed,
            made_up,
            variables,
        })
    }

    /// The values as terms. Each function becomes a table of the arguments that the claim gives it.
    pub fn reify(&mut self, values: &[Value]) -> Option<Vec<Term>> {
        if values.iter().any(|value| self.lab.store.holds(*value) != 0) {
            self.lab.forget_calls();
            self.lab.log = Some(Vec::new());
            self.experiment.run(&mut self.lab, values);
        }
        let asked = self.lab.log.take().unwrap_or_default();
        let sorts = self.experiment.variables.iter().map(|variable| variable.sort);
        sorts.zip(values).map(|(sort, value)| self.lab.reify(sort, *value, &asked)).collect()
    }

    fn world(&self, values: &[Term]) -> World {
        let named = self.variables.iter().zip(values).take(values.len() - self.arguments);
        named.map(|((identifier, _), value)| (identifier.clone(), value.clone())).collect()
    }

    pub fn decide(&mut self, values: &[Term], budget: &mut Budget) -> Outcome {
        let arguments = self.variables.iter().zip(values).skip(values.len() - self.arguments);
        let probes = arguments.map(|((_, ty), value)| (ty.clone(), value.clone())).collect();
        let world = self.world(values);
        self.judge.decide(&self.claim, &self.assumptions, &world, probes, budget)
    }

    /// Checks values that a method of search believes in.
    pub fn confirm(&mut self, values: Vec<Term>, budget: &mut Budget) -> Option<Found<'p>> {
        let mut allowance = budget.grace(CONFIRMATION_STEPS);
        let outcome = self.decide(&values, &mut allowance);
        budget.settle(&allowance);
        let Outcome::False(observations) = outcome else { return None };
        Some(self.finish(values, observations, allowance.spent(), budget))
    }

    /// Shrinks a counterexample whose check took `cost` steps.
    pub fn finish(
        &mut self,
        mut values: Vec<Term>,
        mut observations: Observations,
        cost: u64,
        budget: &mut Budget,
    ) -> Found<'p> {
        let mut allowance = budget.grace(SHRINKING_STEPS);
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for position in 0..values.len() {
                // Skipping as many as have failed saves trying the same changes again after each success.
                let mut failed = 0;
                while !allowance.is_exhausted() {
                    let candidates = simpler(&self.program, &values[position]);
                    allowance.spend(candidates.len() as u64);
                    let success =
                        candidates.into_iter().enumerate().skip(failed).find_map(|(at, candidate)| {
                            let mut trial = values.clone();
                            trial[position] = candidate;
                            let fuel = (!allowance.is_exhausted()).then_some(100 + 2 * cost)?;
                            let Outcome::False(seen) =
                                allowance.within(fuel, |share| self.decide(&trial, share))
                            else {
                                return None;
                            };
                            Some((at, trial, seen))
                        });
                    let Some(success) = success else { break };
                    ((failed, values, observations), has_shrunk) = (success, true);
                }
            }
        }
        budget.settle(&allowance);
        let mut world = [self.fixed.clone(), self.world(&values)].concat();
        world.sort_by_key(|(identifier, _)| self.order.iter().position(|other| other == identifier));
        Found { program: self.program.clone(), made_up: self.made_up.clone(), world, observations }
    }
}

/// Every instance of an assumption whose parameters have few values, each as one atom.
fn instances(program: &Program, fixed: &World, assumption: &Prop) -> Option<Vec<Atom>> {
    let mut tuples = vec![Vec::new()];
    for param in &assumption.params {
        let constructors = program.constructors(&resolve(fixed, &param.ty))?;
        (constructors.iter().all(|(_, fields)| fields.is_empty())
            && tuples.len() * constructors.len() <= INSTANCE_LIMIT)
            .then_some(())?;
        let extended = |tuple: &Vec<Term>| {
            constructors
                .iter()
                .map(|(object, _)| [tuple.clone(), vec![object.clone()]].concat())
                .collect::<Vec<_>>()
        };
        tuples = tuples.iter().flat_map(extended).collect();
    }
    let test = |atom: &Atom| {
        atom.sides().map(|(left, right)| Term::equal(atom.ty().clone(), left.clone(), right.clone()))
    };
    let mut whole = assumption.conclusion.clone();
    for premise in assumption.premises.iter().rev() {
        let parts =
            vec![Term::bool_type(), test(&whole)?, test(premise)?, Term::truth(true), Term::truth(true)];
        whole = Atom::is(Term::new(Head::Cond, parts), true);
    }
    Some(tuples.iter().map(|tuple| whole.subst(&assumption.params, tuple)).collect())
}
