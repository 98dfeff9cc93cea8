//! Output functions, which turn a state into a value and a float.

mod scale;
mod window;

pub use scale::{Scale, fraction_in_lane};
pub use window::Window;

use crate::arithmetic::Unsigned;

/// How an output function's value depends on the state, which fills and recovery exploit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum OutputShape {
    /// A user's own, or one with a float of its own.
    Unknown,
    /// The value is no range of one number's bits, and it has the default float.
    Mixed,
    /// The value is some of the state's bits, and the float is the default.
    Bits(Window),
    /// The value is these bits, the state's top ones. The float starts with them, and grows with the state.
    Ordered(Window),
}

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
    /// and `u128` that holds them; the parts of a combined generator come as an array. An xorshift and a
    /// MRG hand over their state type.
    type State: Copy;

    /// What `next` and `prev` return.
    type Value: Unsigned;

    /// The largest value, if not that of the type. Floats and `next_u32` take the values to be
    /// spread evenly from 0 to this. A debug build warns, at the first float, if they never reach the upper half.
    const MAX: u128 = <Self::Value as Unsigned>::LARGEST;

    /// Whether a step reports on the state that it leaves, not the one that it reaches.
    const BEFORE_STEP: bool = false;

    #[doc(hidden)]
    const SHAPE: OutputShape = OutputShape::Unknown;

    /// Whether `next_u32` is the high half of a `u64`, as in most of rand_xoshiro.
    #[doc(hidden)]
    const GIVES_HIGH_HALF: bool = false;

    /// The value for `state`, at most [`MAX`](Self::MAX).
    fn value(state: Self::State) -> Self::Value;

    /// The float for `state`. Unless overridden it is the value over the number of possible values:
    /// a true division up to 2^53 values, and above that the quotient's top 53 bits.
    #[inline(always)]
    fn float(state: Self::State) -> f64 {
        const { &Scale::new(Self::MAX) }.float(Self::value(state).into())
    }

    /// The same bits as `float`, by a way that suits vector lanes.
    #[doc(hidden)]
    #[inline(always)]
    fn float_in_lane(state: Self::State) -> f64 {
        if const { matches!(Self::SHAPE, OutputShape::Mixed | OutputShape::Bits(_)) } {
            const { &Scale::new(Self::MAX) }.float_in_lane(Self::value(state).into())
        } else {
            Self::float(state)
        }
    }
}
