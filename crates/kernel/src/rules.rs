//! The rules that rewrite the top of a term, each with its side conditions.

use fopl_core::{Arith, Head, Notation, Num, Program, Term, reduce};

use crate::rejection::{Checked, reject, require};
use crate::{Rule, Scope};

impl Rule {
    /// What the rule is called when it rewrites `term`. The paper's rules are E-something.
    pub fn name(&self, program: &Program, term: &Term) -> &'static str {
        let pick = |first: bool, a, b| if first { a } else { b };
        let assigns = matches!(term.head(), Head::Assign(_));
        match self {
            Self::Unwrap => match term.parts() {
                (Head::Written(Notation::New), [inner]) => {
                    pick(value_arguments(program, inner) == 0, "E15", "E15'")
                }
                (Head::Written(Notation::Send), [inner]) => {
                    pick(value_arguments(program, inner) <= 1, "E16", "E16'")
                }
                (head, _) => pick(*head == Head::Ascribe, "E5", "E4"),
            },
            Self::Repeat => "E6",
            Self::Swap => "E7",
            Self::Unused => pick(assigns, "E8", "E8'"),
            Self::Argument => "E9",
            Self::Identity => pick(assigns, "E10'", "E10"),
            Self::Substitute => pick(assigns, "E13'", "E13"),
            Self::Call(_) => "E14",
            // The text `e.f` is the same whichever type of `e` it is sent to.
            Self::Retarget(_) | Self::Resolve if matches!(term.head(), Head::Written(_)) => "E5",
            Self::Retarget(_) | Self::Resolve => pick(value_arguments(program, term) <= 1, "E16", "E16'"),
            Self::Guard => pick(term.args().get(2).and_then(Term::as_truth) == Some(true), "E17", "E17'"),
            Self::SameArms => "E18",
            Self::Inline => "substitution",
            Self::Unfold | Self::Size => "unfold",
            Self::Beta => "beta",
            Self::Select => "case",
            Self::Compare => "compare",
            Self::Compute | Self::Ring(_) => "arithmetic",
            Self::Strict => "strictness",
            Self::Retype(_) => "E5",
        }
    }
}

/// How many arguments of a member are not its class's type arguments.
fn value_arguments(program: &Program, call: &Term) -> usize {
    let types = match call.head() {
        Head::Op(_) | Head::Equal => 1,
        Head::Con(class, _) => program.class(class).map_or(0, |class| class.params.len()),
        Head::Fun(name) => {
            program.function(name).map_or(0, |f| f.params.iter().take_while(|p| p.ty.is_kind()).count())
        }
        _ => 0,
    };
    call.args().len().saturating_sub(types)
}

/// Whether `body` is ⊥ whenever the variable `index` is.
fn evaluates(program: &Program, body: &Term, index: u32) -> bool {
    let mut pending = vec![(body, index)];
    let mut effort = 10_000;
    while let Some((term, index)) = pending.pop().filter(|_| effort > 0) {
        if *term.head() == Head::Bound(index) {
            return true;
        }
        effort -= 1;
        if term.loose() > index {
            pending.extend(
                reduce::strict_children(program, term).into_iter().map(|child| (&term.args()[child], index)),
            );
            if let (Head::Let(_) | Head::Assign(_), [_, _, inner]) = term.parts() {
                pending.push((inner, index + 1));
            }
        }
    }
    false
}

/// Whether `body` is an application that uses the last `count` variables as its last arguments, and nowhere else.
fn passes_variables(body: &Term, count: usize) -> bool {
    let fixed = usize::from(!body.head().is_constant());
    let Some(first) = body.args().len().checked_sub(count).filter(|&first| first >= fixed) else {
        return false;
    };
    let (function, passed) = body.args().split_at(first);
    (body.head().is_constant() || *body.head() == Head::Apply)
        && function.iter().all(|part| part.loose() == 0)
        && passed.iter().rev().enumerate().all(|(index, arg)| *arg.head() == Head::Bound(index as u32))
}

