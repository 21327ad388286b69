//! Names, types, purity and totality of FOPL, as incremental queries.
