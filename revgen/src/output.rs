//! From a state to the value and the floats that a user sees.

use core::fmt::{Debug, Display};
use core::hash::Hash;
use core::marker::PhantomData;

use crate::arithmetic::Modulus;
use crate::engine::Declaration;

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

/// A rule that turns a generator's state into its value and its float.
///
/// Name it with `output = Type`. Its functions must depend on the state alone, and accept every state
/// below the modulus. Mark them `#[inline]`, and fills compile them into their vector loops.
///
/// ```
/// use revgen::prelude::*;
///
/// struct Folded;
///
/// impl Output for Folded {
///     type State = u64;
///     type Value = u32;
///
///     #[inline]
///     fn value(state: u64) -> u32 {
///         (state >> 32) as u32 ^ (state >> 16) as u32
///     }
/// }
///
/// #[reversible_lcg(mul = 6364136223846793005, add = 1, modulus = 1 << 64, output = Folded)]
/// struct Mine;
///
/// assert_eq!(Mine::new(0).next(), Folded::value(1));
/// ```
pub trait Output {
    /// The generator's state type. Words with carry come as one integer, the first of `u32`, `u64`
    /// and `u128` that holds them; the parts of a combined generator come as an array.
    type State: Copy;

    /// What `next` and `prev` return.
    type Value: Unsigned;

    /// The largest value, if not that of the type. Floats and `next_u32` take the values to be
    /// spread evenly from 0 to this.
    const MAX: u128 = <Self::Value as Unsigned>::LARGEST;

    /// Whether a step reports on the state that it leaves, not the one that it reaches.
    const BEFORE_STEP: bool = false;

    /// The value for `state`, at most [`MAX`](Self::MAX).
    fn value(state: Self::State) -> Self::Value;

    /// The float for `state`. Unless overridden it is the value over the number of possible values:
    /// a true division up to 2^53 values, and above that the quotient's top 53 bits.
    #[inline(always)]
    fn float(state: Self::State) -> f64 {
        unit_float(Self::value(state).into(), const { &Modulus::above(Self::MAX) })
    }
}

/// `value` over the number of values in `range`, in [0, 1).
///
/// AVX2 converts only 32-bit integers, so those of up to 52 bits are written into the bits of a float.
/// The like for 53 bits would speed up its fills, but slow down single calls everywhere.
#[inline(always)]
pub(crate) fn unit_float(value: u128, range: &Modulus) -> f64 {
    let count = (range.max() as u64).wrapping_add(1) as f64;
    // `unit` times a number below 2^52.
    let scaled = |number: u64, unit: f64| {
        let offset = (1u64 << 52) as f64 * unit;
        f64::from_bits(offset.to_bits() | number) - offset
    };
    match range.bits() {
        ..=31 => f64::from(value as i32) / count,
        32..=52 if range.is_power_of_two() => scaled(value as u64, 1.0 / count),
        32..=52 => scaled(value as u64, 1.0) / count,
        53 => value as u64 as f64 / count,
        _ => range.leading_bits(value, 53) as u64 as f64 / (1u64 << 53) as f64,
    }
}

/// The `f32` for `state`. Rounding a finer float could give 1.0, so that is cut to 24 bits instead.
#[inline(always)]
pub(crate) fn single_float<O: Output>(state: O::State) -> f32 {
    const COUNT: u32 = 1 << 24;
    let float = O::float(state);
    let single = if O::MAX < COUNT.into() {
        float as f32
    } else {
        (float * f64::from(COUNT)) as u32 as f32 / COUNT as f32
    };
    single.min(1.0f32.next_down())
}

/// The output of a declaration without `output`: the state's bits from `LOW` up to `HIGH`.
pub struct Bits<D, Value, const LOW: u32, const HIGH: u32>(PhantomData<(D, Value)>);

impl<D, Value, const LOW: u32, const HIGH: u32> Bits<D, Value, LOW, HIGH> {
    const MASK: u128 = u128::MAX >> (128 - (HIGH - LOW));
}

impl<D: Declaration, Value: Unsigned, const LOW: u32, const HIGH: u32> Output
    for Bits<D, Value, LOW, HIGH>
{
    type State = D::Packed;
    type Value = Value;

    const MAX: u128 = {
        let top = D::PARAMETERS.modulus.max() >> LOW;
        if top < Self::MASK { top } else { Self::MASK }
    };

    #[inline(always)]
    fn value(state: D::Packed) -> Value {
        let mask = if HIGH == D::PARAMETERS.modulus.bits() { u128::MAX } else { Self::MASK };
        Value::truncate(state.into() >> LOW & mask)
    }
}
