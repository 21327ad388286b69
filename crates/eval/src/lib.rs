//! The call-by-need evaluator of FOPL.
