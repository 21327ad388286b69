//! The call-by-need evaluator of FOPL.
//!
//! A term is lowered to untyped [`code`], and that is compiled, one function at a time as it is first called,
//! for a register machine with its own heap and stack. So no native recursion follows the user's data.

pub mod code;
mod evaluator;
mod machine;
mod show;
mod stop;

use fopl_base::Budget;
use fopl_core::{Program, Term};

pub use evaluator::{Evaluator, Handle, Shape};
pub use stop::{Bottom, Cause, Excess, Stop};

/// The value of a closed term, printed as FOPL. Each `Var` starts with its initial value.
pub fn evaluate(program: &Program, term: &Term, budget: &mut Budget) -> Result<String, Stop> {
    let mut evaluator = Evaluator::new(program);
    let value = evaluator.delay(term);
    evaluator.show(value, budget)
}
