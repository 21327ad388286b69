//! Self-contained certificates.

use fopl_core::{Definition, Program, Prop, Symbol};
use fopl_kernel::{Kernel, Proof, Theorem};
use rustc_hash::FxHashMap;

use crate::codec::{Code, choice};
use crate::reader::{Read, Reader};
use crate::writer::Writer;
use crate::{Refusal, envelope};

/// A line of a certificate. Assumptions and theorems are numbered together, from 0.
enum Entry {
    Define {
        name: Symbol,
        definition: Definition,
    },
    Assume {
        name: Symbol,
        claim: Prop,
    },
    Prove {
        name: Symbol,
        claim: Prop,
        uses: Vec<usize>,
        proof: Proof,
    },
    /// This theorem is one of those that the certificate is for.
    State {
        number: usize,
    },
}

choice!(Entry, "`define`, `assume`, `prove`, `state` or the next label", {
    "define" => Define { name, definition },
    "assume" => Assume { name, claim },
    "prove" => Prove { name, claim, uses, proof },
    "state" => State { number },
});

/// What the kernel has accepted.
pub struct Verified {
    /// It has all the definitions of the certificate, and has admitted nothing.
    pub kernel: Kernel,
    /// The theorems that the certificate states. Each lists its assumptions.
    pub theorems: Vec<Theorem>,
    /// How many other theorems were checked on the way.
    pub lemmas: usize,
}

/// Numbers theorems, each after those that it uses.
#[derive(Default)]
pub(crate) struct Numbering {
    pub order: Vec<Theorem>,
    numbers: FxHashMap<Symbol, Vec<usize>>,
}

impl Numbering {
    fn get(&self, theorem: &Theorem) -> Option<usize> {
        self.numbers.get(theorem.name())?.iter().copied().find(|&number| self.order[number] == *theorem)
    }

    /// Adds a theorem and all that it rests on, but for those that are `at_hand`.
    pub fn add(&mut self, theorem: &Theorem, at_hand: impl Fn(&Theorem) -> bool) {
        let mut pending = vec![(theorem, false)];
        while let Some((theorem, is_ready)) = pending.pop() {
            if at_hand(theorem) || self.get(theorem).is_some() {
                continue;
            }
            if is_ready {
                self.numbers.entry(theorem.name().clone()).or_default().push(self.order.len());
                self.order.push(theorem.clone());
            } else {
                pending.push((theorem, true));
                pending.extend(theorem.uses().iter().rev().map(|used| (used, false)));
            }
        }
    }
}

/// A certificate for some theorems about `program`, with just the definitions and lemmas that they rest on.
pub fn write(program: &Program, theorems: &[Theorem]) -> String {
    let (mut writer, mut numbering) = (Writer::portable(), Numbering::default());
    theorems.iter().for_each(|theorem| numbering.add(theorem, |_| false));
    let add = |writer: &mut Writer, entry: Entry| {
        entry.write(writer);
        writer.end_line();
    };
    for theorem in &numbering.order {
        let (name, claim) = (theorem.name().clone(), theorem.claim().clone());
        let uses = theorem.uses().iter().filter_map(|used| numbering.get(used)).collect();
        let entry = match theorem.proof() {
            Some(proof) => Entry::Prove { name, claim, uses, proof: proof.clone() },
            None => Entry::Assume { name, claim },
        };
        add(&mut writer, entry);
    }
    let (built_in, mut next) = (Program::default(), 0);
    while let Some(name) = writer.mentioned.get(next).cloned() {
        if let (Some(definition), None) = (program.get(&name), built_in.get(&name)) {
            add(&mut writer, Entry::Define { name, definition: definition.clone() });
        }
        next += 1;
    }
    for number in theorems.iter().filter_map(|theorem| numbering.get(theorem)) {
        add(&mut writer, Entry::State { number });
    }
    envelope::seal(envelope::title() + &writer.finish())
}

/// Replays a certificate. The deepest that is allowed needs 256 MiB of stack.
pub fn verify(text: &str) -> Result<Verified, Refusal> {
    // Mail and editors change what is at the ends of lines, and none of it has a meaning.
    let text = text.split('\n').map(str::trim_end).collect::<Vec<_>>().join("\n");
    let mut reader = Reader::with_distinct_names(envelope::open(&text)?);
    let (mut program, mut entries, mut stated) = (Program::default(), Vec::new(), Vec::new());
    reader.read_all(|entry| {
        match entry {
            Entry::Define { name, definition } => {
                return program
                    .define(name.clone(), definition)
                    .then_some(())
                    .ok_or(format!("`{name}` is defined already"));
            }
            Entry::Assume { name, claim } => entries.push((name, claim, None)),
            Entry::Prove { name, claim, uses, proof } if uses.iter().all(|&used| used < entries.len()) => {
                entries.push((name, claim, Some((uses, proof))));
            }
            Entry::State { number } if entries.get(number).is_some_and(|entry| entry.2.is_some()) => {
                stated.push(number)
            }
            Entry::Prove { .. } | Entry::State { .. } => return Err("it names no earlier theorem".to_owned()),
        }
        Ok(())
    })?;
    let kernel = Kernel::new(program).map_err(Refusal::Definitions)?;
    let mut checked: Vec<Theorem> = Vec::new();
    for (name, claim, proof) in entries {
        let theorem = match proof {
            None => kernel.assume(name.clone(), claim),
            Some((uses, proof)) => {
                let mut kernel = kernel.clone();
                let admitted = uses.iter().try_for_each(|&used| kernel.admit(checked[used].clone()));
                admitted.and_then(|()| kernel.prove(name.clone(), claim, proof))
            }
        };
        checked.push(theorem.map_err(|rejection| Refusal::Theorem(name, rejection))?);
    }
    let proved = checked.iter().filter(|theorem| !theorem.is_assumption()).count();
    let theorems: Vec<Theorem> = stated.into_iter().map(|number| checked[number].clone()).collect();
    Ok(Verified { kernel, lemmas: proved.saturating_sub(theorems.len()), theorems })
}
