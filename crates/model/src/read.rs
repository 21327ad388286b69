//! Reads a claim, with the axioms of the types that it reaches, as a [`Problem`]. Functions are unfolded.

use fopl_core::{Arith, Atom, Fresh, Head, Local, Name, Num, Program, Prop, Term, grow_stack, reduce};

use crate::problem::{
    ARITY, Clause, Function, Literal, Meaning, Node, Problem, REGISTERS, Sort, VALUE_LIMIT,
};

const SORT_LIMIT: usize = 12;
/// How many subterms may be read, which is what stops the unfolding of a recursive function.
const FUEL: u32 = 3_000;

struct Reader<'p> {
    program: &'p Program,
    problem: Problem,
    clause: Clause,
    params: Vec<Local>,
    fuel: u32,
}

/// Fails unless every law ranges over finitely many values, and every term is of a finite type or a number.
pub fn read(program: &Program, claim: &Prop, assumptions: &[Prop]) -> Option<Problem> {
    let mut reader = Reader {
        program,
        problem: Problem::default(),
        clause: Clause::default(),
        params: Vec::new(),
        fuel: FUEL,
    };
    for param in &claim.params {
        if param.ty.is_kind() {
            reader.sort(&param.term())?;
        } else {
            reader.identifier(&param.term())?;
        }
    }
    let literals = claim.premises.iter().map(|premise| (premise, true)).chain([(&claim.conclusion, false)]);
    reader.problem.denial = literals.map(|literal| reader.clause(&[], [literal])).collect::<Option<_>>()?;
    assumptions.iter().try_for_each(|assumption| reader.law(assumption, None))?;
    let mut next = 0;
    while let Some(Sort { ty, values }) = reader.problem.sorts.get(next) {
        if values.is_none() {
            reader.axioms(&ty.clone())?;
        }
        next += 1;
    }
    reader.problem.sorts.iter().any(|sort| sort.values.is_none()).then_some(reader.problem)
}

/// The parameter types and the result of a function type.
pub fn uncurried(mut ty: &Term) -> (Vec<&Term>, &Term) {
    let mut params = Vec::new();
    while let (Head::Arrow, [param, rest]) = ty.parts() {
        params.push(param);
        ty = rest;
    }
    (params, ty)
}

/// All the values of a class whose constructors have no fields.
pub fn enumeration(program: &Program, ty: &Term) -> Option<Vec<Term>> {
    program.class_of(ty).filter(|class| class.invariant.is_none() && class.params.is_empty())?;
    let values =
        program.constructors(ty)?.into_iter().map(|(value, fields)| fields.is_empty().then_some(value));
    values.collect::<Option<Vec<_>>>().filter(|values| (1..=VALUE_LIMIT).contains(&values.len()))
}

fn is_abstract(ty: &Term) -> bool {
    matches!(ty.head(), Head::Spec(_))
}

