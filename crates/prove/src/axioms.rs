//! The axioms that bear on a claim.

use fopl_core::Prop;

use crate::context::{Context, Known};

/// The axioms of the abstract types and bounded type variables that `claim` reaches, with the type's arguments
/// and `Self` chosen as the kernel will accept them.
pub fn relevant(cx: &mut Context<'_>, claim: &Prop) -> Vec<Known> {
    Vec::new()
}
