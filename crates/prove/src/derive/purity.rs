//! `pure e`, by P0–P12.

use fopl_base::Budget;
use fopl_core::{Atom, Prop, Term};
use fopl_kernel::{Kernel, Theorem};
use fopl_print::Printer;
use fopl_refute::refute_purity;

use super::shape::Shape;
use super::stateless::candidates;
use super::tree::{Builder, LONGEST_TERM, Outcome};
use super::{Derived, Inquiry};
use crate::{Verdict, explain};

/// The steps for a first look for two states that tell a term apart, which most impure terms fail at once.
const QUICK_STEPS: u64 = 20_000;

/// The steps for each guess at an equal term but the first, which is the likeliest.
const GUESS_STEPS: u64 = 200_000;

pub fn derive_purity(
    kernel: &Kernel,
    inquiry: &Inquiry<'_>,
    term: &Term,
    ty: &Term,
    budget: &mut Budget,
) -> Derived {
    let judgment = |by| fopl_kernel::Judgment::Pure { term: term.clone(), by };
    let mut builder = inquiry.builder(kernel);
    builder.purity(term);
    if term.is_evidently_pure() {
        return inquiry.judged(kernel, builder, judgment(None));
    }
    let (derivation, _) = builder.finish();
    let assumptions = inquiry.lemmas.iter().filter(|lemma| lemma.is_assumption());
    let assumptions: Vec<Prop> = assumptions.map(|lemma| lemma.claim().clone()).collect();
    let refute = |budget: &mut Budget| refute_purity(kernel.program(), term, ty, &assumptions, budget);
    if let Some(states) = budget.within(QUICK_STEPS, refute) {
        return Derived::Impure { derivation, states };
    }
    let mut left_open = None;
    for (attempt, candidate) in candidates(kernel, inquiry, term, ty).into_iter().enumerate() {
        let equation = Atom::equal(ty.clone(), term.clone(), candidate.clone());
        let steps = if attempt == 0 { crate::DEFAULT_STEPS / 2 } else { GUESS_STEPS };
        match budget.within(steps, |budget| inquiry.decide(kernel, equation, budget)) {
            Verdict::Proved(theorem) => {
                let mut builder = inquiry.builder(kernel);
                builder.purity_by_equality(term, &candidate, &theorem);
                return inquiry.judged(kernel, builder, judgment(Some(theorem)));
            }
            Verdict::Unknown(stuck) => _ = left_open.get_or_insert(stuck),
            Verdict::Refuted(_) => {}
        }
    }
    match budget.within(GUESS_STEPS, refute) {
        Some(states) => Derived::Impure { derivation, states },
        None => Derived::Unknown { derivation, stuck: left_open.unwrap_or_default() },
    }
}

impl Builder<'_> {
    /// By every rule but P3.
    fn purity(&mut self, term: &Term) {
        let (shape, holds) = (self.shape(term), term.is_evidently_pure());
        // P6′ asks for a pure body, and one that reads the assigned Var is not. Yet the whole reads no state.
        let reads_own_variable = shape == Shape::Assignment && term.args()[2].loose() > 0;
        let outcome = match shape {
            Shape::Identifier if !holds => Outcome::Fails(format!("{} is a Var", self.printer.term(term))),
            _ if reads_own_variable && holds => {
                return self.judgment("pure {}", &[term], Outcome::By("P2"), |_| {});
            }
            _ => Outcome::of(purity_rule(shape), holds),
        };
        self.judgment("pure {}", &[term], outcome, |this| {
            let value_is_at_fault = reads_own_variable && term.args()[2].is_evidently_pure();
            let parts = this.parts(term).into_iter().take(if value_is_at_fault { 1 } else { usize::MAX });
            parts.for_each(|(part, _)| this.purity(&part));
        });
    }

    fn purity_by_equality(&mut self, term: &Term, equal: &Term, theorem: &Theorem) {
        self.judgment("pure {}", &[term], Outcome::By("P3"), |this| {
            // The pure term was not written by the user, so it has no notation to keep.
            this.printer = Printer::new(this.scope.program()).limited_to(LONGEST_TERM);
            this.judgment("{} ≡ {}", &[term, equal], Outcome::By("proof"), |_| {});
            this.note(explain(this.scope.kernel(), theorem));
            this.name_rules(theorem.rules());
            this.purity(equal);
        });
    }
}

fn purity_rule(shape: Shape) -> &'static str {
    match shape {
        Shape::Constant | Shape::Bottom => "P0",
        Shape::Identifier => "P1",
        Shape::Lambda | Shape::Case => "P2",
        Shape::Parens => "P4",
        Shape::Ascription => "P5",
        Shape::Binding => "P6",
        Shape::Assignment => "P6'",
        Shape::Application => "P7",
        Shape::Function => "P8",
        Shape::Creation(_) => "P9",
        Shape::Message => "P10",
        Shape::Conditional => "P11",
        Shape::Type => "P12",
    }
}
