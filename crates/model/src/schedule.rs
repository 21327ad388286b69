//! Shares the budget among the searches. Small tables come first, but none has to end before the next begins.

use fopl_base::Budget;

use crate::affine::Affine;
use crate::problem::{Model, Problem};
use crate::tables::Tables;

const SIZE_LIMIT: usize = 16;
/// The least that a search is given at a time.
const SLICE: u64 = 200;

enum Method {
    /// Tables with this many values in each sort.
    Planned(Vec<usize>),
    Tables(Box<Tables>),
    Affine(Box<Affine>),
}

struct Strand {
    method: Method,
    /// The strand whose turn is the lowest runs next. Each step adds `pace` to it.
    turn: u64,
    pace: u64,
}

pub struct Schedule(Vec<Strand>);

impl Schedule {
    pub fn new(problem: &Problem) -> Self {
        let mut strands = Vec::new();
        for largest in 1..=SIZE_LIMIT {
            let (turn, pace) =
                (50 * (largest as u64).saturating_sub(2).pow(4), (largest as u64).saturating_sub(4).max(1));
            let methods = shapes(problem, largest).into_iter().map(Method::Planned);
            strands.extend(methods.map(|method| Strand { method, turn, pace }));
        }
        let affine = Affine::new(problem).map(|affine| Method::Affine(Box::new(affine)));
        strands.extend(affine.map(|method| Strand { method, turn: 500, pace: 2 }));
        Self(strands)
    }

    pub fn is_finished(&self) -> bool {
        self.0.is_empty()
    }

    /// Goes on to the next model, until the budget ends.
    pub fn search(&mut self, problem: &Problem, budget: &mut Budget) -> Option<Model> {
        while !budget.is_exhausted() {
            let (index, strand) = self.0.iter_mut().enumerate().min_by_key(|(_, strand)| strand.turn)?;
            let (before, slice) = (budget.spent(), SLICE + strand.turn / strand.pace / 16);
            let (model, finished) = budget.within(slice, |budget| strand.method.run(problem, budget));
            strand.turn += (budget.spent() - before).max(1) * strand.pace;
            if finished {
                self.0.remove(index);
            }
            if model.is_some() {
                return model;
            }
        }
        None
    }
}

/// The sizes to try for the sorts: all classes of one size, or one class of that size and the others tiny.
fn shapes(problem: &Problem, largest: usize) -> Vec<Vec<usize>> {
    let mut shapes = Vec::new();
    for others in [1, 2, largest].into_iter().filter(|&others| others <= largest) {
        for large in (0..problem.sorts.len()).filter(|&sort| problem.sorts[sort].values.is_none()) {
            let sorts = problem.sorts.iter().enumerate();
            let sizes = sorts.map(|(at, sort)| {
                sort.values.as_ref().map_or(if at == large { largest } else { others }, Vec::len)
            });
            let sizes: Vec<usize> = sizes.collect();
            if !shapes.contains(&sizes) {
                shapes.push(sizes);
            }
        }
    }
    shapes
}

impl Method {
    /// A model if one is found, and whether the method has ended.
    fn run(&mut self, problem: &Problem, budget: &mut Budget) -> (Option<Model>, bool) {
        match self {
            Self::Planned(sizes) => match Tables::new(problem, std::mem::take(sizes)) {
                Some(tables) => {
                    *self = Self::Tables(Box::new(tables));
                    self.run(problem, budget)
                }
                None => (None, true),
            },
            Self::Tables(tables) => (tables.search(problem, budget), tables.is_finished()),
            Self::Affine(affine) => (affine.search(problem, budget), affine.is_finished()),
        }
    }
}
