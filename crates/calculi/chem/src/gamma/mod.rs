//! γ-sol: molecules that react in nested solutions.

mod collections;
mod engine;
mod evaluate;
mod features;
mod matcher;
mod molecule;
mod parser;
mod print;
mod program;
mod reactors;
mod scope;
mod solution;

use std::io::Write;

use fopl_base::{Diagnostic, Failure, Source};

pub use molecule::Molecule;
pub use print::Printer;
pub use program::Program;
pub use solution::Solution;

use crate::limit::{Fault, Stop};

/// Reads a solution and lets it react until it is inert.
pub fn run(
    source: &Source,
    seed: u64,
    limit: u64,
    trace: Option<&mut dyn Write>,
) -> Result<(Program, Solution), Stop> {
    let (program, contents) = parser::parse(&source.text).map_err(|error| Failure::at(source, error))?;
    let mut solution = Solution::default();
    for (molecule, span) in contents {
        let Some(molecule) = Fault::sift(molecule.evaluate(&program, &mut evaluate::Values::default()))?
        else {
            let error =
                Diagnostic::error("type-mismatch", span, "this molecule is ill-typed or divides by zero")
                    .with_hint(
                        "arithmetic and `<` take integers; `and`, `or` and `not` take `true` and `false`",
                    );
            return Err(Failure::at(source, error).into());
        };
        solution.insert(&program, molecule);
    }
    engine::settle(&program, &mut solution, seed, limit, trace)?;
    Ok((program, solution))
}
