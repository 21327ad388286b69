//! Tests that run the `fopl` binary.

mod docs;
mod support;
mod usage;
