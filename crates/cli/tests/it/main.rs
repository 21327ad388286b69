//! Tests that run the `fopl` binary.

mod cases;
mod commands;
mod docs;
mod fmt;
mod lsp;
mod oplan;
mod rtccs;
mod messages;
mod support;
mod usage;
