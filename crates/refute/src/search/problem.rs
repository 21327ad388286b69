//! The identifiers of a claim, and those that its assumptions define.

use fopl_core::{Arith, BigInt, Definition, Head, Local, Program, Prop, Symbol, Term, grow_stack};
use rustc_hash::FxHashSet;

use crate::judge::World;
use crate::lab::numerals;

pub(super) struct Problem<'p> {
    pub program: &'p Program,
    pub claim: Prop,
    /// Those that are not made true by `definitions`.
    pub assumptions: Vec<Prop>,
    pub definitions: World,
    /// Every parameter, free variable, `Val` and `Var` that the claim or an assumption reaches.
    pub identifiers: Vec<Term>,
    pub numerals: Vec<i64>,
    /// The bits of the largest numeral.
    pub widest: u32,
    pub lawful: Vec<(Term, Term)>,
}

/// The identifiers, and the bodies of the functions, that some terms reach.
#[derive(Default)]
pub(super) struct Reach<'p> {
    pub identifiers: Vec<Term>,
    bodies: Vec<&'p Term>,
    seen: FxHashSet<Symbol>,
}

impl<'p> Reach<'p> {
    /// `bound` are variables of the terms that are no identifiers.
    pub fn add<'t>(
        &mut self,
        program: &'p Program,
        terms: impl IntoIterator<Item = &'t Term>,
        bound: &[Local],
    ) {
        let (mut symbols, mut locals) = (Vec::new(), Vec::new());
        for term in terms {
            term.collect_locals(&mut locals);
            term.collect_symbols(&mut symbols);
        }
        for local in locals.iter().filter(|local| !bound.contains(local)) {
            local.ty.collect_symbols(&mut symbols);
            if !self.identifiers.contains(&local.term()) {
                self.identifiers.push(local.term());
            }
        }
        symbols.reverse();
        while let Some(symbol) = symbols.pop() {
            let Some(definition) = program.get(&symbol).filter(|_| self.seen.insert(symbol.clone())) else {
                continue;
            };
            match definition {
                Definition::Unknown(unknown) if unknown.object => {
                    self.identifiers.push(Term::leaf(Head::Var(symbol)))
                }
                Definition::Unknown(_) => self.identifiers.push(Term::leaf(Head::Val(symbol))),
                Definition::Function(function) => self.bodies.push(&function.body),
                _ => {}
            }
            symbols.extend(definition.references());
        }
    }
}

impl<'p> Problem<'p> {
    pub fn new(program: &'p Program, claim: &Prop, assumptions: &[Prop], lawful: Vec<(Term, Term)>) -> Self {
        let plain = |prop: &Prop| Prop {
            params: prop.params.clone(),
            premises: prop.premises.iter().map(|atom| atom.map(Term::plain)).collect(),
            conclusion: prop.conclusion.map(Term::plain),
        };
        let mut reach = Reach::default();
        let params: Vec<Term> = claim.params.iter().map(Local::term).collect();
        reach.add(program, params.iter().chain(claim.terms()), &[]);
        let (mut definitions, mut others) = (World::new(), Vec::new());
        let mut defining = Reach::default();
        for assumption in assumptions.iter().map(plain) {
            reach.add(program, assumption.terms(), &assumption.params);
            let is_new = |(identifier, value): &(Term, Term)| {
                // Keeping a defined identifier out of this and every earlier value rules out a cycle.
                defining.add(program, [value], &[]);
                !defining.identifiers.contains(identifier)
                    && definitions.iter().all(|(other, _)| other != identifier)
            };
            match as_definition(program, &assumption).filter(is_new) {
                Some(definition) => definitions.push(definition),
                None => others.push(assumption),
            }
        }
        let stated = claim.terms().chain(assumptions.iter().flat_map(Prop::terms));
        let terms: Vec<&Term> = stated.chain(reach.bodies.iter().copied()).collect();
        let (numerals, mut widest) = (numerals(terms.iter().copied()), 0);
        for term in terms {
            term.for_each(&mut |node| {
                widest = widest.max(node.as_number().map_or(0, |number| number.bits() as u32))
            });
        }
        Self {
            program,
            claim: plain(claim),
            assumptions: others,
            definitions,
            identifiers: reach.identifiers,
            numerals,
            widest,
            lawful,
        }
    }
}

/// `f x y ≡ e`, for all `x` and `y`, holds if `f` is `fn x y => e`. That must be a total value.
fn as_definition(program: &Program, assumption: &Prop) -> Option<(Term, Term)> {
    let (left, right) = assumption.conclusion.sides()?;
    [(left, right), (right, left)].into_iter().find_map(|(call, body)| {
        let (Head::Apply, [function, args @ ..]) = call.parts() else { return None };
        let (Head::Val(symbol) | Head::Var(symbol)) = function.head() else { return None };
        let params: Vec<&Local> = args.iter().map(Term::as_local).collect::<Option<_>>()?;
        let is_general = |(at, param): (usize, &&Local)| {
            assumption.params.contains(param) && !params[..at].contains(param)
        };
        // Equal types: a parameter of a smaller type, or a body of a larger one, would not make a value for `f`.
        let ty = params
            .iter()
            .rev()
            .fold(assumption.conclusion.ty().clone(), |rest, param| Term::arrow(param.ty.clone(), rest));
        let value = params.iter().rev().fold(body.clone(), |body, param| Term::lambda(param, &body));
        let is_closed = !assumption.params.iter().any(|param| value.mentions(param));
        let fits =
            params.iter().enumerate().all(is_general) && is_closed && program.unknown(symbol)?.ty == ty;
        (fits && is_plainly_total(program, body, &mut Vec::new())).then(|| (function.clone(), value))
    })
}

/// Whether the term is total when its variables are, with no need to think about recursion.
fn is_plainly_total(program: &Program, term: &Term, callers: &mut Vec<Symbol>) -> bool {
    const CALL_DEPTH: usize = 4;
    !term.any(&mut |node| match node.parts() {
        (Head::Arith(_, Arith::Div | Arith::Mod), operands) => {
            operands.get(1).and_then(Term::as_number).is_none_or(|divisor| *divisor == BigInt::ZERO)
        }
        (Head::Cond, [.., guard]) => guard.as_truth() != Some(true),
        (Head::Con(symbol, _) | Head::Class(symbol), _) => program.class(symbol).is_none_or(|class| {
            let mut fields = class.constructors.iter().flat_map(|constructor| &constructor.fields);
            let stores_function = fields.any(|(_, ty)| ty.any(&mut |part| part.is_function_type()));
            stores_function || class.invariant.is_some() || !class.implements.is_empty()
        }),
        (Head::Fun(symbol), _) if callers.contains(symbol) || callers.len() == CALL_DEPTH => true,
        (Head::Fun(symbol), _) => {
            callers.push(symbol.clone());
            let is_total = program
                .function(symbol)
                .is_some_and(|f| grow_stack(|| is_plainly_total(program, &f.body, callers)));
            callers.pop();
            !is_total
        }
        (head, _) => matches!(head, Head::Bottom | Head::Op(_) | Head::Size),
    })
}
