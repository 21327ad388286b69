//! The least type of a term (T1–T11, T17).

use fopl_core::{Arith, Fresh, Head, Hint, Num, Term, grow_stack};
use num_traits::Signed;

use crate::Scope;
use crate::rejection::{Checked, reject, require};
use crate::subtyping::is_binary;

impl Scope<'_> {
    /// The type of a term, or the kind of a type. It checks the whole term, but not the types of its locals.
    pub fn type_of(&mut self, term: &Term) -> Checked<Term> {
        if let Some(local) = term.as_local() {
            return Ok(local.ty.clone());
        }
        if let Some(known) = self.types.get(term) {
            return Ok(known.clone());
        }
        self.work_limit.allow(0)?;
        let ty = grow_stack(|| self.infer(term))?;
        self.types.insert(term.clone(), ty.clone());
        Ok(ty)
    }

    /// Checks `term :: ty`, where `ty` is a type or a kind.
    pub fn check(&mut self, term: &Term, ty: &Term) -> Checked {
        let own = self.type_of(term)?;
        if ty.is_kind() {
            self.check_type(term)?;
            return require(self.has_kind(term, ty), "a type is outside its bound", term);
        }
        require(self.is_subtype(&own, ty), "a term has the wrong type", term)
    }

    pub(crate) fn check_type(&mut self, ty: &Term) -> Checked {
        require(!ty.is_kind() && self.type_of(ty)?.is_kind(), "a type is needed", ty)
    }

    /// The type of a term that must not be a type, since nothing computes one.
    fn type_of_value(&mut self, term: &Term) -> Checked<Term> {
        let ty = self.type_of(term)?;
        require(!ty.is_kind(), "a value is needed", term)?;
        Ok(ty)
    }

    /// No type depends on a value, so ⊥ can stand for a bound value. Unlike a new variable, it gives the same body
    /// each time, whose type is then remembered.
    fn infer(&mut self, term: &Term) -> Checked<Term> {
        let program = self.program();
        let malformed = || reject("a term is malformed", term);
        let any_type = || Term::kind(Vec::new());
        Ok(match term.parts() {
            (Head::Val(name) | Head::Var(name), []) => {
                let object = matches!(term.head(), Head::Var(_));
                program
                    .unknown(name)
                    .filter(|unknown| unknown.object == object)
                    .ok_or_else(malformed)?
                    .ty
                    .clone()
            }
            (Head::Number(num, value), []) if *num == Num::Int || !value.is_negative() => num.ty(),
            (head, _) if head.is_constant() || *head == Head::Apply => {
                let (expected, result) = self.call(term)?;
                term.args().iter().zip(&expected).try_for_each(|(arg, ty)| self.check(arg, ty))?;
                result
            }
            (Head::Lambda(hint), [ty, body]) => {
                require(self.type_of(ty)?.is_kind(), "a type is needed", ty)?;
                let param = self.private(hint, ty, false, false);
                let argument = if ty.is_kind() { param.term() } else { Term::bottom(ty.clone()) };
                let result = self.type_of_value(&body.open(&[argument]))?;
                Term::signature(&[param], result)
            }
            (Head::Let(_) | Head::Assign(_), [_, _, _]) => self.type_of_bindings(term)?,
            (Head::Cond, [ty, arms @ ..]) if !arms.is_empty() && arms.len() % 2 == 0 => {
                self.check_type(ty)?;
                for arm in arms.chunks(2) {
                    self.check(&arm[0], ty)?;
                    self.check(&arm[1], &Term::bool_type())?;
                }
                ty.clone()
            }
            (Head::Case(hints), [ty, subject, arms @ ..]) if hints.len() == arms.len() => {
                self.check_type(ty)?;
                let constructors = program.constructors(&self.type_of(subject)?).ok_or_else(malformed)?;
                let shapes = constructors.iter().map(|(_, fields)| fields.len());
                require(
                    shapes.eq(hints.iter().map(|arm| arm.len())),
                    "the arms do not match the class",
                    term,
                )?;
                for ((_, fields), arm) in constructors.iter().zip(arms) {
                    let fields: Vec<Term> = fields.iter().map(|(_, ty)| Term::bottom(ty.clone())).collect();
                    self.check(&arm.open(&fields), ty)?;
                }
                ty.clone()
            }
            (Head::Bottom, [ty]) => self.check_type(ty).map(|()| ty.clone())?,
            (Head::Ascribe, [inner, ty]) => {
                self.check_type(ty)?;
                self.check(inner, ty).map(|()| ty.clone())?
            }
            (Head::Written(_), [inner]) => self.type_of_value(inner)?,
            (Head::Int, []) => Term::leaf(Head::Classes),
            (Head::Class(name) | Head::Spec(name), args) => {
                let (params, kind) = match term.head() {
                    Head::Class(_) => (program.class(name).map(|c| &c.params[..]), Term::leaf(Head::Classes)),
                    _ => (program.spec(name).and_then(|s| Some(s.params.split_last()?.1)), any_type()),
                };
                let params = params.filter(|params| params.len() == args.len()).ok_or_else(malformed)?;
                args.iter()
                    .zip(params)
                    .try_for_each(|(arg, param)| self.check(arg, &param.ty.subst(params, args)))?;
                kind
            }
            (Head::Arrow, [from, to]) => {
                self.check_type(from).and(self.check_type(to)).map(|()| any_type())?
            }
            (Head::Forall(hint), [kind, body]) if kind.is_kind() => {
                self.type_of(kind)?;
                let param = self.private(hint, kind, false, false);
                self.check_type(&body.open(&[param.term()])).map(|()| any_type())?
            }
            (Head::Kind, bounds) if term.loose() == 0 => {
                require(
                    bounds.iter().all(|b| matches!(b.head(), Head::Spec(_))),
                    "a bound must be a type",
                    term,
                )?;
                let param = self.private(&Hint("X".into()), term, false, false).term();
                bounds
                    .iter()
                    .try_for_each(|bound| self.check_type(&bound.open(std::slice::from_ref(&param))))?;
                any_type()
            }
            (Head::Classes, []) => any_type(),
            _ => return Err(malformed()),
        })
    }

    /// Opens at once a run of bindings that reach past each other. One at a time, each would rebuild the rest.
    fn type_of_bindings(&mut self, term: &Term) -> Checked<Term> {
        let (mut bound, mut rest) = (Vec::new(), term);
        while let (Head::Let(_) | Head::Assign(_), [ty, value, body]) = rest.parts()
            && (bound.is_empty() || body.loose() > 1)
        {
            self.check_type(ty)?;
            self.check(&value.open(&bound), ty)?;
            bound.push(Term::bottom(ty.clone()));
            rest = body;
        }
        self.type_of_value(&rest.open(&bound))
    }

    /// For an application: the type that each child is taken at, and the type of the result.
    pub fn call(&mut self, term: &Term) -> Checked<(Vec<Term>, Term)> {
        let (mut expected, mut ty) = match term.parts() {
            (Head::Apply, [function, ..]) => self.type_of(function).map(|ty| (vec![ty.clone()], ty))?,
            (Head::Op(name), [owner, ..]) => {
                (vec![Term::kind(Vec::new())], self.operation_type(owner, name)?)
            }
            (head, _) => {
                (Vec::new(), self.constant_type(head).ok_or_else(|| reject("no such constant", term))?)
            }
        };
        for arg in &term.args()[expected.len()..] {
            let (param, rest) = match ty.parts() {
                (Head::Arrow, [from, to]) => (from.clone(), to.clone()),
                (Head::Forall(_), [kind, body]) => (kind.clone(), body.open(std::slice::from_ref(arg))),
                _ => return Err(reject("too many arguments", term)),
            };
            expected.push(param);
            ty = rest;
        }
        Ok((expected, ty))
    }

    fn operation_type(&mut self, owner: &Term, name: &str) -> Checked<Term> {
        self.check_type(owner)?;
        if let Some(member) = self.program().member(owner, name) {
            require(matches!(member.head(), Head::Fun(_) | Head::Con(..)), "no such operation", owner)?;
            return self.type_of(&member);
        }
        let found = self.program().operation(owner, name).filter(|_| !matches!(owner.head(), Head::Class(_)));
        let (spec, op, signature) = found.ok_or_else(|| reject("no such operation", owner))?;
        let needs_class = op.constructor || self.program().spec(&spec).is_none_or(|spec| is_binary(spec, op));
        require(
            !(needs_class && matches!(owner.head(), Head::Spec(_))),
            "the operation needs a class",
            owner,
        )?;
        Ok(signature)
    }

    fn constant_type(&self, head: &Head) -> Option<Term> {
        let generic = |bounds: Vec<Term>, count: usize, result: Term| {
            let param = Fresh::default().total("A", Term::kind(bounds));
            let ty = (0..count).fold(result, |rest, _| Term::arrow(param.term(), rest));
            Term::signature(&[param], ty)
        };
        match *head {
            Head::Arith(Num::Nat, Arith::Neg) => None,
            Head::Arith(num, op) => {
                let result = match op {
                    Arith::Convert => num.other().ty(),
                    _ if op.is_comparison() => Term::bool_type(),
                    _ => num.ty(),
                };
                Some((0..op.arity()).fold(result, |rest, _| Term::arrow(num.ty(), rest)))
            }
            Head::Equal => Some(generic(vec![Term::eq_type()], 2, Term::bool_type())),
            Head::Size => Some(generic(Vec::new(), 1, Term::nat_type())),
            _ => self.kernel.signature(head).cloned(),
        }
    }
}
