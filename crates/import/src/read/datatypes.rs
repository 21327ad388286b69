//! Declarations of datatypes.

use super::{Function, Reader, declare, without_attributes};
use crate::problem::Meaning;
use crate::sexp::{Form, Sexp};
use crate::sort::{Sort, SortId};
use crate::{Result, error, hinted};

/// A datatype whose constructors are still to be read.
struct Pending<'a, 'text> {
    id: SortId,
    name: &'a Sexp<'text>,
    constructors: &'a [Sexp<'text>],
}

impl<'text> Reader<'text> {
    pub(super) fn datatype(&mut self, name: &Sexp<'text>, body: &Sexp<'text>) -> Result<()> {
        let pending = self.datatype_header(name, body)?;
        self.constructors(&[pending])
    }

    pub(super) fn datatypes(&mut self, heads: &Sexp<'text>, bodies: &Sexp<'text>) -> Result<()> {
        if heads.list()?.iter().all(|head| head.as_symbol().is_some()) {
            return self.datatypes_before_2_6(heads, bodies);
        }
        if heads.list()?.len() != bodies.list()?.len() {
            return Err(bodies.expected("one list of constructors for each datatype"));
        }
        let mut group = Vec::new();
        for (head, body) in heads.list()?.iter().zip(bodies.list()?) {
            let [name, arity] = without_attributes(head.list()?)[..] else {
                return Err(head.expected("`(name arity)`"));
            };
            group.push(self.datatype_header(name, body)?);
            let count = self.sort_params.len();
            if !matches!(arity.form, Form::Numeral(digits) if digits.parse() == Ok(count)) {
                return Err(arity.expected(&format!("{count}, the number of this datatype's parameters")));
            }
        }
        self.constructors(&group)
    }

    /// `(declare-datatypes (a) ((list nil (cons (head a) (tail (list a))))))`
    fn datatypes_before_2_6(&mut self, params: &Sexp<'text>, bodies: &Sexp<'text>) -> Result<()> {
        self.set_sort_params(params)?;
        let mut group = Vec::new();
        for body in bodies.list()? {
            let (name, constructors) =
                body.list()?.split_first().ok_or_else(|| body.expected("a datatype"))?;
            group.push(Pending { id: self.add_sort(name)?, name, constructors });
        }
        self.constructors(&group)
    }

    fn datatype_header<'a>(
        &mut self,
        name: &'a Sexp<'text>,
        body: &'a Sexp<'text>,
    ) -> Result<Pending<'a, 'text>> {
        self.sort_params.clear();
        let constructors = self.generic(body)?.list()?;
        Ok(Pending { id: self.add_sort(name)?, name, constructors })
    }

    fn constructors(&mut self, group: &[Pending<'_, 'text>]) -> Result<()> {
        for datatype in group {
            self.sort_params.clone_from(&self.problem.sorts[datatype.id].params);
            datatype
                .constructors
                .iter()
                .try_for_each(|constructor| self.constructor(datatype.id, constructor))?;
        }
        self.require_values(group)
    }

    fn constructor(&mut self, sort: SortId, sexp: &Sexp<'text>) -> Result<()> {
        let parts = without_attributes(sexp.as_list().unwrap_or(std::slice::from_ref(sexp)));
        let (name, selectors) = parts.split_first().ok_or_else(|| sexp.expected("a constructor"))?;
        let constructor = self.problem.symbols.len();
        declare(&mut self.functions, name, Function::Symbol(constructor))?;
        let (mut fields, mut params) = (Vec::new(), Vec::new());
        for (index, selector) in selectors.iter().enumerate() {
            let (field, field_sort) = selector.pair("`(selector sort)`")?;
            fields.push(declare(&mut self.functions, field, Function::Selector { constructor, index })?);
            params.push(self.sort(field_sort)?);
        }
        let result = Sort::generic(sort, self.sort_params.len());
        self.add_symbol(name.symbol()?, params, result, Meaning::Constructor { sort, fields });
        self.problem.sorts[sort].constructors.push(constructor);
        Ok(())
    }

    /// SMT-LIB has no empty datatypes. In FOPL, any claim about all values of one would hold.
    fn require_values(&self, group: &[Pending]) -> Result<()> {
        let mut empty: Vec<SortId> = group.iter().map(|datatype| datatype.id).collect();
        while let Some(index) = empty.iter().position(|&id| self.has_constructor_outside(id, &empty, &[], 0))
        {
            empty.remove(index);
        }
        let Some(datatype) = group.iter().find(|datatype| empty.contains(&datatype.id)) else {
            return Ok(());
        };
        let message = format!("the datatype `{}` has no finite value", self.problem.sorts[datatype.id].name);
        Err(hinted(
            error("type-mismatch", datatype.name.span.clone(), message),
            "give it a constructor that is not recursive",
        ))
    }

    /// Whether a value of the datatype can be built without the `empty` ones, nor the parameters marked `false`.
    fn has_constructor_outside(&self, id: SortId, empty: &[SortId], params: &[bool], depth: usize) -> bool {
        self.problem.sorts[id].constructors.iter().any(|&constructor| {
            self.problem.symbols[constructor]
                .params
                .iter()
                .all(|field| self.has_value(field, empty, params, depth))
        })
    }

    fn has_value(&self, sort: &Sort, empty: &[SortId], params: &[bool], depth: usize) -> bool {
        /// How many containers to look through, as in a list of pairs of the datatype itself.
        const DEEPEST: usize = 3;
        match sort {
            Sort::Int | Sort::Bool => true,
            Sort::Param(index) => params.get(*index).is_none_or(|&has_value| has_value),
            Sort::Function(ends) => self.has_value(&ends[1], empty, params, depth),
            Sort::Named(id, _) if empty.contains(id) => false,
            Sort::Named(id, args) => {
                let args: Vec<bool> =
                    args.iter().map(|arg| self.has_value(arg, empty, params, depth)).collect();
                !args.contains(&false)
                    || (depth < DEEPEST && self.has_constructor_outside(*id, empty, &args, depth + 1))
            }
        }
    }
}
