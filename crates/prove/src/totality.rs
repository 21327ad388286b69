//! Proves functions total.

use fopl_base::Budget;
use fopl_core::Symbol;
use fopl_kernel::{Kernel, Theorem};

/// Proves what it can of the functions that `roots` reach total, callees first, and admits those theorems.
/// `kernel.totality` then tells which. Call it again once a class has been proved to obey a type.
pub fn establish_totality(kernel: &mut Kernel, roots: &[Symbol], lemmas: &[Theorem], budget: &mut Budget) {}
