//! The prover, from FOPL text to a verdict.

mod equality;
