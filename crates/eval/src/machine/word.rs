//! A value in one machine word.

use crate::code::{FALSE, TRUE};

/// What a word is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An integer of 61 bits.
    Small,
    /// The label is its tag, and the address that of its fields.
    Object,
    /// Points to its value, or to a `Header` and the arguments, or to a `Blocked`.
    Thunk,
    /// Points to a `Header` and the arguments so far.
    Closure,
    /// The address is a place in the table of large integers.
    Big,
    /// The label is a routine, and the address the number of arguments that follow.
    Header,
    /// Left behind by the collector. The address is the new one.
    Moved,
    /// A thunk that is being evaluated, or, with a label, one whose evaluation stopped.
    Blocked,
}

/// Three bits of [`Kind`], then 29 of address and 32 of label.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Word(u64);

impl Word {
    pub const TRUE: Self = Self::new(Kind::Object, 0, TRUE);
    pub const FALSE: Self = Self::new(Kind::Object, 0, FALSE);
    pub const BLACK_HOLE: Self = Self::new(Kind::Blocked, 0, 0);

    #[inline(always)]
    pub const fn new(kind: Kind, address: usize, label: u32) -> Self {
        Self(kind as u64 | (address as u64) << 3 | (label as u64) << 32)
    }

    #[inline(always)]
    pub fn small(value: i64) -> Option<Self> {
        (value << 3 >> 3 == value).then_some(Self((value << 3) as u64))
    }

    #[inline(always)]
    pub fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 & 7 == kind as u64
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        use Kind::{Big, Blocked, Closure, Header, Moved, Object, Small, Thunk};
        [Small, Object, Thunk, Closure, Big, Header, Moved, Blocked][(self.0 & 7) as usize]
    }

    /// Whether what a thunk points to is its value.
    #[inline(always)]
    pub fn is_value(self) -> bool {
        self.0 & 7 < Kind::Header as u64
    }

    #[inline(always)]
    pub fn are_small(self, other: Self) -> bool {
        (self.0 | other.0) & 7 == 0
    }

    #[inline(always)]
    pub fn integer(self) -> i64 {
        self.0 as i64 >> 3
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0 as u32 >> 3) as usize
    }

    #[inline(always)]
    pub fn label(self) -> u32 {
        (self.0 >> 32) as u32
    }
}
