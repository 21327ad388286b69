//! Proofs without their definitions and lemmas, for a reader that has those already.

use fopl_core::{Prop, Symbol};
use fopl_kernel::{Kernel, Proof, Theorem};

use crate::codec::{Code, choice};
use crate::reader::{Read, Reader};
use crate::whole::Numbering;
use crate::writer::Writer;
use crate::{Key, envelope};

enum Entry {
    /// The key of the question that the fragment answers.
    Answers {
        key: fopl_core::Name,
    },
    Lemma {
        name: Symbol,
        claim: Prop,
        proof: Proof,
    },
}

choice!(Entry, "an entry", { "answers" => Answers { key }, "lemma" => Lemma { name, claim, proof }, });

/// A proof that has yet to be checked.
pub struct Unchecked {
    pub name: Symbol,
    pub claim: Prop,
    pub proof: Proof,
}

/// The proofs of `theorems`, after those of all that they use and `kernel` has not admitted.
pub fn write(key: Key, kernel: &Kernel, theorems: &[Theorem]) -> String {
    let (mut writer, mut numbering) = (Writer::default(), Numbering::default());
    let is_admitted =
        |used: &Theorem| kernel.theorem(used.name()).is_some_and(|it| it.claim() == used.claim());
    for theorem in theorems {
        numbering.add(theorem, |used| !theorems.contains(used) && is_admitted(used));
    }
    let lemmas = numbering.order.iter().filter_map(|it| {
        Some(Entry::Lemma { name: it.name().clone(), claim: it.claim().clone(), proof: it.proof()?.clone() })
    });
    for entry in [Entry::Answers { key: key.to_string().into() }].into_iter().chain(lemmas) {
        entry.write(&mut writer);
        writer.end_line();
    }
    envelope::seal(envelope::title() + &writer.finish())
}

/// The proofs of a fragment in order, unless it is damaged or was written under another key.
pub fn read(key: Key, text: &str) -> Option<Vec<Unchecked>> {
    let (mut proofs, mut is_for_key) = (Vec::new(), false);
    let read = Reader::new(envelope::open(text).ok()?).read_all(|entry| {
        match entry {
            Entry::Answers { key: stated } => is_for_key = *stated == key.to_string(),
            Entry::Lemma { name, claim, proof } => proofs.push(Unchecked { name, claim, proof }),
        }
        Ok(())
    });
    (read.is_ok() && is_for_key).then_some(proofs)
}
