//! Tests one proposition on values that are steered to meet its premises.

use fopl_core::{Atom, Head, Term};

use super::Lab;
use super::sample::Scale;
use super::store::{Node, Value, holds};
use crate::random::Random;

/// What the values show of an atom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Finding {
    Holds,
    Fails,
    Unclear,
}

pub(crate) struct Variable {
    pub term: Term,
    pub identifier: u32,
    pub sort: u32,
}

/// An atom, as the functions that compute its terms.
#[derive(Clone, Copy)]
pub(crate) enum Check {
    Equal(u32, u32),
    Total(u32),
    Trivial,
}

/// A way to meet a premise `variable args ≡ value`.
struct Solution {
    variable: usize,
    args: Vec<u32>,
    value: u32,
}

struct Premise {
    check: Check,
    /// The variables that it mentions.
    variables: Vec<usize>,
    solution: Option<Solution>,
}

pub(crate) struct Experiment {
    pub variables: Vec<Variable>,
    premises: Vec<Premise>,
    pub conclusion: Check,
    /// The last values that met the premises. Small changes to them often do too.
    last_met: Option<Vec<Value>>,
    random: Random,
}

/// Changes tried in one round before the premises are given up.
const REPAIRS: u32 = 8;

/// An equation, as which a test by `==` counts.
fn as_equation(atom: &Atom) -> Option<(&Term, &Term)> {
    let (left, right) = atom.sides()?;
    match left.parts() {
        (Head::Equal, [_, a, b]) if right.as_truth() == Some(true) => Some((a, b)),
        _ => Some((left, right)),
    }
}

impl Experiment {
    /// `identifiers` are the variables, `Val`s and `Var`s to vary. None may be a type.
    pub fn new(lab: &mut Lab, identifiers: &[(Term, Term)], premises: &[Atom], conclusion: &Atom) -> Self {
        let variable = |(term, ty): &(Term, Term)| Variable {
            term: term.clone(),
            identifier: lab.code.identifier_number(term),
            sort: lab.sort(ty),
        };
        let variables: Vec<Variable> = identifiers.iter().map(variable).collect();
        let premise = |atom: &Atom| {
            let mentioned = |at: &usize| atom.terms().any(|term| term.contains(&variables[*at].term));
            let solution = as_equation(atom).and_then(|(left, right)| {
                Solution::of(lab, &variables, left, right)
                    .or_else(|| Solution::of(lab, &variables, right, left))
            });
            Premise {
                check: lab.check(atom),
                variables: (0..variables.len()).filter(mentioned).collect(),
                solution,
            }
        };
        let premises = premises.iter().map(premise).collect();
        Self {
            variables,
            premises,
            conclusion: lab.check(conclusion),
            last_met: None,
            random: Random::new(&[]),
        }
    }

    pub fn premises(&self) -> impl Iterator<Item = Check> {
        self.premises.iter().map(|premise| premise.check)
    }

    /// Frees the lab's values.
    pub fn restart(&mut self, lab: &mut Lab) {
        lab.forget_values();
        self.last_met = None;
    }

    /// Gives the variables these values, and says whether that meets the premises. If not, also which fails.
    fn assign(&self, lab: &mut Lab, values: &[Value]) -> (Finding, usize) {
        self.variables.iter().zip(values).for_each(|(variable, value)| lab.set(variable.identifier, *value));
        let mut finding = Finding::Holds;
        for (position, premise) in self.premises.iter().enumerate() {
            match lab.find(premise.check) {
                Finding::Holds => {}
                Finding::Fails => return (Finding::Fails, position),
                Finding::Unclear => finding = Finding::Unclear,
            }
        }
        (finding, 0)
    }

    /// What the values show of the whole proposition, or `None` if they miss a premise.
    pub fn run(&self, lab: &mut Lab, values: &[Value]) -> Option<Finding> {
        let (premises, _) = self.assign(lab, values);
        self.conclude(lab, premises)
    }

    fn conclude(&self, lab: &mut Lab, premises: Finding) -> Option<Finding> {
        (premises != Finding::Fails).then(|| match lab.find(self.conclusion) {
            Finding::Fails if premises == Finding::Unclear => Finding::Unclear,
            finding => finding,
        })
    }

    /// Draws values that meet the premises, and tests the conclusion on them.
    pub fn round(&mut self, lab: &mut Lab, scale: Scale) -> Option<(Vec<Value>, Finding)> {
        let mut values = Vec::with_capacity(self.variables.len());
        for position in 0..self.variables.len() {
            let earlier = self.random.one_in(6).then(|| self.twin(position, &values)).flatten();
            values
                .push(earlier.or_else(|| lab.draw(self.variables[position].sort, scale, &mut self.random))?);
        }
        let walks = self.last_met.is_some() && self.random.one_in(2);
        let premises =
            if walks { self.walk(lab, &mut values, scale) } else { self.repair(lab, &mut values, scale) };
        let finding = self.conclude(lab, premises)?;
        if !self.premises.is_empty()
            && premises == Finding::Holds
            && (walks || self.last_met.is_none() || self.random.one_in(8))
        {
            self.last_met = Some(values.clone());
        }
        Some((values, finding))
    }

