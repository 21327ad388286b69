//! Tests of reading, finding and writing files.

mod decoding;
mod folders;
mod lines;
