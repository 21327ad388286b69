//! Formulas as goals and assumptions, in the shape `h1 ⇒ h2 ⇒ l ≡ r` where they have it.

use std::collections::HashSet;

use fopl_base::limits::grow_stack;

use super::Reader;
use crate::Result;
use crate::problem::{Equation, LocalId, Operator, Statement, Term};
use crate::sexp::{Command, Form, Sexp};
use crate::sort::Sort;

/// Taking a formula apart copies the bindings and hypotheses around it. Past this many, it is left whole.
const MOST_COPIED: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Assumption,
    Goal,
    /// `(assert (not goal))`
    DeniedGoal,
}

/// A formula without its `(! … :named name)` wrappers, and that name.
fn unwrapped<'a, 'text>(mut formula: &'a Sexp<'text>) -> (&'a Sexp<'text>, Option<&'text str>) {
    let mut name = None;
    while let Some(("!", [inside, attributes @ ..])) = formula.as_call() {
        let named = attributes.windows(2).find(|pair| matches!(pair[0].form, Form::Keyword(":named")));
        name = name.or(named.and_then(|pair| pair[1].as_symbol()));
        formula = inside;
    }
    (formula, name)
}

fn denied<'a, 'text>(formula: &'a Sexp<'text>) -> Option<&'a Sexp<'text>> {
    match unwrapped(formula).0.as_call()? {
        ("not", [inside]) => Some(inside),
        _ => None,
    }
}

/// In a script with no `prove`, the `(assert (not …))` that states the goal. Any of them gives the same
/// question, so this is the last, unless one denies a `forall` and so could not be an assumption.
pub(super) fn denied_goal(commands: &[Command]) -> Option<usize> {
    let mut candidates = Vec::new();
    for (index, command) in commands.iter().enumerate() {
        match command.sexp.as_call() {
            Some(("prove" | "assert-not", _)) => return None,
            Some(("assert", [formula])) => {
                let head = |goal| unwrapped(goal).0.as_call().map(|(head, _)| head);
                let rank = |head| (matches!(head, Some("forall" | "par")), head != Some("exists"), index);
                candidates.extend(denied(formula).map(|goal| rank(head(goal))));
            }
            _ => {}
        }
    }
    candidates.into_iter().max().map(|(.., index)| index)
}

/// The part of a statement that lies around the formula being taken apart.
#[derive(Clone, Default)]
struct Around<'a> {
    bindings: Vec<&'a (LocalId, Term)>,
    hypotheses: Vec<Equation>,
}

impl Around<'_> {
    /// `term` under the bindings that it needs.
    fn close(&self, term: Term) -> Term {
        let mut free: HashSet<LocalId> = term.locals().collect();
        let mut needed = Vec::new();
        for &(local, value) in self.bindings.iter().rev() {
            if free.contains(local) {
                free.extend(value.locals());
                needed.insert(0, (*local, value.clone()));
            }
        }
        if needed.is_empty() { term } else { Term::Let(needed, Box::new(term)) }
    }

    fn equation(&self, [left, right]: [Term; 2]) -> Equation {
        Equation { left: self.close(left), right: Some(self.close(right)) }
    }

    fn truth(&self, formula: &Term) -> Equation {
        Equation { left: self.close(formula.clone()), right: None }
    }
}

