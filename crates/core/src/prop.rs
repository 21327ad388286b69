//! What theorems, axioms and assumptions state.

use crate::{Fresh, Local, Term};

/// A statement about given terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// `left ≡ right`, both taken at the type `ty`.
    Equal { ty: Term, left: Term, right: Term },
    /// `term` is a total value of `ty`. If `ty` is a kind: the type `term` obeys the bounds, axioms included.
    Total { ty: Term, term: Term },
}

impl Atom {
    pub fn equal(ty: Term, left: Term, right: Term) -> Self {
        Self::Equal { ty, left, right }
    }

    /// `condition ≡ true` or `condition ≡ false`.
    pub fn is(condition: Term, value: bool) -> Self {
        Self::equal(Term::bool_type(), condition, Term::truth(value))
    }

    pub fn ty(&self) -> &Term {
        let (Self::Equal { ty, .. } | Self::Total { ty, .. }) = self;
        ty
    }

    pub fn sides(&self) -> Option<(&Term, &Term)> {
        if let Self::Equal { left, right, .. } = self { Some((left, right)) } else { None }
    }

    /// The type, then the terms.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let terms = match self {
            Self::Equal { ty, left, right } => [Some(ty), Some(left), Some(right)],
            Self::Total { ty, term } => [Some(ty), Some(term), None],
        };
        terms.into_iter().flatten()
    }

    /// Changes the type and each term.
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Self {
        match self {
            Self::Equal { ty, left, right } => Self::equal(change(ty), change(left), change(right)),
            Self::Total { ty, term } => Self::Total { ty: change(ty), term: change(term) },
        }
    }

    pub fn subst(&self, locals: &[Local], values: &[Term]) -> Self {
        self.map(|term| term.subst(locals, values))
    }
}

/// For all total values of the parameters, the premises imply the conclusion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Prop {
    /// Each has `total` set, and its type mentions only earlier ones.
    pub params: Vec<Local>,
    pub premises: Vec<Atom>,
    pub conclusion: Atom,
}

impl From<Atom> for Prop {
    fn from(conclusion: Atom) -> Self {
        Self { params: Vec::new(), premises: Vec::new(), conclusion }
    }
}

impl Prop {
    /// The premises, then the conclusion.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.premises.iter().chain([&self.conclusion])
    }

    /// The parameters' types, then the types and terms of every atom.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.params.iter().map(|param| &param.ty).chain(self.atoms().flat_map(Atom::terms))
    }

    /// Puts `args` for the first parameters, and renames the others apart.
    pub fn specialize(&self, args: &[Term], fresh: &mut Fresh) -> Prop {
        let mut values = args.to_vec();
        let mut params = Vec::new();
        for param in self.params.iter().skip(args.len()) {
            let ty = param.ty.subst(&self.params, &values);
            let renamed = fresh.local(param.name().clone(), ty, param.object, true);
            values.push(renamed.term());
            params.push(renamed);
        }
        let premises = self.premises.iter().map(|atom| atom.subst(&self.params, &values)).collect();
        Prop { params, premises, conclusion: self.conclusion.subst(&self.params, &values) }
    }
}
