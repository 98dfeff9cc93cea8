//! One map and its cycles as plain numbers: the work that need not be compiled for each generator.

pub mod distance;
mod orbit;
mod parameters;
mod period;
mod state_error;

pub use orbit::{Orbit, period_of};
pub use parameters::Parameters;
pub(crate) use period::Length;
pub use period::{Period, joint_period, period_above};
pub use state_error::{StateError, refuse};

/// The most maps that step together in one generator. The macro refuses more.
pub const MAX_PARTS: usize = 8;
