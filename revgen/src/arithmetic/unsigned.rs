//! The unsigned integer types.

use core::fmt::{Debug, Display};
use core::hash::Hash;

mod sealed {
    pub trait Sealed {}
}

/// The types that a state or a value can have: `u8`, `u16`, `u32`, `u64` and `u128`.
pub trait Unsigned:
    sealed::Sealed + Copy + Debug + Default + Display + Hash + Ord + Into<u128> + Send + Sync + 'static
{
    #[doc(hidden)]
    const LARGEST: u128;
    #[doc(hidden)]
    fn truncate(number: u128) -> Self;
}

/// Names an integer type by its size. A public impl may not mention a user's private type, except
/// inside a constant, so this is how the macros get at the type of a private output's values.
pub type OfSize<const BYTES: usize> = <[u8; BYTES] as SameSize>::Integer;

/// Maps a byte array to the unsigned integer type of its size.
pub trait SameSize {
    type Integer: Unsigned;
}

macro_rules! unsigned {
    ($($type:ty),+) => {$(
        impl SameSize for [u8; size_of::<$type>()] {
            type Integer = $type;
        }
        impl sealed::Sealed for $type {}
        impl Unsigned for $type {
            const LARGEST: u128 = <$type>::MAX as u128;
            #[inline(always)]
            fn truncate(number: u128) -> Self {
                number as Self
            }
        }
    )+};
}

unsigned!(u8, u16, u32, u64, u128);
