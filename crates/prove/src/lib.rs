//! Proof search for FOPL. Nothing here is trusted: the kernel checks each proof, and the evaluator each
//! counterexample.

mod arithmetic;
mod auto;
mod axioms;
mod completion;
mod context;
mod decide;
mod derive;
mod egraph;
mod explain;
mod inspect;
mod prune;
mod schedule;
mod script;
mod source;
mod stuck;
mod theory;
mod totality;
mod verdict;

pub use decide::{DEFAULT_STEPS, Task, decide};
pub use derive::{Derivation, Derived, Inquiry, Judgment, derive};
pub use egraph::{PaperRules, UnknownRule, draw_egraph};
pub use explain::explain;
pub use inspect::{goals_at, simplified_left_side};
pub use source::proof_source;
pub use totality::{establish_group, establish_totality};
pub use verdict::{OpenGoal, Reason, Stuck, Verdict};
