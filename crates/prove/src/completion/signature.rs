//! Reads typed terms as first-order ones, and writes them back. Each type is a sort.

use fopl_core::{Head, Local, Term, grow_stack};
use rustc_hash::FxHashMap;

use super::flat::{Cell, Flat, Matcher, SORT_LIMIT, SYMBOL_LIMIT, application, arguments};
use crate::context::Context;

/// The largest term that is read. Each step of a derivation keeps a copy of it.
pub const TERM_LIMIT: u32 = 1_000;

#[derive(Clone)]
pub struct Symbol {
    /// A term with this head and these type arguments. For a constant, the whole term.
    sample: Term,
    /// Which children of the sample are the symbol's arguments.
    pub children: Vec<usize>,
    argument_sorts: Vec<usize>,
    pub cell: Cell,
    /// Whether it is total on total arguments.
    total: bool,
}

#[derive(Clone, Default)]
pub struct Signature {
    pub sorts: Vec<Term>,
    pub symbols: Vec<Symbol>,
    /// By the sample, with a ⊥ of the right type for each argument.
    numbers: FxHashMap<Term, usize>,
    /// The smallest total term of each sort, if it has one.
    witnesses: Vec<Option<Flat>>,
    has_partial: bool,
}

/// The first children of a term, which are its arguments and type arguments. The rest are part of its symbol.
pub fn first_order_children(term: &Term) -> &[Term] {
    match term.parts() {
        (Head::Cond, [arms @ .., last]) if last.as_truth().is_some() => arms,
        (head, args) if head.is_constant() || *head == Head::Apply => args,
        _ => &[],
    }
}

impl Signature {
    pub fn sort(&mut self, ty: &Term) -> Option<usize> {
        if !self.sorts.contains(ty) && self.sorts.len() < SORT_LIMIT && !ty.is_kind() {
            self.sorts.push(ty.clone());
        }
        self.sorts.iter().position(|sort| sort == ty)
    }

    /// Reads a term in which `params` are the variables. None may be under a binder.
    pub fn read(&mut self, cx: &mut Context<'_>, term: &Term, params: &[Local]) -> Option<Flat> {
        if term.size() > TERM_LIMIT {
            return None;
        }
        if let Some(number) = params.iter().position(|param| term.as_local() == Some(param)) {
            return Some(vec![Cell::variable(number, self.sort(&params[number].ty)?)]);
        }
        cx.budget.spend(1);
        let (mut key, mut children, mut args) = (term.clone(), Vec::new(), Vec::new());
        for (child, arg) in first_order_children(term).iter().enumerate() {
            let ty = cx.scope.type_of(arg).ok()?;
            if !ty.is_kind() {
                args.push(grow_stack(|| self.read(cx, arg, params))?);
                key = key.with_arg(child, Term::bottom(ty));
                children.push(child);
            }
        }
        if params.iter().any(|param| key.mentions(param)) {
            return None;
        }
        let number = match self.numbers.get(&key) {
            Some(&number) => number,
            None => self.declare(cx, key, children)?,
        };
        Some(application(self.symbols[number].cell, &args.iter().map(Vec::as_slice).collect::<Vec<_>>()))
    }

    fn declare(&mut self, cx: &mut Context<'_>, key: Term, children: Vec<usize>) -> Option<usize> {
        let (mut sample, mut argument_sorts) = (key.clone(), Vec::new());
        for &child in &children {
            let ty = key.args()[child].args()[0].clone();
            argument_sorts.push(self.sort(&ty)?);
            sample = sample.with_arg(child, cx.fresh.total("x", ty).term());
        }
        let number = Some(self.symbols.len()).filter(|&number| number < SYMBOL_LIMIT)?;
        let ty = cx.scope.type_of(&sample).ok()?;
        let (cell, total) = (Cell::symbol(number, self.sort(&ty)?), cx.scope.is_total(&sample, &ty));
        self.has_partial |= !total;
        self.symbols.push(Symbol { sample, children, argument_sorts, cell, total });
        self.numbers.insert(key, number);
        Some(number)
    }

