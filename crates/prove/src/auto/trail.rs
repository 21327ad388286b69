//! The moves that led from a goal to the one at hand.

use fopl_kernel::{Lemma, Proof, Step};

use crate::context::rewriting;

#[derive(Clone)]
enum Move {
    Have(Vec<Lemma>),
    Rewrite(Vec<Step>, Vec<Step>),
}

/// A proof with a hole at its end.
#[derive(Clone, Default)]
pub struct Trail(Vec<Move>);

impl Trail {
    pub fn have(&mut self, lemma: Lemma) {
        match self.0.last_mut() {
            Some(Move::Have(lemmas)) => lemmas.push(lemma),
            _ => self.0.push(Move::Have(vec![lemma])),
        }
    }

    pub fn rewrite(&mut self, left: Vec<Step>, right: Vec<Step>) {
        if !left.is_empty() || !right.is_empty() {
            self.0.push(Move::Rewrite(left, right));
        }
    }

    /// Empties a trail that has only lemmas.
    pub fn take_lemmas(&mut self) -> Vec<Lemma> {
        let lemmas = |step| if let Move::Have(lemmas) = step { lemmas } else { Vec::new() };
        self.0.drain(..).flat_map(lemmas).collect()
    }

    pub fn finish(self, proof: Proof) -> Proof {
        self.0.into_iter().rfold(proof, |then, step| match step {
            Move::Have(lemmas) => Proof::Have { lemmas, then: Box::new(then) },
            Move::Rewrite(left, right) => rewriting(left, right, then),
        })
    }
}
