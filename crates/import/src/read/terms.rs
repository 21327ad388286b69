//! Terms and their sorts.

use std::collections::HashSet;

use fopl_base::{Diagnostic, limits::grow_stack};

use super::helpers::Helper;
use super::sorts::{arguments, foreign_theory, limited};
use super::{Function, Reader, Variables, unknown};
use crate::problem::{Meaning, Pattern, SymbolId, Term};
use crate::sexp::{Form, Sexp};
use crate::sort::Sort;
use crate::{Result, error, hinted, unsupported};

/// Where a formula stands in a statement: claimed (`true`), supposed (`false`), or neither.
/// A claimed `forall` and a supposed `exists` can move to the front, as parameters.
pub(super) type Polarity = Option<bool>;

pub(super) type Sorted = (Term, Sort);

/// A function applied to its arguments, with what is known of the instance.
pub(super) struct Call<'a, 'text> {
    pub whole: &'a Sexp<'text>,
    pub name: &'text str,
    pub args: &'a [Sexp<'text>],
    /// From `(_ f sorts)`.
    sorts: Option<Vec<Sort>>,
    pub expected: Option<&'a Sort>,
    pub polarity: Polarity,
}

impl Call<'_, '_> {
    pub fn wrong_count(&self, wanted: usize) -> Box<Diagnostic> {
        error(
            "type-mismatch",
            self.whole.span.clone(),
            format!("`{}` takes {}", self.name, arguments(wanted, self.args.len())),
        )
    }
}

impl<'text> Reader<'text> {
    pub(super) fn checked(
        &mut self,
        sexp: &Sexp<'text>,
        expected: &Sort,
        polarity: Polarity,
    ) -> Result<Term> {
        Ok(self.term(sexp, Some(expected), polarity)?.0)
    }

    pub(super) fn term(
        &mut self,
        sexp: &Sexp<'text>,
        expected: Option<&Sort>,
        polarity: Polarity,
    ) -> Result<Sorted> {
        let (term, sort) = grow_stack(|| self.unchecked(sexp, expected, polarity))?;
        match expected.filter(|&expected| *expected != sort) {
            Some(expected) => {
                self.note_integer_param(expected, &sort);
                Err(self.mismatch(sexp, &sort, &format!("`{}`", self.show(expected))))
            }
            None => Ok((term, limited(sort, &sexp.span)?)),
        }
    }

    fn mismatch(&self, at: &Sexp, found: &Sort, wanted: &str) -> Box<Diagnostic> {
        error(
            "type-mismatch",
            at.span.clone(),
            format!("expected {wanted}, but this has the sort `{}`", self.show(found)),
        )
    }

