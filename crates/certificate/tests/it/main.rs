//! Tests of the certificate reader, on a stored sample and on what can be made of it.

mod mutations;
mod refusals;

use fopl_certificate::{verify, write};

const VERSION_1: &str = include_str!("../../../../tests/certificates/version-1.cert");

/// A certificate without its checksum.
fn unsealed(text: &str) -> &str {
    &text[..text.rfind("sha256 ").unwrap()]
}

#[test]
fn version_1_is_still_read() {
    let verified = verify(VERSION_1).unwrap();
    let summary =
        verified.theorems.iter().map(|theorem| format!("{}/{}", theorem.name(), theorem.assumes().len()));
    assert_eq!(
        summary.collect::<Vec<_>>().join(" "),
        "Sum$Typeof MONOID/0 twice/0 lengths/0 bounded/0 swap/0 remainder/0 heads/0 lambdas/0 fixed_twice/1"
    );
}

#[test]
fn what_is_read_is_written_back_alike() {
    let first = verify(VERSION_1).unwrap();
    let second = verify(&write(first.kernel.program(), &first.theorems)).unwrap();
    assert!(first.kernel.program().iter().all(|(name, it)| second.kernel.program().get(name) == Some(it)));
    assert_eq!(first.theorems.len(), second.theorems.len());
    for (one, other) in first.theorems.iter().zip(&second.theorems) {
        assert_eq!((one.claim(), one.proof()), (other.claim(), other.proof()));
    }
}
