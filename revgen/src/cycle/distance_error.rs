//! Why two states have no distance.

use core::fmt;

/// The largest search along an LCG: a million giant steps, each as long as its table.
pub const CONGRUENCE_REACH: u128 = if cfg!(feature = "std") { 1 << 40 } else { 1 << 29 };

/// How far the other families are searched, in turn. The usual question is about states that are near, and
/// deserves a quick answer.
pub const SEARCHES: [u64; 3] = [1 << 12, 1 << 24, 1 << 36];

/// Why [`Reversible::distance_to`](crate::Reversible::distance_to) has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DistanceError {
    /// No number of steps leads from one state to the other.
    DifferentCycles,
    /// The two step by different maps: their increments differ, or their interleaving counts.
    DifferentIncrements,
    /// The search reached its bound: the period is unknown or has a large prime factor, and the
    /// states are not close.
    TooHard,
    /// The states of a combined generator are on one cycle, but 2^128 or more steps apart.
    TooFar,
    /// The second state comes before the first. The way forward is round a cycle that is too long to search.
    #[non_exhaustive]
    Behind {
        /// The distance from the second state to the first.
        steps: u128,
    },
    /// A generator that is not an LCG was searched this far. The distance is longer, if there is one.
    #[non_exhaustive]
    NotWithin {
        /// How many steps the search covered.
        steps: u128,
    },
}

impl fmt::Display for DistanceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DifferentCycles => f.write_str("the states are on different cycles"),
            Self::DifferentIncrements => {
                f.write_str("the generators have different increments, so they step differently")
            }
            Self::TooHard => write!(
                f,
                "the distance is too hard to compute: the period is unknown or has a prime factor \
                 above 2^{0}, and the states are not within 2^{0} steps",
                CONGRUENCE_REACH.ilog2()
            ),
            Self::NotWithin { steps } => {
                write!(
                    f,
                    "the second state is not within 2^{} steps after the first",
                    steps.ilog2()
                )
            }
            Self::Behind { steps } => write!(
                f,
                "the second state is behind the first, at a distance of {steps}: give them in the \
                 other order"
            ),
            Self::TooFar => f.write_str("the states are 2^128 or more steps apart"),
        }
    }
}

impl core::error::Error for DistanceError {}

/// Converts a distance in single steps to one in strides, with no help from the period. A stride of `None` is
/// 2^128 or more. The error is `otherwise` if the stride does not divide the distance.
pub fn in_strides(
    distance: Result<u128, DistanceError>,
    stride: Option<u128>,
    otherwise: DistanceError,
) -> Result<u128, DistanceError> {
    let divide = |steps: u128| match stride {
        _ if steps == 0 => Ok(0),
        Some(stride) if steps.is_multiple_of(stride) => Ok(steps / stride),
        _ => Err(otherwise),
    };
    match distance {
        Err(DistanceError::Behind { steps }) => {
            Err(DistanceError::Behind { steps: divide(steps)? })
        }
        distance => divide(distance?),
    }
}
