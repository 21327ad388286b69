//! Proof search for FOPL.
