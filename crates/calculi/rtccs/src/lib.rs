//! RtCCS, a timed process calculus, and RT, the real-time object language that it defines.
//!
//! `ccs` reads processes, `semantics` turns them into an `lts`, and `bisimulation` compares those.
//! `rt` translates programs to RtCCS text, which then takes the same road.

mod bisimulation;
mod budget;
mod ccs;
mod command;
mod listing;
mod lts;
mod rt;
mod semantics;
mod table;
mod tokens;

pub use command::{Command, run};
