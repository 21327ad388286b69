//! Tests that run the `fopl` binary.

mod docs;
mod fmt;
mod oplan;
mod rtccs;
mod support;
mod usage;
