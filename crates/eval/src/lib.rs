//! The call-by-need evaluator of FOPL.

mod stop;

use fopl_base::Budget;
use fopl_core::{Program, Term};

pub use stop::{Bottom, Cause, Stop};

/// The value of a closed term, printed as FOPL. Each `Var` starts with its initial value.
pub fn evaluate(_: &Program, _: &Term, _: &mut Budget) -> Result<String, Stop> {
    Err(Stop::OutOfFuel)
}
