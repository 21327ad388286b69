//! Tests of the parser and the formatter.

mod errors;
mod formatting;
mod limits;
mod properties;
mod trees;

/// Every production of the grammar, laid out as the formatter would.
const TOUR: &str = include_str!("tour.fopl");
