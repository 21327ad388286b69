//! Atoms, propositions and their parameters.

use fopl_core::{Atom, Head, Local, Prop, Term};

use crate::writer::{Context, Level, Writer};

impl Writer<'_> {
    pub fn atom(&mut self, atom: &Atom) {
        match atom {
            Atom::Equal { left, right, .. }
                if right.as_truth() == Some(true) && *left.head() != Head::Ascribe =>
            {
                self.term(left, Level::Open, Context::Typed);
            }
            Atom::Equal { left, right, .. } => {
                let first = if self.needs_context(right) { Context::None } else { Context::Typed };
                self.term(left, Level::Open, first);
                self.text(" ≡ ");
                self.term(right, Level::Open, Context::Typed);
            }
            Atom::Total { ty, term } if ty.is_kind() && !ty.args().is_empty() => {
                self.term(term, Level::Function, Context::None);
                self.bounds(&bounds_on(ty, term));
            }
            Atom::Total { term, .. } => {
                self.text("total ");
                self.term(term, Level::Open, Context::None);
            }
        }
    }

    pub fn statement(&mut self, prop: &Prop) {
        for premise in &prop.premises {
            self.atom(premise);
            self.text(" ⇒ ");
        }
        self.atom(&prop.conclusion);
    }

    /// `(x y :: T) (z :: U) `
    pub fn params(&mut self, params: &[Local]) {
        let shares_type = |a: &Local, b: &Local| {
            a.ty == b.ty
                && a.object == b.object
                && !(a.ty.is_kind() && a.ty.args().iter().any(|bound| bound.loose() > 0))
        };
        for group in params.chunk_by(shares_type) {
            let first = &group[0];
            self.text(if first.object { "(Var " } else { "(" });
            for param in group {
                self.variable(&self.scope.local(param).clone());
                self.text(" ");
            }
            self.text(":: ");
            if *first.ty.head() == Head::Kind {
                self.text("TYPE");
                self.bounds(&bounds_on(&first.ty, &first.term()));
            } else {
                self.term(&first.ty, Level::Function, Context::Typed);
            }
            self.text(") ");
        }
    }
}

fn bounds_on(kind: &Term, ty: &Term) -> Vec<Term> {
    kind.args().iter().map(|bound| bound.open(std::slice::from_ref(ty))).collect()
}
