//! Functions that SMT-LIB takes for granted, defined on first use.
//!
//! A selector on the wrong constructor, and division by zero, have a value that SMT-LIB does not specify.
//! It may depend on the argument, so each becomes a call to an unknown function.

use super::Reader;
use crate::problem::{Item, LocalId, Meaning, Operator, Pattern, SymbolId, Term};
use crate::sort::Sort;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Selector { constructor: SymbolId, index: usize },
    Tester(SymbolId),
    Divide,
    Remainder,
    Absolute,
}

fn zero() -> Term {
    Term::Numeral("0".to_owned())
}

impl Reader<'_> {
    pub(super) fn helper(&mut self, helper: Helper) -> SymbolId {
        if let Some(&symbol) = self.helpers.get(&helper) {
            return symbol;
        }
        let symbol = match helper {
            Helper::Selector { constructor, index } => self.selector(constructor, index),
            Helper::Tester(constructor) => self.tester(constructor),
            Helper::Divide => self.division("div", Operator::Divide),
            Helper::Remainder => self.division("mod", Operator::Remainder),
            Helper::Absolute => self.absolute(),
        };
        self.helpers.insert(helper, symbol);
        symbol
    }

    pub(super) fn add_helper(
        &mut self,
        name: &str,
        sort_params: Vec<String>,
        params: Vec<Sort>,
        result: Sort,
        meaning: Meaning,
    ) -> SymbolId {
        let id = self.add_symbol(name, params, result, meaning);
        let symbol = &mut self.problem.symbols[id];
        (symbol.is_helper, symbol.sort_params) = (true, sort_params);
        self.problem.items.push(Item::Symbol(id));
        id
    }

    pub(super) fn used_local(&mut self, name: &str, sort: Sort) -> LocalId {
        let local = self.add_local(name, sort);
        self.problem.locals[local].is_used = true;
        local
    }

    /// Whether `constructor` is the only one of its datatype.
    pub(super) fn is_record(&self, constructor: SymbolId) -> bool {
        let meaning = &self.problem.symbols[constructor].meaning;
        matches!(meaning, Meaning::Constructor { sort, .. } if self.problem.sorts[*sort].constructors.len() == 1)
    }

    fn selector(&mut self, constructor: SymbolId, index: usize) -> SymbolId {
        let symbol = &self.problem.symbols[constructor];
        let Meaning::Constructor { fields, .. } = &symbol.meaning else {
            unreachable!("only constructors have selectors")
        };
        let (name, field) = (fields[index].clone(), symbol.params[index].clone());
        let (sort_params, whole) = (symbol.sort_params.clone(), symbol.result.clone());
        let sorts = (0..sort_params.len()).map(Sort::Param).collect();
        let symbol = self.add_helper(
            &format!("unknown_{name}"),
            sort_params,
            vec![whole],
            field.clone(),
            Meaning::Unknown,
        );
        self.by_constructor(&format!("{name}_of"), constructor, field, |reader, subject, fields| {
            reader.problem.locals[fields[index]].is_used = true;
            [Term::Local(fields[index]), Term::Call { symbol, sorts, args: vec![subject], span: 0..0 }]
        })
    }

    fn tester(&mut self, constructor: SymbolId) -> SymbolId {
        let name = format!("is_{}", self.problem.symbols[constructor].name);
        self.by_constructor(&name, constructor, Sort::Bool, |_, _, _| [Term::Truth(true), Term::Truth(false)])
    }

    /// Defines a function by what it gives for `constructor`, and for the others.
    fn by_constructor(
        &mut self,
        name: &str,
        constructor: SymbolId,
        result: Sort,
        values: impl FnOnce(&mut Self, Term, &[LocalId]) -> [Term; 2],
    ) -> SymbolId {
        let symbol = &self.problem.symbols[constructor];
        let (sort_params, whole, fields) =
            (symbol.sort_params.clone(), symbol.result.clone(), symbol.params.clone());
        let subject = self.used_local("x", whole.clone());
        let fields: Vec<_> = fields.into_iter().map(|sort| self.add_local("field", sort)).collect();
        let [matched, otherwise] = values(self, Term::Local(subject), &fields);
        let mut arms = vec![(Pattern::Constructor(constructor, fields), matched)];
        if !self.is_record(constructor) {
            arms.push((Pattern::Any(self.add_local("_", whole.clone())), otherwise));
        }
        let body = Term::Match(Box::new(Term::Local(subject)), arms);
        self.add_helper(
            name,
            sort_params,
            vec![whole],
            result,
            Meaning::Defined { params: vec![subject], body },
        )
    }

    fn division(&mut self, name: &str, operator: Operator) -> SymbolId {
        let symbol = self.add_helper(
            &format!("{name}_by_zero"),
            Vec::new(),
            vec![Sort::Int],
            Sort::Int,
            Meaning::Unknown,
        );
        let params = ["m", "n"].map(|name| self.used_local(name, Sort::Int));
        let [m, n] = params.map(Term::Local);
        let body = Term::If(Box::new([
            Term::Compare {
                is_equal: false,
                sort: Sort::Int,
                sides: Box::new([n.clone(), zero()]),
                span: 0..0,
            },
            Term::Infix(operator, vec![m.clone(), n]),
            Term::Call { symbol, sorts: Vec::new(), args: vec![m], span: 0..0 },
        ]));
        self.add_helper(
            name,
            Vec::new(),
            vec![Sort::Int; 2],
            Sort::Int,
            Meaning::Defined { params: params.into(), body },
        )
    }

    fn absolute(&mut self) -> SymbolId {
        let param = self.used_local("n", Sort::Int);
        let n = Term::Local(param);
        let is_natural = Term::Infix(Operator::AtLeast, vec![n.clone(), zero()]);
        let body = Term::If(Box::new([is_natural, n.clone(), Term::Negate(Box::new(n))]));
        self.add_helper(
            "abs",
            Vec::new(),
            vec![Sort::Int],
            Sort::Int,
            Meaning::Defined { params: vec![param], body },
        )
    }
}