impl Scope<'_> {
    /// What `rule` makes of the well-typed `term`.
    pub fn apply(&mut self, rule: &Rule, term: &Term) -> Checked<Term> {
        let program = self.program();
        let misfit = || reject("the rule does not fit the term", term);
        let pure = |value: &Term| require(value.is_evidently_pure(), "a term is not pure", value);
        match (rule, term.parts()) {
            (Rule::Unwrap, (Head::Written(_) | Head::Ascribe, [inner, ..])) => Ok(inner.clone()),
            (Rule::Repeat, (Head::Assign(_), [_, value, body])) if value == body => {
                pure(value).map(|()| value.clone())
            }
            (Rule::Swap, (Head::Assign(outer), [outer_type, first, rest])) => {
                let (Head::Assign(inner), [inner_type, second, body]) = rest.parts() else {
                    return Err(misfit());
                };
                require(second.loose() == 0, "the second value reads the first variable", term)?;
                pure(first).and(pure(second))?;
                let (x, y) = (
                    self.private(outer, outer_type, true, false),
                    self.private(inner, inner_type, true, false),
                );
                let body = body.open(&[x.term(), y.term()]);
                Ok(Term::binding(&y, second.clone(), &Term::binding(&x, first.clone(), &body)))
            }
            (Rule::Unused | Rule::Substitute, (Head::Let(_) | Head::Assign(_), [_, value, body])) => {
                match rule {
                    Rule::Unused => require(body.loose() == 0, "the variable is used", term)?,
                    _ => pure(value)?,
                }
                let ends = matches!(term.head(), Head::Let(_)) || self.is_total_itself(value);
                require(ends, "a value is not total", value).map(|()| body.open(std::slice::from_ref(value)))
            }
            (Rule::Argument, (Head::Let(_), [_, value, body])) if passes_variables(body, 1) => {
                pure(value).map(|()| body.open(std::slice::from_ref(value)))
            }
            (Rule::Identity, (Head::Let(_) | Head::Assign(_), [_, value, body]))
                if *body.head() == Head::Bound(0) =>
            {
                Ok(value.clone())
            }
            (Rule::Call(count), _) => self.call_by_value(term, *count),
            (Rule::Retarget(_) | Rule::Resolve, (Head::Written(Notation::Send), [call]))
                if matches!(call.head(), Head::Op(_)) =>
            {
                self.apply(rule, call).map(|call| term.with_arg(0, call))
            }
            (Rule::Retarget(owner), _) => self.retarget(term, owner),
            (Rule::Resolve, _) => {
                reduce::resolve(program, term).inspect(|member| self.mention(member)).ok_or_else(misfit)
            }
            (Rule::Guard, (Head::Cond, [ty, value, guard, rest @ ..])) => {
                Ok(match guard.as_truth().ok_or_else(misfit)? {
                    true => value.clone(),
                    false if rest.is_empty() => Term::bottom(ty.clone()),
                    false => term.with_args([std::slice::from_ref(ty), rest].concat()),
                })
            }
            (Rule::SameArms, (Head::Cond, [_, arms @ ..])) => {
                require(arms.chunks(2).all(|arm| arm[0] == arms[0]), "the arms differ", term)?;
                require(arms.chunks(2).any(|arm| arm[1].as_truth() == Some(true)), "no guard is true", term)?;
                require(
                    arms.chunks(2).all(|arm| self.is_total_itself(&arm[1])),
                    "a guard is not total",
                    term,
                )?;
                Ok(arms[0].clone())
            }
            (Rule::Inline, (Head::Let(_) | Head::Assign(_), [_, value, body])) => {
                let harmless = matches!(term.head(), Head::Let(_))
                    || evaluates(program, body, 0)
                    || self.is_defined(value);
                require(harmless, "a value may be ⊥", value).map(|()| body.open(std::slice::from_ref(value)))
            }
            (Rule::Unfold, _) => reduce::unfold(program, term).ok_or_else(misfit),
            (Rule::Beta, _) => reduce::beta(term).ok_or_else(misfit),
            (Rule::Select, (Head::Case(_), [_, subject, .., last])) => match subject.as_succ() {
                Some(inner) => {
                    require(self.is_total_itself(inner), "a value is not total", inner)?;
                    Ok(last.open(std::slice::from_ref(inner)))
                }
                None => reduce::select(program, term).ok_or_else(misfit),
            },
            (Rule::Compare, _) => reduce::compare(program, term).ok_or_else(misfit),
            (Rule::Compute, _) => reduce::compute(term).ok_or_else(misfit),
            (Rule::Size, (Head::Size, [ty, value])) => self.size(ty, value).ok_or_else(misfit),
            (Rule::Strict, _) => {
                let stops = reduce::strict_children(program, term)
                    .into_iter()
                    .any(|child| term.args()[child].is_bottom());
                require(stops, "no ⊥ is evaluated", term)?;
                self.type_of(term).map(Term::bottom)
            }
            (
                Rule::Retype(ty),
                (Head::Let(_) | Head::Assign(_) | Head::Cond | Head::Case(_) | Head::Bottom, _),
            ) => Ok(term.with_arg(0, ty.clone())),
            (Rule::Ring(to), _) => self.check_ring(term, to).map(|()| to.clone()),
            _ => Err(misfit()),
        }
    }

    /// E14.
    fn call_by_value(&mut self, term: &Term, count: usize) -> Checked<Term> {
        let (mut values, mut body) = (Vec::new(), term);
        while values.len() < count {
            let (Head::Assign(_), [_, value, rest]) = body.parts() else { break };
            require(value.loose() == 0, "an argument reads an earlier variable", term)?;
            values.push(value.clone());
            body = rest;
        }
        require(
            values.len() == count && passes_variables(body, count),
            "the rule does not fit the term",
            term,
        )?;
        let call = body.open(&values);
        let strict = reduce::strict_children(self.program(), &call);
        for (child, value) in (call.args().len() - count..).zip(&values) {
            require(strict.contains(&child) || self.is_total_itself(value), "a value is not total", value)?;
        }
        Ok(call)
    }

    /// A `NAT` is its own size. An object with fields has 1 plus theirs. Everything else has 0.
    fn size(&self, ty: &Term, value: &Term) -> Option<Term> {
        let counts = |ty: &Term| matches!(ty.head(), Head::Class(_) | Head::Local(_) | Head::Val(_));
        if ty.as_num() == Some(Num::Nat) {
            return Some(value.clone());
        }
        if !counts(ty) {
            return Some(Term::number(Num::Nat, 0));
        }
        let (index, values) = self.program().as_construction(value)?;
        let (_, fields) = self.program().constructors(ty)?.swap_remove(index);
        let fields = fields.into_iter().zip(values).enumerate();
        let counted = fields
            .filter(|(position, ((_, field), _))| counts(field) && self.is_total_field(ty, index, *position));
        let sizes = counted.map(|(_, ((_, field), value))| Term::size_of(field, value.clone()));
        Some(sizes.fold(Term::number(Num::Nat, u8::from(!values.is_empty())), |sum, size| {
            Term::arith(Num::Nat, Arith::Add, sum, size)
        }))
    }
}
