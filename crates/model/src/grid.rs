//! All the tables of a problem at one size, side by side in one array of cells, and its clauses compiled for them.

use fopl_core::{Term, reduce};

use crate::problem::{ARITY, Clause, Function, Literal, Meaning, Model, Problem, REGISTERS, next_tuple};

/// What a cell holds until it has a value.
pub const UNKNOWN: u8 = 0x80;
/// The result of arithmetic that leaves the listed numbers. A model may not use it.
pub const OUTSIDE: u8 = 0x81;

const CELL_LIMIT: usize = 1 << 16;

pub type Registers = [u8; REGISTERS];

/// A node of a clause: its cell is `base` plus each argument's value times its stride.
pub struct Lookup {
    pub base: u32,
    pub arguments: [u8; ARITY],
    pub strides: [u16; ARITY],
    /// The arguments as a set.
    pub inputs: u128,
}

impl Lookup {
    /// `None` if an argument is not known.
    #[inline]
    pub fn cell(&self, registers: &Registers) -> Option<usize> {
        let values = self.arguments.map(|register| registers[usize::from(register) % REGISTERS]);
        let offset =
            values.iter().zip(self.strides).map(|(&value, stride)| usize::from(value) * usize::from(stride));
        (values.iter().fold(0, |all, value| all | value) < UNKNOWN)
            .then(|| self.base as usize + offset.sum::<usize>())
    }
}

pub struct Compiled {
    /// How many values each variable has.
    pub limits: Vec<usize>,
    pub lookups: Vec<Lookup>,
    pub literals: Vec<Literal>,
}

impl Compiled {
    pub fn instances(&self) -> usize {
        self.limits.iter().fold(1, |count, &limit| count.saturating_mul(limit))
    }

    /// `None` if it depends on a register that is not known.
    #[inline]
    pub fn truth(&self, registers: &Registers) -> Option<bool> {
        let mut truth = Some(false);
        for &Literal { sides: [a, b], equal } in &self.literals {
            let (a, b) = (registers[a % REGISTERS], registers[b % REGISTERS]);
            if a | b >= UNKNOWN {
                truth = None;
            } else if (a == b) == equal {
                return Some(true);
            }
        }
        truth
    }

    /// Evaluates the instance whose variables are in the first registers. `Err` has a cell that it waits for.
    #[inline]
    pub fn evaluate(&self, cells: &[u8], registers: &mut Registers) -> Result<bool, usize> {
        let mut missing = 0;
        for (register, lookup) in (self.limits.len()..).zip(&self.lookups) {
            registers[register % REGISTERS] = match lookup.cell(registers).map(|cell| (cell, cells[cell])) {
                Some((_, OUTSIDE)) => return Ok(false),
                Some((cell, UNKNOWN)) => {
                    missing = cell;
                    UNKNOWN
                }
                Some((_, value)) => value,
                None => UNKNOWN,
            };
        }
        self.truth(registers).ok_or(missing)
    }

    pub fn holds_everywhere(&self, cells: &[u8]) -> bool {
        let mut registers = [0; REGISTERS];
        while self.evaluate(cells, &mut registers) == Ok(true) {
            if !next_tuple(&mut registers[..self.limits.len()], &self.limits) {
                return true;
            }
        }
        false
    }
}

/// Which entry of which table a cell is.
#[derive(Clone, Copy)]
pub struct Place {
    pub function: usize,
    pub arguments: [u8; ARITY],
}

pub struct Grid {
    pub sizes: Vec<usize>,
    /// Where each function's table starts, and last where they end.
    pub bases: Vec<usize>,
    pub places: Vec<Place>,
    /// The built-in functions are filled in.
    pub cells: Vec<u8>,
    /// The denial of the claim, then the laws.
    pub clauses: Vec<Compiled>,
}

impl Grid {
    pub fn new(problem: &Problem, sizes: Vec<usize>) -> Option<Self> {
        let mut grid =
            Self { sizes, bases: vec![0], places: Vec::new(), cells: Vec::new(), clauses: Vec::new() };
        for (number, function) in problem.functions.iter().enumerate() {
            let (limits, mut arguments) = (grid.limits(&function.arguments), [0; ARITY]);
            if grid.cells.len() + limits.iter().product::<usize>() >= CELL_LIMIT {
                return None;
            }
            loop {
                grid.places.push(Place { function: number, arguments });
                grid.cells.push(entry(problem, function, arguments).unwrap_or(OUTSIDE));
                if !next_tuple(&mut arguments[..limits.len()], &limits) {
                    break;
                }
            }
            grid.bases.push(grid.cells.len());
        }
        grid.clauses =
            problem.denial.iter().chain(&problem.laws).map(|clause| grid.compile(problem, clause)).collect();
        Some(grid)
    }

    fn limits(&self, sorts: &[usize]) -> Vec<usize> {
        sorts.iter().map(|&sort| self.sizes[sort]).collect()
    }

    fn compile(&self, problem: &Problem, clause: &Clause) -> Compiled {
        let lookups = clause.nodes.iter().map(|node| {
            let limits = self.limits(&problem.functions[node.function].arguments);
            // The last register is never written, so it is a known 0.
            let mut lookup = Lookup {
                base: self.bases[node.function] as u32,
                arguments: [REGISTERS as u8 - 1; ARITY],
                strides: [0; ARITY],
                inputs: 0,
            };
            for (position, &register) in node.arguments.iter().enumerate() {
                lookup.arguments[position] = register as u8;
                lookup.inputs |= 1 << register;
                lookup.strides[position] = limits[position + 1..].iter().product::<usize>() as u16;
            }
            lookup
        });
        Compiled {
            limits: self.limits(&clause.variables),
            lookups: lookups.collect(),
            literals: clause.literals.clone(),
        }
    }

    pub fn instances(&self) -> usize {
        self.clauses.iter().fold(0, |count, clause| count.saturating_add(clause.instances()))
    }

    /// A cell that nothing has decided gets the first value.
    pub fn model(&self) -> Model {
        let table = |ends: &[usize]| {
            self.cells[ends[0]..ends[1]].iter().map(|&v| if v < UNKNOWN { v } else { 0 }).collect()
        };
        Model { sizes: self.sizes.clone(), tables: self.bases.windows(2).map(table).collect() }
    }
}

/// What a cell holds at the start. Of the values of `BOOL`, true is the first.
fn entry(problem: &Problem, function: &Function, arguments: [u8; ARITY]) -> Option<u8> {
    let values = |sort: usize| problem.sorts[sort].values.as_deref().unwrap_or_default();
    Some(match &function.meaning {
        Meaning::Operation(..) | Meaning::Identifier(_) => UNKNOWN,
        Meaning::Value(value) => *value,
        Meaning::Same => u8::from(arguments[0] != arguments[1]),
        Meaning::Choice => arguments[1 + usize::from(arguments[0])],
        Meaning::Computed(head) => {
            let operands = function
                .arguments
                .iter()
                .zip(arguments)
                .map(|(&sort, at)| values(sort).get(usize::from(at)).cloned());
            let result = reduce::compute(&Term::new(head.clone(), operands.collect::<Option<_>>()?))?;
            values(function.result).iter().position(|value| *value == result)? as u8
        }
    })
}
