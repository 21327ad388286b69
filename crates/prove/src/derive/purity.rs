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
use crate::{DEFAULT_STEPS, Verdict, explain};

/// The most steps for the search for two states that tell a term apart.
const REFUTATION_STEPS: u64 = 200_000;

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
    let mut guesses = candidates(kernel, inquiry, term, ty).into_iter();
    let mut stuck = Vec::new();
    // A pure term nearly always equals the first guess, and an impure one fails it at once.
    let mut try_guess = |guess: Term, budget: &mut Budget| {
        let equation = Atom::equal(ty.clone(), term.clone(), guess.clone());
        match budget.within(budget.left() / 2, |budget| inquiry.decide(kernel, equation, budget)) {
            Verdict::Proved(theorem) => {
                let mut builder = inquiry.builder(kernel);
                builder.purity_by_equality(term, &guess, &theorem);
                return Some(inquiry.judged(kernel, builder, judgment(Some(theorem))));
            }
            Verdict::Unknown(open) if stuck.is_empty() => stuck = open,
            Verdict::Unknown(_) | Verdict::Refuted(_) => {}
        }
        None
    };
    let first = guesses.next();
    if let Some(proved) =
        first.and_then(|guess| budget.within(DEFAULT_STEPS, |budget| try_guess(guess, budget)))
    {
        return proved;
    }
    let refute = |budget: &mut Budget| refute_purity(kernel.program(), term, ty, &assumptions, budget);
    if let Some(states) = budget.within(REFUTATION_STEPS.min(budget.left() / 2), refute) {
        return Derived::Impure { derivation, states };
    }
    let proved = guesses.find_map(|guess| budget.within(DEFAULT_STEPS, |budget| try_guess(guess, budget)));
    proved.unwrap_or(Derived::Unknown { derivation, stuck })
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
