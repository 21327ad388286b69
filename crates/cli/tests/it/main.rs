//! Tests that run the `fopl` binary.

mod docs;
mod fmt;
mod support;
mod usage;
