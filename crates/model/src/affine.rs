//! Models in which each operation is `a x + b y + … + c`, on the integers modulo n or on vectors of them with
//! matrices for coefficients. They reach sizes that a search of tables cannot.

use std::collections::BTreeSet;

use fopl_base::Budget;

use crate::grid::Grid;
use crate::problem::{ARITY, Clause, Model, Problem, REGISTERS};
use crate::tables::INSTANCE_LIMIT;

/// How many choices of coefficients are tried in one space.
const CANDIDATE_LIMIT: u64 = 1 << 18;
/// Random instances tried of each law, and of the claim, before tables are written out.
const SAMPLES: usize = 12;
const MODULUS_LIMIT: usize = 43;
/// Each modulus and dimension of the vector spaces.
const VECTOR_SPACES: [(usize, u32); 4] = [(2, 2), (3, 2), (2, 3), (4, 2)];

/// An abelian group, with the maps that keep its sums.
struct Space {
    size: usize,
    sums: Vec<u8>,
    maps: Vec<Vec<u8>>,
}

impl Space {
    fn new(modulus: usize, dimension: u32) -> Self {
        let size = modulus.pow(dimension);
        let units = || (0..dimension).map(|place| modulus.pow(place));
        let add =
            |a: usize, b: usize| units().map(|unit| (a / unit + b / unit) % modulus * unit).sum::<usize>();
        let sums: Vec<u8> = (0..size * size).map(|pair| add(pair / size, pair % size) as u8).collect();
        // A map is given by the images of the units. Each other value is a smaller one plus a unit.
        let map = |number: usize| {
            let mut images = vec![0u8; size];
            for value in 1..size {
                let (place, unit) =
                    (0..).zip(units()).find(|(_, unit)| value / unit % modulus > 0).unwrap_or((0, 1));
                images[value] =
                    sums[usize::from(images[value - unit]) * size + number / size.pow(place) % size];
            }
            images
        };
        Self { size, maps: (0..size.pow(dimension)).map(map).collect(), sums }
    }
}

#[derive(Clone, Copy, Default)]
struct Form {
    coefficients: [usize; ARITY],
    constant: usize,
}

pub struct Affine {
    /// The spaces still to try, the next one last.
    spaces: Vec<(usize, u32)>,
    space: Space,
    /// How many more choices of coefficients may be tried in this space.
    candidates: u64,
    /// The functions that are no witnesses. The coefficients of the last change fastest.
    order: Vec<usize>,
    /// Each law, after how many functions of `order` it depends on. The fewest come first.
    laws: Vec<(usize, usize)>,
    /// The form of each function.
    forms: Vec<Form>,
    /// The constants that only the claim has. They are drawn at random.
    witnesses: Vec<usize>,
    random: u64,
    work: u64,
}

impl Affine {
    /// Fails unless the problem has one sort, and no built-in function.
    pub fn new(problem: &Problem) -> Option<Self> {
        (problem.sorts.len() == 1 && problem.functions.iter().all(|function| function.is_free()))
            .then_some(())?;
        let mut spaces: Vec<_> =
            (3..=MODULUS_LIMIT).map(|modulus| (modulus, 1)).chain(VECTOR_SPACES).collect();
        spaces.sort_by_key(|&(modulus, dimension)| {
            std::cmp::Reverse(modulus.pow(2 * dimension * dimension + dimension))
        });
        let mut laws: Vec<&Clause> = problem.laws.iter().collect();
        laws.sort_by_key(|law| law.nodes.iter().map(|node| node.function).collect::<BTreeSet<_>>().len());
        let operations =
            (0..problem.functions.len()).filter(|&number| !problem.functions[number].arguments.is_empty());
        let mut order = Vec::new();
        for function in laws.iter().flat_map(|law| &law.nodes).map(|node| node.function).chain(operations) {
            order.extend((!order.contains(&function)).then_some(function));
        }
        let reach = |law: &Clause| {
            order.iter().rposition(|&function| law.nodes.iter().any(|node| node.function == function))
        };
        let mut laws: Vec<_> =
            problem.laws.iter().map(|law| reach(law).map_or(0, |last| last + 1)).zip(0..).collect();
        laws.sort_unstable();
        Some(Self {
            spaces,
            space: Space::new(1, 1),
            candidates: 0,
            forms: vec![Form::default(); problem.functions.len()],
            witnesses: (0..problem.functions.len()).filter(|function| !order.contains(function)).collect(),
            order,
            laws,
            random: 1,
            work: 0,
        })
    }

