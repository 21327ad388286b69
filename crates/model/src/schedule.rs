//! Shares the budget among the searches. Small tables come first, but none has to end before the next begins.

use fopl_base::Budget;

use crate::affine::Affine;
use crate::problem::{Model, Problem};
use crate::tables::{Symmetry, Tables};

const SIZE_LIMIT: usize = 16;
/// The least that a search is given at a time.
const SLICE: u64 = 200;

enum Method {
    Planned(usize, Symmetry),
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
        for size in 1..=SIZE_LIMIT {
            let start = |delay: u64| (size as u64).saturating_sub(2).pow(4) * delay;
            let pace = if size <= 5 { 1 } else { size as u64 - 4 };
            strands.push(Strand { method: Method::Planned(size, Symmetry::None), turn: start(50), pace });
            for length in (2..=size).filter(|length| size >= 5 && size % length <= 1 && crate::knob(4) == 1) {
                let pace = 4 * (size / length) as u64;
                strands.push(Strand {
                    method: Method::Planned(size, Symmetry::Cycles(length)),
                    turn: start(20 * pace),
                    pace,
                });
            }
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
            strand.turn += (budget.spent() - before) * strand.pace;
            if model.is_some() && crate::knob(5) == 1 {
                eprintln!(
                    "found: pace {} turn {} affine {} size {:?}",
                    strand.pace,
                    strand.turn,
                    matches!(strand.method, Method::Affine(_)),
                    model.as_ref().map(|m| m.sizes[0])
                );
            }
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

impl Method {
    /// A model if one is found, and whether the method has ended.
    fn run(&mut self, problem: &Problem, budget: &mut Budget) -> (Option<Model>, bool) {
        match self {
            Self::Planned(size, symmetry) => match Tables::new(problem, *size, *symmetry) {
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
