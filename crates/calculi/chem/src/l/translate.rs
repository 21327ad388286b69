//! Translates L into γ-sol: instructions are rules that lie at addresses until `run` fetches them.

use fopl_base::limits::grow_stack;

use super::instruction::{Instruction, Operand, Slot};
use super::{Body, Callee, Class, Expression, Operator, Program, Statement, THIS};

const MACHINE: &str = "\
// translated from L

// The machine: fetch, branch and return.
run = !gamma(frame:D:{pc:A, *W}, code:A:{R}) -> (frame:D:{at:A, *W}, code:A:{R}, R),
then = !gamma(frame:D:{branch:true:A:_, *W}) -> (frame:D:{pc:A, *W}),
else = !gamma(frame:D:{branch:false:_:B, *W}) -> (frame:D:{pc:B, *W}),
return = !gamma(frame:D:{return:V, *Callee}, frame:E:{wait:A, *W}) [E == D - 1] -> (frame:E:{pc:A + 1, result:V, *W}),
next:1,";

/// What constructors are invoked as. It is a keyword of L, so no method has this name.
const CONSTRUCTOR: &str = "new";

/// The lines of the `.gamma` file.
pub fn translate(program: &Program) -> Vec<String> {
    let mut lines: Vec<String> = MACHINE.lines().map(String::from).collect();
    let mut next_address = 0;
    let mut compile = |body, is_main| {
        let mut coder = Coder { program, body, start: next_address, code: Vec::new(), temporaries: 0 };
        coder.body(is_main);
        next_address += coder.code.len();
        lines.extend([String::new(), format!("// {}", body.title)]);
        lines.append(&mut coder.code);
        coder.first_frame()
    };
    let frames: Vec<String> = program.bodies.iter().map(|body| compile(body, false)).collect();
    let main = compile(&program.main, true);
    for class in &program.classes {
        lines.extend(class_lines(program, class, &frames));
    }
    lines.extend([String::new(), format!("frame:0:{main}")]);
    lines
}

/// The class's blank object, and a rule that makes the frame for each of its bodies.
fn class_lines(program: &Program, class: &Class, frames: &[String]) -> Vec<String> {
    let name = &class.name;
    let fields: Vec<_> = class.fields.iter().map(|(field, default)| format!("'{field}':{default}")).collect();
    let mut lines = vec![String::new(), format!("class:'{name}':{{{}}},", fields.join(", "))];
    let methods = class.methods.iter().map(|(method, body)| (method.as_str(), *body));
    for (method, body) in std::iter::once((CONSTRUCTOR, class.constructor)).chain(methods) {
        let inputs = numbered((0..program.bodies[body].inputs).map(|input| format!("A{input}")));
        let frame = &frames[body];
        lines.push(format!(
            "'{name}.{method}' = !gamma(invoke:D:'{name}':'{method}':{inputs}) -> (frame:D:{frame}),"
        ));
    }
    lines
}

/// `{0:a, 1:b}`
fn numbered(values: impl Iterator<Item = String>) -> String {
    let members: Vec<_> = values.enumerate().map(|(number, value)| format!("{number}:{value}")).collect();
    format!("{{{}}}", members.join(", "))
}

/// Translates one body. A parameter called `free` is the first temporary that holds no live value.
struct Coder<'p> {
    program: &'p Program,
    body: &'p Body,
    start: usize,
    code: Vec<String>,
    temporaries: usize,
}

impl<'p> Coder<'p> {
    /// The contents of a new frame, whose inputs are `A0`, `A1` and so on.
    fn first_frame(&self) -> String {
        let named = self.body.variables.iter().map(|name| Slot::Named(name));
        let slots = named.chain((0..self.temporaries).map(Slot::Temporary)).enumerate();
        let value = |place| if place < self.body.inputs { format!("A{place}") } else { "undef".to_owned() };
        let slots: Vec<_> = slots.map(|(place, slot)| format!(", {slot}:{}", value(place))).collect();
        format!("{{pc:{}{}}}", self.start, slots.concat())
    }

    fn here(&self) -> usize {
        self.start + self.code.len()
    }

    fn add(&mut self, instruction: Instruction, control: &str) {
        self.code.push(instruction.finish(self.here(), control));
    }

    /// Adds an instruction that goes on to the next.
    fn add_plain(&mut self, instruction: Instruction) {
        self.add(instruction, &format!("pc:{}", self.here() + 1));
    }

    /// Keeps an address for an instruction that jumps ahead, until `place` is given its target.
    fn reserve(&mut self) -> usize {
        self.code.push(String::new());
        self.here() - 1
    }

    fn place(&mut self, address: usize, instruction: Instruction, control: &str) {
        self.code[address - self.start] = instruction.finish(address, control);
    }

