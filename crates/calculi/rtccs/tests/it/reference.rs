//! The rules of RtCCS applied literally, by substitution, with no sharing and no normal form.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use crate::model::Model;

/// A value of the two in `values 0, 1;`, or `None` for the only variable, `x`.
pub type Datum = Option<u8>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Act {
    Tau,
    /// An input with a value binds `x`.
    On {
        name: char,
        sends: bool,
        index: Option<Datum>,
        value: Option<Datum>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Process {
    Nil,
    Prefix(Act, Box<Process>),
    Choice(Box<[Process; 2]>),
    Parallel(Box<[Process; 2]>),
    Restrict(Box<Process>, char),
    /// The new name, then the old.
    Relabel(Box<Process>, char, char),
    Timeout(Box<[Process; 2]>, u8),
    IfOne(Datum, Box<[Process; 2]>),
    Call(usize, Datum),
}

use Process::*;

fn datum(datum: Datum) -> String {
    datum.map_or("x".into(), |value| value.to_string())
}

impl Display for Act {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Self::On { name, sends, index, value } = *self else { return write!(out, "tau") };
        let index = index.map_or(String::new(), |index| format!("@{}", datum(index)));
        let value = value.map_or(String::new(), |value| format!("({})", datum(value)));
        write!(out, "{}{name}{index}{value}", if sends { "'" } else { "" })
    }
}

impl Display for Process {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Nil => write!(out, "0"),
            Prefix(act, rest) => write!(out, "{act}.{rest}"),
            Choice(both) => write!(out, "({} + {})", both[0], both[1]),
            Parallel(both) => write!(out, "({} | {})", both[0], both[1]),
            Restrict(inner, name) => write!(out, "({inner})\\{{{name}}}"),
            Relabel(inner, new, old) => write!(out, "({inner})[{new}/{old}]"),
            Timeout(both, ticks) => write!(out, "<{}, {}>_{ticks}", both[0], both[1]),
            IfOne(test, both) => write!(out, "(if {} == 1 then {} else {})", datum(*test), both[0], both[1]),
            Call(number, argument) => write!(out, "D{number}({})", datum(*argument)),
        }
    }
}

impl Process {
    pub fn children(&mut self) -> &mut [Process] {
        match self {
            Nil | Call(..) => &mut [],
            Prefix(_, inner) | Restrict(inner, _) | Relabel(inner, ..) => std::slice::from_mut(inner),
            Choice(both) | Parallel(both) | Timeout(both, _) | IfOne(_, both) => &mut both[..],
        }
    }

    /// The process with `given` for the free `x`.
    pub fn with(&self, given: u8) -> Self {
        let mut result = self.clone();
        let fill = |datum: &mut Datum| *datum = datum.or(Some(given));
        match &mut result {
            Prefix(Act::On { sends, index, value, .. }, _) => {
                index.iter_mut().for_each(fill);
                if !*sends && value.is_some() {
                    return result;
                }
                value.iter_mut().for_each(fill);
            }
            IfOne(datum, _) | Call(_, datum) => fill(datum),
            _ => {}
        }
        result.children().iter_mut().for_each(|child| *child = child.with(given));
        result
    }
}

/// `D0(x)`, `D1(x)` and so on.
#[derive(Clone, Debug)]
pub struct Definitions(pub Vec<Process>);

impl Display for Definitions {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(out, "values 0, 1;")?;
        self.0.iter().enumerate().try_for_each(|(number, body)| writeln!(out, "D{number}(x) = {body};"))
    }
}

impl Definitions {
    /// The system of a closed process, unless it has more than `most` states.
    pub fn model(&self, process: &Process, most: usize) -> Option<Model> {
        let (mut states, mut model) = (vec![process.clone()], Model::default());
        let mut numbers = HashMap::from([(process.clone(), 0)]);
        while let Some(state) = states.get(model.0.len()).cloned() {
            let steps = self.actions(&state).into_iter().map(|(act, to)| (act.to_string(), to));
            let edges = steps.chain(self.tick(&state).map(|to| ("tick".into(), to))).map(|(label, to)| {
                let number = numbers.entry(to.clone()).or_insert_with(|| {
                    states.push(to);
                    states.len() - 1
                });
                (label, *number)
            });
            model.0.push(edges.collect());
            if states.len() > most {
                return None;
            }
        }
        Some(model)
    }

    /// What a call, a conditional or an expired timeout stands for.
    fn resolve(&self, process: &Process) -> Process {
        match process {
            Call(number, argument) => self.resolve(&self.0[*number].with(argument.unwrap())),
            IfOne(test, both) => self.resolve(&both[usize::from(*test != Some(1))]),
            Timeout(both, 0) => self.resolve(&both[1]),
            _ => process.clone(),
        }
    }

    fn actions(&self, process: &Process) -> Vec<(Act, Process)> {
        match self.resolve(process) {
            Nil | Call(..) | IfOne(..) => Vec::new(),
            Prefix(Act::On { name, sends: false, index, value: Some(_) }, rest) => (0..2)
                .map(|given| {
                    (Act::On { name, sends: false, index, value: Some(Some(given)) }, rest.with(given))
                })
                .collect(),
            Prefix(act, rest) => vec![(act, *rest)],
            Choice(both) => both.iter().flat_map(|side| self.actions(side)).collect(),
            Timeout(both, _) => self.actions(&both[0]),
            Parallel(both) => {
                let pair = |left: &Process, right: &Process| Parallel([left.clone(), right.clone()].into());
                let (left, right) = (self.actions(&both[0]), self.actions(&both[1]));
                let mut all: Vec<_> = right.iter().map(|(act, to)| (*act, pair(&both[0], to))).collect();
                for (act, to) in &left {
                    all.push((*act, pair(to, &both[1])));
                    if let Act::On { name, sends, index, value } = *act {
                        let partners = right
                            .iter()
                            .filter(|step| step.0 == Act::On { name, sends: !sends, index, value });
                        all.extend(partners.map(|(_, other)| (Act::Tau, pair(to, other))));
                    }
                }
                all
            }
            Restrict(inner, hidden) => (self.actions(&inner).into_iter())
                .filter(|(act, _)| !matches!(act, Act::On { name, .. } if *name == hidden))
                .map(|(act, to)| (act, Restrict(to.into(), hidden)))
                .collect(),
            Relabel(inner, new, old) => (self.actions(&inner).into_iter())
                .map(|(mut act, to)| {
                    if let Act::On { name, .. } = &mut act
                        && *name == old
                    {
                        *name = new;
                    }
                    (act, Relabel(to.into(), new, old))
                })
                .collect(),
        }
    }

    fn tick(&self, process: &Process) -> Option<Process> {
        let mut later = self.resolve(process);
        match &mut later {
            Prefix(Act::Tau, _) => return None,
            Prefix(..) => {}
            Parallel(_) if self.actions(process).iter().any(|(act, _)| *act == Act::Tau) => return None,
            Timeout(both, ticks) => (both[0], *ticks) = (self.tick(&both[0])?, *ticks - 1),
            other => {
                for child in other.children() {
                    *child = self.tick(child)?;
                }
            }
        }
        Some(later)
    }
}
