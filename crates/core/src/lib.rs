//! Typed terms and definitions of FOPL.
