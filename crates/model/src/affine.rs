//! Models in which each operation is `a x + b y + … + c`, on the integers modulo n or on vectors of them with
//! matrices for coefficients. They reach sizes that a search of tables cannot.

use fopl_base::Budget;

use crate::grid::Grid;
use crate::problem::{ARITY, Meaning, Model, Problem, REGISTERS};
use crate::tables::INSTANCE_LIMIT;

/// How many choices of coefficients are tried in one space. Past that they are drawn at random.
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
    constant: u8,
}

pub struct Affine {
    /// The spaces still to try, the next one last.
    spaces: Vec<(usize, u32)>,
    space: Space,
    candidates: std::ops::Range<u64>,
    /// The form of each function.
    forms: Vec<Form>,
    /// Whether each function is a constant that only the claim has.
    is_witness: Vec<bool>,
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
        let is_witness = problem.functions.iter().enumerate().map(|(number, function)| {
            let mut uses = problem.laws.iter().flat_map(|law| &law.nodes);
            matches!(function.meaning, Meaning::Identifier(_))
                && function.arguments.is_empty()
                && uses.all(|node| node.function != number)
        });
        let (is_witness, forms) = (is_witness.collect(), vec![Form::default(); problem.functions.len()]);
        Some(Self {
            spaces,
            space: Space::new(1, 1),
            candidates: 0..0,
            forms,
            is_witness,
            random: 1,
            work: 0,
        })
    }

    pub fn is_finished(&self) -> bool {
        self.spaces.is_empty() && self.candidates.is_empty()
    }

    /// Goes on to the next model, until the budget ends.
    pub fn search(&mut self, problem: &Problem, budget: &mut Budget) -> Option<Model> {
        const WORK_PER_STEP: u64 = 100;
        while budget.spend(self.work / WORK_PER_STEP) {
            self.work %= WORK_PER_STEP;
            let Some(candidate) = self.candidates.next() else {
                self.enter_next_space(problem)?;
                continue;
            };
            self.choose_forms(problem, candidate);
            if self.seems_lawful(problem)
                && self.find_witnesses(problem)
                && let Some(model) = self.tabulate(problem)
            {
                return Some(model);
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
            self.candidates = 0..self.count(problem).min(CANDIDATE_LIMIT);
        }
        Some(())
    }

    /// How many choices of coefficients the space has.
    fn count(&self, problem: &Problem) -> u64 {
        let functions =
            problem.functions.iter().zip(&self.is_witness).filter(|(_, is_witness)| !**is_witness);
        functions.fold(1u64, |count, (function, _)| {
            let maps = (self.space.maps.len() as u64).saturating_pow(function.arguments.len() as u32);
            count.saturating_mul(maps).saturating_mul(self.space.size as u64)
        })
    }

    /// Marsaglia's xorshift.
    fn draw(&mut self, limit: usize) -> usize {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        (((self.random >> 32) * limit as u64) >> 32) as usize
    }

    fn choose_forms(&mut self, problem: &Problem, mut candidate: u64) {
        let sampled = self.candidates.end == CANDIDATE_LIMIT;
        let mut digit = |affine: &mut Self, base: usize| {
            let digit = if sampled { affine.draw(base) } else { (candidate % base as u64) as usize };
            candidate /= base as u64;
            digit
        };
        for (number, function) in problem.functions.iter().enumerate() {
            if !self.is_witness[number] {
                for position in 0..function.arguments.len() {
                    self.forms[number].coefficients[position] = digit(self, self.space.maps.len());
                }
                self.forms[number].constant = digit(self, self.space.size) as u8;
            }
        }
    }

    fn value(&self, function: usize, arguments: impl Iterator<Item = u8>) -> u8 {
        let (Form { coefficients, constant }, Space { size, sums, maps }) =
            (&self.forms[function], &self.space);
        arguments.zip(coefficients).fold(*constant, |sum, (value, &coefficient)| {
            sums[usize::from(sum) * size + usize::from(maps[coefficient][usize::from(value)])]
        })
    }

    /// Whether a random instance of a clause holds.
    fn sample(&mut self, clause: &crate::problem::Clause) -> bool {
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

    fn seems_lawful(&mut self, problem: &Problem) -> bool {
        (0..SAMPLES).all(|_| problem.laws.iter().all(|law| self.sample(law)))
    }

    fn find_witnesses(&mut self, problem: &Problem) -> bool {
        (0..SAMPLES).any(|_| {
            for number in 0..self.forms.len() {
                if self.is_witness[number] {
                    self.forms[number].constant = self.draw(self.space.size) as u8;
                }
            }
            problem.denial.iter().all(|clause| self.sample(clause))
        })
    }

    fn tabulate(&mut self, problem: &Problem) -> Option<Model> {
        let mut grid = Grid::new(problem, self.space.size)?;
        for (cell, place) in grid.cells.iter_mut().zip(&grid.places) {
            let arity = problem.functions[place.function].arguments.len();
            *cell = self.value(place.function, place.arguments.into_iter().take(arity));
        }
        self.work += 200 + 4 * grid.cells.len() as u64;
        grid.clauses.iter().all(|clause| clause.holds_everywhere(&grid.cells)).then(|| grid.model())
    }
}