    fn unchecked(
        &mut self,
        whole: &Sexp<'text>,
        expected: Option<&Sort>,
        polarity: Polarity,
    ) -> Result<Sorted> {
        let (head, args) = match (&whole.form, whole.as_call()) {
            (Form::Numeral(digits), _) => return Ok((Term::Numeral((*digits).to_owned()), Sort::Int)),
            (Form::Foreign(theory), _) => return Err(unsupported(whole.span.clone(), theory)),
            (_, Some(("!", [inside, ..]))) => return self.term(inside, expected, polarity),
            (_, Some(("let", [bindings, body]))) => return self.let_term(bindings, body, expected, polarity),
            (_, Some(("match", [subject, arms]))) => {
                return self.match_term(subject, arms, expected, polarity);
            }
            (_, Some(("lambda", [variables, body]))) => return self.lambda(variables, body),
            (_, Some((name @ ("forall" | "exists"), [variables, body]))) => {
                if polarity != Some(name == "forall") {
                    return Err(misplaced_quantifier(whole, name));
                }
                return self.quantifier(variables, body, polarity);
            }
            (_, Some((name @ ("let" | "match" | "lambda" | "forall" | "exists"), _))) => {
                return Err(whole.expected(&format!("two parts after `{name}`")));
            }
            (Form::Symbol(_), _) | (_, Some(("as" | "_", _))) => (whole, &[][..]),
            _ => whole.as_list().and_then(<[_]>::split_first).ok_or_else(|| whole.expected("a term"))?,
        };
        let call = |name: &Sexp<'text>| {
            Result::Ok(Call { whole, name: name.symbol()?, args, sorts: None, expected, polarity })
        };
        match head.as_call() {
            Some(("as", [name, sort])) => {
                let sort = self.sort(sort)?;
                let (term, found) = self.call(&Call { expected: Some(&sort), ..call(name)? })?;
                if found == sort {
                    Ok((term, sort))
                } else {
                    Err(self.mismatch(whole, &found, &format!("`{}`", self.show(&sort))))
                }
            }
            Some(("_", [is, constructor]))
                if is.as_symbol() == Some("is") && !self.functions.contains_key("is") =>
            {
                let constructor = self
                    .constructor_named(constructor.symbol()?)
                    .ok_or_else(|| constructor.expected("a constructor"))?;
                let tester = self.helper(Helper::Tester(constructor));
                self.symbol_call(tester, &call(is)?)
            }
            Some(("_", [name, divisor]))
                if name.as_symbol() == Some("divisible") && matches!(divisor.form, Form::Numeral(_)) =>
            {
                self.divisible(divisor, &call(name)?)
            }
            Some(("_", [name, sorts @ ..])) if self.functions.contains_key(name.symbol()?) => {
                let sorts = Some(sorts.iter().map(|sort| self.sort(sort)).collect::<Result<_>>()?);
                self.call(&Call { sorts, ..call(name)? })
            }
            Some(("_", [name, ..])) => Err(self.unknown_function(name.symbol()?, head)),
            Some(("as" | "_", _)) => Err(head.expected("`(as name sort)` or `(_ name sorts)`")),
            Some(_) => self.term(head, None, None).and_then(|function| self.apply(function, args)),
            None => self.call(&call(head)?),
        }
    }

    fn call(&mut self, call: &Call<'_, 'text>) -> Result<Sorted> {
        if let Some(&local) = self.scope.get(call.name).and_then(|binders| binders.last()) {
            self.problem.locals[local].is_used = true;
            return self.apply((Term::Local(local), self.problem.locals[local].sort.clone()), call.args);
        }
        let symbol = match self.functions.get(call.name).copied() {
            Some(Function::Symbol(symbol)) => symbol,
            Some(Function::Selector { constructor, index }) if self.is_record(constructor) => {
                return self.field(constructor, index, call);
            }
            Some(Function::Selector { constructor, index }) => {
                self.helper(Helper::Selector { constructor, index })
            }
            None => match call.name.strip_prefix("is-").and_then(|name| self.constructor_named(name)) {
                Some(constructor) => self.helper(Helper::Tester(constructor)),
                None => return self.builtin(call),
            },
        };
        self.symbol_call(symbol, call)
    }

    pub(super) fn unknown_function(&self, name: &str, at: &Sexp) -> Box<Diagnostic> {
        match foreign_theory(name) {
            Some(theory) => unsupported(at.span.clone(), format!("{theory} (`{name}`)")),
            None => {
                let variables =
                    self.scope.iter().filter(|(_, binders)| !binders.is_empty()).map(|(name, _)| name);
                unknown("function or variable", name, at, self.functions.keys().chain(variables).copied())
            }
        }
    }

    fn constructor_named(&self, name: &str) -> Option<SymbolId> {
        let &Function::Symbol(symbol) = self.functions.get(name)? else { return None };
        matches!(self.problem.symbols[symbol].meaning, Meaning::Constructor { .. }).then_some(symbol)
    }

    pub(super) fn symbol_call(&mut self, id: SymbolId, call: &Call<'_, 'text>) -> Result<Sorted> {
        let symbol = &self.problem.symbols[id];
        let (params, result) = (symbol.params.clone(), symbol.result.clone());
        let (args, sorts, result) = self.instance(symbol.sort_params.len(), &params, &result, call)?;
        let term = Term::Call { symbol: id, sorts, args, span: call.whole.span.clone() };
        self.apply((term, result), &call.args[params.len()..])
    }

    fn field(&mut self, constructor: SymbolId, index: usize, call: &Call<'_, 'text>) -> Result<Sorted> {
        let symbol = &self.problem.symbols[constructor];
        let (record, field) = (symbol.result.clone(), symbol.params[index].clone());
        let (mut args, _, sort) = self.instance(symbol.sort_params.len(), &[record], &field, call)?;
        self.apply(
            (Term::Field { record: Box::new(args.remove(0)), constructor, index }, sort),
            &call.args[1..],
        )
    }

    /// Reads the arguments of a call, and finds its sort arguments and its result's sort.
    fn instance(
        &mut self,
        arity: usize,
        params: &[Sort],
        result: &Sort,
        call: &Call<'_, 'text>,
    ) -> Result<(Vec<Term>, Vec<Sort>, Sort)> {
        let may_take_more = matches!(result, Sort::Function(_) | Sort::Param(_));
        if call.args.len() < params.len() || (call.args.len() > params.len() && !may_take_more) {
            return Err(call.wrong_count(params.len()));
        }
        let mut values =
            call.sorts.as_ref().map_or(vec![None; arity], |sorts| sorts.iter().cloned().map(Some).collect());
        if values.len() != arity {
            return Err(call.whole.expected(&format!("{arity} sorts for `{}`", call.name)));
        }
        if let Some(expected) = call.expected.filter(|_| call.args.len() == params.len()) {
            let mut guided = values.clone();
            if result.matches(expected, &mut guided) {
                values = guided;
            }
        }
        let mut args = Vec::new();
        for (param, arg) in params.iter().zip(call.args) {
            let (term, sort) = self.term(arg, param.instantiate(&values).as_ref(), None)?;
            if !param.matches(&sort, &mut values) {
                return Err(self.mismatch(arg, &sort, &format!("an argument that fits `{}`", call.name)));
            }
            args.push(term);
        }
        let Some((result, sorts)) = result.instantiate(&values).zip(values.into_iter().collect()) else {
            let error = error(
                "ambiguous",
                call.whole.span.clone(),
                format!("nothing here fixes the sorts of `{}`", call.name),
            );
            return Err(hinted(error, format!("write `(as {0} sort)` or `(_ {0} sorts)`", call.name)));
        };
        Ok((args, sorts, result))
    }

    /// Applies a function value.
    pub(super) fn apply(&mut self, (function, mut sort): Sorted, args: &[Sexp<'text>]) -> Result<Sorted> {
        if args.is_empty() {
            return Ok((function, sort));
        }
        let mut parts = vec![function];
        for arg in args {
            let Sort::Function(ends) = sort else {
                let message = format!(
                    "this argument goes to a value of the sort `{}`, which is not a function",
                    self.show(&sort)
                );
                return Err(error("not-a-function", arg.span.clone(), message));
            };
            let [param, result] = *ends;
            parts.push(self.checked(arg, &param, None)?);
            sort = result;
        }
        Ok((Term::Apply(parts), sort))
    }

    fn let_term(
        &mut self,
        bindings: &Sexp<'text>,
        body: &Sexp<'text>,
        expected: Option<&Sort>,
        polarity: Polarity,
    ) -> Result<Sorted> {
        let (mut variables, mut values) = (Vec::new(), Vec::new());
        for binding in bindings.list()? {
            let (name, value) = binding.pair("`(name term)`")?;
            let (value, sort) = self.term(value, None, None)?;
            variables.push((name.symbol()?, sort));
            values.push(value);
        }
        let (locals, (body, sort)) =
            self.binding(variables, |reader| reader.term(body, expected, polarity))?;
        Ok((Term::Let(locals.into_iter().zip(values).collect(), Box::new(body)), sort))
    }

    fn lambda(&mut self, list: &Sexp<'text>, body: &Sexp<'text>) -> Result<Sorted> {
        let variables = self.sorted_variables(list.list()?)?;
        if variables.is_empty() {
            return Err(list.expected("a parameter"));
        }
        let params: Vec<Sort> = variables.iter().map(|(_, sort)| sort.clone()).collect();
        // A sort this wide is too large, and is refused before it is nested.
        limited(Sort::Named(0, params.clone()), &list.span)?;
        let (locals, (body, result)) = self.binding(variables, |reader| reader.term(body, None, None))?;
        Ok((Term::Lambda(locals, Box::new(body)), Sort::function(params.into_iter(), result)))
    }

    fn quantifier(
        &mut self,
        variables: &Sexp<'text>,
        body: &Sexp<'text>,
        polarity: Polarity,
    ) -> Result<Sorted> {
        let variables = self.sorted_variables(variables.list()?)?;
        let (locals, body) = self.binding(variables, |reader| reader.checked(body, &Sort::Bool, polarity))?;
        self.quantified.extend(locals);
        Ok((body, Sort::Bool))
    }

    fn match_term(
        &mut self,
        subject: &Sexp<'text>,
        list: &Sexp<'text>,
        expected: Option<&Sort>,
        polarity: Polarity,
    ) -> Result<Sorted> {
        let (term, sort) = self.term(subject, None, None)?;
        let constructors = match &sort {
            Sort::Named(id, _) if !self.problem.sorts[*id].constructors.is_empty() => {
                self.problem.sorts[*id].constructors.clone()
            }
            _ => return Err(self.mismatch(subject, &sort, "a datatype")),
        };
        let mut unmatched: HashSet<SymbolId> = constructors.iter().copied().collect();
        let mut result = expected.cloned();
        let mut arms = Vec::new();
        for arm in list.list()? {
            let (pattern, body) = arm.pair("`(pattern term)`")?;
            let (constructor, variables) = self.pattern(pattern, &sort)?;
            let (locals, (body, found)) =
                self.binding(variables, |reader| reader.term(body, result.as_ref(), polarity))?;
            result = Some(found);
            // An arm that cannot be reached is left out.
            match constructor {
                Some(constructor) if unmatched.remove(&constructor) => {
                    arms.push((Pattern::Constructor(constructor, locals), body))
                }
                None if unmatched.drain().count() > 0 => arms.push((Pattern::Any(locals[0]), body)),
                _ => {}
            }
        }
        let missing = constructors.iter().find(|constructor| unmatched.contains(constructor));
        match result.filter(|_| missing.is_none()) {
            Some(result) => Ok((Term::Match(Box::new(term), arms), result)),
            None => {
                let name = missing.map_or("", |&missing| &self.problem.symbols[missing].name);
                Err(error("not-total", subject.span.clone(), format!("this `match` has no arm for `{name}`")))
            }
        }
    }

    /// The constructor, unless the pattern is a variable, and the variables that it binds.
    fn pattern(&self, sexp: &Sexp<'text>, subject: &Sort) -> Result<(Option<SymbolId>, Variables<'text>)> {
        let (name, variables) = sexp
            .as_call()
            .or(sexp.as_symbol().map(|name| (name, &[][..])))
            .ok_or_else(|| sexp.expected("a pattern"))?;
        let fitting = self.constructor_named(name).and_then(|id| {
            let constructor = &self.problem.symbols[id];
            let mut values = vec![None; constructor.sort_params.len()];
            let fits = constructor.result.matches(subject, &mut values)
                && constructor.params.len() == variables.len();
            fits.then(|| (id, constructor.params.iter().filter_map(move |field| field.instantiate(&values))))
        });
        match fitting {
            Some((id, sorts)) => {
                let variables = variables
                    .iter()
                    .zip(sorts)
                    .map(|(name, sort)| Ok((name.symbol()?, limited(sort, &name.span)?)));
                Ok((Some(id), variables.collect::<Result<_>>()?))
            }
            None if sexp.as_symbol().is_some() => Ok((None, vec![(name, subject.clone())])),
            None => Err(sexp.expected(&format!(
                "a constructor of `{}`, with a variable for each field",
                self.show(subject)
            ))),
        }
    }
}

fn misplaced_quantifier(whole: &Sexp, name: &str) -> Box<Diagnostic> {
    let keyword = whole.as_list().and_then(<[_]>::first).unwrap_or(whole);
    let error = unsupported(keyword.span.clone(), format!("this `{name}`"));
    hinted(
        error,
        "a statement holds for all values of its parameters: it can claim `forall` or suppose `exists`, and no more",
    )
}
