//! The rules that take a goal apart.

use fopl_core::{Atom, Head, Local, Num, Prop, Term};

use crate::facts::duties;
use crate::rejection::{Checked, reject, require};
use crate::scope::Hypothesis;
use crate::{Branch, FactId, Lemma, Proof, Scope};

impl Scope<'_> {
    /// Checks a proof of a goal that is well formed in this scope.
    pub(crate) fn prove(&mut self, goal: &Atom, proof: &Proof) -> Checked {
        self.nested(|scope| match proof {
            Proof::Evident => match goal {
                Atom::Equal { left, right, .. } => require(left == right, "the sides differ", left),
                Atom::Total { ty, term } => {
                    require(scope.is_total(term, ty), "the term is not evidently total", term)
                }
            },
            Proof::Rewrite { left: first, right: second, then } => {
                let rest = match goal {
                    Atom::Equal { ty, left, right } => Atom::equal(
                        ty.clone(),
                        scope.rewrite(left, ty, first)?,
                        scope.rewrite(right, ty, second)?,
                    ),
                    Atom::Total { ty, term } => {
                        let own = scope.type_of_terms(goal)?;
                        Atom::Total { ty: ty.clone(), term: scope.rewrite(term, &own, first)? }
                    }
                };
                scope.prove(&rest, then)
            }
            Proof::Use(instance) => {
                scope.instantiate(instance).and_then(|known| scope.check_implies(&known, goal))
            }
            Proof::Have { lemmas, then } => {
                for lemma in lemmas {
                    scope.prove_claim(&lemma.claim, lemma.premises, &lemma.proof)?;
                    scope.assume(lemma.id, lemma.claim.clone());
                }
                scope.prove(goal, then)
            }
            Proof::Induction { lemmas, then } => {
                scope.induction(lemmas).and_then(|()| scope.prove(goal, then))
            }
            Proof::Cases { subject, id, branches } => scope.cases(goal, subject, *id, branches),
            Proof::Extension { argument, proof } => scope.extension(goal, argument, proof),
            Proof::Absurd { equation, proof } => {
                let (left, right) = scope.prove_equation(equation, proof, "disjointness")?;
                require(scope.clash(left, right) || scope.clash(right, left), "the sides may be equal", left)
            }
            Proof::Injective { equation, field, proof } => {
                let (left, right) = scope.prove_equation(equation, proof, "injectivity")?;
                let known = scope.field_equation(left, right, *field)?;
                scope.check_implies(&known, goal)
            }
            Proof::Arithmetic(lines) => scope.check_arithmetic(lines),
            Proof::Invariant(proof) => scope.invariant(goal, proof),
            Proof::Implements(lemmas) => scope.implements(goal, lemmas),
        })
    }

    pub(crate) fn prove_claim(&mut self, claim: &Prop, premises: FactId, proof: &Proof) -> Checked {
        self.nested(|scope| {
            scope.enter(claim)?;
            for (position, premise) in claim.premises.iter().enumerate() {
                scope.assume(FactId(premises.0.wrapping_add(position as u32)), premise.clone());
            }
            scope.prove(&claim.conclusion, proof)
        })
    }

    fn check_implies(&mut self, known: &Atom, goal: &Atom) -> Checked {
        let same = known.terms().skip(1).eq(goal.terms().skip(1));
        require(same, "the fact is not the goal", goal.terms().nth(1).unwrap_or(goal.ty()))?;
        match goal {
            Atom::Equal { ty, .. } => self.check_equality_type(known.ty(), ty),
            Atom::Total { ty, .. } => {
                require(self.keeps_total(known.ty(), ty), "the term is total at another type", ty)
            }
        }
    }

    fn prove_equation<'e>(
        &mut self,
        equation: &'e Atom,
        proof: &Proof,
        rule: &'static str,
    ) -> Checked<(&'e Term, &'e Term)> {
        self.rules.insert(rule);
        self.admit_atom(equation)?;
        self.prove(equation, proof)?;
        equation.sides().ok_or_else(|| reject("the fact is no equation", equation.ty()))
    }

    /// Whether two terms are evidently different values. Try it both ways round.
    pub fn clash(&mut self, left: &Term, right: &Term) -> bool {
        let built = |term: &Term| self.program().as_construction(term).is_some();
        match (left.head(), right.head()) {
            (Head::Bottom, _) => self.is_defined(right),
            (Head::Number(a, m), Head::Number(b, n)) => a == b && m != n,
            (Head::Number(..), Head::Con(..)) => {
                *left == Term::number(Num::Nat, 0) && right.as_succ().is_some()
            }
            (Head::Con(..), Head::Con(..)) => built(left) && built(right) && left.head() != right.head(),
            _ => false,
        }
    }

    fn field_equation(&mut self, left: &Term, right: &Term, field: usize) -> Checked<Atom> {
        let (program, class) = (self.program(), self.type_of(left)?);
        let same = left.head() == right.head() && class == self.type_of(right)?;
        let fields = || {
            let ((index, a), (_, b)) = (program.as_construction(left)?, program.as_construction(right)?);
            let (_, types) = program.constructors(&class)?.swap_remove(index);
            Some(Atom::equal(types.get(field)?.1.clone(), a.get(field)?.clone(), b.get(field)?.clone()))
        };
        fields().filter(|_| same).ok_or_else(|| reject("the sides have different constructors", left))
    }

    fn induction(&mut self, lemmas: &[(Lemma, Vec<Term>)]) -> Checked {
        self.rules.insert("induction");
        for (lemma, measure) in lemmas {
            self.nested(|scope| {
                scope.enter(&lemma.claim)?;
                require(
                    measure.len() == lemmas[0].1.len(),
                    "the measures differ in length",
                    lemma.claim.conclusion.ty(),
                )?;
                measure.iter().try_for_each(|part| scope.admit_at(part, &Term::nat_type()))
            })?;
        }
        for (lemma, limit) in lemmas {
            self.nested(|scope| {
                for (other, measure) in lemmas {
                    let descent = Some((measure.clone(), limit.clone()));
                    scope.hypotheses.push(Hypothesis { id: other.id, claim: other.claim.clone(), descent });
                }
                scope.prove_claim(&lemma.claim, lemma.premises, &lemma.proof)
            })?;
        }
        lemmas.iter().for_each(|(lemma, _)| self.assume(lemma.id, lemma.claim.clone()));
        Ok(())
    }

    fn cases(&mut self, goal: &Atom, subject: &Term, id: FactId, branches: &[Branch]) -> Checked {
        self.rules.insert("cases");
        let ty = self.admit(subject)?;
        let total = self.is_total(subject, &ty);
        let count = match self.program().class_of(&ty) {
            Some(class) => class.constructors.len(),
            None => require(*ty.head() == Head::Int, "the subject has no class", subject).map(|()| 1)?,
        };
        require(branches.len() == count || branches.len() == count + 1, "a case is missing", subject)?;
        require(total || branches.len() > count, "the subject may be ⊥", subject)?;
        branches.iter().enumerate().try_for_each(|(index, Branch { fields, proof })| {
            self.nested(|scope| {
                let value = match (ty.head(), &fields[..]) {
                    _ if index == count => Term::bottom(ty.clone()),
                    (Head::Int, [number]) => scope.declare_as(number, &ty, true).map(|()| number.term())?,
                    _ => scope.declare_fields(&ty, index, fields, total)?,
                };
                scope.assume(id, Atom::equal(ty.clone(), subject.clone(), value));
                scope.prove(goal, proof)
            })
        })
    }

    fn extension(&mut self, goal: &Atom, argument: &Local, proof: &Proof) -> Checked {
        self.rules.insert("extensionality");
        let (Head::Arrow | Head::Forall(_), [param, result]) = goal.ty().parts() else {
            return Err(reject("the goal is not about functions", goal.ty()));
        };
        for function in goal.terms().skip(1) {
            require(self.is_defined(function), "a function may be ⊥", function)?;
        }
        self.declare_as(argument, param, goal.sides().is_none())?;
        let (ty, applied) =
            (result.open(&[argument.term()]), |function: &Term| function.apply([argument.term()]));
        let rest = match goal {
            Atom::Equal { left, right, .. } => Atom::equal(ty, applied(left), applied(right)),
            Atom::Total { term, .. } => Atom::Total { ty, term: applied(term) },
        };
        self.prove(&rest, proof)
    }

    fn invariant(&mut self, goal: &Atom, proof: &Proof) -> Checked {
        self.rules.insert("invariant");
        let Atom::Total { ty, term } = goal else { return Err("the goal is not about totality".into()) };
        let (program, class) = (self.program(), self.type_of(term)?);
        let built = program.as_construction(term).is_some();
        let invariant = program.class_of(&class).and_then(|class| class.invariant.clone()).filter(|_| built);
        let invariant =
            invariant.ok_or_else(|| reject("the term is no constructor with an invariant", term))?;
        require(self.are_arguments_total(term, ty), "a field is not total", term)?;
        let test = Term::new(Head::Fun(invariant), class.args().to_vec()).apply([term.clone()]);
        self.mention(&test);
        self.prove(&Atom::is(test, true), proof)
    }

    fn implements(&mut self, goal: &Atom, lemmas: &[Lemma]) -> Checked {
        let Atom::Total { ty, term: class } = goal else {
            return Err("the goal is not about totality".into());
        };
        let ((Head::Kind, [bound]), Head::Class(_)) = (ty.parts(), class.head()) else {
            return Err(reject("the goal is not about a class and a type", class));
        };
        let bound = bound.open(std::slice::from_ref(class));
        let duties = duties(self.program(), class, &bound);
        require(duties.len() == lemmas.len(), "an operation or an axiom is left out", class)?;
        for (duty, lemma) in duties.iter().zip(lemmas) {
            require(duty.is_met_by(&lemma.claim), "a lemma does not state the duty", class)?;
            self.prove_claim(&lemma.claim, lemma.premises, &lemma.proof)?;
            self.assume(lemma.id, lemma.claim.clone());
        }
        Ok(())
    }
}
