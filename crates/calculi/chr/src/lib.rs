//! Constraint Handling Rules.
