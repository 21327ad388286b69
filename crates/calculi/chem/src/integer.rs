//! Unbounded integers, held in a machine word when they fit.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;

use crate::limit::{Fault, Limit, MAX_INTEGER_BITS};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Integer {
    Small(i64),
    /// Outside the range of `Small`.
    Big(Rc<BigInt>),
}

/// Division and remainder truncate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Integer {
    pub const ZERO: Self = Self::Small(0);

    pub fn parse(digits: &str) -> Option<Self> {
        digits.parse().map(Self::Small).or_else(|_| digits.parse().map(Self::narrow)).ok()
    }

    fn narrow(value: BigInt) -> Self {
        i64::try_from(&value).map_or_else(|_| Self::Big(Rc::new(value)), Self::Small)
    }

    fn widen(&self) -> BigInt {
        match self {
            Self::Small(value) => (*value).into(),
            Self::Big(value) => (**value).clone(),
        }
    }

    pub fn words(&self) -> u64 {
        match self {
            Self::Small(_) => 1,
            Self::Big(value) => value.bits().div_ceil(64),
        }
    }

    pub fn negate(&self) -> Self {
        match self {
            Self::Small(value) if *value != i64::MIN => Self::Small(-value),
            _ => Self::narrow(-self.widen()),
        }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => left.cmp(right),
            _ => self.widen().cmp(&other.widen()),
        }
    }
}

impl Arithmetic {
    pub fn apply(self, left: &Integer, right: &Integer) -> Result<Integer, Fault> {
        if let (Integer::Small(left), Integer::Small(right)) = (left, right)
            && let Some(result) = self.in_words(*left, *right)
        {
            return Ok(Integer::Small(result));
        }
        let result = match self {
            Self::Divide | Self::Remainder if *right == Integer::ZERO => return Err(Fault::Undefined),
            Self::Add => left.widen() + right.widen(),
            Self::Subtract => left.widen() - right.widen(),
            Self::Multiply => left.widen() * right.widen(),
            Self::Divide => left.widen() / right.widen(),
            Self::Remainder => left.widen() % right.widen(),
        };
        if result.bits() > MAX_INTEGER_BITS {
            Err(Limit::Integer.into())
        } else {
            Ok(Integer::narrow(result))
        }
    }

    fn in_words(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
        }
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(value) => value.fmt(f),
            Self::Big(value) => value.fmt(f),
        }
    }
}
