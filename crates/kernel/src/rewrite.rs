//! Chains of steps (E3), and rewriting inside a term under local hypotheses (E11, E12, E19).

use fopl_core::{Atom, Head, Local, Term};

use crate::rejection::{Checked, reject, require};
use crate::{Given, Rule, Scope, Step};

impl Scope<'_> {
    /// Gives a term that equals `term` at the type `ty`. Both are well typed at `ty`.
    pub(crate) fn rewrite(&mut self, term: &Term, ty: &Term, steps: &[Step]) -> Checked<Term> {
        steps.iter().try_fold(term.clone(), |term, step| {
            require(!ty.is_kind(), "a type cannot be rewritten", &term)?;
            self.work_limit.allow(0)?;
            let next = self.step(&term, ty, step)?;
            self.check(&next, ty).map(|()| next)
        })
    }

    fn step(&mut self, term: &Term, ty: &Term, step: &Step) -> Checked<Term> {
        match step {
            Step::Rule(rule) => {
                if let Rule::Retarget(given) | Rule::Retype(given) | Rule::Ring(given) = rule {
                    self.admit(given)?;
                }
                self.rules.insert(rule.name(self.program(), term));
                self.apply(rule, term)
            }
            Step::Fact { instance, reversed } => {
                let conclusion = self.instantiate(instance)?;
                let (left, right) =
                    conclusion.sides().ok_or_else(|| reject("the fact is no equation", term))?;
                let (from, to) = if *reversed { (right, left) } else { (left, right) };
                require(from == term, "the fact is about another term", term)?;
                self.check_equality_type(conclusion.ty(), ty).map(|()| to.clone())
            }
            Step::To { to, proof } => {
                self.admit_at(to, ty)?;
                self.prove(&Atom::equal(ty.clone(), term.clone(), to.clone()), proof).map(|()| to.clone())
            }
            Step::Inside { child, locals, given, steps } => self.nested(|scope| {
                let body =
                    term.args().get(*child).ok_or_else(|| reject("the term has no such child", term))?;
                require(
                    locals.len() == term.head().binders(*child) as usize,
                    "the binders do not match",
                    term,
                )?;
                let hypotheses: Vec<_> = given
                    .iter()
                    .map(|given| scope.given(term, *child, locals, given))
                    .collect::<Checked<_>>()?;
                scope.open_binders(term, *child, locals)?;
                hypotheses.into_iter().for_each(|(id, atom)| scope.assume(id, atom));
                let values: Vec<Term> = locals.iter().map(Local::term).collect();
                let hole = scope.hole_type(term, ty, *child, &values)?;
                let rewritten = scope.rewrite(&body.open(&values), &hole, steps)?;
                Ok(term.with_arg(*child, rewritten.close(locals)))
            }),
        }
    }

    /// Functions that agree at one type may differ on the further arguments of a subtype.
    pub(crate) fn check_equality_type(&mut self, known: &Term, wanted: &Term) -> Checked {
        let carries = !known.is_function_type() || self.is_subtype(known, wanted);
        require(carries, "the functions are equal only at a wider type", known)
    }

    /// The type at which a child is taken, when `term` is taken at `ty` and `values` open the child's binders.
    pub fn hole_type(&mut self, term: &Term, ty: &Term, child: usize, values: &[Term]) -> Checked<Term> {
        Ok(match (term.parts(), child) {
            ((head, _), _) if head.is_constant() || *head == Head::Apply => {
                self.call(term)?.0.swap_remove(child)
            }
            ((Head::Lambda(_), _), 1) if ty.is_function_type() => ty.args()[1].open(values),
            ((Head::Let(_) | Head::Assign(_), _), 2) | ((Head::Written(_), _), 0) => ty.clone(),
            ((Head::Cond, _), 2..) if child.is_multiple_of(2) => Term::bool_type(),
            ((Head::Case(_), [_, subject, ..]), 1) => self.type_of(subject)?,
            ((Head::Let(_) | Head::Assign(_) | Head::Cond | Head::Case(_), [own, ..]), 1..) => own.clone(),
            ((Head::Ascribe, [_, own]), 0) => own.clone(),
            _ => return Err(reject("a type cannot be rewritten", term)),
        })
    }

    fn open_binders(&mut self, term: &Term, child: usize, locals: &[Local]) -> Checked {
        match (term.parts(), locals) {
            (_, []) => Ok(()),
            ((Head::Lambda(_), [ty, _]), [param]) => self.declare_as(param, ty, false),
            ((Head::Let(_) | Head::Assign(_), [ty, value, _]), [local]) => {
                require(local.object == matches!(term.head(), Head::Assign(_)), "only ← binds a Var", term)?;
                let total = local.total && self.is_total(value, ty);
                self.declare_as(local, ty, total)
            }
            ((Head::Case(_), [_, subject, ..]), _) => {
                let class = self.type_of(subject)?;
                let total = locals.iter().any(|local| local.total) && self.is_total(subject, &class);
                self.declare_fields(&class, child - 2, locals, total).map(drop)
            }
            _ => Err(reject("a type cannot be rewritten", term)),
        }
    }

    /// Declares the fields of a constructor of `class`, and gives the object that they make.
    pub(crate) fn declare_fields(
        &mut self,
        class: &Term,
        index: usize,
        locals: &[Local],
        total: bool,
    ) -> Checked<Term> {
        let constructors = self.program().constructors(class).unwrap_or_default();
        let fitting = constructors.get(index).filter(|(_, fields)| fields.len() == locals.len());
        let (constructor, fields) = fitting.ok_or_else(|| reject("the binders do not match", class))?;
        for (position, (local, (_, ty))) in locals.iter().zip(fields).enumerate() {
            // `succ` evaluates its argument.
            let total = class.as_num().is_some() || (total && self.is_total_field(class, index, position));
            self.declare_as(local, ty, total)?;
        }
        Ok(constructor.apply(locals.iter().map(Local::term)))
    }

    /// Justifies a local hypothesis. This runs outside the child, before its binders are opened.
    fn given(
        &mut self,
        term: &Term,
        child: usize,
        locals: &[Local],
        given: &Given,
    ) -> Checked<(crate::FactId, Atom)> {
        match (given, term.parts(), locals) {
            (&Given::Guard { id, arm }, (Head::Cond, args), _) if child > 0 => {
                let own = child % 2 == 1 && arm == child / 2;
                require(own || arm < (child - 1) / 2, "the guard says nothing here", term)?;
                let guard = &args[2 * arm + 2];
                self.rules.insert(if !own {
                    "earlier-guard"
                } else if guard.is_evidently_pure() {
                    "E19"
                } else {
                    "guard"
                });
                Ok((id, Atom::is(guard.clone(), own)))
            }
            (&Given::Subject { id }, (Head::Case(_), [_, subject, ..]), _) if child >= 2 => {
                self.rules.insert("case");
                let class = self.type_of(subject)?;
                let (constructor, _) =
                    self.program().constructors(&class).unwrap_or_default().swap_remove(child - 2);
                Ok((
                    id,
                    Atom::equal(class, subject.clone(), constructor.apply(locals.iter().map(Local::term))),
                ))
            }
            (
                Given::Binding { id, equation, proof },
                (Head::Let(_) | Head::Assign(_), [_, value, _]),
                [local],
            ) => {
                self.rules.insert(if local.object { "E11'" } else { "E11" });
                self.nested(|scope| {
                    scope.open_binders(term, child, locals).and_then(|()| scope.admit_atom(equation))
                })?;
                let (left, right) =
                    equation.sides().ok_or_else(|| reject("the fact is no equation", term))?;
                let pure = [left, right].iter().all(|side| side.close(locals).is_evidently_pure());
                require(pure, "the hypothesis reads another Var", term)?;
                let bound = |side| Term::binding(local, value.clone(), side);
                self.prove(&Atom::equal(equation.ty().clone(), bound(left), bound(right)), proof)?;
                Ok((*id, equation.clone()))
            }
            _ => Err(reject("the hypothesis does not fit the term", term)),
        }
    }
}
