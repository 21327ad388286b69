//! Strong and weak bisimilarity, and formulas that tell two states apart.

mod branching;
mod formula;
mod partition;
mod strong;
mod weak;

pub use formula::Formula;
pub use partition::Partition;
pub use strong::refine;
pub use weak::saturate;
