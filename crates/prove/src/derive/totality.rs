//! `total e`, which the paper does not have.

use fopl_base::Budget;
use fopl_core::{Arith, Atom, Head, Term};
use fopl_kernel::Kernel;

use super::shape::Shape;
use super::tree::{Builder, Outcome};
use super::{Derived, Inquiry};
use crate::{Verdict, explain};

pub fn derive_totality(
    kernel: &Kernel,
    inquiry: &Inquiry<'_>,
    term: &Term,
    ty: &Term,
    budget: &mut Budget,
) -> Derived {
    let verdict = inquiry.decide(kernel, Atom::Total { ty: ty.clone(), term: term.clone() }, budget);
    let mut builder = inquiry.builder(kernel);
    match &verdict {
        Verdict::Proved(theorem) if !builder.scope.is_total(term, ty) => {
            builder.judgment("total {}", &[term], Outcome::By("proof"), |_| {});
            builder.note(explain(kernel, theorem));
            builder.name_rules(theorem.rules());
        }
        _ => builder.totality(term, Some(ty)),
    }
    let (derivation, rules) = builder.finish();
    match verdict {
        Verdict::Proved(theorem) => Derived::Proved { derivation, rules, theorem: Some(theorem) },
        Verdict::Refuted(counterexample) => Derived::Partial { derivation, counterexample },
        Verdict::Unknown(stuck) => Derived::Unknown { derivation, stuck },
    }
}

impl Builder<'_> {
    /// By the form of the term, down to the parts that are at fault.
    fn totality(&mut self, term: &Term, ty: Option<&Term>) {
        let shape = self.shape(term);
        let mut parts = self.parts(term);
        parts.retain(|(part, _)| !crate::egraph::is_type(self.scope.program(), part));
        if is_division(term) && shape == Shape::Application {
            parts.remove(0);
        }
        let holds = self.is_total(term, ty);
        let outcome = match holds || parts.iter().any(|(part, ty)| !self.is_total(part, ty.as_ref())) {
            true => Outcome::of(self.totality_rule(shape, term), holds),
            false => Outcome::Fails(self.fault(term, ty)),
        };
        self.judgment("total {}", &[term], outcome, |this| {
            // A total term need not have total parts: an arm may be out of reach, and a binding unused.
            parts.retain(|(part, ty)| !holds || this.is_total(part, ty.as_ref()));
            parts.iter().for_each(|(part, ty)| this.totality(part, ty.as_ref()));
        });
    }

    fn is_total(&mut self, term: &Term, ty: Option<&Term>) -> bool {
        match ty {
            Some(ty) => self.scope.is_total(term, ty),
            None => self.scope.is_total_itself(term),
        }
    }

    fn totality_rule(&self, shape: Shape, term: &Term) -> &'static str {
        let proof = if let Head::Fun(name) = term.head() { self.scope.kernel().totality(name) } else { None };
        match (shape, proof) {
            (Shape::Application | Shape::Message | Shape::Creation(_), _) => "call",
            (_, Some(proof)) if proof.rules().contains(&"induction") => "induction",
            (_, Some(_)) => "definition",
            (Shape::Identifier | Shape::Type, _) => "declaration",
            (Shape::Constant | Shape::Function, _) => "constant",
            (Shape::Conditional | Shape::Case | Shape::Bottom, _) => "coverage",
            (Shape::Parens | Shape::Ascription | Shape::Binding | Shape::Assignment | Shape::Lambda, _) => {
                "parts"
            }
        }
    }

    /// Why a term whose parts are total is not seen to be.
    fn fault(&mut self, term: &Term, ty: Option<&Term>) -> String {
        let own = self.scope.type_of(term).ok().filter(|own| self.scope.is_total(term, own));
        if let Some((own, ty)) = own.zip(ty) {
            return format!("{} is not shown to obey {}", self.printer.term(&own), self.printer.term(ty));
        }
        match term.plain().head() {
            _ if is_division(&term.plain()) => "the divisor may be 0".into(),
            Head::Fun(name) => format!("{name} is not shown to end with a total value"),
            Head::Op(name) => format!("the operation {name} may be partial"),
            Head::Con(class, _) => format!("the invariant of {class} may not hold"),
            Head::Cond => "every guard may be false".into(),
            Head::Bottom => "no arm matches".into(),
            _ => "it may be ⊥".into(),
        }
    }
}

fn is_division(term: &Term) -> bool {
    matches!(term.head(), Head::Arith(_, Arith::Div | Arith::Mod))
}
