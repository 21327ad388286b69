//! The chemical calculus and its object language.
