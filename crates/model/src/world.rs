//! A model as definitions: a class for each abstract type and type variable, and a term for each identifier.

use std::sync::Arc;

use fopl_core::{
    Class, Constructor, Definition, Fresh, Function, Head, Local, Name, Operation, Program, Symbol, Term,
};

use crate::problem::{Meaning, Model, Problem};
use crate::read::uncurried;

/// The module of the classes that are made up. No file can have this name.
const MODULE: &str = "<countermodel>";

pub struct World {
    /// The user's definitions, with the classes.
    pub program: Program,
    /// Each abstract type and type variable, with its class.
    pub classes: Vec<(Term, Term)>,
    /// Each identifier, with its value.
    pub identifiers: Vec<(Term, Term)>,
}

struct Builder<'b> {
    problem: &'b Problem,
    model: &'b Model,
    original: &'b Program,
    world: World,
    /// The values of each sort.
    values: Vec<Vec<Term>>,
    fresh: Fresh,
}

impl World {
    pub fn new(program: &Program, problem: &Problem, model: &Model) -> Option<Self> {
        let world = Self { program: program.clone(), classes: Vec::new(), identifiers: Vec::new() };
        let mut builder =
            Builder { problem, model, original: program, world, values: Vec::new(), fresh: Fresh::default() };
        let open = problem.sorts.iter().enumerate().filter(|(_, sort)| sort.values.is_none());
        let names = (1..).map(|n| if n == 1 { "Model".into() } else { format!("Model{n}") });
        let names = names.filter(|name| !is_taken(program, |taken| taken == name));
        let symbols: Vec<_> =
            open.map(|(sort, _)| sort).zip(names.map(|name| Symbol::new(MODULE, None, name))).collect();
        builder.values = problem.sorts.iter().map(|sort| sort.values.clone().unwrap_or_default()).collect();
        for (sort, symbol) in &symbols {
            builder
                .world
                .classes
                .push((problem.sorts[*sort].ty.clone(), Term::leaf(Head::Class(symbol.clone()))));
            let objects =
                (0..model.sizes[*sort] as u32).map(|index| Term::leaf(Head::Con(symbol.clone(), index)));
            builder.values[*sort] = objects.collect();
        }
        let is_numbered = |name: &str, letter: char| {
            name.strip_prefix(letter).is_some_and(|rest| rest.parse::<u8>().is_ok())
        };
        let mut letters = ('a'..='z').filter(|&letter| !is_taken(program, |name| is_numbered(name, letter)));
        symbols.iter().try_for_each(|(sort, symbol)| builder.define_class(*sort, symbol, letters.next()?))?;
        builder.bind_identifiers()?;
        Some(builder.world)
    }

    /// Puts its class for each type variable. An abstract type stays, since other classes may have it too.
    pub fn concrete(&self, term: &Term) -> Term {
        self.type_variables().fold(term.clone(), |term, (variable, class)| term.replace(variable, class))
    }

    pub fn type_variables(&self) -> impl Iterator<Item = &(Term, Term)> {
        self.classes.iter().filter(|(ty, _)| !matches!(ty.head(), Head::Spec(_)))
    }
}

/// Whether some definition, constructor or operation has such a name.
fn is_taken(program: &Program, test: impl Fn(&str) -> bool) -> bool {
    program.iter().any(|(symbol, definition)| {
        test(symbol.name())
            || match definition {
                Definition::Class(class) => {
                    class.constructors.iter().any(|constructor| test(&constructor.name))
                }
                Definition::Spec(spec) => spec.operations.iter().any(|operation| test(&operation.name)),
                _ => false,
            }
    })
}

