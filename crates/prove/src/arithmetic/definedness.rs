//! Shows that numbers are not ⊥. A number that a fact has evaluated is total, whatever its form.

use fopl_core::{Arith, Atom, Head, Num, Program, Term, grow_stack, reduce};
use fopl_kernel::{Branch, FactId, Law, Proof, Rule, Step};

use super::operations::{instance, is_zero};
use super::search::Search;
use crate::context::{inside, recall, rewriting};

/// A hypothesis that equates a term with a total value.
pub struct Evaluated {
    pub id: FactId,
    pub term: Term,
    pub value: Term,
    /// Whether the value is the hypothesis's right side.
    pub reversed: bool,
}

/// Rewrites by a plain hypothesis, left to right.
pub fn by_hypothesis(id: FactId) -> Step {
    Step::Fact { instance: recall(id), reversed: false }
}

/// The children that lead from `term` down to `part`, if `term` must evaluate it.
pub fn strict_path(program: &Program, mut term: &Term, part: &Term) -> Option<Vec<usize>> {
    let mut path = Vec::new();
    while term != part {
        let child =
            reduce::strict_children(program, term).into_iter().find(|&c| term.args()[c].contains(part))?;
        path.push(child);
        term = &term.args()[child];
    }
    Some(path)
}

/// Makes a term ⊥, given the hypothesis that the part at the end of a strict path is.
pub fn spread_bottom(path: &[usize], bottom: FactId) -> Vec<Step> {
    let outwards = |steps, &child: &usize| vec![inside(child, steps), Step::Rule(Rule::Strict)];
    path.iter().rfold(vec![by_hypothesis(bottom)], outwards)
}

impl Search<'_, '_> {
    /// Makes a number or a test evidently total, if the facts have evaluated the atoms that are not.
    pub fn show_defined(&mut self, term: &Term) -> bool {
        self.show(term, false)
    }

    /// Like [`Self::show_defined`], and also proves that divisors are not 0.
    pub fn show_total(&mut self, term: &Term) -> bool {
        self.show(term, true)
    }

    fn show(&mut self, term: &Term, divide: bool) -> bool {
        if self.cx.scope.is_total_itself(term) {
            return true;
        }
        let mut all = |operands: &[Term]| {
            self.cx.budget.spend(2)
                && grow_stack(|| operands.iter().all(|operand| self.show(operand, divide)))
        };
        match term.parts() {
            (&Head::Arith(num, op @ (Arith::Div | Arith::Mod)), operands @ [_, _]) => {
                let defined = all(operands);
                self.cx.scope.is_total_itself(term)
                    || self.recall_value(term).is_some()
                    || (divide && defined && self.show_division(term, num, op).is_some())
            }
            (Head::Arith(..), operands) | (Head::Equal, [_, operands @ ..]) => all(operands),
            _ if term.as_succ().is_some() => all(term.args()),
            _ => self.recall_value(term).is_some(),
        }
    }

    fn show_division(&mut self, term: &Term, num: Num, op: Arith) -> Option<()> {
        let nonzero = Atom::is(is_zero(&term.args()[1], num), false);
        let premise = self.scoped(|search| search.prove(&nonzero))?;
        let law = if op == Arith::Div { Law::QuotientTotal(num) } else { Law::RemainderTotal(num) };
        let proof = Proof::Use(instance(law, term.args(), premise));
        self.have(Atom::Total { ty: num.ty(), term: term.clone() }, proof, None);
        Some(())
    }

    /// If the atom were ⊥, so would be a term that has a value.
    fn recall_value(&mut self, atom: &Term) -> Option<()> {
        let program = self.cx.program();
        let num = self.cx.scope.type_of(atom).ok()?.as_num()?;
        let (fact, path) =
            self.evaluated.iter().find_map(|fact| Some((fact, strict_path(program, &fact.term, atom)?)))?;
        let (premise, id) = (fact.id, self.cx.fact_id());
        let ty = self.cx.scope.type_of(&fact.value).ok()?;
        let mut steps = vec![Step::Fact { instance: recall(premise), reversed: fact.reversed }];
        steps.extend(spread_bottom(&path, id));
        let absurd = Proof::Absurd {
            equation: Atom::equal(ty.clone(), fact.value.clone(), Term::bottom(ty)),
            proof: Box::new(rewriting(steps, Vec::new(), Proof::Evident)),
        };
        let proof = self.unless_bottom(atom, num, id, absurd);
        self.have(Atom::Total { ty: num.ty(), term: atom.clone() }, proof, Some(premise));
        Some(())
    }

    /// Proves a number total, given a proof of that from the hypothesis `id` that it is ⊥.
    fn unless_bottom(&mut self, atom: &Term, num: Num, id: FactId, bottom: Proof) -> Proof {
        let value =
            |fields| Branch { fields, proof: rewriting(vec![by_hypothesis(id)], vec![], Proof::Evident) };
        let zero = (num == Num::Nat).then(|| value(Vec::new()));
        let rest =
            [value(vec![self.cx.fresh.total("n", num.ty())]), Branch { fields: vec![], proof: bottom }];
        Proof::Cases { subject: atom.clone(), id, branches: zero.into_iter().chain(rest).collect() }
    }
}
