//! Translates TIP and SMT-LIB problems to FOPL.
