//! Fills in tables cell by cell, after SEM (Zhang and Zhang, 1995) and Mace4 (McCune, 2003).
//!
//! Each instance of a clause waits on the cells that it needs next. When it needs only one, each value that would
//! make it false is struck from that cell. Values that no choice has named yet are alike, so only one is tried.

use fopl_base::Budget;

use crate::grid::{Grid, OUTSIDE, Place, Registers, UNKNOWN};
use crate::problem::{Literal, Model, Problem, REGISTERS, next_tuple};

/// The most instances of clauses that a search may have.
pub const INSTANCE_LIMIT: usize = 300_000;
/// The values of an instance's variables are copied as one block of this length.
const VARIABLE_LIMIT: usize = 12;
/// Table lookups that take about a microsecond.
const WORK_PER_STEP: u64 = 150;

#[derive(Clone, Copy)]
struct Instance {
    clause: u32,
    values: [u8; VARIABLE_LIMIT],
}

/// An instance to look at again when a cell gets its value.
#[derive(Clone, Copy, PartialEq)]
struct Watch {
    instance: u32,
    /// A cell and a value for it, which is to be struck if it would make the instance false.
    supposing: Option<(u16, u8)>,
}

enum Change {
    Narrowed(usize, u64),
    Filled(usize),
    Watched(usize),
}

struct Choice {
    cell: usize,
    untried: u64,
    /// The length of the trail before it.
    mark: usize,
    named: Vec<u8>,
}

pub struct Tables {
    grid: Grid,
    instances: Vec<Instance>,
    /// The values that each cell may still have.
    domains: Vec<u64>,
    watches: Vec<Vec<Watch>>,
    /// The cells that have one value left, and do not hold it yet.
    forced: Vec<usize>,
    trail: Vec<Change>,
    choices: Vec<Choice>,
    /// For each sort, how many of its values are told apart from the rest.
    named: Vec<u8>,
    /// How many instances have had their first look.
    started: u32,
    consistent: bool,
    registers: Registers,
    work: u64,
}

impl Tables {
    pub fn new(problem: &Problem, sizes: Vec<usize>) -> Option<Self> {
        let grid = Grid::new(problem, sizes).filter(|grid| grid.instances() <= INSTANCE_LIMIT)?;
        let mut instances = Vec::new();
        for (clause, compiled) in (0..).zip(&grid.clauses) {
            let mut values = [0; VARIABLE_LIMIT];
            instances.push(Instance { clause, values });
            while next_tuple(values.get_mut(..compiled.limits.len())?, &compiled.limits) {
                instances.push(Instance { clause, values });
            }
        }
        let all_values =
            |place: &Place| u64::MAX >> (64 - grid.sizes[problem.functions[place.function].result]);
        let named =
            problem.sorts.iter().map(|sort| sort.values.as_ref().map_or(0, |listed| listed.len() as u8));
        Some(Self {
            domains: grid.places.iter().map(all_values).collect(),
            watches: vec![Vec::new(); grid.cells.len()],
            forced: Vec::new(),
            trail: Vec::new(),
            choices: Vec::new(),
            named: named.collect(),
            started: 0,
            consistent: true,
            registers: [0; REGISTERS],
            work: (instances.len() + 4 * grid.cells.len()) as u64,
            instances,
            grid,
        })
    }

    pub fn is_finished(&self) -> bool {
        !self.consistent && self.choices.is_empty()
    }

    /// Goes on to the next model, until the budget ends.
    pub fn search(&mut self, problem: &Problem, budget: &mut Budget) -> Option<Model> {
        while budget.spend(self.work / WORK_PER_STEP) && !self.is_finished() {
            self.work %= WORK_PER_STEP;
            if (self.started as usize) < self.instances.len() {
                self.consistent = self.revisit(self.started, None) && self.propagate();
                self.started += 1;
                continue;
            }
            if self.consistent {
                let Some(cell) = self.next_cell(problem) else {
                    self.consistent = false;
                    return Some(self.grid.model());
                };
                self.choose(problem, cell);
            }
            self.consistent = self.try_next_value(problem);
        }
        None
    }

    /// A cell that the claim needs, or else one with few values left and many instances waiting on it.
    fn next_cell(&mut self, problem: &Problem) -> Option<usize> {
        self.work += self.grid.cells.len() as u64;
        for clause in &self.grid.clauses[..problem.denial.len()] {
            if let Err(cell) = clause.evaluate(&self.grid.cells, &mut self.registers) {
                return Some(cell);
            }
        }
        let open = (0..self.grid.cells.len())
            .filter(|&cell| self.grid.cells[cell] == UNKNOWN && !self.watches[cell].is_empty());
        open.min_by_key(|&cell| {
            let Place { function, arguments } = self.grid.places[cell];
            let sorts = &problem.functions[function].arguments;
            let unnamed = sorts
                .iter()
                .zip(arguments)
                .map(|(&sort, value)| (value + 1).saturating_sub(self.named[sort]))
                .max();
            let values = u64::from(self.domains[cell].count_ones());
            (unnamed.unwrap_or(0), (values << 32) / self.watches[cell].len() as u64)
        })
    }

    fn choose(&mut self, problem: &Problem, cell: usize) {
        let Place { function, arguments } = self.grid.places[cell];
        let function = &problem.functions[function];
        for (&sort, value) in function.arguments.iter().zip(arguments) {
            self.named[sort] = self.named[sort].max(value + 1);
        }
        let untried = self.domains[cell] & u64::MAX >> 63u8.saturating_sub(self.named[function.result]);
        self.choices.push(Choice { cell, untried, mark: self.trail.len(), named: self.named.clone() });
    }

