//! The parts of a proof that take a goal apart, as nested blocks.

use fopl_core::{Atom, Head, Local, Prop, Term};
use fopl_kernel::{Bound, Branch, Fact, FactId, Lemma, Proof};

use super::Narrator;
use super::chain::{Chain, is_chain};
use super::layout::Lines;

/// Whether two claims differ only in which variables are their parameters.
fn is_same(first: &Prop, second: &Prop) -> bool {
    let values: Vec<Term> = second.params.iter().map(Local::term).collect();
    first.params.len() == values.len()
        && first.atoms().map(|atom| atom.subst(&first.params, &values)).eq(second.atoms().cloned())
}

impl Narrator<'_> {
    /// The proof of a claim whose premises are numbered from `premises`.
    pub(super) fn claim(&mut self, claim: &Prop, premises: FactId, proof: &Proof) -> Lines {
        self.nested(&claim.params, |this| {
            let mut lines = Lines::default();
            for (premise, offset) in claim.premises.iter().zip(0..) {
                lines = lines.then(this.suppose("given", FactId(premises.0.wrapping_add(offset)), premise));
            }
            lines.then(this.proof(&claim.conclusion, proof))
        })
    }

    fn suppose(&mut self, word: &str, id: FactId, hypothesis: &Atom) -> Lines {
        let label = self.new_label();
        let text = format!("{word} {label} {}", self.printer.atom(hypothesis));
        self.assume(id, hypothesis.clone(), label);
        self.line(text)
    }

    /// A heading over the proof of `goal`, or one line if the goal is a fact as it stands.
    pub(super) fn justified(&mut self, heading: String, goal: &Atom, proof: &Proof) -> Lines {
        match proof {
            Proof::Use(instance) if instance.premises.is_empty() => {
                let label = self.fact(&instance.fact).map(|(_, label)| label).unwrap_or_default();
                self.line(format!("{heading}   by {label}"))
            }
            _ => self.line(heading).over(self.proof(goal, proof)),
        }
    }

    pub(super) fn proof(&mut self, goal: &Atom, proof: &Proof) -> Lines {
        let told = (self.lines_left > 0).then(|| self.nested(&[], |this| this.tell(goal, proof)));
        told.flatten().unwrap_or_else(|| Lines::one("…".into()))
    }

    fn tell(&mut self, goal: &Atom, proof: &Proof) -> Option<Lines> {
        if let Some((left, right)) = goal.sides().filter(|_| is_chain(proof)) {
            let chain = self.whole_chain(left, right, proof)?;
            let lines = self.show(chain);
            return Some(if lines.is_empty() { self.conclude(goal, "E1") } else { lines });
        }
        Some(match proof {
            Proof::Evident => self.conclude(goal, "its form"),
            Proof::Use(instance) => {
                let (_, label, aside) = self.instance(instance)?;
                self.conclude(goal, &label).over(aside)
            }
            Proof::Rewrite { .. } => self.rewrite_sides(goal, proof)?,
            Proof::Have { lemmas, then } => {
                let lines = lemmas.iter().fold(Lines::default(), |lines, lemma| lines.then(self.have(lemma)));
                lines.then(self.proof(goal, then))
            }
            Proof::Induction { lemmas, then } => self.induction(lemmas).then(self.proof(goal, then)),
            Proof::Cases { subject, id, branches } => self.cases(goal, subject, *id, branches)?,
            Proof::Extension { argument, proof } => self.extension(goal, argument, proof)?,
            Proof::Absurd { equation, proof } => {
                let heading = format!("impossible, by disjointness, since {}", self.printer.atom(equation));
                self.justified(heading, equation, proof)
            }
            Proof::Injective { equation, proof, .. } => {
                let (goal, known) = (self.printer.atom(goal), self.printer.atom(equation));
                self.justified(format!("{goal}, by injectivity, since {known}"), equation, proof)
            }
            Proof::Arithmetic(bounds) => self.arithmetic(bounds),
            Proof::Invariant(proof) => {
                let object = goal.terms().nth(1)?;
                let class = self.scope.type_of(object).ok()?;
                let invariant = self.scope.program().class_of(&class)?.invariant.clone()?;
                let test = Term::new(Head::Fun(invariant), class.args().to_vec()).apply([object.clone()]);
                self.conclude(goal, "its invariant:").over(self.proof(&Atom::is(test, true), proof))
            }
            Proof::Implements(lemmas) => {
                let duties =
                    lemmas.iter().fold(Lines::default(), |lines, lemma| lines.then(self.have(lemma)));
                self.conclude(goal, "each operation and axiom:").over(duties)
            }
        })
    }

    /// A chain for each side, then the proof of the goal that is left.
    fn rewrite_sides(&mut self, goal: &Atom, mut proof: &Proof) -> Option<Lines> {
        let mut chains: Vec<Chain> = goal.terms().skip(1).map(Chain::from).collect();
        while let Proof::Rewrite { left, right, then } = proof {
            chains.iter_mut().zip([left, right]).try_for_each(|(chain, steps)| self.follow(chain, steps))?;
            proof = then;
        }
        let mut ends = [goal.ty()].into_iter().chain(chains.iter().map(Chain::last));
        let rest = goal.map(move |old| ends.next().unwrap_or(old).clone());
        let lines = chains.into_iter().fold(Lines::default(), |lines, chain| lines.then(self.show(chain)));
        Some(lines.then(self.proof(&rest, proof)))
    }

    fn conclude(&mut self, goal: &Atom, reason: &str) -> Lines {
        self.line(format!("{}   by {reason}", self.printer.atom(goal)))
    }

    fn heading(&self, label: &str, claim: &Prop) -> String {
        match claim.params.is_empty() {
            true => format!("have {label} {}", self.printer.statement(claim)),
            false => format!("have {label} for all {}", self.printer.prop(claim)),
        }
    }

    /// Proves a lemma and adds it to the hypotheses. One that only restates a fact goes by that fact's label.
    pub(super) fn have(&mut self, Lemma { id, claim, premises, proof }: &Lemma) -> Lines {
        let is_plain = claim.params.is_empty() && claim.premises.is_empty();
        let (label, lines) = match (proof, claim.conclusion.sides()) {
            _ if self.lines_left == 0 => (String::new(), Lines::default()),
            (Proof::Induction { lemmas, .. }, _) if matches!(&lemmas[..], [(only, _)] if is_same(&only.claim, claim)) => {
                (format!("({})", self.labels + 1), self.nested(&[], |this| this.induction(lemmas)))
            }
            (_, Some((left, right))) if is_plain && is_chain(proof) => {
                let chain = self.nested(&[], |this| this.whole_chain(left, right, proof));
                match chain.as_ref().and_then(Chain::sole_fact) {
                    Some(label) => (label.to_owned(), Lines::default()),
                    None => {
                        self.stated(claim, |this| chain.map(|chain| this.show(chain)).unwrap_or_default())
                    }
                }
            }
            _ => self.stated(claim, |this| this.claim(claim, *premises, proof)),
        };
        self.assume(*id, claim.clone(), label);
        lines
    }

    /// A new label, and the claim under that label over what `prove` gives.
    fn stated(&mut self, claim: &Prop, prove: impl FnOnce(&mut Self) -> Lines) -> (String, Lines) {
        let label = self.new_label();
        let lines = self.shadowing(claim, |this| this.line(this.heading(&label, claim)).over(prove(this)));
        (label, lines)
    }

    fn induction(&mut self, lemmas: &[(Lemma, Vec<Term>)]) -> Lines {
        let labels: Vec<String> = lemmas.iter().map(|_| self.new_label()).collect();
        let labelled = || lemmas.iter().zip(&labels);
        let lines = self.nested(&[], |this| {
            for ((lemma, _), label) in labelled() {
                this.assume(lemma.id, lemma.claim.clone(), format!("the induction hypothesis {label}"));
            }
            labelled().fold(
                Lines::default(),
                |lines, ((Lemma { claim, premises, proof, .. }, measure), label)| {
                    lines.then(this.shadowing(claim, |this| {
                        let heading = this.line(this.heading(label, claim));
                        let method = this.nested(&claim.params, |this| this.measure(measure));
                        heading.over(method.then(this.claim(claim, *premises, proof)))
                    }))
                },
            )
        });
        labelled().for_each(|((lemma, _), label)| self.assume(lemma.id, lemma.claim.clone(), label.clone()));
        lines
    }

    fn measure(&mut self, measure: &[Term]) -> Lines {
        let part = |part: &Term| match part.parts() {
            (Head::Size, [_, value]) => self.printer.checked(value),
            _ => self.printer.checked(part),
        };
        self.line(format!("by induction on {}", measure.iter().map(part).collect::<Vec<_>>().join(", then ")))
    }

    fn cases(&mut self, goal: &Atom, subject: &Term, id: FactId, branches: &[Branch]) -> Option<Lines> {
        let ty = self.scope.type_of(subject).ok()?;
        let constructors = self.scope.program().constructors(&ty).unwrap_or_default();
        let mut lines = Lines::default();
        for (index, Branch { fields, proof }) in branches.iter().enumerate() {
            let value = match (constructors.get(index), &fields[..]) {
                (Some((constructor, _)), _) => constructor.apply(fields.iter().map(Local::term)),
                (None, [number]) => number.term(),
                (None, _) => Term::bottom(ty.clone()),
            };
            let hypothesis = Atom::equal(ty.clone(), subject.clone(), value);
            let branch =
                |this: &mut Self| this.suppose("case", id, &hypothesis).over(this.proof(goal, proof));
            lines = lines.then(self.nested(fields, branch));
        }
        Some(lines)
    }

    fn extension(&mut self, goal: &Atom, argument: &Local, proof: &Proof) -> Option<Lines> {
        let result = goal.ty().args().get(1)?.open(&[argument.term()]);
        let mut ty = Some(result);
        let applied = goal.map(|function| ty.take().unwrap_or_else(|| function.apply([argument.term()])));
        Some(self.nested(std::slice::from_ref(argument), |this| {
            let (name, ty) = (this.printer.term(&argument.term()), this.printer.term(&argument.ty));
            this.line(format!("for every argument {name} :: {ty}")).over(this.proof(&applied, proof))
        }))
    }

    fn arithmetic(&mut self, bounds: &[Bound]) -> Lines {
        let mut premises = Vec::new();
        for bound in bounds {
            let premise = match bound {
                Bound::Comparison(id) | Bound::Equation(id, _) | Bound::Apart(id, _) => {
                    let fact = self.fact(&Fact::Hypothesis(*id));
                    fact.map(|(claim, label)| format!("{}   by {label}", self.printer.statement(&claim)))
                }
                Bound::Natural(term) => Some(format!("{} is a NAT", self.printer.checked(term))),
                Bound::Square(term) => {
                    Some(format!("the square of {} is not negative", self.printer.checked(term)))
                }
                Bound::Sum(_) | Bound::Product(..) | Bound::Round(_) => None,
            };
            premises.extend(premise.filter(|premise| !premises.contains(premise)));
        }
        let heading = self.line("impossible, by arithmetic, since".into());
        premises.into_iter().fold(heading, |lines, premise| lines.over(self.line(premise)))
    }
}