impl<'text> Reader<'text> {
    pub(super) fn statement(
        &mut self,
        role: Role,
        sexp: &Sexp<'text>,
        mut comments: Vec<String>,
    ) -> Result<()> {
        let outer_name = unwrapped(sexp).1;
        let (sexp, inner_name) = unwrapped(denied(sexp).filter(|_| role == Role::DeniedGoal).unwrap_or(sexp));
        let sexp = self.generic(sexp)?;
        let formula = self.checked(sexp, &Sort::Bool, Some(true))?;
        let mut parts = Vec::new();
        self.claim(&formula, Around::default(), role == Role::Assumption, &mut parts);
        let mut quantified = std::mem::take(&mut self.quantified);
        quantified.sort_unstable();
        for (hypotheses, conclusion) in parts {
            let default_name = match role {
                Role::Assumption => format!("assumption{}", self.problem.assumptions.len() + 1),
                _ if self.problem.goals.is_empty() => "goal".to_owned(),
                _ => format!("goal{}", self.problem.goals.len() + 1),
            };
            let mut statement = Statement {
                comments: std::mem::take(&mut comments),
                name: outer_name.or(inner_name).map_or(default_name, str::to_owned),
                sort_params: self.sort_params.clone(),
                params: quantified.clone(),
                hypotheses,
                conclusion,
            };
            if role == Role::Assumption {
                // No sort is empty, so a parameter that is not used says nothing.
                let used: HashSet<LocalId> = statement.terms().flat_map(Term::locals).collect();
                statement.params.retain(|param| used.contains(param));
                self.problem.assumptions.push(statement);
            } else {
                self.problem.goals.push(statement);
            }
        }
        Ok(())
    }

    /// The question that `check-sat` asks when nothing is denied.
    pub(super) fn claim_contradiction(&mut self) {
        self.problem.goals.push(Statement {
            comments: vec!["This holds just when the assumptions are unsatisfiable.".to_owned()],
            name: "goal".to_owned(),
            sort_params: Vec::new(),
            params: Vec::new(),
            hypotheses: Vec::new(),
            conclusion: Equation { left: Term::Truth(false), right: None },
        });
    }

    /// Takes a claim apart. A goal stays one theorem, so that it has one verdict.
    fn claim<'a>(
        &mut self,
        formula: &'a Term,
        mut around: Around<'a>,
        may_split: bool,
        parts: &mut Vec<(Vec<Equation>, Equation)>,
    ) {
        let conclusion = match formula {
            Term::Infix(Operator::Implies, operands)
                if let Some((claimed, supposed)) = operands.split_last() =>
            {
                supposed.iter().for_each(|hypothesis| self.suppose(hypothesis, &mut around));
                return grow_stack(|| self.claim(claimed, around, may_split, parts));
            }
            Term::Infix(Operator::And, operands) if may_split && around.hypotheses.len() <= MOST_COPIED => {
                return operands
                    .iter()
                    .for_each(|part| grow_stack(|| self.claim(part, around.clone(), may_split, parts)));
            }
            Term::Let(bindings, body) if around.bindings.len() + bindings.len() <= MOST_COPIED => {
                around.bindings.extend(bindings);
                return grow_stack(|| self.claim(body, around, may_split, parts));
            }
            Term::Compare { is_equal: true, sort, sides, .. }
                if let Some(sides) = self.pointwise(sort, sides) =>
            {
                around.equation(sides)
            }
            _ => around.truth(formula),
        };
        parts.push((around.hypotheses, conclusion));
    }

    fn suppose(&self, formula: &Term, around: &mut Around) {
        let hypothesis = match formula {
            Term::Infix(Operator::And, operands) => {
                return operands.iter().for_each(|part| grow_stack(|| self.suppose(part, around)));
            }
            Term::Compare { is_equal: true, sort, sides, .. } if !self.problem.holds_functions(sort) => {
                around.equation((**sides).clone())
            }
            _ => around.truth(formula),
        };
        around.hypotheses.push(hypothesis);
    }

    /// `≡` also compares functions at ⊥, which SMT-LIB lacks, so functions are applied to new parameters.
    /// `None` if functions would still be compared.
    fn pointwise(&mut self, mut sort: &Sort, sides: &[Term; 2]) -> Option<[Term; 2]> {
        let mut params = Vec::new();
        while let Sort::Function(ends) = sort {
            params.push(self.used_local("point", ends[0].clone()));
            sort = &ends[1];
        }
        if self.problem.holds_functions(sort) {
            return None;
        }
        self.quantified.extend(&params);
        let applied = |side| {
            Term::Apply(std::iter::once(side).chain(params.iter().map(|&param| Term::Local(param))).collect())
        };
        Some(if params.is_empty() { sides.clone() } else { sides.clone().map(applied) })
    }
}
