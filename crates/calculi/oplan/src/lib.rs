//! The operator language OPLAN.
