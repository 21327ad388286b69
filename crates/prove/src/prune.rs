//! Removes the lemmas that a proof does not use, so that it rests on no more than it must.

use fopl_core::grow_stack;
use fopl_kernel::{Bound, Fact, FactId, Given, Instance, Proof, Step};
use rustc_hash::FxHashSet;

#[derive(Default)]
struct Uses(FxHashSet<FactId>);

pub fn pruned(mut proof: Proof) -> Proof {
    Uses::default().proof(&mut proof);
    proof
}

impl Uses {
    fn proof(&mut self, proof: &mut Proof) {
        grow_stack(|| match proof {
            Proof::Evident => {}
            Proof::Rewrite { left, right, then } => {
                self.steps(left);
                self.steps(right);
                self.proof(then);
            }
            Proof::Use(instance) => self.instance(instance),
            Proof::Have { lemmas, then } => {
                self.proof(then);
                lemmas.reverse();
                lemmas.retain_mut(|lemma| {
                    // The kernel finds a hypothesis of totality without being told its number.
                    let silent = lemma.claim.params.is_empty() && lemma.claim.conclusion.sides().is_none();
                    (self.0.contains(&lemma.id) || silent).then(|| self.proof(&mut lemma.proof)).is_some()
                });
                lemmas.reverse();
                if lemmas.is_empty() {
                    *proof = std::mem::replace(then, Proof::Evident);
                }
            }
            Proof::Induction { lemmas, then } => {
                self.proof(then);
                lemmas.iter_mut().for_each(|(lemma, _)| self.proof(&mut lemma.proof));
            }
            Proof::Cases { branches, .. } => {
                branches.iter_mut().for_each(|branch| self.proof(&mut branch.proof))
            }
            Proof::Extension { proof, .. }
            | Proof::Absurd { proof, .. }
            | Proof::Injective { proof, .. }
            | Proof::Invariant(proof) => {
                self.proof(proof);
            }
            Proof::Arithmetic(lines) => self.0.extend(lines.iter().filter_map(|line| match line {
                Bound::Comparison(id) | Bound::Equation(id, _) | Bound::Apart(id, _) => Some(*id),
                _ => None,
            })),
            Proof::Implements(lemmas) => lemmas.iter_mut().for_each(|lemma| self.proof(&mut lemma.proof)),
        });
    }

    fn instance(&mut self, instance: &mut Instance) {
        if let Fact::Hypothesis(id) = instance.fact {
            self.0.insert(id);
        }
        instance.premises.iter_mut().for_each(|premise| self.proof(premise));
    }

    fn steps(&mut self, steps: &mut [Step]) {
        for step in steps {
            match step {
                Step::Rule(_) => {}
                Step::Fact { instance, .. } => self.instance(instance),
                Step::To { proof, .. } => self.proof(proof),
                Step::Inside { given, steps, .. } => {
                    for given in given {
                        if let Given::Binding { proof, .. } = given {
                            self.proof(proof);
                        }
                    }
                    grow_stack(|| self.steps(steps));
                }
            }
        }
    }
}
