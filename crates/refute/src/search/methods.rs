//! The ways of finding values. Each does a little at a time.

use fopl_base::Budget;

use super::report::Found;
use super::setting::Setting;
use crate::judge::Outcome;
use crate::lab::{Enumeration, Finding, Scale, Value};
use crate::symbolic::Solving;

/// What a method did with its turn.
pub(super) enum Progress<'p> {
    Found(Found<'p>),
    Continuing,
    /// The method has nothing left to try.
    Finished,
    /// No values refute the claim under this choice of types.
    Settled,
}

/// Small values are enumerated until this many have been tried.
const SMALL_LIMIT: u32 = 600;
const LARGEST_SMALL_SIZE: u32 = 12;
/// The most constructors along the spine of a random value.
const SIZES: [u32; 6] = [3, 6, 2, 10, 20, 64];
/// With this many words of values, the lab starts afresh.
const LAB_WORDS: usize = 1 << 18;
/// The fewest steps that the evaluator gets for values that the lab cannot judge.
const LEAST_FUEL: u64 = 100;

/// Tries all small values in order, and then random ones of growing size.
#[derive(Default)]
pub(super) struct Testing {
    enumeration: Enumeration,
    queue: Vec<Vec<Value>>,
    next_size: u32,
    is_random: bool,
    tried: u32,
    work_by_size: [u64; SIZES.len()],
    /// Whether some values were neither shown to refute the claim nor not to.
    has_doubts: bool,
    /// Steps spent in the lab, and on values that it could not judge.
    lab_steps: u64,
    lazy_steps: u64,
    lazy_trials: u64,
}

impl Testing {
    pub fn advance<'p>(&mut self, setting: &mut Setting<'p>, budget: &mut Budget) -> Progress<'p> {
        let before = budget.spent();
        self.tried += 1;
        let trial = match self.next_small(setting) {
            Some(values) => {
                setting.experiment.run(&mut setting.lab, &values).map(|finding| (values, finding))
            }
            None if !self.enumeration.has_gaps && !self.has_doubts => return Progress::Settled,
            None => self.next_random(setting),
        };
        setting.lab.charge(budget);
        budget.spend(u64::from(self.tried.is_multiple_of(2)) + setting.experiment.variables.len() as u64 / 8);
        self.lab_steps += budget.spent() - before;
        match trial {
            Some((values, Finding::Fails)) => {
                self.has_doubts = true;
                let found = setting.reify(&values).and_then(|values| setting.confirm(values, budget));
                if found.is_none() && values.is_empty() {
                    return Progress::Finished;
                }
                found
            }
            Some((values, finding)) if finding == Finding::Unclear || setting.eludes_lab => {
                return self.try_lazily(setting, &values, budget);
            }
            _ => None,
        }
        .map_or(Progress::Continuing, Progress::Found)
    }

    fn next_small(&mut self, setting: &mut Setting) -> Option<Vec<Value>> {
        while self.queue.is_empty() && !self.is_random {
            self.is_random = self.tried > SMALL_LIMIT || self.next_size > LARGEST_SMALL_SIZE;
            if !self.is_random {
                let sorts: Vec<u32> =
                    setting.experiment.variables.iter().map(|variable| variable.sort).collect();
                self.queue = self.enumeration.tuples(&mut setting.lab, &sorts, self.next_size);
                self.queue.reverse();
                self.next_size += 1;
            }
        }
        // Random values take turns with the small ones, since they meet premises and reach larger sizes.
        if self.enumeration.has_gaps && self.tried > 16 && self.tried.is_multiple_of(2) {
            None
        } else {
            self.queue.pop()
        }
    }

    fn next_random(&mut self, setting: &mut Setting) -> Option<(Vec<Value>, Finding)> {
        if self.is_random && self.queue.is_empty() && setting.lab.store.size() > LAB_WORDS {
            setting.experiment.restart(&mut setting.lab);
        }
        // Each size gets the same time, so small values get many more trials than large ones.
        let open = &self.work_by_size[..(2 + self.tried as usize / 64).min(SIZES.len())];
        let class = (0..open.len()).min_by_key(|class| open[*class])?;
        let (scale, before) = (Scale::of_round(self.tried.max(24), SIZES[class]), setting.lab.work());
        setting.lab.swarm = if self.tried.is_multiple_of(3) { 0 } else { self.tried.into() };
        let trial = setting.experiment.round(&mut setting.lab, scale);
        self.work_by_size[class] += 1 + setting.lab.work() - before;
        trial
    }

    /// Asks the evaluator, which takes lazy and long computations in its stride, while that has had its fair share.
    fn try_lazily<'p>(
        &mut self,
        setting: &mut Setting<'p>,
        values: &[Value],
        budget: &mut Budget,
    ) -> Progress<'p> {
        let is_only_case = values.is_empty();
        let is_due = is_only_case || self.lazy_steps <= 10 * LEAST_FUEL + self.lab_steps / 2;
        let Some(values) = is_due.then(|| setting.reify(values)).flatten() else {
            self.has_doubts = true;
            return Progress::Continuing;
        };
        self.lazy_trials += 1;
        let patient = is_only_case || self.lazy_trials.is_power_of_two();
        let mut share = budget.share(LEAST_FUEL + if patient { 2 * self.lazy_steps } else { 0 });
        let outcome = setting.decide(&values, &mut share);
        budget.settle(&share);
        self.lazy_steps += share.spent();
        match outcome {
            Outcome::False(observations) => {
                Progress::Found(setting.finish(values, observations, share.spent(), budget))
            }
            Outcome::True if is_only_case => Progress::Settled,
            Outcome::True => Progress::Continuing,
            _ if is_only_case && !share.is_exhausted() && self.lazy_trials > 16 => Progress::Finished,
            _ => {
                self.has_doubts = true;
                Progress::Continuing
            }
        }
    }
}

/// Takes one turn at solving for values.
pub(super) fn solve<'p>(
    solving: &mut Solving,
    setting: &mut Setting<'p>,
    steps: u64,
    budget: &mut Budget,
) -> Progress<'p> {
    match solving.advance(&mut setting.lab, &setting.experiment, steps, budget) {
        Some(values) => setting.confirm(values, budget).map_or(Progress::Continuing, Progress::Found),
        None if solving.is_finished() => Progress::Finished,
        None => Progress::Continuing,
    }
}
