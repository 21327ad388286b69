//! Tests that run the `fopl` binary.

mod cases;
mod commands;
mod doc;
mod docs;
mod explain;
mod fmt;
mod libraries;
mod lsp;
mod messages;
mod oplan;
mod rtccs;
mod support;
mod usage;
