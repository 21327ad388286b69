//! The operations that are atoms to the ring: `/`, `%`, `toNat` and the `-` of `NAT`. Each is explained by its laws.

use fopl_core::{Arith, Atom, BigInt, Head, Num, Term};
use fopl_kernel::{Bound, Branch, Fact, FactId, Instance, Law, Proof, Rule, Step};
use num_traits::{Euclid, Signed, Zero};

use super::search::Search;
use crate::context::{inside, recall, rewriting};

pub fn is_zero(term: &Term, num: Num) -> Term {
    Term::equal(num.ty(), term.clone(), Term::number(num, 0))
}

pub fn instance(law: Law, args: &[Term], premise: Proof) -> Instance {
    Instance { fact: Fact::Law(law), args: args.to_vec(), premises: vec![premise] }
}

/// The type of the operands, and the operation.
fn operation(atom: &Term) -> Option<(Num, Arith)> {
    if let Head::Arith(num, op) = *atom.head() { Some((num, op)) } else { None }
}

/// Why the premise of a law holds.
#[derive(Clone)]
struct Premise {
    proof: Proof,
    needs: Option<FactId>,
}

impl Premise {
    fn computed() -> Self {
        Self { proof: rewriting(vec![Step::Rule(Rule::Compute)], Vec::new(), Proof::Evident), needs: None }
    }

    fn assumed(id: FactId) -> Self {
        Self { proof: Proof::Use(recall(id)), needs: Some(id) }
    }
}

impl Search<'_, '_> {
    /// Reads the operands of a new atom. Division by a numeral needs no split, so it is explained at once.
    pub fn introduce_operation(&mut self, atom: &Term) {
        let Some((num, op)) = operation(atom) else { return };
        if atom.args().iter().any(|operand| self.ring.read(operand, num).is_none()) {
            return self.expanded.push(atom.clone());
        }
        if let (Arith::Div | Arith::Mod, [dividend, divisor]) = (op, atom.args())
            && let Some(value) = divisor.as_number().filter(|value| !value.is_zero())
            && !self.expanded.contains(atom)
            && self.show_defined(dividend)
        {
            self.mark_division(atom.args(), num);
            self.explain_division(atom.args(), num, &Premise::computed());
            let law =
                if value.is_positive() { Law::RemainderBelow(num) } else { Law::RemainderBelowNegative };
            self.apply_law(law, atom.args(), Premise::computed());
        }
    }

    /// An operation that has not been explained, and whose value in `values` is not that of its operands.
    pub fn miscalculated_operation(&mut self, values: &[BigInt]) -> Option<Term> {
        let open = self
            .ring
            .atoms()
            .filter(|(_, atom, _)| operation(atom).is_some() && !self.expanded.contains(atom));
        let open: Vec<_> = open.map(|(monomial, atom, _)| (monomial, atom.clone())).collect();
        let mut wrong = open.into_iter().filter(|(monomial, atom)| {
            self.calculate(atom, values).is_none_or(|value| value != values[*monomial])
        });
        wrong.next().map(|(_, atom)| atom)
    }

    fn calculate(&mut self, atom: &Term, values: &[BigInt]) -> Option<BigInt> {
        let (num, op) = operation(atom)?;
        let mut value = |operand| Some(self.ring.read(operand, num)?.value(values));
        let (a, b) = (value(atom.args().first()?)?, value(atom.args().last()?)?);
        match op {
            Arith::Div => (!b.is_zero()).then(|| a.div_euclid(&b)),
            Arith::Mod => (!b.is_zero()).then(|| a.rem_euclid(&b)),
            Arith::Sub => Some((a - b).max(BigInt::zero())),
            _ => Some(a.max(BigInt::zero())),
        }
    }

    /// Splits on the cases of an operation's laws, and refutes each.
    pub fn expand_operation(&mut self, atom: &Term) -> Option<Proof> {
        let (num, op) = operation(atom)?;
        self.expanded.push(atom.clone());
        if !atom.args().iter().all(|operand| self.show_defined(operand)) {
            return self.refute();
        }
        let (low, high, exact, stopped) = match (op, atom.args()) {
            (Arith::Sub, [a, b]) => (b.clone(), a.clone(), Law::Difference, Law::DifferenceStops),
            (Arith::Convert, [a]) => (Term::number(num, 0), a.clone(), Law::ToNat, Law::ToNatStops),
            _ => return self.expand_division(atom, num),
        };
        self.split(&Term::arith(num, Arith::Le, low.clone(), high.clone()), |search, id, fits| {
            if fits {
                search.apply_law(exact, atom.args(), Premise::assumed(id));
            } else {
                let converse = Term::arith(num, Arith::Le, high.clone(), low.clone());
                let proof = search.by_contradiction(converse, vec![Bound::Comparison(id)]);
                search.apply_law(stopped, atom.args(), Premise { proof, needs: Some(id) });
            }
            search.refute()
        })
    }

