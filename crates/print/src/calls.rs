//! Calls, messages and operators.

use fopl_core::{Arith, Head, Hint, Num, Symbol, Term};

use crate::inference::Signature;
use crate::writer::{Context, Level, Writer};

/// An operator, with its own level and those of its operands.
type Operator = (&'static str, Level, Level, Level);

const fn comparison(sign: &'static str) -> Operator {
    (sign, Level::Comparison, Level::Append, Level::Append)
}

fn operator(message: &str) -> Option<Operator> {
    Some(match message {
        "add" => (" + ", Level::Sum, Level::Sum, Level::Product),
        "sub" => (" - ", Level::Sum, Level::Sum, Level::Product),
        "mul" => (" * ", Level::Product, Level::Product, Level::Prefix),
        "div" => (" / ", Level::Product, Level::Product, Level::Prefix),
        "mod" => (" % ", Level::Product, Level::Product, Level::Prefix),
        "append" => (" ++ ", Level::Append, Level::Sum, Level::Append),
        "lt" => comparison(" < "),
        "le" => comparison(" <= "),
        "gt" => comparison(" > "),
        "ge" => comparison(" >= "),
        _ => return None,
    })
}

fn message_name(num: Num, op: Arith) -> &'static str {
    match op {
        Arith::Add => "add",
        Arith::Sub => "sub",
        Arith::Mul => "mul",
        Arith::Div => "div",
        Arith::Mod => "mod",
        Arith::Neg => "neg",
        Arith::Lt => "lt",
        Arith::Le => "le",
        Arith::Gt => "gt",
        Arith::Ge => "ge",
        Arith::Convert if num == Num::Int => "toNat",
        Arith::Convert => "toInt",
    }
}

/// `receiver.name[args] extra`
struct Message<'t> {
    receiver: &'t Term,
    name: &'t str,
    args: Vec<&'t Term>,
    extra: &'t [Term],
}

