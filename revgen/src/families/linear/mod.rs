//! Jump-ahead for xorshifts, MRGs and Mersenne Twisters.
//!
//! Their step is a linear map T, which is a root of its characteristic polynomial P. So n steps either way
//! are x^±n modulo P with T put for x, and that is a weighted sum of the next few states.

mod combined;
mod cycles;
mod distance;
pub mod lanes;
mod polynomial;
mod strided;

pub use combined::Combined;
pub use cycles::{StepProperties, cycle_of};
pub use polynomial::{Polynomial, power_of_x};

use super::Described;
use super::words::{WordCodec, hashed_state};
use crate::cycle::{DistanceError, Period};
use crate::engine::{Declared, Engine, Jump};
use strided::Strided;

/// An engine whose step is linear, which gives it [`Jump`]. Two are equal if they will give the same values.
pub trait Linear: Engine + WordCodec + PartialEq {
    /// A power of the step, as a polynomial modulo the characteristic polynomial.
    type Power: Polynomial;

    /// One entry for each part of a combined generator, and otherwise just one.
    const PARTS: &'static [&'static StepProperties];
    /// How many steps take as long as [`apply`](Self::apply).
    const APPLY_COST: usize;
    /// How many steps take as long as computing a small power and applying it.
    const SHORTEST_JUMP: usize;

    /// Moves as far as `power` says, by evaluating it at the step.
    fn apply(&mut self, power: &Self::Power);
    /// A hash of a part of the state. Any 64 of these in a row tell states apart.
    fn digest(&self) -> u64;
    /// The length of this state's cycle, counted in strides of `stride` steps.
    fn cycle(&self, stride: u128) -> Period;

    /// Moves `steps` steps in either direction, by the quicker of stepping and a polynomial.
    #[inline]
    fn jump(&mut self, steps: u128, forward: bool) {
        if steps >= Self::SHORTEST_JUMP as u128 {
            self.apply(&power_of_x(steps, forward));
        } else if forward {
            (0..steps as usize).for_each(|_| self.forward());
        } else {
            (0..steps as usize).for_each(|_| self.backward());
        }
    }
}

impl<M: Linear> Declared for M {
    fn from_seed(seed: &[u8]) -> Self {
        let longest = cycles::longest(M::PARTS);
        // Where a state's own cycle is unknown, none will ever be accepted for its length.
        let mut tries = 0..200;
        hashed_state(seed, |engine: &M| engine.cycle(1) == longest || tries.next().is_none())
    }
}

impl<M: Linear> Described for M {
    const STEPS: &'static [&'static StepProperties] = M::PARTS;
}

impl<M: Linear> Jump for M {
    type Strided = Strided<M>;

    const JUMP_COST: usize = M::SHORTEST_JUMP;

    fn advance(&mut self, steps: u128) {
        self.jump(steps, true);
    }

    fn rewind(&mut self, steps: u128) {
        self.jump(steps, false);
    }

    fn strided(&self, stride: u128) -> Strided<M> {
        Strided::new(self.clone(), stride)
    }

    fn move_to(&mut self, strided: &Strided<M>) {
        self.clone_from(&strided.position);
    }

    fn period(&self) -> Period {
        self.cycle(1)
    }

    fn primes(&self) -> impl Iterator<Item = u128> {
        M::PARTS.iter().flat_map(|properties| properties.primes).copied()
    }

    fn distance_to(&self, other: &Self, reach: u64) -> Result<u128, DistanceError> {
        distance::between(self, other, reach)
    }
}
