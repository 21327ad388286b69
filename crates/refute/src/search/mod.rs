//! Shares a budget among choices of types and methods of search.

mod methods;
mod problem;
mod report;
mod setting;
mod shrink;
mod types;

use fopl_base::Budget;
use fopl_core::{Program, Prop, Term};

use crate::Counterexample;
use crate::symbolic::Solving;
use methods::{Progress, Testing};
use problem::Problem;
use report::Found;
use setting::Setting;
use types::{Plan, Types};

const fn plan(objects: u32, lawful: Option<usize>, is_finite: bool, is_hostile: bool) -> Plan {
    Plan { objects, lawful, is_finite, is_hostile }
}

/// In the order in which they are tried. Those that come to the same as an earlier one are skipped.
const PLANS: [Plan; 12] = [
    plan(1, Some(0), false, false),
    plan(2, Some(0), false, false),
    plan(1, None, false, false),
    plan(2, None, false, false),
    plan(2, Some(1), false, false),
    plan(2, None, true, false),
    plan(1, None, false, true),
    plan(3, None, false, false),
    plan(1, None, true, false),
    plan(3, None, true, false),
    plan(2, Some(2), false, false),
    plan(2, None, false, true),
];

/// Steps that one method takes before the next has its turn, at the least.
const TURN_STEPS: u64 = 150;
/// Testing has this head start on solving, and each plan on the next.
const SOLVING_DELAY: u64 = 2_000;
const PLAN_DELAY: u64 = 150;
/// What testing can find, it mostly finds in this many steps.
const TESTING_PRIME: u64 = 100_000;

/// The methods at work in one setting, with the steps that each has had. One that is finished has `None`.
struct Attempt<'p> {
    setting: Setting<'p>,
    testing: Testing,
    solving: Solving,
    spent: [Option<u64>; 2],
}

/// A search for a counterexample that can be continued.
pub struct Refuter<'p> {
    program: &'p Program,
    claim: Prop,
    assumptions: Vec<Prop>,
    lawful: Vec<(Term, Term)>,
    problem: Option<Problem<'p>>,
    attempts: Vec<Attempt<'p>>,
    next_plan: usize,
    chosen: Vec<Vec<(Term, u32)>>,
}

impl<'p> Refuter<'p> {
    /// `assumptions` are all the `assume`s in scope, less any that are proved outright.
    pub fn new(program: &'p Program, claim: &Prop, assumptions: &[Prop]) -> Self {
        let (claim, assumptions) = (claim.clone(), assumptions.to_vec());
        Self {
            program,
            claim,
            assumptions,
            lawful: Vec::new(),
            problem: None,
            attempts: Vec::new(),
            next_plan: 0,
            chosen: Vec::new(),
        }
    }

    /// Allows objects of these classes at abstract types. Each pair is a class and a type whose operations it has
    /// total and whose axioms it is proved to meet. A generic class has its own parameters as free variables.
    #[must_use]
    pub fn with_lawful(self, lawful: Vec<(Term, Term)>) -> Self {
        Self { lawful, ..self }
    }

    /// Goes on from where the last call stopped.
    pub fn search(&mut self, budget: &mut Budget) -> Option<Counterexample> {
        self.find(budget).map(|found| found.report())
    }

    /// Whether further search cannot find anything.
    pub fn is_finished(&self) -> bool {
        self.next_plan == PLANS.len() && self.next_turn().is_none()
    }

    pub(crate) fn find(&mut self, budget: &mut Budget) -> Option<Found<'p>> {
        while !self.is_finished() && !budget.is_exhausted() {
            let is_plan_due =
                |(spent, ..): &(u64, usize, usize)| *spent >= PLAN_DELAY * self.attempts.len() as u64;
            match self.next_turn().filter(|turn| self.next_plan == PLANS.len() || !is_plan_due(turn)) {
                Some((spent, attempt, method)) => {
                    let found = self.attempts[attempt].take_turn(method, TURN_STEPS + spent / 16, budget);
                    if found.is_some() {
                        return found;
                    }
                }
                None => self.start_plan(budget),
            }
        }
        None
    }

    /// The least steps that a method has had, its attempt and its number.
    fn next_turn(&self) -> Option<(u64, usize, usize)> {
        let methods = self.attempts.iter().enumerate().flat_map(|(number, attempt)| {
            attempt
                .spent
                .iter()
                .enumerate()
                .filter_map(move |(method, spent)| Some(((*spent)?, number, method)))
        });
        methods.min()
    }

    fn start_plan(&mut self, budget: &mut Budget) {
        let problem = self.problem.get_or_insert_with(|| {
            let known = |(class, ty): &(Term, Term)| {
                [class, ty].iter().all(|ty| ty.head().symbol().is_some_and(|s| self.program.get(s).is_some()))
            };
            Problem::new(
                self.program,
                &self.claim,
                &self.assumptions,
                self.lawful.drain(..).filter(known).collect(),
            )
        });
        let plan = PLANS[self.next_plan];
        self.next_plan += 1;
        // Small types help only where an assumption has to be checked for all their values.
        if plan.is_finite && problem.assumptions.iter().all(|assumption| assumption.params.is_empty()) {
            return;
        }
        budget.spend(20);
        let Some(types) = Types::choose(problem, plan).filter(|types| !self.chosen.contains(&types.summary))
        else {
            return;
        };
        if types.summary.is_empty()
            && types.choices.is_empty()
            && (types.aliases.is_empty() || problem.assumptions.is_empty())
        {
            self.next_plan = PLANS.len();
        }
        self.chosen.push(types.summary.clone());
        let head_start = PLAN_DELAY * self.attempts.len() as u64;
        self.attempts.extend(Setting::new(problem, types).map(|setting| Attempt {
            setting,
            testing: Testing::default(),
            solving: Solving::new(problem.widest),
            spent: [Some(head_start), Some(head_start + SOLVING_DELAY)],
        }));
    }
}

impl<'p> Attempt<'p> {
    fn take_turn(&mut self, method: usize, steps: u64, budget: &mut Budget) -> Option<Found<'p>> {
        let start = budget.spent();
        let progress = loop {
            let progress = match method {
                0 => self.testing.advance(&mut self.setting, budget),
                _ => methods::solve(&mut self.solving, &mut self.setting, steps, budget),
            };
            if !matches!(progress, Progress::Continuing)
                || budget.spent() - start >= steps
                || budget.is_exhausted()
            {
                break progress;
            }
        };
        // Solving gets two steps for each one of testing, and six once testing has had little luck.
        let weight = |spent: u64| {
            if method == 0 {
                1
            } else if spent < TESTING_PRIME {
                2
            } else {
                6
            }
        };
        self.spent[method] =
            self.spent[method].map(|spent| spent + (budget.spent() - start).div_ceil(weight(spent)));
        match progress {
            Progress::Found(found) => return Some(found),
            Progress::Finished => self.spent[method] = None,
            Progress::Settled => self.spent = [None; 2],
            Progress::Continuing => {}
        }
        None
    }
}
