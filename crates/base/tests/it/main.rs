//! Tests of budgets, and of reading, finding and writing files.

mod budgets;
mod decoding;
mod folders;
mod lines;