impl Builder<'_> {
    fn define_class(&mut self, sort: usize, symbol: &Symbol, letter: char) -> Option<()> {
        let (ty, this) = (&self.problem.sorts[sort].ty, Term::leaf(Head::Class(symbol.clone())));
        let bounds =
            if matches!(ty.head(), Head::Spec(_)) { vec![ty.clone()] } else { self.original.parents(ty) };
        let mut class = Class {
            implements: bounds
                .iter()
                .filter(|bound| !bound.is_eq_type())
                .map(|b| self.world.concrete(b))
                .collect(),
            ..Class::default()
        };
        for (index, object) in self.values[sort].iter().enumerate() {
            let name: Name = format!("{letter}{index}").into();
            class.members.push((name.clone(), object.head().clone()));
            class.constructors.push(Constructor { name, fields: Vec::new() });
        }
        for (_, spec, args) in self.original.specs(ty, &this) {
            for operation in &spec.operations {
                if class.members.iter().all(|(name, _)| *name != operation.name) {
                    let member = symbol.member(operation.name.clone());
                    let function = self.member(sort, operation, spec.params.clone(), args.clone())?;
                    self.world.program.define(member.clone(), Definition::Function(Arc::new(function)));
                    class.members.push((operation.name.clone(), Head::Fun(member)));
                }
            }
        }
        self.world.program.define(symbol.clone(), Definition::Class(Arc::new(class))).then_some(())
    }

    /// Implements an operation of a type whose parameters `old` have the values `new`.
    fn member(
        &mut self,
        sort: usize,
        operation: &Operation,
        mut old: Vec<Local>,
        mut new: Vec<Term>,
    ) -> Option<Function> {
        let mut params = Vec::new();
        // A claim's type variables must not be mistaken for these.
        self.fresh = Fresh(Fresh::RESERVED / 2);
        for param in &operation.params {
            let ty = self.world.concrete(&param.ty.subst(&old, &new));
            let local = self.fresh.local(param.name().clone(), ty, param.object, true);
            old.push(param.clone());
            new.push(local.term());
            params.push(local);
        }
        let result = self.world.concrete(&operation.result.subst(&old, &new));
        let meaning = Meaning::Operation(sort, operation.name.clone());
        let body = match self.problem.functions.iter().position(|function| function.meaning == meaning) {
            Some(function) => self.tabulated(function, &params, &result),
            None if operation.partial => {
                self.any_value(&result, &params, 3).or(Some(Term::bottom(result.clone())))
            }
            None => self.any_value(&result, &params, 3),
        };
        Some(Function { body: body?, params, result, decreases: Vec::new() })
    }

    fn bind_identifiers(&mut self) -> Option<()> {
        for (number, function) in self.problem.functions.iter().enumerate() {
            if let Meaning::Identifier(identifier) = &function.meaning {
                let ty = |sort: &usize| self.world.concrete(&self.problem.sorts[*sort].ty);
                let ty = function
                    .arguments
                    .iter()
                    .rfold(ty(&function.result), |rest, sort| Term::arrow(ty(sort), rest));
                let value = self.tabulated(number, &[], &ty)?;
                self.world.identifiers.push((identifier.clone(), value));
            }
        }
        Some(())
    }

    /// A function's table as a term of type `ty`, which takes the arguments that `params` do not give.
    fn tabulated(&mut self, function: usize, params: &[Local], ty: &Term) -> Option<Term> {
        let (further, result) = uncurried(ty);
        let further: Vec<Local> = further
            .into_iter()
            .zip(["x", "y", "z", "w"])
            .map(|(ty, name)| self.fresh.total(name, ty.clone()))
            .collect();
        let sorts = &self.problem.functions[function].arguments;
        let arguments: Vec<_> = params.iter().chain(&further).zip(sorts.iter().copied()).collect();
        let body = self.lookup(
            &arguments,
            &self.model.tables[function],
            self.problem.functions[function].result,
            result,
        );
        (arguments.len() == sorts.len())
            .then(|| further.iter().rfold(body, |body, param| Term::lambda(param, &body)))
    }

    /// Looks only at the arguments that matter. A number that is not listed is treated as the first that is.
    fn lookup(&self, arguments: &[(&Local, usize)], table: &[u8], result: usize, ty: &Term) -> Term {
        let Some((&(param, sort), rest)) = arguments.split_first() else {
            return self.values[result][usize::from(table[0])].clone();
        };
        let rows = table.chunks(table.len() / self.model.sizes[sort]);
        let rows: Vec<Term> = rows.map(|row| self.lookup(rest, row, result, ty)).collect();
        if rows.iter().all(|row| *row == rows[0]) {
            return rows[0].clone();
        }
        if param.ty.as_num().is_none() {
            let arms: Vec<_> = rows.into_iter().map(|row| (Vec::new(), row)).collect();
            return Term::case(ty.clone(), param.term(), &arms);
        }
        let special = rows.iter().zip(&self.values[sort]).filter(|(row, _)| **row != rows[0]);
        let arms = special.flat_map(|(row, value)| {
            [row.clone(), Term::equal(param.ty.clone(), param.term(), value.clone())]
        });
        Term::new(
            Head::Cond,
            [ty.clone()].into_iter().chain(arms).chain([rows[0].clone(), Term::truth(true)]).collect(),
        )
    }

    /// A total value for an operation that no law and no claim mentions.
    fn any_value(&mut self, ty: &Term, params: &[Local], depth: u32) -> Option<Term> {
        let is_of_type = |(own, class): &&(Term, Term)| self.world.concrete(own) == *ty || class == ty;
        if let Some((_, class)) = self.world.classes.iter().find(is_of_type) {
            return Some(Term::leaf(Head::Con(class.head().symbol()?.clone(), 0)));
        }
        if let Some(param) = params.iter().find(|param| param.ty == *ty) {
            return Some(param.term());
        }
        if let Some(num) = ty.as_num() {
            return Some(Term::number(num, 0));
        }
        let depth = depth.checked_sub(1)?;
        if let (Head::Arrow, [from, to]) = ty.parts() {
            let param = self.fresh.total("x", from.clone());
            return Some(Term::lambda(&param, &self.any_value(to, params, depth)?));
        }
        let class = self.original.class_of(ty)?;
        let plain = class.invariant.is_none() && class.params.iter().all(|param| param.ty.args().is_empty());
        self.original.constructors(ty).filter(|_| plain)?.into_iter().find_map(|(constructor, fields)| {
            let values = fields.iter().map(|(_, field)| self.any_value(field, params, depth));
            Some(constructor.apply(values.collect::<Option<Vec<_>>>()?))
        })
    }
}
