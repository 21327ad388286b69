//! Boolean circuits with shared gates, and their solving.

use std::ops::Not;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Wire(u32);

impl Wire {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    fn gate(self) -> usize {
        self.0 as usize / 2
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Gate {
    Input,
    And(Wire, Wire),
    Choose(Wire, Wire, Wire),
}

pub(super) struct Circuit {
    gates: Vec<Gate>,
    known: FxHashMap<Gate, Wire>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self { gates: vec![Gate::Input], known: FxHashMap::default() }
    }
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn input(&mut self) -> Wire {
        self.gates.push(Gate::Input);
        Wire(2 * (self.gates.len() as u32 - 1))
    }

    fn gate(&mut self, gate: Gate) -> Wire {
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Wire(2 * (self.gates.len() as u32 - 1))
        })
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        match (a.min(b), a.max(b)) {
            (Wire::TRUE, other) => other,
            (Wire::FALSE, _) => Wire::FALSE,
            (a, b) if a == b => a,
            (a, b) if a == !b => Wire::FALSE,
            (a, b) => self.gate(Gate::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        self.choose(a, !b, b)
    }

    /// `yes` if `test`, else `no`.
    pub fn choose(&mut self, test: Wire, yes: Wire, no: Wire) -> Wire {
        match () {
            () if test.is_negated() => self.choose(!test, no, yes),
            () if test == Wire::TRUE || yes == no => yes,
            () if yes == Wire::TRUE || yes == test => self.or(test, no),
            () if yes == Wire::FALSE || yes == !test => self.and(!test, no),
            () if no == Wire::TRUE || no == !test => self.or(!test, yes),
            () if no == Wire::FALSE || no == test => self.and(test, yes),
            () if yes.is_negated() => !self.gate(Gate::Choose(test, !yes, !no)),
            () => self.gate(Gate::Choose(test, yes, no)),
        }
    }
}

/// Stops the solver after some conflicts.
#[derive(Default)]
struct ConflictLimit(u64);

impl Callbacks for ConflictLimit {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.0 = self.0.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

/// The value of every gate.
pub(super) struct Model(Vec<bool>);

impl Model {
    pub fn holds(&self, wire: Wire) -> bool {
        self.0[wire.gate()] != wire.is_negated()
    }
}

pub(super) enum Answer {
    Solved(Model),
    Impossible,
    NotYet,
}

/// The search for inputs that make one wire true.
pub(super) struct Query {
    solver: Solver<ConflictLimit>,
    /// The literal of each gate that the wire depends on.
    literals: Vec<Option<Lit>>,
}

/// Propagations that take about one step of the budget.
const PROPAGATIONS_PER_STEP: u64 = 8;

impl Query {
    /// Encodes the gates under `goal` as clauses (Tseitin, 1968).
    pub fn new(circuit: &Circuit, goal: Wire) -> Self {
        let mut needed = vec![false; circuit.size()];
        (needed[0], needed[goal.gate()]) = (true, true);
        for (number, gate) in circuit.gates.iter().enumerate().rev() {
            match *gate {
                Gate::And(a, b) if needed[number] => {
                    [a, b].iter().for_each(|wire| needed[wire.gate()] = true)
                }
                Gate::Choose(a, b, c) if needed[number] => {
                    [a, b, c].iter().for_each(|wire| needed[wire.gate()] = true)
                }
                _ => {}
            }
        }
        let mut solver = Solver::new(SolverOpts::default(), ConflictLimit::default());
        let literals =
            needed.iter().map(|needed| needed.then(|| Lit::new(solver.new_var_default(), true))).collect();
        let mut query = Self { solver, literals };
        let mut buffer = Vec::new();
        let mut clause = |wires: &[Wire]| {
            let literal = |wire: &Wire| {
                query.literals[wire.gate()].map(|gate| if wire.is_negated() { !gate } else { gate })
            };
            buffer.clear();
            buffer.extend(wires.iter().filter_map(literal));
            query.solver.add_clause_reuse(&mut buffer);
        };
        clause(&[Wire::TRUE]);
        clause(&[goal]);
        for (number, gate) in circuit.gates.iter().enumerate().rev().filter(|(number, _)| needed[*number]) {
            let out = Wire(2 * number as u32);
            match *gate {
                Gate::Input => {}
                Gate::And(a, b) => {
                    [&[!out, a][..], &[!out, b], &[out, !a, !b]].into_iter().for_each(&mut clause)
                }
                Gate::Choose(test, yes, no) => {
                    for (out, yes, no) in [(out, yes, no), (!out, !yes, !no)] {
                        [[!test, !yes, out], [test, !no, out], [!yes, !no, out]]
                            .iter()
                            .for_each(|wires| clause(wires));
                    }
                }
            }
        }
        query
    }

    /// The steps that the query has cost so far.
    pub fn cost(&self) -> u64 {
        u64::from(self.solver.num_vars())
            + self.solver.num_propagations() / PROPAGATIONS_PER_STEP
            + 2 * self.solver.num_conflicts()
    }

    /// Goes on for about `steps`.
    pub fn solve(&mut self, circuit: &Circuit, steps: u64) -> Answer {
        let conflicts = steps.saturating_mul(self.solver.num_conflicts() + 10) / self.cost();
        self.solver.cb_mut().0 = conflicts.max(20);
        match self.solver.solve_limited(&[]) {
            answer if answer == lbool::TRUE => Answer::Solved(self.model(circuit)),
            answer if answer == lbool::FALSE => Answer::Impossible,
            _ => Answer::NotYet,
        }
    }

    fn model(&self, circuit: &Circuit) -> Model {
        let mut model = Model(Vec::with_capacity(circuit.size()));
        for (gate, literal) in circuit.gates.iter().zip(&self.literals) {
            let value = match *gate {
                Gate::Input => literal.is_some_and(|literal| self.solver.value_lit(literal) == lbool::TRUE),
                Gate::And(a, b) => model.holds(a) && model.holds(b),
                Gate::Choose(test, yes, no) => model.holds(if model.holds(test) { yes } else { no }),
            };
            model.0.push(value);
        }
        model
    }
}
