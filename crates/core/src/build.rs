//! Short ways to build and recognise the common terms.

use num_bigint::BigInt;

use crate::{Arith, Head, Local, Num, Symbol, Term};

// One copy for each thread, so that threads do not contend for reference counts.
thread_local! {
    static INT: Term = Term::leaf(Head::Int);
    static NAT: Term = Term::leaf(Head::Class(Symbol::prelude("NAT")));
    static BOOL: Term = Term::leaf(Head::Class(Symbol::prelude("BOOL")));
    static SUCC: Head = Head::Con(Symbol::prelude("NAT"), 1);
    static TRUTHS: [Term; 2] = [0, 1].map(|index| Term::leaf(Head::Con(Symbol::prelude("BOOL"), index)));
}

impl Num {
    pub fn ty(self) -> Term {
        match self {
            Self::Int => INT.with(Term::clone),
            Self::Nat => NAT.with(Term::clone),
        }
    }

    pub fn other(self) -> Self {
        if self == Self::Int { Self::Nat } else { Self::Int }
    }
}

impl Arith {
    pub fn arity(self) -> usize {
        if matches!(self, Self::Neg | Self::Convert) { 1 } else { 2 }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }
}

impl Term {
    pub fn int_type() -> Term {
        Num::Int.ty()
    }

    pub fn nat_type() -> Term {
        Num::Nat.ty()
    }

    pub fn bool_type() -> Term {
        BOOL.with(Term::clone)
    }

    pub fn eq_type() -> Term {
        Term::leaf(Head::Spec(Symbol::prelude("EQ")))
    }

    /// `TYPE ≤ bounds`, where no bound mentions the variable itself.
    pub fn kind(bounds: Vec<Term>) -> Term {
        Term::new(Head::Kind, bounds)
    }

    pub fn arrow(from: Term, to: Term) -> Term {
        Term::new(Head::Arrow, vec![from, to])
    }

    /// The type of a function from `params` to `result`.
    pub fn signature(params: &[Local], result: Term) -> Term {
        params.iter().rev().fold(result, |rest, param| match param.ty.is_kind() {
            true => Term::bind(Head::Forall(param.hint.clone()), param, None, &rest),
            false => Term::arrow(param.ty.clone(), rest),
        })
    }

    pub fn truth(value: bool) -> Term {
        TRUTHS.with(|truths| truths[usize::from(!value)].clone())
    }

    pub fn number(num: Num, value: impl Into<BigInt>) -> Term {
        Term::leaf(Head::Number(num, value.into()))
    }

    pub fn succ(inner: Term) -> Term {
        Term::new(SUCC.with(Head::clone), vec![inner])
    }

    pub fn arith(num: Num, op: Arith, left: Term, right: Term) -> Term {
        Term::new(Head::Arith(num, op), vec![left, right])
    }

    /// `left == right`
    pub fn equal(ty: Term, left: Term, right: Term) -> Term {
        Term::new(Head::Equal, vec![ty, left, right])
    }

    pub fn size_of(ty: Term, value: Term) -> Term {
        Term::new(Head::Size, vec![ty, value])
    }

    pub fn bottom(ty: Term) -> Term {
        Term::new(Head::Bottom, vec![ty])
    }

    pub fn apply(&self, args: impl IntoIterator<Item = Term>) -> Term {
        Term::new(Head::Apply, std::iter::once(self.clone()).chain(args).collect())
    }

    pub fn lambda(param: &Local, body: &Term) -> Term {
        Term::bind(Head::Lambda(param.hint.clone()), param, None, body)
    }

    /// `local ← value; body` if `local` is an object identifier, else `local = value; body`.
    pub fn binding(local: &Local, value: Term, body: &Term) -> Term {
        let head = if local.object { Head::Assign } else { Head::Let };
        Term::bind(head(local.hint.clone()), local, Some(value), body)
    }

    fn bind(head: Head, local: &Local, value: Option<Term>, body: &Term) -> Term {
        let body = body.close(std::slice::from_ref(local));
        Term::new(head, [Some(local.ty.clone()), value, Some(body)].into_iter().flatten().collect())
    }

    /// A `case` from the fields and the body of each constructor's arm.
    pub fn case(ty: Term, subject: Term, arms: &[(Vec<Local>, Term)]) -> Term {
        let hints = arms.iter().map(|(fields, _)| fields.iter().map(|field| field.hint.clone()).collect());
        let bodies = arms.iter().map(|(fields, body)| body.close(fields));
        Term::new(Head::Case(hints.collect()), [ty, subject].into_iter().chain(bodies).collect())
    }

    pub fn as_local(&self) -> Option<&Local> {
        if let Head::Local(local) = self.head() { Some(local) } else { None }
    }

    pub fn as_number(&self) -> Option<&BigInt> {
        if let Head::Number(_, value) = self.head() { Some(value) } else { None }
    }

    pub fn as_truth(&self) -> Option<bool> {
        match self.parts() {
            (Head::Con(class, index), []) if class.is_prelude("BOOL") => Some(*index == 0),
            _ => None,
        }
    }

    /// The `n` of `succ n`.
    pub fn as_succ(&self) -> Option<&Term> {
        match self.parts() {
            (Head::Con(class, 1), [inner]) if class.is_prelude("NAT") => Some(inner),
            _ => None,
        }
    }

    /// Which number type this type is.
    pub fn as_num(&self) -> Option<Num> {
        match self.head() {
            Head::Int => Some(Num::Int),
            Head::Class(class) if class.is_prelude("NAT") => Some(Num::Nat),
            _ => None,
        }
    }

    pub fn is_bottom(&self) -> bool {
        matches!(self.head(), Head::Bottom)
    }

    pub fn is_kind(&self) -> bool {
        matches!(self.head(), Head::Kind | Head::Classes)
    }

    pub fn is_function_type(&self) -> bool {
        matches!(self.head(), Head::Arrow | Head::Forall(_))
    }

    pub fn is_eq_type(&self) -> bool {
        matches!(self.head(), Head::Spec(name) if name.is_prelude("EQ"))
    }
}
