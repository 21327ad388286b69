//! The paper's rules: equality, derivations, and how both are shown.

mod expressions;
mod judgments;
mod random;
mod rules;
mod shown;
mod world;
