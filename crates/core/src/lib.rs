//! Typed terms and definitions of FOPL.
//!
//! Types are terms, because FOPL passes a type like any other argument. Terms are locally nameless: a
//! variable under its binder is a de Bruijn index, and a free one is a [`Local`] that carries its type.
//! So `==` on terms ignores the names of binders, and substitution cannot capture.
//!
//! `x ← e1; e2` is a strict binding. Its effect ends with `e2` and no definition reads a top-level `Var`,
//! so the state needs no other representation.

mod build;
mod name;
mod program;
mod prop;
pub mod reduce;
pub mod script;
mod subst;
mod term;
mod work;

pub use name::{Hint, Name, Symbol};
pub use num_bigint::BigInt;
pub use program::{
    Axiom, Class, Constructor, Definition, Fields, Function, Operation, Program, Spec, Unknown,
};
pub use prop::{Atom, Prop};
pub use term::{Arith, Fresh, Head, Local, Notation, Num, Site, Term, Variable};
pub use work::{count_work, work_done};

/// Runs one level of a recursion, moving to a new stack segment when this one is nearly full.
pub fn grow_stack<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
