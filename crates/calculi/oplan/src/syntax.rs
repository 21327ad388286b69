//! Programs as trees, and their one-line printed form.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use fopl_base::Span;
use fopl_base::limits::grow_stack;

/// A name where it is written.
#[derive(Clone)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

impl Name {
    /// The variable that holds an iteration's most recent result, in one `slot` if there are several.
    pub fn result(slot: Option<usize>) -> Self {
        Self { text: slot.map_or("mrs".into(), |slot| format!("mrs{slot}").into()), span: 0..0 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    Successor,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

impl Primitive {
    pub const ALL: [Self; 6] = [Self::Successor, Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Mod];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|primitive| primitive.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Successor => "s",
            Self::Add => "add",
            Self::Sub => "sub",
            Self::Mul => "mul",
            Self::Div => "div",
            Self::Mod => "mod",
        }
    }

    pub fn symbol(self) -> Option<&'static str> {
        match self {
            Self::Add => Some("+"),
            Self::Sub => Some("-"),
            Self::Mul => Some("*"),
            Self::Successor | Self::Div | Self::Mod => None,
        }
    }

    pub fn arity(self) -> usize {
        if self == Self::Successor { 1 } else { 2 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

impl Relation {
    pub const ALL: [Self; 6] =
        [Self::Equal, Self::Unequal, Self::Less, Self::Greater, Self::AtMost, Self::AtLeast];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::Unequal => "<>",
            Self::Less => "<",
            Self::Greater => ">",
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
        }
    }
}

#[derive(Clone)]
pub enum Term {
    Number(i64),
    Variable(Name),
    Call(Name, Rc<[Term]>),
    /// A primitive written by its symbol.
    Infix(Primitive, Rc<[Term; 2]>),
}

impl Term {
    pub fn operands(&self) -> &[Term] {
        match self {
            Self::Number(_) | Self::Variable(_) => &[],
            Self::Call(_, arguments) => arguments,
            Self::Infix(_, operands) => &operands[..],
        }
    }

    /// The primitive that this term applies, whether by name or by symbol.
    pub fn primitive(&self) -> Option<Primitive> {
        match self {
            Self::Number(_) | Self::Variable(_) => None,
            Self::Call(function, _) => Primitive::named(&function.text),
            Self::Infix(primitive, _) => Some(*primitive),
        }
    }

    pub fn mentions(&self, variable: &Name) -> bool {
        match self {
            Self::Variable(name) => name.text == variable.text,
            _ => grow_stack(|| self.operands().iter().any(|operand| operand.mentions(variable))),
        }
    }
}

pub enum Predicate {
    Compare(Relation, [Term; 2]),
    Not(Box<Predicate>),
    And(Box<Predicate>, Box<Predicate>),
}

/// `\position\ function(arguments) from counter=start until stop`
pub struct Iteration {
    pub position: Term,
    pub position_span: Span,
    pub function: Name,
    pub arguments: Rc<[Term]>,
    pub counter: Name,
    pub start: i64,
    pub stop: Predicate,
}

/// A variable that an iteration keeps between rounds.
pub struct Slot<'a> {
    pub name: Name,
    /// The argument that it stands for, from 0.
    pub place: usize,
    pub initial: &'a Term,
}

impl Iteration {
    /// Whether rule T2 applies, and not T3.
    pub fn has_fixed_position(&self) -> bool {
        matches!(self.position, Term::Number(_))
    }

    pub fn slots(&self) -> Vec<Slot<'_>> {
        let slot = |number, place: usize| Slot {
            name: Name::result(number),
            place,
            initial: &self.arguments[place],
        };
        match self.position {
            Term::Number(position) => vec![slot(None, position as usize - 1)],
            _ => (0..self.arguments.len()).map(|place| slot(Some(place + 1), place)).collect(),
        }
    }

    /// The paper's H: the call that each round makes.
    pub fn round(&self) -> Term {
        let mut arguments = self.arguments.to_vec();
        for slot in self.slots() {
            if self.has_fixed_position() || !slot.initial.mentions(&self.counter) {
                arguments[slot.place] = Term::Variable(slot.name);
            }
        }
        Term::Call(self.function.clone(), arguments.into())
    }
}

pub enum Simple {
    Term(Term),
    Iteration(Box<Iteration>),
}

/// `name(parameters) = C1 -> Y1; …; Cn -> Yn; otherwise`
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub cases: Vec<(Predicate, Simple)>,
    pub otherwise: Simple,
}

impl Definition {
    /// Every result in order, each with its guard but the last.
    pub fn branches(&self) -> impl Iterator<Item = (Option<&Predicate>, &Simple)> {
        self.cases.iter().map(|(guard, result)| (Some(guard), result)).chain([(None, &self.otherwise)])
    }
}

pub struct Program {
    pub definitions: Vec<Definition>,
}

/// The items, with `separator` between them.
pub fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Display for Name {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        grow_stack(|| match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Variable(name) => write!(out, "{name}"),
            Self::Call(function, arguments) => write!(out, "{function}({})", joined(&**arguments, ",")),
            Self::Infix(primitive, operands) => {
                let operands = operands.iter().map(|operand| match operand {
                    Self::Infix(..) => format!("({operand})"),
                    _ => operand.to_string(),
                });
                out.write_str(&joined(operands, primitive.symbol().unwrap_or_default()))
            }
        })
    }
}

impl Display for Predicate {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        grow_stack(|| match self {
            Self::Compare(relation, [left, right]) => write!(out, "({left}{}{right})", relation.symbol()),
            Self::Not(inner) => write!(out, "(not {inner})"),
            Self::And(left, right) => write!(out, "({left} and {right})"),
        })
    }
}

impl Display for Simple {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Term(term) => term.fmt(out),
            Self::Iteration(iteration) => {
                let Iteration { position, function, arguments, counter, start, stop, .. } = &**iteration;
                let arguments = joined(&**arguments, ",");
                write!(out, "\\{position}\\{function}({arguments}) from {counter}={start} until {stop}")
            }
        }
    }
}
