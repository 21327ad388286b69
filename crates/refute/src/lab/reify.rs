//! Turns values back into terms.

use fopl_core::{Fresh, Head, Term, grow_stack};

use super::Lab;
use super::sorts::Form;
use super::store::{Node, Value};

/// The function of type `ty` with these results at these arguments, and `default` elsewhere.
pub(crate) fn table(ty: &Term, entries: Vec<(Term, Term)>, default: Term) -> Option<Term> {
    let [from, to] = ty.args() else { return None };
    let name = if entries.is_empty() { "_" } else { "x" };
    let param = Fresh::default().local(if from.is_kind() { "T" } else { name }, from.clone(), false, false);
    let mut parts = vec![to.clone()];
    for (argument, result) in entries.into_iter().filter(|(_, result)| *result != default) {
        parts.extend([result, Term::equal(from.clone(), param.term(), argument)]);
    }
    if parts.len() == 1 && name != "_" {
        // Still a table, since a table evaluates its argument and a constant function does not.
        let forced = Fresh(1).local("y", from.clone(), true, false);
        return Some(Term::lambda(&param, &Term::binding(&forced, param.term(), &default)));
    }
    let body = if parts.len() == 1 {
        default
    } else {
        Term::new(Head::Cond, [parts, vec![default, Term::truth(true)]].concat())
    };
    Some(Term::lambda(&param, &body))
}

impl Lab<'_> {
    /// A closed term for a generated value. A function becomes a table of the arguments in `asked`.
    pub(crate) fn reify(&mut self, number: u32, value: Value, asked: &[(Value, Value)]) -> Option<Term> {
        let sort = self.sorts.get(number).clone();
        match (&sort.form, self.store.node(value)) {
            (Form::Number(num), _) => Some(Term::number(*num, self.store.as_number(value)?)),
            (Form::Choice(classes), _) => classes.iter().find_map(|class| self.reify(*class, value, asked)),
            (Form::Class { .. }, _) => {
                let variant = self.variant(&sort, value)?;
                let fields = variant.fields.iter().zip(self.store.parts(value).to_vec());
                let fields = grow_stack(|| {
                    fields.map(|(sort, field)| self.reify(*sort, field, asked)).collect::<Option<Vec<_>>>()
                })?;
                Some(variant.constructor.apply(fields))
            }
            (Form::Function { from, to }, Node::Oracle(_) | Node::Patch) => {
                let (mut arguments, mut oracle) = (Vec::new(), value);
                while let (Node::Patch, &[inner, argument, _]) =
                    (self.store.node(oracle), self.store.parts(oracle))
                {
                    arguments.push(argument);
                    oracle = inner;
                }
                arguments.extend(
                    asked.iter().filter(|(function, _)| *function == oracle).map(|(_, argument)| *argument),
                );
                arguments.sort_unstable();
                arguments.dedup();
                let from = from.filter(|from| self.sorts.get(*from).is_comparable);
                let mut entries = Vec::new();
                for argument in arguments.into_iter().filter(|argument| *argument != Value::BOTTOM) {
                    let result = self.apply(value, argument);
                    entries.push((self.reify(from?, argument, asked)?, self.reify(*to, result, asked)?));
                }
                let default = self.apply(oracle, Value::small(0));
                let default = self.reify(*to, default, asked)?;
                if entries.is_empty() && asked.contains(&(oracle, Value::BOTTOM)) {
                    entries.push((default.clone(), default.clone()));
                }
                table(&sort.ty, entries, default)
            }
            _ => None,
        }
    }
}
