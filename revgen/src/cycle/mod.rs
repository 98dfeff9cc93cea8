//! What every family says of its cycles: their lengths, and why a state or a distance is refused.

mod distance_error;
mod period;
mod state_error;

pub use distance_error::{CONGRUENCE_REACH, DistanceError, SEARCHES, in_strides};
pub(crate) use period::Length;
pub use period::{LONG_PERIOD, Period, joint_period, period_above};
pub use state_error::{StateError, refuse};
