//! Reading and declaring sorts.

use fopl_base::{Diagnostic, Span, limits::grow_stack};

use super::{Reader, Variables, declare, unknown};
use crate::problem::{Item, Meaning, SortDecl};
use crate::sexp::{Form, Sexp};
use crate::sort::{Sort, SortId};
use crate::{Result, error, unsupported};

/// The most names in one sort. Without a limit, a sort could double with each `let`.
const LARGEST_SORT: usize = 500;

pub(super) fn limited(sort: Sort, span: &Span) -> Result<Sort> {
    if sort.size() > LARGEST_SORT { Err(too_large(span)) } else { Ok(sort) }
}

fn too_large(span: &Span) -> Box<Diagnostic> {
    error("limit", span.clone(), format!("this has a sort of more than {LARGEST_SORT} parts"))
}

/// The theory of a sort or function that SMT-LIB has and FOPL lacks.
pub(super) fn foreign_theory(name: &str) -> Option<&'static str> {
    let has_prefix = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    Some(match name {
        "Real" | "/" | "to_real" | "to_int" | "is_int" => "reals",
        "Array" | "select" | "store" | "const" => "arrays",
        "BitVec" | "concat" | "extract" => "bit vectors",
        "String" | "RegLan" => "the strings of SMT-LIB",
        "Seq" | "Set" | "Bag" => "built-in collections",
        _ if has_prefix(&["bv"]) => "bit vectors",
        _ if has_prefix(&["str.", "re."]) => "the strings of SMT-LIB",
        _ if has_prefix(&["seq.", "set.", "bag."]) => "built-in collections",
        _ if has_prefix(&["Float", "RoundingMode", "fp."]) => "floating-point numbers",
        _ => return None,
    })
}

impl<'text> Reader<'text> {
    pub(super) fn sort(&self, sexp: &Sexp<'text>) -> Result<Sort> {
        let (name, args) = match (sexp.as_symbol(), sexp.as_call()) {
            (Some(name), _) => (name, &[][..]),
            (_, Some(("_", [name, indices @ ..]))) => (name.symbol()?, indices),
            (_, call) => call.ok_or_else(|| sexp.expected("a sort"))?,
        };
        if let Some(index) = self.sort_params.iter().position(|param| param == name && args.is_empty()) {
            return Ok(Sort::Param(index));
        }
        if args.len() > LARGEST_SORT {
            return Err(too_large(&sexp.span));
        }
        let args = || args.iter().map(|arg| grow_stack(|| self.sort(arg))).collect::<Result<Vec<_>>>();
        let (arity, meaning) = match (self.sorts.get(name), name) {
            _ if self.is_integer_param(name) => (0, &Sort::Int),
            (Some((arity, meaning)), _) => (*arity, meaning),
            (None, "Int") => (0, &Sort::Int),
            (None, "Bool") => (0, &Sort::Bool),
            (None, "=>" | "->") => {
                let mut params = args()?;
                let result = params
                    .pop()
                    .filter(|_| !params.is_empty())
                    .ok_or_else(|| sexp.expected("`(=> sort sort)`"))?;
                return limited(Sort::function(params.into_iter(), result), &sexp.span);
            }
            _ => {
                return Err(match foreign_theory(name) {
                    Some(theory) => unsupported(sexp.span.clone(), format!("{theory} (`{name}`)")),
                    None => unknown("sort", name, sexp, self.sorts.keys().copied().chain(["Int", "Bool"])),
                });
            }
        };
        let args: Vec<_> = args()?.into_iter().map(Some).collect();
        let sort = (args.len() == arity).then(|| meaning.instantiate(&args)).flatten().ok_or_else(|| {
            error(
                "type-mismatch",
                sexp.span.clone(),
                format!("the sort `{name}` takes {}", arguments(arity, args.len())),
            )
        })?;
        limited(sort, &sexp.span)
    }

    /// `(x Int) (y Bool)`
    pub(super) fn sorted_variables(&self, variables: &[Sexp<'text>]) -> Result<Variables<'text>> {
        let variable = |sexp: &Sexp<'text>| {
            let (name, sort) = sexp.pair("`(name sort)`")?;
            Ok((name.symbol()?, self.sort(sort)?))
        };
        variables.iter().map(variable).collect()
    }

    /// A sort as SMT-LIB writes it.
    pub(super) fn show(&self, sort: &Sort) -> String {
        match sort {
            Sort::Int => "Int".to_owned(),
            Sort::Bool => "Bool".to_owned(),
            Sort::Param(index) => self.sort_params.get(*index).cloned().unwrap_or_default(),
            Sort::Function(ends) => format!("(=> {} {})", self.show(&ends[0]), self.show(&ends[1])),
            Sort::Named(id, args) if args.is_empty() => self.problem.sorts[*id].name.clone(),
            Sort::Named(id, args) => {
                let args: Vec<_> = args.iter().map(|arg| self.show(arg)).collect();
                format!("({} {})", self.problem.sorts[*id].name, args.join(" "))
            }
        }
    }

    /// Declares a sort whose parameters are the ones in scope.
    pub(super) fn add_sort(&mut self, name: &Sexp<'text>) -> Result<SortId> {
        let (id, arity) = (self.problem.sorts.len(), self.sort_params.len());
        let name = declare(&mut self.sorts, name, (arity, Sort::generic(id, arity)))?;
        self.problem.sorts.push(SortDecl {
            name,
            params: self.sort_params.clone(),
            constructors: Vec::new(),
        });
        self.problem.items.push(Item::Sort(id));
        Ok(id)
    }

    pub(super) fn declare_sort(&mut self, name: &Sexp<'text>, arity: Option<&Sexp<'text>>) -> Result<()> {
        if let Some(arity) = arity.filter(|arity| !matches!(arity.form, Form::Numeral("0"))) {
            return Err(unsupported(arity.span.clone(), "an uninterpreted sort with parameters"));
        }
        let sort = Sort::generic(self.add_sort(name)?, 0);
        // No sort of SMT-LIB is empty, but a type of FOPL may be.
        self.add_helper(&format!("some_{}", name.symbol()?), Vec::new(), Vec::new(), sort, Meaning::Unknown);
        Ok(())
    }

    pub(super) fn define_sort(
        &mut self,
        name: &Sexp<'text>,
        params: &Sexp<'text>,
        body: &Sexp<'text>,
    ) -> Result<()> {
        self.set_sort_params(params)?;
        let meaning = (self.sort_params.len(), self.sort(body)?);
        declare(&mut self.sorts, name, meaning).map(drop)
    }
}

/// "2 arguments, not 3"
pub(super) fn arguments(wanted: usize, given: usize) -> String {
    format!("{wanted} argument{}, not {given}", if wanted == 1 { "" } else { "s" })
}
