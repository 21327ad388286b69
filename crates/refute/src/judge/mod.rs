//! Decides, with the evaluator alone, whether given values refute a claim. All of `refuted` rests on this module.
//!
//! The values must be total by their making: numerals, constructors and finite tables. The judge checks the rest:
//! their invariants, every assumption, the premises, and that the conclusion fails.

mod observe;

use std::borrow::Cow;
use std::rc::Rc;

use fopl_base::Budget;
use fopl_core::{Atom, Fresh, Head, Local, Name, Program, Prop, Term};
use fopl_eval::Evaluator;

use crate::lab::resolve;
pub(crate) use observe::Observations;

/// A closed term for each identifier.
pub(crate) type World = Vec<(Term, Term)>;

/// What evaluation shows of a statement.
pub(crate) enum Outcome {
    True,
    False(Observations),
    /// It depends on this variable, which has no value.
    Open(Name),
    Unknown,
}

/// The most cases into which the parameters of one assumption are split.
const CASE_LIMIT: usize = 2_000;
const MEMORY_BYTES: usize = 128 << 20;

pub(crate) struct Judge<'p> {
    program: Rc<Cow<'p, Program>>,
    evaluator: Evaluator<'p>,
    /// The types chosen for type variables, and the identifiers that assumptions define.
    fixed: World,
    /// Total values to apply functions to, each with its type.
    probes: Vec<(Term, Term)>,
    world: World,
    variables: u32,
}

impl<'p> Judge<'p> {
    pub fn new(program: Rc<Cow<'p, Program>>, fixed: World) -> Self {
        let evaluator = Evaluator::sharing(program.clone()).with_memory(MEMORY_BYTES);
        Self { program, evaluator, fixed, probes: Vec::new(), world: Vec::new(), variables: 0 }
    }

    /// `False` if the world refutes the claim, and `True` if it certainly does not.
    pub fn decide(
        &mut self,
        claim: &Prop,
        assumptions: &[Prop],
        world: &World,
        probes: Vec<(Term, Term)>,
        budget: &mut Budget,
    ) -> Outcome {
        self.world = self.fixed.iter().chain(world).cloned().collect();
        self.probes = probes;
        self.variables = 0;
        self.evaluator.bind(self.world.clone());
        budget.spend(2 + world.iter().map(|(_, value)| u64::from(value.size())).sum::<u64>() / 8);
        let observations = match self.atom(&claim.conclusion, true, budget) {
            Outcome::False(observations) => observations,
            other => return other,
        };
        let values = world.iter().map(|(_, value)| value).chain(self.probes.iter().map(|(_, value)| value));
        for condition in claim.premises.iter().chain(&self.invariants(values)) {
            match self.atom(condition, false, budget) {
                Outcome::True => {}
                Outcome::False(_) => return Outcome::True,
                _ => return Outcome::Unknown,
            }
        }
        match assumptions.iter().all(|assumption| self.holds(assumption, budget)) {
            true => Outcome::False(observations),
            false => Outcome::Unknown,
        }
    }

    /// That each object in the values meets the invariant of its class.
    fn invariants<'t>(&self, values: impl Iterator<Item = &'t Term>) -> Vec<Atom> {
        let mut conditions = Vec::new();
        for value in values {
            value.for_each(&mut |node| {
                if let Head::Con(symbol, _) = node.head()
                    && let Some(class) = self.program.class(symbol)
                    && let Some(test) = &class.invariant
                {
                    let args = node.args().iter().take(class.params.len()).chain([node]).cloned().collect();
                    conditions.push(Atom::is(Term::new(Head::Fun(test.clone()), args), true));
                }
            });
        }
        conditions
    }

    /// A variable that never gets a value. What is computed without it holds for all its values.
    fn variable(&mut self, ty: Term) -> Local {
        self.variables += 1;
        // No identifier can have this name, which is how the evaluator reports the variable.
        Fresh(Fresh::RESERVED + self.variables).local(format!("`{}", self.variables), ty, false, false)
    }

    /// Whether an assumption is shown for all total values of its parameters. Each is split into its
    /// constructors only when evaluation needs it, so the cases may be few even if the values are not.
    pub fn holds(&mut self, assumption: &Prop, budget: &mut Budget) -> bool {
        let mut variables: Vec<Local> = Vec::new();
        for param in &assumption.params {
            let earlier: Vec<Term> = variables.iter().map(Local::term).collect();
            variables
                .push(self.variable(resolve(&self.fixed, &param.ty.subst(&assumption.params, &earlier))));
        }
        let terms: Vec<Term> = variables.iter().map(Local::term).collect();
        let atoms: Vec<Atom> =
            assumption.atoms().map(|atom| atom.subst(&assumption.params, &terms)).collect();
        let mut cases: Vec<World> = vec![Vec::new()];
        for _ in 0..CASE_LIMIT {
            let Some(case) = cases.pop() else { return true };
            self.evaluator.bind(self.world.iter().chain(&case).cloned());
            let needed = match self.implication(&atoms, budget) {
                Outcome::True if budget.spend(1) => continue,
                Outcome::Open(name) if budget.spend(1) => {
                    variables.iter().find(|variable| *variable.name() == name).cloned()
                }
                _ => None,
            };
            let Some((needed, constructors)) =
                needed.and_then(|needed| Some((needed.term(), self.program.constructors(&needed.ty)?)))
            else {
                return false;
            };
            for (constructor, fields) in constructors {
                let first = variables.len();
                variables.extend(fields.into_iter().map(|(_, ty)| self.variable(resolve(&self.fixed, &ty))));
                let value = constructor.apply(variables[first..].iter().map(Local::term));
                cases.push(case.iter().cloned().chain([(needed.clone(), value)]).collect());
            }
            if variables.len() > assumption.params.len() + CASE_LIMIT / 10 {
                return false;
            }
        }
        false
    }

    /// Whether the last atom follows from the others.
    fn implication(&mut self, atoms: &[Atom], budget: &mut Budget) -> Outcome {
        let mut open = None;
        for (position, atom) in atoms.iter().enumerate() {
            match (self.atom(atom, false, budget), position + 1 == atoms.len()) {
                (Outcome::False(_), false) | (Outcome::True, true) => return Outcome::True,
                (Outcome::Open(name), _) => open = open.or(Some(name)),
                _ => {}
            }
        }
        open.map_or(Outcome::Unknown, Outcome::Open)
    }
}
