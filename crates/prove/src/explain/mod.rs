//! A checked proof as text.

use fopl_kernel::{Kernel, Theorem};

/// The proof of a theorem that `kernel` has checked, as lines that each end in a newline.
pub fn explain(kernel: &Kernel, theorem: &Theorem) -> String {
    String::new()
}
