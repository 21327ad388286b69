//! Finds the sorts and sort parameters that `==` is used on. SMT-LIB compares anything; FOPL needs `≤ EQ`.

use std::collections::HashSet;

use fopl_base::Span;

use crate::problem::{Meaning, Problem, SymbolId, Term};
use crate::sort::{Sort, SortId};
use crate::{Result, hinted, unsupported};

/// What declares sort parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    Symbol(SymbolId),
    /// By position among the assumptions and then the goals.
    Statement(usize),
}

#[derive(Default)]
pub struct Bounds {
    pub sorts: HashSet<SortId>,
    pub params: HashSet<(Owner, usize)>,
}

pub fn bounds(problem: &Problem) -> Result<Bounds> {
    let definitions = problem.symbols.iter().enumerate().filter_map(|(id, symbol)| match &symbol.meaning {
        Meaning::Defined { body, .. } => Some((Owner::Symbol(id), body)),
        _ => None,
    });
    let statements = problem.assumptions.iter().chain(&problem.goals).enumerate();
    let claims = statements
        .flat_map(|(index, statement)| statement.terms().map(move |term| (Owner::Statement(index), term)));

    let mut demands: Vec<(Owner, &Sort, &Span)> = Vec::new();
    let mut calls = vec![Vec::new(); problem.symbols.len()];
    for (owner, term) in
        definitions.chain(claims).flat_map(|(owner, term)| term.subterms().map(move |part| (owner, part)))
    {
        match term {
            Term::Compare { sort, span, .. } => demands.push((owner, sort, span)),
            Term::Call { symbol, sorts, span, .. } => calls[*symbol].push((owner, sorts, span)),
            _ => {}
        }
    }

    let mut bounds = Bounds::default();
    while let Some((owner, sort, span)) = demands.pop() {
        for leaf in problem.leaf_sorts(sort) {
            match *leaf {
                Sort::Function(_) => return Err(function_equality(span.clone())),
                Sort::Named(id, _) => drop(bounds.sorts.insert(id)),
                Sort::Param(index) => {
                    if bounds.params.insert((owner, index))
                        && let Owner::Symbol(symbol) = owner
                    {
                        demands.extend(
                            calls[symbol].iter().map(|&(caller, sorts, span)| (caller, &sorts[index], span)),
                        );
                    }
                }
                Sort::Int | Sort::Bool => {}
            }
        }
    }
    Ok(bounds)
}

fn function_equality(span: Span) -> Box<fopl_base::Diagnostic> {
    hinted(
        unsupported(span, "`=` between functions here"),
        "two functions can be equated only as the conclusion of a goal or an assertion",
    )
}
