//! Interned atoms.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

/// The names of the constants below, in their order.
const KNOWN: [&str; 11] = ["[|]", "+", "-", "*", "/", "//", "mod", "rem", "abs", "min", "max"];

impl Symbol {
    pub const CONS: Self = Self(0);
    pub const PLUS: Self = Self(1);
    pub const MINUS: Self = Self(2);
    pub const TIMES: Self = Self(3);
    pub const SLASH: Self = Self(4);
    pub const QUOTIENT: Self = Self(5);
    pub const MOD: Self = Self(6);
    pub const REM: Self = Self(7);
    pub const ABS: Self = Self(8);
    pub const MIN: Self = Self(9);
    pub const MAX: Self = Self(10);
    /// The empty list, which as in SWI-Prolog is not an atom and differs from `'[]'`.
    pub const NIL: Self = Self(u32::MAX);

    /// A hash that is unlike those of small integers.
    pub fn seed(self) -> u64 {
        (u64::from(self.0) + 1).wrapping_mul(0xd6e8_feb8_6659_fd93)
    }
}

pub struct Symbols(IndexSet<String, FxBuildHasher>);

impl Default for Symbols {
    fn default() -> Self {
        Self(KNOWN.into_iter().map(String::from).collect())
    }
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        Symbol(self.0.get_index_of(name).unwrap_or_else(|| self.0.insert_full(name.to_owned()).0) as u32)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.0.get_index(symbol.0 as usize).map_or("[]", String::as_str)
    }
}