    fn variable(&self, variable: usize) -> Slot<'p> {
        Slot::Named(&self.body.variables[variable])
    }

    fn body(&mut self, is_main: bool) {
        self.block(&self.body.statements);
        let result = self.operand(&self.body.result, 0);
        let mut last = Instruction::default();
        let control = if is_main { "done".to_owned() } else { format!("return:{}", last.read(&result)) };
        self.add(last, &control);
    }

    fn block(&mut self, statements: &'p [Statement]) {
        grow_stack(|| statements.iter().for_each(|statement| self.statement(statement)));
    }

    fn statement(&mut self, statement: &'p Statement) {
        match statement {
            Statement::Skip => {}
            Statement::Declare(variable, default) => {
                let mut instruction = Instruction::default();
                instruction.initialise(self.variable(*variable), default.to_string());
                self.add_plain(instruction);
            }
            Statement::Assign(variable, value) => self.compute(value, self.variable(*variable), 0),
            Statement::SetField(object, field, value) => {
                let (object, value) = (self.slot(object, 0), self.operand(value, 1));
                let updated = |instruction: &mut Instruction<'p>| {
                    format!("{{'{field}':{}, *Fields}}", instruction.read(&value))
                };
                self.add_plain(Instruction::on_object(object, &format!("{{'{field}':_, *Fields}}"), updated));
            }
            Statement::Call { target, callee, arguments } => {
                self.call(callee, arguments);
                let mut instruction = Instruction::after_call();
                if let Some(target) = target {
                    instruction.write(self.variable(*target), "R".to_owned());
                }
                self.add_plain(instruction);
            }
            Statement::If(test, yes, no) => {
                let jump = self.branch(test, |coder| {
                    coder.block(yes);
                    coder.reserve()
                });
                self.block(no);
                self.place(jump, Instruction::default(), &format!("pc:{}", self.here()));
            }
            Statement::While(test, body) => {
                let start = self.here();
                self.branch(test, |coder| {
                    coder.block(body);
                    coder.add(Instruction::default(), &format!("pc:{start}"));
                });
            }
        }
    }

    /// Adds a test that skips the code of `if_true` when it is false.
    fn branch<R>(&mut self, test: &'p Expression, if_true: impl FnOnce(&mut Self) -> R) -> R {
        let mut instruction = Instruction::default();
        let value = instruction.read(&self.operand(test, 0));
        let address = self.reserve();
        let result = if_true(self);
        self.place(address, instruction, &format!("branch:{value}:{}:{}", address + 1, self.here()));
        result
    }

    fn call(&mut self, callee: &'p Callee, arguments: &'p [Expression]) {
        let arguments: Vec<_> =
            arguments.iter().zip(0..).map(|(argument, free)| self.operand(argument, free)).collect();
        let quoted = |class: &usize| format!("'{}'", self.program.classes[*class].name);
        let on_object = |slot| Instruction::on_object(slot, "Fields", |_| "Fields".to_owned());
        let (mut instruction, class, method) = match callee {
            Callee::Method(receiver, method) => {
                (on_object(self.slot(receiver, arguments.len())), "C".to_owned(), &method[..])
            }
            Callee::Super(class) => (on_object(self.variable(THIS)), quoted(class), CONSTRUCTOR),
            Callee::New(class) => {
                let (mut instruction, class) = (Instruction::default(), quoted(class));
                instruction.exchange("next:N".to_owned(), "next:N + 1".to_owned());
                instruction.exchange(format!("class:{class}:Fields"), format!("class:{class}:Fields"));
                instruction.emit(format!("obj:N:{class}:Fields"));
                (instruction, class, CONSTRUCTOR)
            }
        };
        let values = arguments.iter().map(|argument| instruction.read(argument));
        let inputs = numbered(std::iter::once("ref:N".to_owned()).chain(values));
        instruction.emit(format!("invoke:D + 1:{class}:'{method}':{inputs}"));
        self.add(instruction, &format!("wait:{}", self.here()));
    }

    fn operand(&mut self, expression: &'p Expression, free: usize) -> Operand<'p> {
        match expression {
            Expression::Literal(value) => Operand::Literal(value.to_string()),
            _ => Operand::Slot(self.slot(expression, free)),
        }
    }

    /// A slot that holds the expression's value.
    fn slot(&mut self, expression: &'p Expression, free: usize) -> Slot<'p> {
        if let Expression::Variable(variable) = expression {
            return self.variable(*variable);
        }
        self.temporaries = self.temporaries.max(free + 1);
        grow_stack(|| self.compute(expression, Slot::Temporary(free), free));
        Slot::Temporary(free)
    }

    fn compute(&mut self, expression: &'p Expression, target: Slot<'p>, free: usize) {
        let mut instruction = Instruction::default();
        let value = match expression {
            Expression::Literal(_) | Expression::Variable(_) => {
                instruction.read(&self.operand(expression, free))
            }
            Expression::Not(operand) => format!("(not {})", instruction.read(&self.operand(operand, free))),
            Expression::Negate(operand) => format!("(-{})", instruction.read(&self.operand(operand, free))),
            Expression::Binary(operator, operands) => {
                let left = instruction.read(&self.operand(&operands[0], free));
                let right = instruction.read(&self.operand(&operands[1], free + 1));
                format!("({left} {} {right})", spelling(*operator))
            }
            Expression::Field(object, field) => {
                let fields = format!("{{'{field}':F, *Fields}}");
                instruction = Instruction::on_object(self.slot(object, free), &fields, |_| fields.clone());
                "F".to_owned()
            }
        };
        instruction.write(target, value);
        self.add_plain(instruction);
    }
}

fn spelling(operator: Operator) -> &'static str {
    match operator {
        Operator::Or => "or",
        Operator::And => "and",
        Operator::Equal => "==",
        Operator::Less => "<",
        Operator::Greater => ">",
        Operator::AtMost => "<=",
        Operator::AtLeast => ">=",
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
    }
}
