//! Tests of `fopl oplan`, through the text that its commands print.

mod agreement;
mod examples;
mod generate;
mod support;
mod while_programs;