    fn expand_division(&mut self, atom: &Term, num: Num) -> Option<Proof> {
        let (operands, zero) = (atom.args(), Term::number(num, 0));
        let divisor = operands.last()?;
        let defined = self.show_defined(atom);
        self.mark_division(operands, num);
        self.split(&is_zero(divisor, num), |search, nonzero, vanishes| {
            if vanishes {
                return if defined {
                    Some(search.division_by_zero(atom, num, nonzero))
                } else {
                    search.refute()
                };
            }
            for law in [Law::QuotientTotal(num), Law::RemainderTotal(num)] {
                search.apply_law(law, operands, Premise::assumed(nonzero));
            }
            search.explain_division(operands, num, &Premise::assumed(nonzero));
            search.split(
                &Term::arith(num, Arith::Lt, zero.clone(), divisor.clone()),
                |search, id, positive| {
                    if positive {
                        search.apply_law(Law::RemainderBelow(num), operands, Premise::assumed(id));
                    } else if num == Num::Int {
                        let negative = Term::arith(num, Arith::Lt, divisor.clone(), zero.clone());
                        let proof = search.by_contradiction(
                            negative,
                            vec![Bound::Comparison(id), Bound::Apart(nonzero, 0)],
                        );
                        search.apply_law(
                            Law::RemainderBelowNegative,
                            operands,
                            Premise { proof, needs: Some(id) },
                        );
                    }
                    search.refute()
                },
            )
        })
    }

    fn mark_division(&mut self, operands: &[Term], num: Num) {
        self.expanded
            .extend([Arith::Div, Arith::Mod].map(|op| Term::new(Head::Arith(num, op), operands.to_vec())));
    }

    fn explain_division(&mut self, operands: &[Term], num: Num, nonzero: &Premise) {
        self.apply_law(Law::Division(num), operands, nonzero.clone());
        if num == Num::Int {
            self.apply_law(Law::RemainderSign, operands, nonzero.clone());
        } else {
            // The remainder may have been met before it was known to be total.
            let remainder = Term::new(Head::Arith(num, Arith::Mod), operands.to_vec());
            if let Some(polynomial) = self.ring.read(&remainder, num) {
                self.add_inequality(polynomial, Bound::Natural(remainder));
            }
        }
    }

    /// A total quotient or remainder contradicts the hypothesis that its divisor is 0.
    fn division_by_zero(&mut self, atom: &Term, num: Num, vanishes: FactId) -> Proof {
        self.used.push(vanishes);
        let args = [num.ty(), atom.args()[1].clone(), Term::number(num, 0)];
        let instance = instance(Law::Identical, &args, Proof::Use(recall(vanishes)));
        let steps =
            vec![inside(1, vec![Step::Fact { instance, reversed: false }]), Step::Rule(Rule::Compute)];
        Proof::Absurd {
            equation: Atom::equal(num.ty(), atom.clone(), Term::bottom(num.ty())),
            proof: Box::new(rewriting(steps, Vec::new(), Proof::Evident)),
        }
    }

    /// Proves a total comparison whose negation, added to the last of `lines`, is a negative number.
    fn by_contradiction(&mut self, comparison: Term, mut lines: Vec<Bound>) -> Proof {
        let (id, last) = (self.cx.fact_id(), lines.len() - 1);
        lines.extend([Bound::Comparison(id), Bound::Sum(vec![(1.into(), last), (1.into(), last + 1)])]);
        let branches = [Proof::Use(recall(id)), Proof::Arithmetic(lines)];
        Proof::Cases {
            subject: comparison,
            id,
            branches: branches.map(|proof| Branch { fields: vec![], proof }).into(),
        }
    }

    fn apply_law(&mut self, law: Law, args: &[Term], premise: Premise) {
        let statement = law.statement();
        let claim = statement.conclusion.subst(&statement.params, args);
        self.cx.budget.spend(6);
        let id = self.have(claim.clone(), Proof::Use(instance(law, args, premise.proof)), premise.needs);
        match (claim.sides(), claim.ty().as_num()) {
            (Some((left, right)), Some(num)) => self.assume_equal(id, left, right, num),
            (Some((test, _)), None) => _ = self.assume_test(id, test, true),
            (None, _) => {}
        }
    }
}
