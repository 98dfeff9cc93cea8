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
    /// A position, velocity, force or derivative is not finite, or a mass or a drag is not positive.
    #[non_exhaustive]
    BadCoordinate {
        /// `"position"`, `"velocity"`, `"force"`, `"mass"`, `"drag"`, `"pullback"` or `"adjoint"`.
        quantity: &'static str,
        /// Whose it is.
        coordinate: usize,
        /// What was given.
        value: f64,
    },
    /// There are not as many velocities, masses or derivatives as positions.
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
        /// Whether the run was going back.
        backward: bool,
    },
    /// Rounding to the resolution would swallow the motion.
    #[non_exhaustive]
    TooCoarse {
        /// The resolution in use.
        resolution: f64,
        /// The length that it fails to resolve.
        motion: f64,
    },
    /// The run came back to a [waypoint](super::Builder::waypoints), and was not where it had been.
    #[non_exhaustive]
    OffPath {
        /// The waypoint's step.
        step: i64,
        /// The steps between waypoints.
        every: u64,
        /// The other end of where it can have gone astray: the last waypoint that it passed, or where it turned back.
        until: i64,
        /// The run's [tolerance](super::Builder::force_tolerance), which may be 0.
        tolerance: f64,
    },
    /// Rounding the forces for this [tolerance](super::Builder::force_tolerance) would heat the run.
    #[non_exhaustive]
    TooTolerant {
        /// What was given.
        tolerance: f64,
        /// The heat, as a share of kT, or with no bath of the start's energy.
        share: f64,
        /// The most that would be accepted.
        largest: f64,
    },
    /// A contribution is too large for its [`Grid`](super::Grid), or is NaN.
    #[non_exhaustive]
    OffGrid {
        /// What was given.
        contribution: f64,
        /// The most that the grid was made for.
        largest: f64,
    },
    /// A [constraint](super::Builder::constraints) is not valid, depends on others, or could not be met in a step.
    #[non_exhaustive]
    BadConstraint {
        /// The two that it joins.
        atoms: [usize; 2],
        /// What is wrong with it.
        fault: &'static str,
    },
    /// The start is too far off a constraint to be projected onto it.
    #[non_exhaustive]
    OffConstraint {
        /// The two that it joins.
        atoms: [usize; 2],
        /// The constraint's.
        length: f64,
        /// The start's.
        distance: f64,
        /// The share of the length by which those may differ.
        most: f64,
    },
    /// A [replay](super::Langevin::replay) asks for more steps than have been undone.
    #[non_exhaustive]
    NotRecorded {
        /// How many were asked for.
        steps: u64,
        /// How many there are.
        recorded: u64,
    },
    /// A run with constraints has no adjoint.
    NoGradient,
}

const MEASURE: &str = "To measure one, call the force many times at the same positions, with others \
    between, and take ten times the largest difference";

impl DynamicsError {
    pub(super) fn overflow(coordinate: usize) -> Self {
        Self::Overflow { coordinate, backward: false }
    }

    pub(super) fn going<const FORWARD: bool>(self) -> Self {
        match self {
            Self::Overflow { coordinate, .. } => Self::Overflow { coordinate, backward: !FORWARD },
            other => other,
        }
    }
}

impl fmt::Display for DynamicsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadSetting { setting, value, rule } => {
                write!(f, "`{setting}` is {value:?}, and must be {rule}")
            }
            Self::BadCoordinate { quantity, coordinate, value } => {
                let rule = if matches!(*quantity, "mass" | "drag") { "above 0" } else { "finite" };
                write!(
                    f,
                    "the {quantity} of coordinate {coordinate} is {value:?}, and must be {rule}"
                )?;
                if matches!(*quantity, "adjoint" | "pullback") && value.is_infinite() {
                    f.write_str("; if the system is chaotic, truncate its gradients")?;
                }
                Ok(())
            }
            Self::LengthMismatch { list, length, expected } => {
                write!(
                    f,
                    "the length of the {list} is {length}, and that of the positions is {expected}"
                )
            }
            Self::Overflow { coordinate, backward: true } => write!(
                f,
                "coordinate {coordinate} overflows the fixed-point range on the way back: the run has \
                 gone too far into the past, needs a coarser `resolution`, or has left its path \
                 because the force did not repeat. For that it needs a `force_tolerance`, or a \
                 larger one. {MEASURE}"
            ),
            Self::OffPath { step, until, tolerance, .. } => {
                f.write_str("the run has left its path")?;
                if *tolerance > 0.0 {
                    write!(f, ": a force differed by more than `force_tolerance`, {tolerance:e}")?;
                } else {
                    f.write_str(
                        ", and most likely needs a `force_tolerance`: a force differs in its last \
                         bits when threads or neighbour lists change the order of a sum",
                    )?;
                }
                write!(
                    f,
                    ". {MEASURE}. The run is not where it was at step {step}, and went astray \
                     between there and step {until}. Another force or temperature than on the way \
                     out does that too"
                )
            }
            Self::TooTolerant { tolerance, share, largest } => write!(
                f,
                "a `force_tolerance` of {tolerance:e} rounds forces to multiples of {:.2e}, which \
                 would heat the run by {:.1}%. It can be up to {:.2e}, or more with stronger \
                 friction or a shorter step",
                tolerance * super::rounding::SPACING,
                share * 100.0,
                largest * 0.99
            ),
            Self::BadConstraint { atoms: [first, second], fault } => {
                write!(f, "the constraint between atoms {first} and {second} {fault}")
            }
            Self::OffConstraint { atoms: [first, second], length, distance, most } => write!(
                f,
                "atoms {first} and {second} start {distance:.6} apart, and are constrained to \
                 {length}. That is more than {}% off: check the indices and the units, and \
                 whether the constraints contradict each other",
                most * 100.0
            ),
            Self::NotRecorded { steps, recorded } => write!(
                f,
                "{steps} steps cannot be replayed, since only {recorded} are recorded: those that \
                 were undone after the last step forward"
            ),
            Self::NoGradient => f.write_str(
                "gradients through a run with constraints are not supported: use stiff springs",
            ),
            Self::OffGrid { contribution, largest } => write!(
                f,
                "a contribution is {contribution:?}, and the grid is for those up to {largest:?} in \
                 size, so a sum could outgrow it"
            ),
            Self::Overflow { coordinate, .. } => write!(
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
