//! The final state of an L program: how it prints, and how it is read off an inert translation.

use std::fmt;

use super::Value;
use crate::gamma::{Molecule, Program, Solution};
use crate::integer::Integer;
use fopl_base::natural_key;

type Named = Vec<(String, Value)>;

pub struct State {
    pub(super) variables: Named,
    pub(super) objects: Vec<Object>,
}

pub(super) struct Object {
    pub number: usize,
    pub class: String,
    pub fields: Named,
}

/// What `run` prints for a final state, or for a stuck run.
pub fn lines(end: Option<State>) -> Vec<String> {
    let Some(State { variables, mut objects }) = end else { return vec!["stuck".to_owned()] };
    let mut lines = equations(variables, " = ");
    objects.sort_by_key(|object| object.number);
    for Object { number, class, fields } in objects {
        lines.push(format!("#{number} = {class}{{{}}}", equations(fields, "=").join(", ")));
    }
    lines
}

fn equations(mut named: Named, sign: &str) -> Vec<String> {
    named.sort_by_cached_key(|(name, _)| (natural_key(name), name.clone()));
    named.iter().map(|(name, value)| format!("{name}{sign}{value}")).collect()
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            Self::Boolean(value) => value.fmt(f),
            Self::Null => f.write_str("null"),
            Self::Reference(number) => write!(f, "#{number}"),
        }
    }
}

/// The state that an inert translation stands for, or `None` if frame 0 is not `done`.
pub fn read_back(program: &Program, solution: &Solution) -> Option<State> {
    let read = Reading(program);
    let mut frames = solution.molecules().filter_map(|molecule| split(read.tagged("frame", molecule)?));
    let (_, Molecule::Solution(main)) = frames.find(|(depth, _)| number(depth) == Some(0))? else {
        return None;
    };
    main.molecules().find(|molecule| read.name(molecule) == Some("done"))?;
    // Temporaries, whose slots are numbered, and `undef` are not named values.
    let variables =
        main.molecules().filter_map(|molecule| read.named(read.tagged("slot", molecule)?)).collect();
    let objects =
        solution.molecules().filter_map(|molecule| read.object(read.tagged("obj", molecule)?)).collect();
    Some(State { variables, objects })
}

fn split(molecule: &Molecule) -> Option<(&Molecule, &Molecule)> {
    if let Molecule::Pair(pair) = molecule { Some((&pair.sides[0], &pair.sides[1])) } else { None }
}

fn number(molecule: &Molecule) -> Option<usize> {
    if let Molecule::Integer(Integer::Small(number)) = molecule {
        usize::try_from(*number).ok()
    } else {
        None
    }
}

struct Reading<'p>(&'p Program);

impl Reading<'_> {
    fn name(&self, molecule: &Molecule) -> Option<&str> {
        if let Molecule::Symbol(symbol) = molecule { Some(self.0.name(*symbol)) } else { None }
    }

    fn tagged<'m>(&self, tag: &str, molecule: &'m Molecule) -> Option<&'m Molecule> {
        split(molecule).filter(|(left, _)| self.name(left) == Some(tag)).map(|(_, right)| right)
    }

    fn named(&self, molecule: &Molecule) -> Option<(String, Value)> {
        let (name, value) = split(molecule)?;
        let value = match (value, self.name(value)) {
            (Molecule::Integer(value), _) => Value::Integer(value.clone()),
            (_, Some("null")) => Value::Null,
            (_, Some(truth)) => Value::Boolean(truth.parse().ok()?),
            _ => Value::Reference(number(self.tagged("ref", value)?)?),
        };
        Some((self.name(name)?.to_owned(), value))
    }

    fn object(&self, molecule: &Molecule) -> Option<Object> {
        let (id, rest) = split(molecule)?;
        let (class, Molecule::Solution(fields)) = split(rest)? else { return None };
        let fields = fields.molecules().map(|field| self.named(field)).collect::<Option<_>>()?;
        Some(Object { number: number(id)?, class: self.name(class)?.to_owned(), fields })
    }
}
