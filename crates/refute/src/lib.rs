//! Counterexample search for FOPL.
