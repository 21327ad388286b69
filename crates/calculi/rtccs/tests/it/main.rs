//! Tests of `fopl rtccs`, through the text that its commands print.

mod bad_input;
mod generated;
mod model;
mod processes;
mod programs;
mod reference;
mod support;
