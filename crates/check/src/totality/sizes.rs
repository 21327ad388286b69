//! What the `case`s on the way to a call show of the sizes of its arguments.

use fopl_core::{BigInt, grow_stack};

/// A parameter, or a field of one at any depth.
pub(super) type PartId = usize;

/// What is known of a value.
#[derive(Clone)]
pub(super) enum Value {
    Opaque,
    Part(PartId),
    /// The n-th constructor of some class, with its fields.
    Built(u32, Vec<Value>),
    /// A field that says nothing of itself by its object being total: see `knots`.
    Knotted(fopl_core::Name),
}

impl Value {
    pub fn natural(number: &BigInt) -> Self {
        match u32::try_from(number) {
            Ok(small @ 0..=8) => {
                (0..small).fold(Self::Built(0, Vec::new()), |pred, _| Self::Built(1, vec![pred]))
            }
            _ => Self::Opaque,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Change {
    NoLarger,
    Smaller,
}

struct Part {
    parent: Option<PartId>,
    /// Its constructor and fields in the present branch.
    form: Option<(u32, Vec<PartId>)>,
}

#[derive(Default)]
pub(super) struct Parts(Vec<Part>);

impl Parts {
    pub fn add(&mut self, parent: Option<PartId>) -> PartId {
        self.0.push(Part { parent, form: None });
        self.0.len() - 1
    }

    pub fn form(&self, part: PartId) -> Option<&(u32, Vec<PartId>)> {
        self.0[part].form.as_ref()
    }

    pub fn set_form(&mut self, part: PartId, form: Option<(u32, Vec<PartId>)>) {
        self.0[part].form = form;
    }

    /// How `value` compares with `part`, by the number of their constructors.
    pub fn compare(&self, value: &Value, part: PartId) -> Option<Change> {
        self.compare_within(value, part, &mut 10_000)
    }

    fn compare_within(&self, value: &Value, part: PartId, steps: &mut u32) -> Option<Change> {
        *steps = steps.checked_sub(1)?;
        match value {
            Value::Part(own) if *own == part => Some(Change::NoLarger),
            Value::Part(own) => std::iter::successors(Some(*own), |at| self.0[*at].parent)
                .any(|at| at == part)
                .then_some(Change::Smaller),
            Value::Built(index, values) => grow_stack(|| {
                let (own, fields) = self.form(part)?;
                if fields.iter().any(|field| self.compare_within(value, *field, steps).is_some()) {
                    return Some(Change::Smaller);
                }
                if values.len() > fields.len()
                    || (values.len() < fields.len() && !values.is_empty())
                    || (own != index && !values.is_empty())
                {
                    return None;
                }
                let start = if values.len() < fields.len() { Change::Smaller } else { Change::NoLarger };
                values.iter().zip(fields).try_fold(start, |change, (value, field)| {
                    Some(change.max(self.compare_within(value, *field, steps)?))
                })
            }),
            Value::Opaque | Value::Knotted(_) => None,
        }
    }
}
