//! Solves for counterexamples that testing would miss: large constants, graph colourings, long protocol runs.
//!
//! The claim is run on symbolic inputs of bounded size, which gives a circuit, and a SAT solver looks for inputs
//! that meet the premises and break the conclusion. The bounds then grow. The method is that of Claessen and Rosén,
//! "SAT-based bounded model checking for functional programs", with values merged as in Torlak and Bodik's Rosette.

mod bits;
mod circuit;
mod execute;
mod inputs;
mod values;

use fopl_base::Budget;
use fopl_core::Term;

use crate::lab::{Check, Experiment, Form, Lab};
use circuit::{Answer, Query, Wire};
use execute::{Executor, Memory, Run};
use values::Symbolic;

/// The numbers that an input may hold.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Numbers {
    /// From 0, each as a case of its own, which suits numbers that index and count.
    UpTo(u32),
    /// Any of this many bits, which suits arithmetic.
    Bits(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Bounds {
    /// The most constructors along the spine of a value, and along that of each of its elements.
    size: u32,
    element: u32,
    numbers: Numbers,
}

impl Bounds {
    /// How often a function may call itself with no argument getting smaller.
    fn unrolling(self) -> u32 {
        1 + self.element
    }
}

const SIZES: [u32; 15] = [1, 2, 3, 4, 5, 7, 9, 12, 16, 23, 33, 48, 70, 105, 160];
/// A circuit that takes more steps than this to build ends its series.
const BUILD_LIMIT: u64 = 700_000;
/// Numerals of more bits are not matched by the inputs.
const WIDTH_LIMIT: u32 = 256;

/// A way for the bounds to grow.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Series {
    /// Few numbers, as colours and keys are.
    Narrow,
    /// As many numbers as places, as a permutation needs.
    Square,
    /// Numbers as large as those that the claim mentions.
    Wide,
}

/// One circuit, being built or solved.
struct Job {
    series: Series,
    level: usize,
    bounds: Bounds,
    memory: Memory,
    inputs: Vec<Symbolic>,
    query: Option<Query>,
    spent: u64,
    /// Whether the next job of its series has been started.
    has_heir: bool,
}

pub(crate) struct Solving {
    /// The bits of the largest numeral.
    widest: u32,
    /// `None` until the first turn.
    jobs: Option<Vec<Job>>,
    /// The steps that each series has had.
    spent: [u64; 3],
}

impl Solving {
    pub fn new(widest: u32) -> Self {
        Self { widest: widest.min(WIDTH_LIMIT), jobs: None, spent: [0; 3] }
    }

    pub fn is_finished(&self) -> bool {
        self.jobs.as_ref().is_some_and(Vec::is_empty)
    }

    /// Works for about `steps`, and gives values for the experiment's variables if it finds some.
    pub fn advance(
        &mut self,
        lab: &mut Lab,
        experiment: &Experiment,
        steps: u64,
        budget: &mut Budget,
    ) -> Option<Vec<Term>> {
        let jobs = self.jobs.get_or_insert_with(|| first_jobs(lab, experiment, self.widest));
        // Within a series, the smaller circuits get most of the time.
        let turn = |job: &Job| {
            (
                self.spent[job.series as usize] * job.series.cost(),
                job.spent * u64::from(job.bounds.size).pow(3),
            )
        };
        let position = (0..jobs.len()).min_by_key(|position| turn(&jobs[*position]))?;
        let (job, before) = (&mut jobs[position], budget.spent());
        let answer = job.advance(lab, experiment, steps, budget);
        job.spent += budget.spent() - before;
        self.spent[job.series as usize] += budget.spent() - before;

        let is_too_large = job.query.is_none() && job.spent > BUILD_LIMIT;
        // A hard circuit must not hold up the next, whose larger bounds may leave more solutions.
        let is_hard = job
            .query
            .as_ref()
            .is_some_and(|_| job.spent > 100_000 + 4 * job.memory.values.circuit.size() as u64);
        let is_over = is_too_large || !matches!(answer, Answer::NotYet);
        let heir = (is_over || is_hard) && !is_too_large && !std::mem::replace(&mut job.has_heir, true);
        let heir = heir.then(|| Job::new(self.widest, job.series, job.level + 1)).flatten();
        let values = match &answer {
            Answer::Solved(model) => {
                let inputs = experiment.variables.iter().zip(&job.inputs);
                inputs.map(|(variable, input)| job.memory.term(lab, model, variable.sort, *input)).collect()
            }
            _ => None,
        };
        if is_over {
            jobs.remove(position);
        }
        jobs.extend(heir);
        values
    }
}

