//! The editor features, without the protocol.

mod actions;
mod editing;
mod fixture;
mod navigation;
mod properties;
mod verdicts;