    /// Call this once all terms have been read.
    pub fn find_witnesses(&mut self, cx: &mut Context<'_>) {
        for ty in self.sorts.clone() {
            let constructors = cx.program().constructors(&ty).unwrap_or_default();
            let constant =
                constructors.into_iter().find(|(_, fields)| fields.is_empty()).map(|(term, _)| term);
            if let Some(constant) = ty.as_num().map(|num| Term::number(num, 0)).or(constant) {
                self.read(cx, &constant, &[]);
            }
        }
        self.witnesses = vec![None; self.sorts.len()];
        for _ in 0..self.sorts.len() {
            for symbol in self.symbols.iter().filter(|symbol| symbol.total) {
                let args = symbol.argument_sorts.iter().map(|&sort| self.witnesses[sort].as_deref());
                let Some(args) = args.collect::<Option<Vec<_>>>() else { continue };
                let (term, old) = (application(symbol.cell, &args), &mut self.witnesses[symbol.cell.sort()]);
                if term.len() < old.as_ref().map_or(SORT_LIMIT, Vec::len) {
                    *old = Some(term);
                }
            }
        }
    }

    /// Gives each compound subterm of a ground term a constant of its own, which is written as that subterm. Adds
    /// the equations that define the new ones, and gives the constant of the whole.
    pub fn abbreviate(&mut self, term: &[Cell], definitions: &mut Vec<[Flat; 2]>) -> Flat {
        let args: Vec<Flat> =
            arguments(term).map(|arg| grow_stack(|| self.abbreviate(arg, definitions))).collect();
        let shallow = application(term[0], &args.iter().map(Vec::as_slice).collect::<Vec<_>>());
        if args.is_empty() || self.symbols.len() == SYMBOL_LIMIT {
            return shallow;
        }
        if let Some([_, known]) = definitions.iter().find(|[defined, _]| *defined == shallow) {
            return known.clone();
        }
        let (cell, sample) = (Cell::symbol(self.symbols.len(), term[0].sort()), self.write(&shallow, &[]));
        let total = self.are_total(std::iter::once(term));
        self.symbols.push(Symbol { sample, children: Vec::new(), argument_sorts: Vec::new(), cell, total });
        definitions.push([shallow, vec![cell]]);
        vec![cell]
    }

    /// Empty if the sort is not known to have a total value.
    pub fn witness(&self, sort: usize) -> &[Cell] {
        self.witnesses[sort].as_deref().unwrap_or_default()
    }

    pub fn is_witness(&self, cell: Cell) -> bool {
        self.witness(cell.sort()) == [cell]
    }

    /// Whether variables may take these values.
    pub fn are_total<'t>(&self, mut values: impl Iterator<Item = &'t [Cell]>) -> bool {
        !self.has_partial
            || values
                .all(|value| value.iter().all(|cell| cell.is_variable() || self.symbols[cell.number()].total))
    }

    /// A variable's value in a match, or else the witness of its sort.
    pub fn value<'t>(&'t self, matcher: &Matcher<'t>, variable: Cell) -> &'t [Cell] {
        matcher.get(variable).unwrap_or_else(|| self.witness(variable.sort()))
    }

    /// The operations that take two values of a sort and give a third.
    pub fn binary_operations(&self) -> impl Iterator<Item = Cell> {
        self.symbols.iter().filter(|s| s.argument_sorts == [s.cell.sort(); 2]).map(|symbol| symbol.cell)
    }

    /// A variable that is not among `params` is written as the witness of its sort.
    pub fn write(&self, term: &[Cell], params: &[(Cell, Local)]) -> Term {
        if term[0].is_variable() {
            let param = params.iter().find(|(cell, _)| *cell == term[0]);
            return param
                .map_or_else(|| self.write(self.witness(term[0].sort()), &[]), |(_, local)| local.term());
        }
        let Symbol { sample, children, .. } = &self.symbols[term[0].number()];
        let mut args = sample.args().to_vec();
        for (&child, arg) in children.iter().zip(arguments(term)) {
            args[child] = grow_stack(|| self.write(arg, params));
        }
        sample.with_args(args)
    }
}
