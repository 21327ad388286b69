//! First-order matching, with types as terms.

use fopl_core::{Head, Local, Term};
use fopl_kernel::Scope;

/// Values for some of a claim's parameters.
#[derive(Clone, PartialEq)]
pub struct Match<'p> {
    pub params: &'p [Local],
    pub values: Vec<Option<Term>>,
}

impl<'p> Match<'p> {
    pub fn new(params: &'p [Local]) -> Self {
        Self { params, values: vec![None; params.len()] }
    }

    pub fn of(params: &'p [Local], pattern: &Term, term: &Term) -> Option<Self> {
        Self::new(params).with(pattern, term)
    }

    pub fn with(mut self, pattern: &Term, term: &Term) -> Option<Self> {
        self.extend(pattern, term).then_some(self)
    }

    fn extend(&mut self, pattern: &Term, term: &Term) -> bool {
        if !pattern.has_locals() {
            return pattern == term;
        }
        if let Some(position) =
            pattern.as_local().and_then(|local| self.params.iter().position(|p| p == local))
        {
            return term.loose() == 0 && self.values[position].get_or_insert_with(|| term.clone()) == term;
        }
        if let (Head::Apply, [function, args @ ..]) = pattern.parts()
            && (term.head().is_constant()
                || term.args().len() > pattern.args().len() && *term.head() == Head::Apply)
            && let Some(split) = term.args().len().checked_sub(args.len())
        {
            let (fixed, rest) = term.args().split_at(split);
            return self.extend(function, &term.with_args(fixed.to_vec())) && self.extend_all(args, rest);
        }
        pattern.head() == term.head() && self.extend_all(pattern.args(), term.args())
    }

    fn extend_all(&mut self, patterns: &[Term], terms: &[Term]) -> bool {
        patterns.len() == terms.len()
            && patterns.iter().zip(terms).all(|(pattern, term)| self.extend(pattern, term))
    }

    /// Whether every parameter in `term` has a value.
    pub fn covers(&self, term: &Term) -> bool {
        self.params.iter().zip(&self.values).all(|(param, value)| value.is_some() || !term.mentions(param))
    }

    /// Both matches at once, if they agree.
    pub fn merged(&self, other: &Self) -> Option<Self> {
        let pairs = self.values.iter().zip(&other.values);
        let values = pairs.map(|pair| match pair {
            (Some(a), Some(b)) if a != b => None,
            (a, b) => Some(a.clone().or_else(|| b.clone())),
        });
        Some(Self { params: self.params, values: values.collect::<Option<_>>()? })
    }

    /// The arguments, once type parameters have been read off the types of the values.
    pub fn complete(mut self, scope: &mut Scope<'_>) -> Option<Vec<Term>> {
        for (position, param) in self.params.iter().enumerate() {
            if let Some(value) = self.values[position].clone().filter(|_| self.values.contains(&None)) {
                self.extend(&param.ty, &scope.type_of(&value).ok()?);
            }
        }
        self.values.into_iter().collect()
    }
}