    /// The value of another variable of the same sort.
    fn twin(&mut self, position: usize, values: &[Value]) -> Option<Value> {
        let sort = self.variables[position].sort;
        let others = self.variables.iter().zip(values).enumerate();
        self.random.pick_from(
            others
                .filter(|(at, (other, _))| *at != position && other.sort == sort)
                .map(|(_, (_, value))| *value),
        )
    }

    /// Changes a variable of each premise that fails, until none does.
    fn repair(&mut self, lab: &mut Lab, values: &mut [Value], scale: Scale) -> Finding {
        let mut solved = None;
        for _ in 0..REPAIRS + self.premises.len() as u32 {
            let (finding, failed) = self.assign(lab, values);
            if finding != Finding::Fails {
                return finding;
            }
            let premise = &self.premises[failed];
            if solved.replace(failed) != Some(failed)
                && let Some(solution) = &premise.solution
                && let Some(value) = solution.solve(lab, values[solution.variable])
            {
                values[solution.variable] = value;
                continue;
            }
            let Some(&position) = self.random.pick(&premise.variables) else { break };
            let twin = self.random.one_in(4).then(|| self.twin(position, values)).flatten();
            let drawn = twin.or_else(|| lab.draw(self.variables[position].sort, scale, &mut self.random));
            values[position] = drawn.unwrap_or(values[position]);
        }
        Finding::Fails
    }

    /// Starts from the last values that met the premises, and keeps each small change that still does.
    fn walk(&mut self, lab: &mut Lab, values: &mut [Value], scale: Scale) -> Finding {
        let Some(last) = &self.last_met else { return Finding::Fails };
        let constrained: Vec<usize> =
            self.premises.iter().flat_map(|premise| premise.variables.clone()).collect();
        constrained.iter().for_each(|position| values[*position] = last[*position]);
        for _ in 0..REPAIRS / 2 {
            let Some(&position) = self.random.pick(&constrained) else { break };
            let old = values[position];
            values[position] =
                lab.mutate(self.variables[position].sort, old, scale.range, &mut self.random).unwrap_or(old);
            if self.assign(lab, values).0 != Finding::Holds {
                values[position] = old;
            }
        }
        self.assign(lab, values).0
    }
}

impl Solution {
    fn of(lab: &mut Lab, variables: &[Variable], pattern: &Term, value: &Term) -> Option<Self> {
        let (head, args) = match pattern.parts() {
            (Head::Apply, [function, args @ ..]) => (function, args),
            _ => (pattern, &[][..]),
        };
        let variable = variables.iter().position(|variable| variable.term == *head)?;
        let args = args.iter().map(|arg| lab.compile(arg)).collect();
        (head != pattern || !value.contains(head)).then(|| Self { variable, args, value: lab.compile(value) })
    }

    fn solve(&self, lab: &mut Lab, old: Value) -> Option<Value> {
        let mut plain =
            |function: u32| Some(lab.evaluate(function)).filter(|value| lab.store.holds(*value) == 0);
        let args: Vec<Value> = self.args.iter().map(|arg| plain(*arg)).collect::<Option<_>>()?;
        let value = Some(lab.evaluate(self.value)).filter(|value| lab.is_total(*value))?;
        Some(patch(lab, old, &args, value))
    }
}

fn patch(lab: &mut Lab, function: Value, args: &[Value], result: Value) -> Value {
    let Some((first, rest)) = args.split_first() else { return result };
    let inner = lab.apply(function, *first);
    let inner = patch(lab, inner, rest, result);
    lab.store.make(Node::Patch, &[function, *first, inner])
}

impl Lab<'_> {
    pub(crate) fn check(&mut self, atom: &Atom) -> Check {
        match atom {
            Atom::Equal { left, right, .. } => Check::Equal(self.compile(left), self.compile(right)),
            Atom::Total { ty, .. } if ty.is_kind() => Check::Trivial,
            Atom::Total { term, .. } => Check::Total(self.compile(term)),
        }
    }

    fn find(&mut self, check: Check) -> Finding {
        match check {
            Check::Trivial => Finding::Holds,
            Check::Total(term) => match self.evaluate(term) {
                value if self.store.holds(value) & holds::BOTTOM != 0 => Finding::Fails,
                value if self.store.holds(value) == 0 => Finding::Holds,
                _ => Finding::Unclear,
            },
            Check::Equal(left, right) => {
                let (left, right) = (self.evaluate(left), self.evaluate(right));
                match self.store.holds(left) | self.store.holds(right) {
                    inside if inside & holds::UNKNOWN != 0 => Finding::Unclear,
                    _ if left == right => Finding::Holds,
                    inside if inside & holds::FUNCTION != 0 => Finding::Unclear,
                    _ => Finding::Fails,
                }
            }
        }
    }
}
