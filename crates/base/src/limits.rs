//! Limits that every reader shares.

/// The largest source file, in bytes.
pub const FILE_BYTES: usize = 256 << 20;

/// The deepest nesting of a syntax tree. A chain of operators counts by its length.
pub const DEPTH: usize = 4_000;

/// The longest numeral, in digits.
pub const NUMERAL_DIGITS: usize = 100_000;

/// Runs one level of a recursion, moving to a new stack segment when this one is nearly full.
pub fn grow_stack<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
