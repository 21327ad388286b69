//! Prints core terms as FOPL.
