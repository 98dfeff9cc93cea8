//! Sets of a table's fields.

use core::ops::{BitAnd, BitOr, Not, Sub};

/// A subset of the fields of one [`Table`](super::table::Table), which has at most 64.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FieldSet(u64);

impl FieldSet {
    pub const EMPTY: Self = Self(0);

    pub fn only(index: usize) -> Self {
        Self(1 << index)
    }

    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    /// Each field as a set of its own, in the order of their first numbers.
    pub fn singletons(self) -> impl Iterator<Item = Self> {
        (0..64).filter(move |&index| self.contains(index)).map(Self::only)
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident |$a:ident, $b:ident| $bits:expr;)+) => {$(
        impl $trait for FieldSet {
            type Output = Self;

            fn $method(self, Self($b): Self) -> Self {
                let $a = self.0;
                Self($bits)
            }
        }
    )+};
}

operators! {
    BitAnd bitand |a, b| a & b;
    BitOr bitor |a, b| a | b;
    Sub sub |a, b| a & !b;
}

impl Not for FieldSet {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// The union.
impl FromIterator<Self> for FieldSet {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::EMPTY, Self::bitor)
    }
}