impl Series {
    /// How much a step counts against it.
    fn cost(self) -> u64 {
        if self == Self::Wide { 4 } else { 1 }
    }
}

fn first_jobs(lab: &Lab, experiment: &Experiment, widest: u32) -> Vec<Job> {
    let mut sorts: Vec<u32> = experiment.variables.iter().map(|variable| variable.sort).collect();
    let (mut done, mut has_numbers) = (0, false);
    while let Some(sort) = sorts.get(done) {
        let form = &lab.sorts.get(*sort).form;
        has_numbers |= matches!(form, Form::Number(_));
        for part in form.parts() {
            sorts.extend((!sorts.contains(&part)).then_some(part));
        }
        done += 1;
    }
    let series = [(Series::Narrow, 1), (Series::Wide, 0), (Series::Square, 4)];
    let count = if has_numbers { series.len() } else { sorts.len().min(1) };
    series[..count].iter().filter_map(|(series, level)| Job::new(widest, *series, *level)).collect()
}

impl Job {
    fn new(widest: u32, series: Series, level: usize) -> Option<Self> {
        let size = *SIZES.get(level)?;
        let numbers = match series {
            Series::Narrow => Numbers::UpTo(size.min(3)),
            Series::Square => Numbers::UpTo(size),
            Series::Wide => Numbers::Bits(widest + 3 + 3 * level as u32),
        };
        let bounds = Bounds { size, element: 1 + size.ilog2(), numbers };
        Some(Self {
            series,
            level,
            bounds,
            memory: Memory::default(),
            inputs: Vec::new(),
            query: None,
            spent: 0,
            has_heir: false,
        })
    }

    fn advance(&mut self, lab: &mut Lab, experiment: &Experiment, steps: u64, budget: &mut Budget) -> Answer {
        budget.spend(1);
        let Some(query) = &mut self.query else {
            // Each pause costs a walk back to where the work stopped, so the shares grow.
            let goal = budget.within(steps.max(self.spent / 2), |share| {
                goal(
                    &mut Executor::new(lab, &mut self.memory, self.bounds, share),
                    experiment,
                    &mut self.inputs,
                )
            });
            match goal {
                Ok(Wire::FALSE) => return Answer::Impossible,
                Ok(goal) => drop(
                    budget.spend(self.query.insert(Query::new(&self.memory.values.circuit, goal)).cost()),
                ),
                Err(_) => {}
            }
            return Answer::NotYet;
        };
        let before = query.cost();
        let answer = query.solve(&self.memory.values.circuit, steps.min(budget.left()));
        budget.spend(query.cost() - before);
        answer
    }
}

/// The wire that holds when the inputs meet the premises and break the conclusion.
fn goal(executor: &mut Executor, experiment: &Experiment, inputs: &mut Vec<Symbolic>) -> Run<Wire> {
    for variable in &experiment.variables[inputs.len()..] {
        let input = executor.input(variable.sort, executor.bounds)?;
        executor.memory.identifiers.insert(variable.identifier, input);
        inputs.push(input);
    }
    let mut wires: Vec<Wire> = inputs.iter().map(|input| executor.values().get(*input).defined).collect();
    for (check, wanted) in
        experiment.premises().map(|premise| (premise, true)).chain([(experiment.conclusion, false)])
    {
        wires.push(match check {
            Check::Trivial => Wire::constant(wanted),
            Check::Total(term) => {
                let value = executor.call(term, Vec::new())?;
                let defined = executor.values().get(value).defined;
                if wanted { defined } else { !defined }
            }
            Check::Equal(left, right) => {
                let (left, right) = (executor.call(left, Vec::new())?, executor.call(right, Vec::new())?);
                let same = executor.values().equal(left, right);
                let by_value = executor.values().is(same, wanted);
                let [left, right] = [left, right].map(|side| executor.values().get(side).defined);
                // Where nothing was cut off, undefined means ⊥, which differs from any value.
                let is_exact = Wire::constant(!wanted && !executor.memory.has_cuts);
                let circuit = &mut executor.values().circuit;
                let by_bottom = circuit.xor(left, right);
                let by_bottom = circuit.and(is_exact, by_bottom);
                circuit.or(by_value, by_bottom)
            }
        });
    }
    executor.charge()?;
    Ok(wires.into_iter().fold(Wire::TRUE, |all, wire| executor.values().circuit.and(all, wire)))
}
