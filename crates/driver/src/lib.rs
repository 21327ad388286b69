//! Takes checked FOPL to verdicts. The command line, the REPL and the language server all come through here.
//!
//! Work has two halves. Making a [`Plan`] or a [`Query`] reads the checker's database and is quick. Running it
//! may take long and needs no database, so an editor can drop its snapshot first.
//!
//! A verdict depends only on the statement, the definitions that it reaches and the earlier theorems that
//! concern them: not on the number of threads, nor on which other files are checked with it.

mod cache;
mod decision;
mod evaluate;
mod goals;
mod options;
mod outcome;
mod plan;
mod query;
mod run;

pub use cache::Cache;
pub use decision::{Decision, OpenStep, Verdict};
pub use evaluate::{Evaluation, Stopped};
pub use fopl_prove::PaperRules;
pub use goals::{Goals, goals};
pub use options::{Limit, Options};
pub use outcome::{Kind, Outcome, Subject, certificate};
pub use plan::{Depth, Plan};
pub use query::{Answer, Query, type_of};
pub use run::Setting;
