//! Why a run cannot start, or cannot go on.

use core::fmt;

/// A failure of [`Langevin`](super::Langevin). Coordinates are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DynamicsError {
    /// A setting is out of its range.
    #[non_exhaustive]
    BadSetting {
        /// Its name, as in the builder.
        setting: &'static str,
        /// What was given.
        value: f64,
        /// What it must be.
        rule: &'static str,
    },
    /// A position, velocity or force is not finite, or a mass is not finite and positive.
    #[non_exhaustive]
    BadCoordinate {
        /// `"position"`, `"velocity"`, `"force"` or `"mass"`.
        quantity: &'static str,
        /// Whose it is.
        coordinate: usize,
        /// What was given.
        value: f64,
    },
    /// There are not as many velocities or masses as positions.
    #[non_exhaustive]
    LengthMismatch {
        /// Which list.
        list: &'static str,
        /// Its length.
        length: usize,
        /// The number of positions.
        expected: usize,
    },
    /// A position, velocity or kick is too large for the fixed-point integers.
    #[non_exhaustive]
    Overflow {
        /// The first coordinate that does not fit.
        coordinate: usize,
    },
    /// Rounding to the resolution would swallow the motion.
    #[non_exhaustive]
    TooCoarse {
        /// The resolution in use.
        resolution: f64,
        /// The length that it fails to resolve.
        motion: f64,
    },
}

impl fmt::Display for DynamicsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadSetting { setting, value, rule } => {
                write!(f, "`{setting}` is {value:?}, and must be {rule}")
            }
            Self::BadCoordinate { quantity, coordinate, value } => {
                let rule = if *quantity == "mass" { "finite and above 0" } else { "finite" };
                write!(
                    f,
                    "the {quantity} of coordinate {coordinate} is {value:?}, and must be {rule}"
                )
            }
            Self::LengthMismatch { list, length, expected } => {
                write!(
                    f,
                    "the length of the {list} is {length}, and that of the positions is {expected}"
                )
            }
            Self::Overflow { coordinate } => write!(
                f,
                "coordinate {coordinate} overflows the fixed-point range: the run is unstable, has \
                 gone too far into the past, or needs a coarser `resolution`"
            ),
            Self::TooCoarse { resolution, motion } => write!(
                f,
                "the fixed-point scale is too coarse: a `resolution` of {resolution:e} cannot \
                 follow a motion of {motion:e}, so set one far below that"
            ),
        }
    }
}

impl core::error::Error for DynamicsError {}
