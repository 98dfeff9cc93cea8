//! From one layout of a log to the states that give it.

mod budget;
mod check;
mod lcg;
mod lift;
mod method;
mod observation;
mod space;
mod sweep;
mod twister;
mod values;

pub use budget::{Budget, Progress};
pub use check::Checker;

use std::vec::Vec;

use super::text::Layout;
use super::{DynGenerator, LogSampler, RecoverError};
use crate::engine::Family;

/// With fewer bits to spare, some state fits by chance more than once in a thousand times.
pub const SURE_BITS: f64 = 10.0;

/// With so many, a second state fits by chance once in 10^12 times.
pub const AMPLE_BITS: f64 = 40.0;

/// A state, as [`DynGenerator::set_state_unchecked`] takes it, and the steps to go back from there.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct FoundState(pub Vec<u128>, pub u128);

impl FoundState {
    pub fn put(&self, generator: &mut dyn DynGenerator) {
        generator.set_state_unchecked(&self.0);
        if self.1 > 0 {
            generator.skip(false, self.1);
        }
    }
}

/// The states that give a log, with the strength of the evidence.
pub struct Fit {
    /// Smallest first, and never none.
    pub starts: Vec<FoundState>,
    /// If the numbers depend on so many low bits alone, and too many states share those. It then has only the least.
    pub hidden: Option<u32>,
    /// The bits of a state that the numbers can tell.
    pub state_bits: f64,
    /// What a number tells on average, and what all tell past the state.
    pub each: f64,
    pub spare: f64,
    /// Whether the search left out unlikely states.
    pub is_partial: bool,
}

impl LogSampler<'_> {
    fn has_programs_float(&self) -> bool {
        self.reads_floats() && self.conventions.float != super::programs::FloatRule::Own
    }

    /// Whether the state can be recovered from numbers that are read so.
    pub fn check_recoverable(&mut self) -> Result<(), RecoverError> {
        match self.family {
            Family::Lcg if self.has_programs_float() => Ok(()),
            Family::Lcg => space::StateSpace::of(self).map(drop),
            _ => twister::window(self).map(drop),
        }
    }
}

pub fn solve(
    sampler: &mut LogSampler,
    layout: &Layout,
    budget: &mut Budget,
) -> Result<Fit, RecoverError> {
    match sampler.family {
        Family::Lcg if sampler.has_programs_float() => values::solve(sampler, layout, budget),
        Family::Lcg => lcg::solve(sampler, layout, budget),
        _ => twister::solve(sampler, layout),
    }
}
