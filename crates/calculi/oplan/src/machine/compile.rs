//! From a checked program to instructions. Temporaries are allocated as a stack.

use std::rc::Rc;

use fopl_base::limits::grow_stack;
use rustc_hash::FxHashMap;

use super::{Address, Compiled, Function, Instruction, Operand, Register};
use crate::syntax::{Iteration, Name, Predicate, Primitive, Program, Simple, Term};

pub fn compile(program: &Program, call: &Term) -> Compiled {
    let mut compiler = Compiler {
        numbers: program.definitions.iter().map(|definition| definition.name.text.clone()).zip(0..).collect(),
        ..Compiler::default()
    };
    let functions = (program.definitions.iter())
        .map(|definition| compiler.function(&definition.parameters, definition.branches()))
        .collect();
    let main = compiler.function(&[], [(None, &Simple::Term(call.clone()))].into_iter());
    for instruction in &mut compiler.instructions {
        if let Instruction::Jump(to) | Instruction::Branch { to, .. } = instruction {
            *to = compiler.labels[*to as usize];
        }
    }
    Compiled { instructions: compiler.instructions, functions, main }
}

/// What a jump holds until every address is known.
type Label = u32;

#[derive(Default)]
struct Compiler {
    numbers: FxHashMap<Rc<str>, u32>,
    instructions: Vec<Instruction>,
    labels: Vec<Address>,
    variables: FxHashMap<Rc<str>, Register>,
    /// The first register not in use, and the most that this function has used.
    free: Register,
    used: Register,
}

impl Compiler {
    fn function<'a>(
        &mut self,
        parameters: &[Name],
        branches: impl Iterator<Item = (Option<&'a Predicate>, &'a Simple)>,
    ) -> Function {
        let entry = self.instructions.len() as Address;
        (self.free, self.used) = (0, 0);
        for parameter in parameters {
            self.variable(parameter);
        }
        for (guard, result) in branches {
            let skip = self.label();
            if let Some(guard) = guard {
                self.branch(guard, false, skip);
            }
            self.scoped(|compiler| {
                let value = match result {
                    Simple::Term(term) => compiler.operand(term),
                    Simple::Iteration(iteration) => compiler.iteration(iteration),
                };
                compiler.instructions.push(Instruction::Return(value));
            });
            self.place(skip);
        }
        Function { entry, registers: self.used }
    }

    /// Rule T3 tests the position once for each slot. It cannot change in between, so once is enough.
    fn iteration(&mut self, iteration: &Iteration) -> Operand {
        let counter = self.variable(&iteration.counter);
        self.instructions.push(Instruction::Copy(counter, Operand::Number(iteration.start)));
        let first = self.free;
        for slot in iteration.slots() {
            let register = self.variable(&slot.name);
            self.assign(register, slot.initial);
        }
        let (round, test) = (self.label(), self.label());
        self.instructions.push(Instruction::Jump(test));
        self.place(round);
        self.instructions.push(Instruction::Round(counter));
        self.scoped(|compiler| match compiler.position(iteration) {
            None => compiler.assign(first, &iteration.round()),
            Some(position) => {
                let value = compiler.operand(&iteration.round());
                compiler.instructions.push(Instruction::Store { first, position, value });
            }
        });
        self.place(test);
        self.branch(&iteration.stop, false, round);
        if let Some(position) = self.position(iteration) {
            self.instructions.push(Instruction::Load { to: first, first, position });
        }
        Operand::Register(first)
    }

    /// Computes and checks a position that is not fixed.
    fn position(&mut self, iteration: &Iteration) -> Option<Operand> {
        if iteration.has_fixed_position() {
            return None;
        }
        let position = self.operand(&iteration.position);
        self.instructions
            .push(Instruction::CheckPosition { position, arguments: iteration.arguments.len() as u32 });
        Some(position)
    }

    /// Jumps to `to` if the truth of `predicate` is `when`.
    fn branch(&mut self, predicate: &Predicate, when: bool, to: Label) {
        self.scoped(|compiler| match predicate {
            Predicate::Compare(relation, [left, right]) => {
                let (left, right) = (compiler.operand(left), compiler.operand(right));
                compiler.instructions.push(Instruction::Branch {
                    relation: *relation,
                    left,
                    right,
                    when,
                    to,
                });
            }
            Predicate::Not(inner) => compiler.branch(inner, !when, to),
            Predicate::And(left, right) => {
                let past = compiler.label();
                compiler.branch(left, false, if when { past } else { to });
                compiler.branch(right, when, to);
                compiler.place(past);
            }
        });
    }

    fn operand(&mut self, term: &Term) -> Operand {
        match term {
            Term::Number(number) => Operand::Number(*number),
            Term::Variable(name) => Operand::Register(self.variables[&name.text]),
            Term::Call(..) | Term::Infix(..) => Operand::Register(self.temporary(term)),
        }
    }

    fn temporary(&mut self, term: &Term) -> Register {
        let register = self.register();
        self.assign(register, term);
        register
    }

    /// Only the last instruction writes `to`, so `term` may read it.
    fn assign(&mut self, to: Register, term: &Term) {
        let instruction = self.scoped(|compiler| match (term.primitive(), term) {
            (Some(primitive), _) => {
                let left = compiler.operand(&term.operands()[0]);
                let right =
                    term.operands().get(1).map_or(Operand::Number(1), |right| compiler.operand(right));
                match primitive {
                    Primitive::Successor | Primitive::Add => Instruction::Add(to, left, right),
                    Primitive::Sub => Instruction::Sub(to, left, right),
                    Primitive::Mul => Instruction::Mul(to, left, right),
                    Primitive::Div => Instruction::Div(to, left, right),
                    Primitive::Mod => Instruction::Mod(to, left, right),
                }
            }
            (None, Term::Call(function, arguments)) => {
                let frame = compiler.free;
                for argument in arguments.iter() {
                    compiler.temporary(argument);
                }
                Instruction::Call { result: to, frame, function: compiler.numbers[&function.text] }
            }
            (None, _) => Instruction::Copy(to, compiler.operand(term)),
        });
        self.instructions.push(instruction);
    }

    /// Compiles one level deeper, and then frees the registers that it took.
    fn scoped<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        let free = self.free;
        let result = grow_stack(|| compile(self));
        self.free = free;
        result
    }

    fn register(&mut self) -> Register {
        self.free += 1;
        self.used = self.used.max(self.free);
        self.free - 1
    }

    fn variable(&mut self, name: &Name) -> Register {
        let register = self.register();
        self.variables.insert(name.text.clone(), register);
        register
    }

    fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    fn place(&mut self, label: Label) {
        self.labels[label as usize] = self.instructions.len() as Address;
    }
}