impl Reader<'_> {
    fn sort(&mut self, ty: &Term) -> Option<usize> {
        let sorts = &mut self.problem.sorts;
        if let Some(known) = sorts.iter().position(|sort| sort.ty == *ty) {
            return Some(known);
        }
        let values = match (ty.head(), ty.as_num()) {
            _ if sorts.len() == SORT_LIMIT || ty.is_eq_type() => return None,
            (Head::Spec(_) | Head::Local(_) | Head::Val(_), _) => None,
            (_, Some(num)) => {
                let last = if num == Num::Int { -1 } else { 4 };
                Some([0, 1, 2, 3, last].map(|value| Term::number(num, value)).into())
            }
            _ => Some(enumeration(self.program, ty)?),
        };
        sorts.push(Sort { ty: ty.clone(), values });
        Some(sorts.len() - 1)
    }

    /// Adds the axioms of a type, and the sorts that its class cannot be written without.
    fn axioms(&mut self, this: &Term) -> Option<()> {
        for (_, spec, args) in self.program.specs(this, this) {
            let mut needed = Vec::new();
            for arg in &args {
                arg.for_each(&mut |ty| {
                    needed.extend(matches!(ty.head(), Head::Local(_) | Head::Val(_)).then(|| ty.clone()))
                });
            }
            let results = spec.operations.iter().map(|op| op.result.subst(&spec.params, &args));
            needed.extend(results.filter(is_abstract));
            needed.iter().try_for_each(|ty| self.sort(ty).map(drop))?;
            for axiom in &spec.axioms {
                let own = &axiom.claim.params[spec.params.len()..];
                let is_self: Vec<bool> =
                    own.iter().map(|param| param.ty.as_local() == spec.params.last()).collect();
                // No claim's variable has a number this high.
                self.law(&axiom.claim.specialize(&args, &mut Fresh(Fresh::RESERVED)), Some(&is_self))?;
            }
        }
        Some(())
    }

    /// A parameter of an abstract type, other than `Self`, ranges over classes that the model does not have.
    fn law(&mut self, law: &Prop, is_self: Option<&[bool]>) -> Option<()> {
        let mut params = law.params.iter().enumerate();
        if params.any(|(at, param)| {
            param.ty.as_num().is_some()
                || (is_abstract(&param.ty) && is_self.is_none_or(|is_self| !is_self[at]))
        }) {
            return None;
        }
        let literals = law.premises.iter().map(|premise| (premise, false)).chain([(&law.conclusion, true)]);
        let clause = self.clause(&law.params, literals)?;
        self.problem.laws.push(clause);
        Some(())
    }

    fn clause<'a>(
        &mut self,
        params: &[Local],
        literals: impl IntoIterator<Item = (&'a Atom, bool)>,
    ) -> Option<Clause> {
        self.params = params.to_vec();
        self.clause.variables = params.iter().map(|param| self.sort(&param.ty)).collect::<Option<_>>()?;
        for (atom, equal) in literals {
            let (left, right) = atom.sides()?;
            let sides = [self.term(left)?, self.term(right)?];
            (self.sort_of(sides[0]) == self.sort_of(sides[1])).then_some(())?;
            self.clause.literals.push(Literal { sides, equal });
        }
        Some(std::mem::take(&mut self.clause))
            .filter(|clause| clause.variables.len() + clause.nodes.len() < REGISTERS)
    }

    fn sort_of(&self, register: usize) -> usize {
        let Clause { variables, nodes, .. } = &self.clause;
        let result = || self.problem.functions[nodes[register - variables.len()].function].result;
        variables.get(register).copied().unwrap_or_else(result)
    }

    fn declare(&mut self, function: Function) -> Option<usize> {
        let functions = &mut self.problem.functions;
        if !functions.contains(&function) && function.arguments.len() <= ARITY {
            functions.push(function);
            return Some(functions.len() - 1);
        }
        functions.iter().position(|known| *known == function)
    }

    fn declare_free(&mut self, meaning: Meaning, ty: &Term) -> Option<usize> {
        let (params, result) = uncurried(ty);
        // Only a receiver is known to be of the class that was made up for its type.
        let receiver = usize::from(matches!(meaning, Meaning::Operation(..)));
        if params.iter().skip(receiver).any(|param| is_abstract(param)) {
            return None;
        }
        let arguments = params.into_iter().map(|param| self.sort(param)).collect::<Option<_>>()?;
        let result = self.sort(result)?;
        self.declare(Function { meaning, arguments, result })
    }

    fn identifier(&mut self, term: &Term) -> Option<usize> {
        let ty = match term.head() {
            Head::Local(local) => &local.ty,
            Head::Val(name) | Head::Var(name) => &self.program.unknown(name)?.ty,
            _ => return None,
        };
        self.declare_free(Meaning::Identifier(term.clone()), ty)
    }

    fn apply(&mut self, function: usize, arguments: Vec<usize>) -> Option<usize> {
        let sorts = arguments.iter().map(|&register| self.sort_of(register));
        sorts.eq(self.problem.functions[function].arguments.iter().copied()).then_some(())?;
        let (node, Clause { variables, nodes, .. }) = (Node { function, arguments }, &mut self.clause);
        let position = nodes.iter().take_while(|known| **known != node).count();
        nodes.extend((position == nodes.len()).then_some(node));
        Some(variables.len() + position)
    }

    fn built_in(&mut self, meaning: Meaning, operands: Vec<usize>, result: usize) -> Option<usize> {
        let arguments = operands.iter().map(|&register| self.sort_of(register)).collect();
        let function = self.declare(Function { meaning, arguments, result })?;
        self.apply(function, operands)
    }

    fn terms(&mut self, terms: &[Term]) -> Option<Vec<usize>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Option<usize> {
        self.fuel = self.fuel.checked_sub(1)?;
        grow_stack(|| match self.simplified(term) {
            Some(simpler) => self.term(&simpler),
            None => self.node(term),
        })
    }

    fn simplified(&self, term: &Term) -> Option<Term> {
        match term.parts() {
            (Head::Written(_) | Head::Ascribe, [inner, ..]) => Some(inner.clone()),
            (Head::Let(_) | Head::Assign(_), [_, value, body]) => {
                Some(body.open(std::slice::from_ref(value)))
            }
            _ => reduce::unfold(self.program, term)
                .or_else(|| reduce::resolve(self.program, term))
                .or_else(|| reduce::beta(term)),
        }
    }

    fn node(&mut self, term: &Term) -> Option<usize> {
        match term.parts() {
            (Head::Local(local), _) if self.params.contains(local) => {
                self.params.iter().position(|p| p == local)
            }
            (Head::Local(_) | Head::Val(_) | Head::Var(_), _) => self.call(term, &[]),
            (Head::Apply, [function, args @ ..]) => self.call(&function.plain(), args),
            (Head::Op(name), [owner, args @ ..]) => self.message(name, owner, args),
            (Head::Number(num, _), _) => self.value(term, &num.ty()),
            (Head::Con(class, _), []) => self.value(term, &Term::leaf(Head::Class(class.clone()))),
            (Head::Equal, [_, left, right]) => {
                self.terms(&[left.clone(), right.clone()]).and_then(|o| self.same(o))
            }
            (&Head::Arith(num, op), operands) if operands.len() == op.arity() => {
                let result = match op {
                    Arith::Convert => num.other().ty(),
                    _ if op.is_comparison() => Term::bool_type(),
                    _ => num.ty(),
                };
                let (operands, result) = (self.terms(operands)?, self.sort(&result)?);
                self.built_in(Meaning::Computed(term.head().clone()), operands, result)
            }
            // The last guard is taken to be true. The evaluator has the last word.
            (Head::Cond, [_, arms @ .., last, _]) => {
                arms.chunks(2).try_rfold(self.term(last)?, |rest, arm| {
                    let (guard, value) = (self.term(&arm[1])?, self.term(&arm[0])?);
                    self.choice(guard, value, rest)
                })
            }
            (Head::Case(_), [_, subject, arms @ .., last]) => {
                let subject = self.term(subject)?;
                let ty = self.problem.sorts[self.sort_of(subject)].ty.clone();
                let values = enumeration(self.program, &ty)?;
                arms.iter().zip(&values).try_rfold(self.term(last)?, |rest, (arm, value)| {
                    let (value, arm) = (self.value(value, &ty)?, self.term(arm)?);
                    let guard = self.same(vec![subject, value])?;
                    self.choice(guard, arm, rest)
                })
            }
            _ => None,
        }
    }

    fn call(&mut self, identifier: &Term, args: &[Term]) -> Option<usize> {
        let (function, arguments) = (self.identifier(identifier)?, self.terms(args)?);
        self.apply(function, arguments)
    }

    fn message(&mut self, name: &Name, owner: &Term, args: &[Term]) -> Option<usize> {
        let arguments = self.terms(args)?;
        let (_, operation, _) = self.program.operation(owner, name)?;
        let sort = if operation.constructor { self.sort(owner)? } else { self.sort_of(*arguments.first()?) };
        let receiver = Some(&self.problem.sorts[sort]).filter(|sort| sort.values.is_none())?;
        let (_, _, signature) = self.program.operation(&receiver.ty, name)?;
        let function = self.declare_free(Meaning::Operation(sort, name.clone()), &signature)?;
        self.apply(function, arguments)
    }

    fn value(&mut self, value: &Term, ty: &Term) -> Option<usize> {
        let sort = self.sort(ty)?;
        let values = self.problem.sorts[sort].values.as_mut()?;
        if !values.contains(value) && value.as_number().is_some() && values.len() < VALUE_LIMIT {
            values.push(value.clone());
        }
        let index = values.iter().position(|known| known == value)?;
        self.built_in(Meaning::Value(index as u8), Vec::new(), sort)
    }

    fn same(&mut self, operands: Vec<usize>) -> Option<usize> {
        let result = self.sort(&Term::bool_type())?;
        self.built_in(Meaning::Same, operands, result)
    }

    fn choice(&mut self, guard: usize, yes: usize, no: usize) -> Option<usize> {
        let result = Some(self.sort_of(yes)).filter(|&sort| sort == self.sort_of(no))?;
        self.built_in(Meaning::Choice, vec![guard, yes, no], result)
    }
}
