//! Sorts, and the matching that instantiates sort parameters.

/// An index into [`crate::problem::Problem::sorts`].
pub type SortId = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    Int,
    Bool,
    /// A parameter of the declaration that this sort is part of, by position.
    Param(usize),
    Named(SortId, Vec<Sort>),
    /// From the first sort to the second.
    Function(Box<[Sort; 2]>),
}

impl Sort {
    pub fn function(params: impl DoubleEndedIterator<Item = Sort>, result: Sort) -> Sort {
        params.rfold(result, |result, param| Sort::Function(Box::new([param, result])))
    }

    /// A sort applied to its own parameters.
    pub fn generic(id: SortId, arity: usize) -> Sort {
        Sort::Named(id, (0..arity).map(Sort::Param).collect())
    }

    fn parts(&self) -> &[Sort] {
        match self {
            Sort::Named(_, args) => args,
            Sort::Function(ends) => &ends[..],
            _ => &[],
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Sort::size).sum::<usize>()
    }

    pub fn params(&self) -> Vec<usize> {
        match self {
            Sort::Param(index) => vec![*index],
            _ => self.parts().iter().flat_map(Sort::params).collect(),
        }
    }

    /// `None` if a parameter that occurs has no value yet.
    pub fn instantiate(&self, values: &[Option<Sort>]) -> Option<Sort> {
        Some(match self {
            Sort::Int | Sort::Bool => self.clone(),
            Sort::Param(index) => values[*index].clone()?,
            Sort::Named(id, args) => {
                Sort::Named(*id, args.iter().map(|arg| arg.instantiate(values)).collect::<Option<_>>()?)
            }
            Sort::Function(ends) => {
                Sort::Function(Box::new([ends[0].instantiate(values)?, ends[1].instantiate(values)?]))
            }
        })
    }

    /// Extends `values` so that this sort instantiates to `actual`, if it can.
    pub fn matches(&self, actual: &Sort, values: &mut [Option<Sort>]) -> bool {
        match (self, actual) {
            (Sort::Param(index), _) => values[*index].get_or_insert_with(|| actual.clone()) == actual,
            (Sort::Named(one, _), Sort::Named(other, _)) if one != other => false,
            _ => {
                std::mem::discriminant(self) == std::mem::discriminant(actual)
                    && self
                        .parts()
                        .iter()
                        .zip(actual.parts())
                        .all(|(part, actual)| part.matches(actual, values))
            }
        }
    }
}