impl Writer<'_> {
    /// Writes a constant with its arguments, as a message if it is one and `as_message` is set.
    pub fn call(&mut self, term: &Term, level: Level, context: Context, as_message: bool) {
        match term.parts() {
            (Head::Equal, [_, a, b]) => self.operands(comparison(" == "), a, b, level, Context::None),
            (Head::Equal, [ty, given @ ..]) if given.len() < 2 => {
                let missing = 2 - given.len() as u32;
                let operands = given
                    .iter()
                    .map(|a| a.lift(missing))
                    .chain((0..missing).rev().map(|at| Term::leaf(Head::Bound(at))));
                let test = term.with_args(std::iter::once(ty.lift(missing)).chain(operands).collect());
                let lambda = |body, at: u32| {
                    Term::new(Head::Lambda(Hint(["x", "y"][at as usize].into())), vec![ty.lift(at), body])
                };
                self.term(&(0..missing).rev().fold(test, lambda), level, context);
            }
            (Head::Size, [_, args @ ..]) => self.applied(level, args, |writer| writer.text("size")),
            (Head::Arith(num, op), operands) => {
                let name = message_name(*num, *op);
                match (operator(name), operands) {
                    (Some(operator), [a, b]) if as_message => {
                        self.operands(
                            operator,
                            a,
                            b,
                            level,
                            if op.is_comparison() { Context::None } else { context },
                        );
                    }
                    (None, [receiver]) if as_message => {
                        self.message(Message { receiver, name, args: Vec::new(), extra: &[] }, level);
                    }
                    _ => self.applied(level, operands, |writer| writer.qualified(&num.ty(), name)),
                }
            }
            (Head::Op(name), [owner, args @ ..]) => match self.operation_arity(owner, name) {
                Some(arity) if as_message && arity <= args.len() && self.has_type(&args[0], owner) => {
                    let (receiver, extra) = (&args[0], &args[arity..]);
                    self.message(
                        Message { receiver, name, args: args[1..arity].iter().collect(), extra },
                        level,
                    );
                }
                _ => self.applied(level, args, |writer| writer.qualified(owner, name)),
            },
            (Head::Fun(symbol), [a, b]) if symbol.is_prelude("&&") => {
                self.infix(
                    (" && ", Level::And, Level::And, Level::Comparison),
                    [a, b],
                    [Context::Typed; 2],
                    level,
                );
            }
            (Head::Fun(symbol), [a, b]) if symbol.is_prelude("||") => {
                self.infix((" || ", Level::Or, Level::Or, Level::And), [a, b], [Context::Typed; 2], level);
            }
            (Head::Fun(symbol), [test]) if symbol.is_prelude("not") && *test.head() == Head::Equal => {
                match test.args() {
                    [_, a, b] => self.operands(comparison(" != "), a, b, level, Context::None),
                    _ => self.applied(level, [test], |writer| writer.text("not")),
                }
            }
            (Head::Fun(symbol) | Head::Con(symbol, _), _) => {
                self.defined(term, symbol, level, context, as_message)
            }
            _ => self.text("…"),
        }
    }

    /// How many arguments a message takes, with its receiver. A constructor is no message.
    fn operation_arity(&self, owner: &Term, name: &str) -> Option<usize> {
        let program = self.printer.program;
        let bounds = match owner.head() {
            Head::Bound(index) => self.scope.variable(*index)?.ty.as_ref()?.args(),
            _ => std::slice::from_ref(owner),
        };
        let (_, operation, _) = bounds.iter().find_map(|bound| program.operation(bound, name))?;
        (!operation.constructor && !operation.params.is_empty()).then_some(operation.params.len())
    }

    fn defined(&mut self, term: &Term, symbol: &Symbol, level: Level, context: Context, as_message: bool) {
        let (program, args) = (self.printer.program, term.args());
        let Some(signature) = Signature::of(program, term.head()) else {
            return self.applied(level, args, |writer| writer.name(symbol.name()));
        };
        let (owner, name) = match term.head() {
            Head::Con(_, index) => {
                (Some(symbol.clone()), program.class(symbol).map(|c| &c.constructors[*index as usize].name))
            }
            _ => {
                (symbol.owner().map(|owner| Symbol::new(symbol.module().clone(), None, owner.clone())), None)
            }
        };
        let is_constructor = name.is_some();
        let name = name.unwrap_or(symbol.name());
        let class = owner.as_ref().and_then(|owner| program.class(owner));
        let shared = class.map_or(0, |class| class.params.len()).min(args.len());
        let arity = signature.params.len();
        let written = |start: usize, end: usize, inferred: bool| {
            let positions = (start..end).filter(|&position| !(inferred && signature.is_type(position)));
            positions.map(|position| &args[position]).collect::<Vec<_>>()
        };

        let receiver = program.function(symbol).and_then(|function| function.params.get(shared));
        if as_message && owner.is_some() && args.len() >= arity && receiver.is_some_and(|param| param.object)
        {
            let own = written(shared + 1, arity, self.infers(term, &signature, shared + 1, context));
            return self
                .message(Message { receiver: &args[shared], name, args: own, extra: &args[arity..] }, level);
        }
        let inferred = self.infers(term, &signature, 0, context);
        let Some(owner) = owner else {
            return self.applied(level, written(0, args.len(), inferred), |writer| writer.name(name));
        };
        let is_bare = is_constructor
            && inferred
            && (!self.printer.qualified || owner.is_prelude("BOOL"))
            && self.printer.globals().is_only_constructor(name)
            && !self.scope.is_taken(name);
        let owner =
            Term::new(Head::Class(owner), if inferred { Vec::new() } else { args[..shared].to_vec() });
        self.applied(level, written(shared, args.len(), inferred), |writer| match is_bare {
            true => writer.name(name),
            false => writer.qualified(&owner, name),
        });
    }

    /// `C.new[a, …]`
    pub fn creation(&mut self, term: &Term, level: Level, context: Context) {
        let program = self.printer.program;
        let Some(ty) = self.type_of(term).filter(|ty| !ty.is_function_type()) else {
            return self.term(term, level, context);
        };
        let shared = if matches!(term.head(), Head::Op(_)) { 1 } else { ty.args().len() };
        let inferred = Signature::of(program, term.head()).is_some_and(|s| self.infers(term, &s, 0, context));
        self.term(&if inferred { ty.with_args(Vec::new()) } else { ty }, Level::Atom, Context::Typed);
        self.text(".new");
        self.arguments(term.args().iter().skip(shared).collect());
    }

    /// `T$name`
    fn qualified(&mut self, owner: &Term, name: &str) {
        self.term(owner, Level::Atom, Context::Typed);
        self.text("$");
        self.name(name);
    }

    fn arguments(&mut self, args: Vec<&Term>) {
        if args.is_empty() { self.mark_open_end() } else { self.brackets(args) }
    }

    fn message(&mut self, message: Message, level: Level) {
        let Message { receiver, name, args, extra } = message;
        match (operator(name), args.as_slice()) {
            // `set.add[x]` is no sum.
            (Some(operator), [arg]) if extra.is_empty() && !self.differ_in_type(receiver, arg) => {
                self.infix(operator, [receiver, arg], [Context::None, Context::Typed], level);
            }
            (_, []) if name == "neg" && extra.is_empty() => self.group(level > Level::Prefix, |writer| {
                writer.text("-");
                // Without parentheses, it would be read as a negative numeral.
                let is_numeral = receiver.as_number().is_some();
                let level = if is_numeral { Level::Open } else { Level::Application };
                writer.group(is_numeral, |writer| writer.term(receiver, level, Context::None));
            }),
            _ => self.applied(level, extra, |writer| {
                writer.term(receiver, Level::Atom, Context::None);
                writer.text(".");
                writer.name(name);
                writer.arguments(args);
            }),
        }
    }

    /// An operator on two terms of one type, which either can supply.
    fn operands(&mut self, operator: Operator, a: &Term, b: &Term, level: Level, context: Context) {
        let first = if self.needs_context(b) { context } else { Context::Typed };
        self.infix(operator, [a, b], [first, Context::Typed], level);
    }

    fn infix(&mut self, operator: Operator, operands: [&Term; 2], contexts: [Context; 2], level: Level) {
        let (sign, own, left, right) = operator;
        self.group(level > own, |writer| {
            writer.term(operands[0], left, contexts[0]);
            writer.text(sign);
            writer.term(operands[1], right, contexts[1]);
        });
    }
}
