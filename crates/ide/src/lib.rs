//! Verdicts and editor features for FOPL, as functions of a database snapshot.
