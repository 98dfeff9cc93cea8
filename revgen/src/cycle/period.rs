//! The length of a cycle.

use core::fmt;

use crate::arithmetic::Modulus;

/// The number of steps after which a generator repeats.
///
/// It displays as a decimal number, or as `2^128`, `more than 2^128` (as a Mersenne Twister's
/// is) or `unknown` (where the macro could not factor the numbers within its bound).
///
/// ```
/// use revgen::presets::{MinstdRand, Pcg64};
///
/// assert_eq!(MinstdRand::PERIOD.get(), Some(2147483646));
/// assert_eq!(Pcg64::PERIOD.to_string(), "2^128");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Period(pub(crate) Length);

/// What is known of a cycle's length.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Length {
    /// One more than this, from 1 to 2^128.
    Above(u128),
    Beyond,
    Unknown,
}

/// The period `max` + 1, or an unknown one.
pub const fn period_above(max: Option<u128>) -> Period {
    match max {
        Some(max) => Period(Length::Above(max)),
        None => Period(Length::Unknown),
    }
}

/// Any period above 2^128.
pub const LONG_PERIOD: Period = Period(Length::Beyond);

/// The period of generators that step together: the least common multiple of theirs.
pub const fn joint_period(mut periods: &[Period]) -> Period {
    let mut joint = Length::Above(0);
    while let [Period(length), rest @ ..] = periods {
        joint = match (joint, *length) {
            (Length::Unknown, _) | (_, Length::Unknown) => Length::Unknown,
            (Length::Above(x), Length::Above(y)) => least_common_multiple(x, y),
            _ => Length::Beyond,
        };
        periods = rest;
    }
    Period(joint)
}

/// Of `x` + 1 and `y` + 1.
const fn least_common_multiple(x: u128, y: u128) -> Length {
    let (smaller, larger) = if x < y { (x, y) } else { (y, x) };
    if smaller == larger {
        return Length::Above(x);
    }
    let more_rounds = Modulus::above(larger).max_multiple(smaller + 1);
    match more_rounds.checked_mul(smaller + 1) {
        Some(steps) if steps <= u128::MAX - smaller => Length::Above(steps + smaller),
        _ => Length::Beyond,
    }
}

impl Period {
    /// The period, if it is known and below 2^128.
    #[inline]
    #[must_use]
    pub const fn get(self) -> Option<u128> {
        match self.0 {
            Length::Above(max) => max.checked_add(1),
            Length::Beyond | Length::Unknown => None,
        }
    }

    /// One less than the period, so that 2^128 fits. `None` if it is unknown, or above that.
    #[doc(hidden)]
    #[must_use]
    pub const fn last_step(self) -> Option<u128> {
        if let Length::Above(last) = self.0 { Some(last) } else { None }
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Length::Above(u128::MAX) => f.pad("2^128"),
            Length::Above(max) => (max + 1).fmt(f),
            Length::Beyond => f.pad("more than 2^128"),
            Length::Unknown => f.pad("unknown"),
        }
    }
}

impl fmt::Debug for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Period({self})")
    }
}
