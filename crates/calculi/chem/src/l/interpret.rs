//! L's natural semantics, with the calls in progress on the heap.

use fopl_base::limits::grow_stack;

use super::state::{Object, State};
use super::{Body, BodyId, Callee, ClassId, Expression, Operator, Program, Statement, THIS, Value, Variable};
use crate::integer::Arithmetic;
use crate::limit::{Fault, Limit, Steps};

/// The final state, or `None` if the run is stuck. A statement is a step, and so is each test of a loop.
pub fn interpret(program: &Program, limit: u64) -> Result<Option<State>, Limit> {
    let frame = Frame::new(&program.main, Vec::new(), None);
    let machine =
        Machine { program, steps: Steps::up_to(limit), heap: Vec::new(), frame, callers: Vec::new() };
    Fault::sift(machine.run())
}

struct Frame<'p> {
    body: &'p Body,
    /// `None` until declared.
    variables: Vec<Option<Value>>,
    /// What is left of each block that has been entered, innermost last.
    blocks: Vec<&'p [Statement]>,
    /// The caller's variable that takes the result.
    target: Option<Variable>,
}

impl<'p> Frame<'p> {
    fn new(body: &'p Body, inputs: Vec<Value>, target: Option<Variable>) -> Self {
        let mut variables: Vec<_> = inputs.into_iter().map(Some).collect();
        variables.resize(body.variables.len(), None);
        Self { body, variables, blocks: vec![&body.statements], target }
    }

    fn assign(&mut self, variable: Variable, value: Value) -> Result<(), Fault> {
        *self.variables[variable].as_mut().ok_or(Fault::Undefined)? = value;
        Ok(())
    }
}

struct Machine<'p> {
    program: &'p Program,
    steps: Steps,
    /// Each object's class and fields.
    heap: Vec<(ClassId, Vec<Value>)>,
    frame: Frame<'p>,
    callers: Vec<Frame<'p>>,
}

impl<'p> Machine<'p> {
    fn run(mut self) -> Result<State, Fault> {
        loop {
            while let Some(block) = self.frame.blocks.pop() {
                if !block.is_empty() {
                    self.steps.take()?;
                    self.execute_first(block)?;
                }
            }
            let Some(caller) = self.callers.pop() else { return Ok(self.into_state()) };
            let result = self.value(&self.frame.body.result)?;
            if let Some(target) = std::mem::replace(&mut self.frame, caller).target {
                self.frame.assign(target, result)?;
            }
        }
    }