    /// Undoes the latest choice, and makes it again with another value if it has one.
    fn try_next_value(&mut self, problem: &Problem) -> bool {
        let Some(Choice { cell, untried, mark, named }) = self.choices.last_mut() else { return false };
        self.work += 20 + (self.trail.len() - *mark) as u64;
        for change in self.trail.drain(*mark..).rev() {
            match change {
                Change::Narrowed(cell, old) => self.domains[cell] = old,
                Change::Filled(cell) => self.grid.cells[cell] = UNKNOWN,
                Change::Watched(cell) => _ = self.watches[cell].pop(),
            }
        }
        if *untried == 0 {
            self.choices.pop();
            return false;
        }
        let (cell, value) = (*cell, untried.trailing_zeros() as u8);
        *untried &= !(1 << value);
        self.named.clone_from(named);
        let named = &mut self.named[problem.functions[self.grid.places[cell].function].result];
        *named = (value + 1).max(*named);
        self.forced.clear();
        self.forced.push(cell);
        self.narrow(cell, 1 << value) && self.propagate()
    }

    /// Keeps only these values for a cell, and says whether any is left.
    fn narrow(&mut self, cell: usize, allowed: u64) -> bool {
        let (old, new) = (self.domains[cell], self.domains[cell] & allowed);
        if new != old {
            self.trail.push(Change::Narrowed(cell, old));
            self.domains[cell] = new;
            self.forced.extend(new.is_power_of_two().then_some(cell));
        }
        new != 0
    }

    fn propagate(&mut self) -> bool {
        while let Some(cell) = self.forced.pop() {
            if self.grid.cells[cell] == UNKNOWN && !self.fill(cell) {
                return false;
            }
        }
        true
    }

    fn fill(&mut self, cell: usize) -> bool {
        let value = self.domains[cell].trailing_zeros() as u8;
        self.grid.cells[cell] = value;
        self.trail.push(Change::Filled(cell));
        (0..self.watches[cell].len()).all(|position| match self.watches[cell][position] {
            Watch { instance, supposing: None } => self.revisit(instance, Some(cell)),
            Watch { instance, supposing: Some((other, value)) } => {
                self.suppose(instance, other.into(), value)
            }
        })
    }

    fn watch(&mut self, cell: usize, watch: Watch) {
        if self.watches[cell].last() != Some(&watch) {
            self.watches[cell].push(watch);
            self.trail.push(Change::Watched(cell));
        }
    }

    /// Puts an instance's values in the registers, and gives its clause.
    fn load(&mut self, instance: u32) -> usize {
        let Instance { clause, values } = self.instances[instance as usize];
        self.registers[..VARIABLE_LIMIT].copy_from_slice(&values);
        self.work += 2 + self.grid.clauses[clause as usize].lookups.len() as u64;
        clause as usize
    }

    /// Evaluates an instance, at the start or after a cell that it waited on was filled. Says whether it can hold.
    fn revisit(&mut self, instance: u32, filled: Option<usize>) -> bool {
        let clause = self.load(instance);
        let first = self.grid.clauses[clause].limits.len();
        // The registers that were not known before, and the register of a cell that is missing.
        let (mut fresh, mut missing, mut several) = (0u128, None, false);
        for position in 0..self.grid.clauses[clause].lookups.len() {
            let (lookup, register) =
                (&self.grid.clauses[clause].lookups[position], (first + position) % REGISTERS);
            let Some(cell) = lookup.cell(&self.registers) else {
                self.registers[register] = UNKNOWN;
                continue;
            };
            let is_new = filled.is_none() || lookup.inputs & fresh != 0;
            fresh |= u128::from(is_new || filled == Some(cell)) << register;
            self.registers[register] = self.grid.cells[cell];
            match self.grid.cells[cell] {
                OUTSIDE => return false,
                UNKNOWN => {
                    several |= missing.is_some_and(|(_, other)| other != cell);
                    missing = Some((register, cell));
                    if is_new {
                        self.watch(cell, Watch { instance, supposing: None });
                    }
                }
                _ => {}
            }
        }
        let compiled = &self.grid.clauses[clause];
        match (compiled.truth(&self.registers), missing.filter(|_| !several)) {
            (Some(truth), _) => truth,
            (None, None) => true,
            (None, Some((register, cell))) => {
                if let [Literal { sides: [a, b], equal }] = compiled.literals[..]
                    && (a == register || b == register)
                    && let known @ ..UNKNOWN = self.registers[a + b - register]
                {
                    return self.narrow(cell, if equal { 1 << known } else { !(1 << known) });
                }
                bits(self.domains[cell]).all(|value| self.suppose(instance, cell, value))
            }
        }
    }

    /// Strikes a value from a cell if it would make the instance false. Says whether the cell has a value left.
    fn suppose(&mut self, instance: u32, cell: usize, value: u8) -> bool {
        let domain = self.domains[cell];
        if domain >> value & 1 == 0 || domain.is_power_of_two() {
            return true;
        }
        let clause = self.load(instance);
        self.grid.cells[cell] = value;
        let truth = self.grid.clauses[clause].evaluate(&self.grid.cells, &mut self.registers);
        self.grid.cells[cell] = UNKNOWN;
        if let Err(missing) = truth {
            self.watch(missing, Watch { instance, supposing: Some((cell as u16, value)) });
        }
        truth != Ok(false) || self.narrow(cell, !(1 << value))
    }
}

fn bits(set: u64) -> impl Iterator<Item = u8> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as u8)
}