    pub fn is_finished(&self) -> bool {
        self.spaces.is_empty() && self.candidates == 0
    }

    /// Goes on to the next model, until the budget ends.
    pub fn search(&mut self, problem: &Problem, budget: &mut Budget) -> Option<Model> {
        const WORK_PER_STEP: u64 = 100;
        while budget.spend(self.work / WORK_PER_STEP) {
            self.work %= WORK_PER_STEP;
            if self.candidates == 0 {
                self.enter_next_space(problem)?;
                continue;
            }
            let broken = self.broken_law(problem);
            let model =
                (broken.is_none() && self.find_witnesses(problem)).then(|| self.tabulate(problem)).flatten();
            self.candidates = if self.change_forms(problem, broken.unwrap_or(self.order.len())) {
                self.candidates - 1
            } else {
                0
            };
            if model.is_some() {
                return model;
            }
        }
        None
    }

    fn enter_next_space(&mut self, problem: &Problem) -> Option<()> {
        let (modulus, dimension) = self.spaces.pop()?;
        let size = modulus.pow(dimension);
        if problem.laws.iter().all(|law| size.saturating_pow(law.variables.len() as u32) <= INSTANCE_LIMIT) {
            self.space = Space::new(modulus, dimension);
            self.work += 4 * (size * (size + self.space.maps.len())) as u64;
            self.forms.fill(Form::default());
            self.candidates = CANDIDATE_LIMIT;
        }
        Some(())
    }

    /// Marsaglia's xorshift.
    fn draw(&mut self, limit: usize) -> usize {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        (((self.random >> 32) * limit as u64) >> 32) as usize
    }

    /// Counts on to the next forms that differ in one of the first `count` functions. Gives false after the last.
    fn change_forms(&mut self, problem: &Problem, count: usize) -> bool {
        let step = |digit: &mut usize, base: usize| {
            *digit = (*digit + 1) % base;
            *digit != 0
        };
        self.order[count..].iter().for_each(|&function| self.forms[function] = Form::default());
        self.order[..count].iter().rev().any(|&function| {
            let (Form { coefficients, constant }, arity) =
                (&mut self.forms[function], problem.functions[function].arguments.len());
            coefficients[..arity].iter_mut().any(|digit| step(digit, self.space.maps.len()))
                || step(constant, self.space.size)
        })
    }

    fn value(&self, function: usize, arguments: impl Iterator<Item = u8>) -> u8 {
        let (Form { coefficients, constant }, Space { size, sums, maps }) =
            (&self.forms[function], &self.space);
        arguments.zip(coefficients).fold(*constant as u8, |sum, (value, &coefficient)| {
            sums[usize::from(sum) * size + usize::from(maps[coefficient][usize::from(value)])]
        })
    }

    /// Whether a random instance of a clause holds.
    fn sample(&mut self, clause: &Clause) -> bool {
        let mut registers = [0; REGISTERS];
        registers[..clause.variables.len()].fill_with(|| self.draw(self.space.size) as u8);
        for (register, node) in (clause.variables.len()..).zip(&clause.nodes) {
            registers[register] = self.value(node.function, node.arguments.iter().map(|&at| registers[at]));
        }
        self.work += 3 + clause.nodes.len() as u64;
        clause
            .literals
            .iter()
            .any(|literal| (registers[literal.sides[0]] == registers[literal.sides[1]]) == literal.equal)
    }

    /// If a law is seen to fail: how many functions it depends on.
    fn broken_law(&mut self, problem: &Problem) -> Option<usize> {
        (0..self.laws.len()).find_map(|position| {
            let (reach, law) = self.laws[position];
            (0..SAMPLES).any(|_| !self.sample(&problem.laws[law])).then_some(reach)
        })
    }

    fn find_witnesses(&mut self, problem: &Problem) -> bool {
        (0..SAMPLES).any(|_| {
            for position in 0..self.witnesses.len() {
                self.forms[self.witnesses[position]].constant = self.draw(self.space.size);
            }
            problem.denial.iter().all(|clause| self.sample(clause))
        })
    }

    fn tabulate(&mut self, problem: &Problem) -> Option<Model> {
        let mut grid = Grid::new(problem, vec![self.space.size])?;
        for (cell, place) in grid.cells.iter_mut().zip(&grid.places) {
            let arity = problem.functions[place.function].arguments.len();
            *cell = self.value(place.function, place.arguments.into_iter().take(arity));
        }
        self.work += 200 + 4 * grid.cells.len() as u64;
        grid.clauses.iter().all(|clause| clause.holds_everywhere(&grid.cells)).then(|| grid.model())
    }
}