    fn execute_first(&mut self, block: &'p [Statement]) -> Result<(), Fault> {
        self.frame.blocks.push(&block[1..]);
        match &block[0] {
            Statement::Skip => {}
            Statement::Declare(variable, default) => self.frame.variables[*variable] = Some(default.clone()),
            Statement::Assign(variable, value) => self.frame.assign(*variable, self.value(value)?)?,
            Statement::SetField(object, field, value) => {
                let (object, field) = self.field(object, field)?;
                self.heap[object].1[field] = self.value(value)?;
            }
            Statement::Call { target, callee, arguments } => self.call(*target, callee, arguments)?,
            Statement::If(test, yes, no) => self.frame.blocks.push(if self.truth(test)? { yes } else { no }),
            Statement::While(test, body) => {
                if self.truth(test)? {
                    self.frame.blocks.extend([&block[..1], body]);
                }
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        target: Option<Variable>,
        callee: &Callee,
        arguments: &[Expression],
    ) -> Result<(), Fault> {
        let mut inputs =
            arguments.iter().map(|argument| self.value(argument)).collect::<Result<Vec<_>, _>>()?;
        let (this, body) = self.dispatch(callee)?;
        inputs.insert(THIS, Value::Reference(this + 1));
        let body = &self.program.bodies[body];
        if inputs.len() != body.inputs {
            return Err(Fault::Undefined);
        }
        self.callers.push(std::mem::replace(&mut self.frame, Frame::new(body, inputs, target)));
        Ok(())
    }

    /// The receiver's place in the heap, and the body to run.
    fn dispatch(&mut self, callee: &Callee) -> Result<(usize, BodyId), Fault> {
        let classes = &self.program.classes;
        Ok(match callee {
            Callee::Method(receiver, method) => {
                let object = self.object(receiver)?;
                (object, *classes[self.heap[object].0].methods.get(method).ok_or(Fault::Undefined)?)
            }
            Callee::New(class) => {
                self.heap.push((*class, classes[*class].fields.values().cloned().collect()));
                (self.heap.len() - 1, classes[*class].constructor)
            }
            Callee::Super(class) => (self.object(&Expression::Variable(THIS))?, classes[*class].constructor),
        })
    }

    fn object(&self, expression: &Expression) -> Result<usize, Fault> {
        if let Value::Reference(number) = self.value(expression)? {
            Ok(number - 1)
        } else {
            Err(Fault::Undefined)
        }
    }

    /// The places of an object in the heap and of a field in the object.
    fn field(&self, object: &Expression, name: &str) -> Result<(usize, usize), Fault> {
        let object = self.object(object)?;
        Ok((
            object,
            self.program.classes[self.heap[object].0].fields.get_index_of(name).ok_or(Fault::Undefined)?,
        ))
    }

    fn truth(&self, expression: &Expression) -> Result<bool, Fault> {
        if let Value::Boolean(truth) = self.value(expression)? { Ok(truth) } else { Err(Fault::Undefined) }
    }

    fn value(&self, expression: &Expression) -> Result<Value, Fault> {
        grow_stack(|| match expression {
            Expression::Literal(value) => Ok(value.clone()),
            Expression::Variable(variable) => self.frame.variables[*variable].clone().ok_or(Fault::Undefined),
            Expression::Field(object, name) => {
                self.field(object, name).map(|(object, field)| self.heap[object].1[field].clone())
            }
            Expression::Not(operand) => Ok(Value::Boolean(!self.truth(operand)?)),
            Expression::Negate(operand) => match self.value(operand)? {
                Value::Integer(value) => Ok(Value::Integer(value.negate())),
                _ => Err(Fault::Undefined),
            },
            Expression::Binary(operator, operands) => {
                apply(*operator, self.value(&operands[0])?, self.value(&operands[1])?)
            }
        })
    }

    fn into_state(self) -> State {
        let named = self.program.main.variables.iter().cloned().zip(self.frame.variables);
        let object = |((class, values), number): ((ClassId, Vec<Value>), usize)| {
            let class = &self.program.classes[class];
            Object {
                number,
                class: class.name.clone(),
                fields: class.fields.keys().cloned().zip(values).collect(),
            }
        };
        State {
            variables: named.filter_map(|(name, value)| Some((name, value?))).collect(),
            objects: self.heap.into_iter().zip(1..).map(object).collect(),
        }
    }
}

fn apply(operator: Operator, left: Value, right: Value) -> Result<Value, Fault> {
    use Value::{Boolean, Integer};
    Ok(match (operator, &left, &right) {
        (Operator::Equal, ..) => Boolean(left == right),
        (Operator::Or, Boolean(a), Boolean(b)) => Boolean(a | b),
        (Operator::And, Boolean(a), Boolean(b)) => Boolean(a & b),
        (Operator::Less, Integer(a), Integer(b)) => Boolean(a.compare(b).is_lt()),
        (Operator::Greater, Integer(a), Integer(b)) => Boolean(a.compare(b).is_gt()),
        (Operator::AtMost, Integer(a), Integer(b)) => Boolean(a.compare(b).is_le()),
        (Operator::AtLeast, Integer(a), Integer(b)) => Boolean(a.compare(b).is_ge()),
        (Operator::Add, Integer(a), Integer(b)) => Integer(Arithmetic::Add.apply(a, b)?),
        (Operator::Subtract, Integer(a), Integer(b)) => Integer(Arithmetic::Subtract.apply(a, b)?),
        (Operator::Multiply, Integer(a), Integer(b)) => Integer(Arithmetic::Multiply.apply(a, b)?),
        _ => return Err(Fault::Undefined),
    })
}
