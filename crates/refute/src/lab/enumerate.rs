//! All values in order of size.

use std::rc::Rc;

use fopl_core::Num;
use rustc_hash::FxHashMap;

use super::Lab;
use super::sorts::Form;
use super::store::{Node, Value};

/// The most values, or tuples, of one size.
const WIDTH: usize = 400;
/// How many pseudo-random functions stand for all those of a type.
const FUNCTIONS: u32 = 6;

#[derive(Default)]
pub(crate) struct Enumeration {
    known: FxHashMap<(u32, u32), Rc<[Value]>>,
    /// Whether some values have been left out.
    pub has_gaps: bool,
}

impl Enumeration {
    /// The tuples of these sorts whose sizes add up to `size`.
    pub fn tuples(&mut self, lab: &mut Lab, sorts: &[u32], size: u32) -> Vec<Vec<Value>> {
        let mut partial = vec![(Vec::new(), size)];
        for (position, sort) in sorts.iter().enumerate() {
            let mut longer = Vec::new();
            for (start, left) in partial {
                for own in if position + 1 == sorts.len() { left } else { 0 }..=left {
                    let values = self.values(lab, *sort, own);
                    lab.work += 1 + values.len() as u64;
                    longer.extend(values.iter().map(|value| ([&start[..], &[*value]].concat(), left - own)));
                }
                if longer.len() > WIDTH {
                    self.has_gaps = true;
                    break;
                }
            }
            partial = longer;
        }
        partial.into_iter().filter(|(_, left)| *left == 0).map(|(tuple, _)| tuple).collect()
    }

    fn values(&mut self, lab: &mut Lab, number: u32, size: u32) -> Rc<[Value]> {
        if let Some(known) = self.known.get(&(number, size)) {
            return known.clone();
        }
        let sort = lab.sorts.get(number).clone();
        self.has_gaps |= !matches!(&sort.form, Form::Class { variants, .. } if variants.iter().all(|v| v.fields.is_empty()));
        let values: Rc<[Value]> = match &sort.form {
            Form::Number(Num::Int) if size > 0 => [size as i32, -(size as i32)].map(Value::small).into(),
            Form::Number(_) => [Value::small(size as i32)].into(),
            Form::Function { .. } if size < FUNCTIONS && sort.height != super::NO_VALUE => {
                [lab.store.make(Node::Oracle(number), &[Value::small(size as i32 + 1)])].into()
            }
            Form::Choice(classes) => {
                classes.iter().flat_map(|class| self.values(lab, *class, size).to_vec()).collect()
            }
            Form::Class { variants, .. } => {
                let mut objects = Vec::new();
                for variant in variants {
                    let Some(inside) = size.checked_sub(u32::from(!variant.fields.is_empty())) else {
                        continue;
                    };
                    let tuples = self.tuples(lab, &variant.fields, inside);
                    objects
                        .extend(tuples.into_iter().filter_map(|fields| lab.object(&sort, variant, fields)));
                }
                objects.into()
            }
            _ => [].into(),
        };
        self.known.insert((number, size), values.clone());
        values
    }
}
