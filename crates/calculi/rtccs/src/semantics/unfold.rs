//! From code and the values of its variables to a term.

use fopl_base::limits;

use super::sorts::NO_PORTS;
use super::{Closure, ClosureId, ENTRY_BYTES, Machine, NIL, Part, Term, TermId};
use crate::budget::Stop;
use crate::ccs::{Code, CodeId, DefinitionId, Slot, Value};
use crate::table::Id;

/// Gives `slot` a value. The slots before it that have none are never read.
pub fn bind(variables: &mut Vec<Value>, slot: Slot, value: Value) {
    variables.resize(variables.len().max(slot + 1), Value::Error);
    variables[slot] = value;
}

impl Machine<'_> {
    /// Resolves calls, conditionals and expired timeouts until every part waits at a guard.
    pub(super) fn unfold(&mut self, code: CodeId, variables: &[Value]) -> Result<TermId, Stop> {
        let program = self.program;
        let evaluate = |expression| program.evaluate(expression, variables);
        limits::grow_stack(|| match &program.codes[code] {
            Code::Nil => Ok(NIL),
            Code::Prefix(..) => {
                let closure = self.close(code, variables)?;
                self.intern(Term::Prefix(closure))
            }
            Code::Choice(codes) => {
                let alternatives = self.unfold_each(codes, variables)?;
                self.choice(alternatives)
            }
            Code::Parallel(codes) => {
                let parts = self.unfold_each(codes, variables)?;
                self.group(parts.into_iter().map(Part::one).collect(), NO_PORTS)
            }
            Code::Restrict(inner, names) => {
                let inner = self.unfold(*inner, variables)?;
                let hidden = self.sorts.both_directions(names.iter().copied());
                let hidden = self.sorts.intern(hidden, &mut self.budget)?;
                self.group(vec![Part::one(inner)], hidden)
            }
            Code::Relabel(inner, renaming) => {
                let inner = self.unfold(*inner, variables)?;
                self.relabel(inner, renaming)
            }
            Code::Timeout { body, fallback, delay } => match evaluate(*delay) {
                Value::Number(0) => self.unfold(*fallback, variables),
                Value::Number(ticks) => {
                    let body = self.unfold(*body, variables)?;
                    let fallback = self.close(*fallback, variables)?;
                    self.intern(Term::Timeout { body, fallback, ticks })
                }
                _ => Ok(NIL),
            },
            Code::If { test, then, otherwise } => {
                self.unfold(if evaluate(*test) == Value::Bool(true) { *then } else { *otherwise }, variables)
            }
            Code::Call(definition, arguments) => {
                self.unfold_call(*definition, arguments.iter().copied().map(evaluate).collect())
            }
        })
    }

    /// The code of a closure, and its values back in their slots.
    pub(super) fn open(&self, closure: ClosureId) -> (CodeId, Vec<Value>) {
        let Closure { code, values } = &self.closures[closure];
        let mut variables = Vec::new();
        for (&slot, &value) in self.program.free_slots(*code).iter().zip(values) {
            bind(&mut variables, slot, value);
        }
        (*code, variables)
    }

    fn close(&mut self, code: CodeId, variables: &[Value]) -> Result<ClosureId, Stop> {
        let values: Box<[_]> = self.program.free_slots(code).iter().map(|&slot| variables[slot]).collect();
        let (known, bytes) = (self.closures.len(), size_of_val(&*values));
        let closure = self.closures.intern(Closure { code, values });
        if closure.index() == known {
            self.budget.spend(ENTRY_BYTES + bytes)?;
        }
        Ok(closure)
    }

    fn unfold_each(&mut self, codes: &[CodeId], variables: &[Value]) -> Result<Vec<TermId>, Stop> {
        codes.iter().map(|&code| self.unfold(code, variables)).collect()
    }

    fn unfold_call(&mut self, definition: DefinitionId, arguments: Box<[Value]>) -> Result<TermId, Stop> {
        let call = (definition, arguments);
        let depth = self.unfolding.entry(definition).or_default();
        match self.calls.get(&call) {
            Some(Some(term)) => return Ok(*term),
            None if *depth < limits::DEPTH => *depth += 1,
            _ => return Err(self.program.zero_delay_recursion(definition).into()),
        }
        self.budget.spend(ENTRY_BYTES + size_of_val(&*call.1))?;
        self.calls.insert(call.clone(), None);
        let term = self.unfold(self.program.body(definition), &call.1)?;
        self.calls.insert(call, Some(term));
        self.unfolding.entry(definition).and_modify(|depth| *depth -= 1);
        Ok(term)
    }
}
