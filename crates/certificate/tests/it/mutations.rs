//! Whatever is done to a certificate, `verify` neither crashes nor accepts what the evaluator refutes.
//!
//! `PROPTEST_CASES=1000000 cargo test --release -p fopl-certificate mutations` searches for longer.

use std::sync::LazyLock;

use fopl_base::Budget;
use fopl_certificate::{seal, verify, write};
use fopl_core::Prop;
use fopl_refute::Refuter;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::{VERSION_1, unsealed};

/// One for each theorem of the sample. In a small certificate, more mutations get as far as the last rule.
static SAMPLES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let verified = verify(VERSION_1).unwrap();
    verified.theorems.chunks(1).map(|theorem| write(verified.kernel.program(), theorem)).collect()
});

const KINDRED: [&[&str]; 7] = [
    &["true", "false"],
    &["int", "nat"],
    &["add", "sub", "mul", "div", "mod", "neg", "lt", "le", "gt", "ge", "convert"],
    &["let", "assign", "fn", "forall", "op"],
    &["fun", "val", "var", "class", "type"],
    &["cond", "bottom", "==", "size", "apply", "ascribe", "arrow", "kind", "classes"],
    &["unfold", "select", "unwrap", "repeat", "swap", "unused", "identity", "substitute", "inline", "strict"],
];

/// A word that could stand where `word` does.
fn alternative(word: &str, choice: Index) -> String {
    let (letter, digits) = word.split_at(usize::from(word.starts_with(['s', 't', 'v'])));
    match (digits.parse::<usize>(), KINDRED.iter().find(|group| group.contains(&word))) {
        (Ok(number), _) => format!("{letter}{}", choice.index(number + 3)),
        (_, Some(group)) => (*choice.get(group)).to_owned(),
        _ => "evident".to_owned(),
    }
}

/// Changes, drops or repeats one word, other than the first of its line.
fn mutate(text: &str, (kind, place, choice): (u8, Index, Index)) -> String {
    let mut words: Vec<String> = text.replace('\n', " \n").split(' ').map(str::to_owned).collect();
    let places: Vec<usize> =
        (3..words.len()).filter(|&at| !words[at].starts_with(['\n', '[', ']', '"'])).collect();
    let at = *place.get(&places);
    match kind {
        0 => _ = words.remove(at),
        1 => words.insert(at, words[at].clone()),
        _ => words[at] = alternative(&words[at], choice),
    }
    words.join(" ").replace(" \n", "\n")
}

fn config() -> ProptestConfig {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { ProptestConfig::default().cases } else { 1500 };
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_changed_byte_is_noticed(sample: Index, place: Index, byte in 0u8..128) {
        let mut bytes = sample.get(&SAMPLES).trim_end().as_bytes().to_vec();
        let at = place.index(bytes.len());
        let is_changed = std::mem::replace(&mut bytes[at], byte) != byte;
        prop_assert_eq!(verify(&String::from_utf8_lossy(&bytes)).is_err(), is_changed);
    }

    #[test]
    fn a_forgery_with_a_correct_checksum_proves_nothing_false(
        sample: Index,
        changes in prop::collection::vec((0u8..8, any::<Index>(), any::<Index>()), 1..3),
    ) {
        let lines = unsealed(sample.get::<String>(&SAMPLES)).to_owned();
        let forged = seal(changes.into_iter().fold(lines, |text, change| mutate(&text, change)));
        if let Ok(verified) = verify(&forged) {
            for theorem in &verified.theorems {
                let assumed: Vec<Prop> = theorem.assumes().iter().map(|it| it.claim().clone()).collect();
                let mut refuter = Refuter::new(verified.kernel.program(), theorem.claim(), &assumed);
                prop_assert_eq!(refuter.search(&mut Budget::steps(1_000)), None, "{}", forged);
            }
        }
    }
}
