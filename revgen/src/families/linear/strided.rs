//! Leapfrog streams of the linear engines.

use super::polynomial::raise;
use super::{Linear, Polynomial, power_of_x};
use crate::arithmetic::{InstructionSet, Modulus};
use crate::cycle::{DistanceError, Period, in_strides, period_above};
use crate::engine::{BlockReader, Engine, Family, FillMode, Jump, fill_by_steps};

/// A linear engine that takes a fixed number of steps at once, as in a leapfrog stream.
#[derive(Clone)]
pub struct Strided<M: Linear> {
    pub(super) position: M,
    /// Unless it is 2^128 or more.
    stride: Option<u128>,
    /// A stride back, and one forward.
    powers: [M::Power; 2],
}

impl<M: Linear> Strided<M> {
    pub fn new(position: M, stride: u128) -> Self {
        let powers = [false, true].map(|forward| power_of_x(stride, forward));
        Self { position, stride: Some(stride), powers }
    }

    fn power(&self, strides: u128, forward: bool) -> M::Power {
        let one = &self.powers[usize::from(forward)];
        raise(strides, |power: &mut M::Power| *power = one.times(power))
    }

    fn jump(&mut self, strides: u128, forward: bool) {
        match self.stride.and_then(|stride| stride.checked_mul(strides)) {
            Some(steps) if strides != 1 || steps < M::APPLY_COST as u128 => {
                self.position.jump(steps, forward)
            }
            _ if strides == 1 => self.position.apply(&self.powers[usize::from(forward)]),
            _ => self.position.apply(&self.power(strides, forward)),
        }
    }
}

impl<M: Linear> Engine for Strided<M> {
    type State = M::State;

    const FAMILY: Family = M::FAMILY;
    const SHORTEST_FILL: [usize; 2] = [usize::MAX; 2];
    const FILLS_BACKWARD: bool = true;

    #[inline(always)]
    fn state(&self) -> M::State {
        self.position.state()
    }

    fn forward(&mut self) {
        self.jump(1, true);
    }

    fn backward(&mut self) {
        self.jump(1, false);
    }

    fn best_set(&self) -> InstructionSet {
        InstructionSet::Portable
    }

    fn fill<R: BlockReader<Self>>(&mut self, buffer: &mut [R::Item], mode: FillMode, reader: R) {
        fill_by_steps(self, buffer, mode, &reader);
    }
}

impl<M: Linear> Jump for Strided<M> {
    type Strided = Self;

    const JUMP_COST: usize = M::SHORTEST_JUMP;

    fn advance(&mut self, steps: u128) {
        self.jump(steps, true);
    }

    fn rewind(&mut self, steps: u128) {
        self.jump(steps, false);
    }

    fn strided(&self, strides: u128) -> Self {
        let position = self.position.clone();
        match self.stride.and_then(|stride| stride.checked_mul(strides)) {
            Some(stride) => Self::new(position, stride),
            None => Self {
                position,
                stride: None,
                powers: [false, true].map(|mode| self.power(strides, mode)),
            },
        }
    }

    fn move_to(&mut self, strided: &Self) {
        self.position.clone_from(&strided.position);
    }

    fn period(&self) -> Period {
        self.stride.map_or(period_above(None), |stride| self.position.cycle(stride))
    }

    fn primes(&self) -> impl Iterator<Item = u128> {
        self.position.primes()
    }

    /// From the distance in single steps.
    fn distance_to(&self, other: &Self, reach: u64) -> Result<u128, DistanceError> {
        if self.stride != other.stride {
            return Err(DistanceError::DifferentIncrements);
        }
        let distance = self.position.distance_to(&other.position, reach);
        match (distance, self.stride, self.position.period().get()) {
            (Ok(steps), Some(stride), Some(length)) if steps % stride != 0 => {
                let cycle = Modulus::above(length - 1);
                let shared = cycle.gcd(stride);
                let strides = Modulus::above(cycle.max_multiple(stride));
                let inverse = strides.invert(strides.reduce(stride / shared));
                (steps % shared == 0)
                    .then(|| strides.mul(steps / shared, inverse))
                    .ok_or(DistanceError::DifferentCycles)
            }
            _ => in_strides(distance, self.stride, super::distance::NOT_FOUND),
        }
    }
}
