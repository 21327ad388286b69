//! Tests of the quick tester and the refuter, and properties that tie them to the evaluator and the printer.

mod lab;
mod properties;
mod refuter;
mod support;
mod terms;
