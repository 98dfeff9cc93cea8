//! Leapfrog streams of a nonlinear engine.

use super::distance::SEARCH;
use super::{Nonlinear, NonlinearStep, StepCount};
use crate::arithmetic::InstructionSet;
use crate::cycle::{DistanceError, Period, in_strides};
use crate::engine::{BlockReader, Engine, Family, FillMode, Jump, fill_by_steps};
use crate::families::words::Word;

/// A nonlinear engine that takes a fixed number of steps at once.
pub struct Strided<D, W, const K: usize, const N: usize> {
    pub(super) position: Nonlinear<D, W, K, N>,
    pub(super) stride: StepCount,
}

impl<D, W: Word, const K: usize, const N: usize> Clone for Strided<D, W, K, N> {
    fn clone(&self) -> Self {
        Self { position: self.position.clone(), stride: self.stride }
    }
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> Strided<D, W, K, N> {
    fn jump(&mut self, steps: StepCount, forward: bool) {
        match steps.get() {
            Some(steps) => self.position.jump(steps, forward),
            None => self.position.jump_ahead(&steps, forward),
        }
    }
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> Engine
    for Strided<D, W, K, N>
{
    type State = D::State;

    const FAMILY: Family = Family::Nonlinear;
    const SHORTEST_FILL: [usize; 2] = [usize::MAX; 2];
    const FILLS_BACKWARD: bool = true;

    #[inline(always)]
    fn state(&self) -> D::State {
        self.position.state()
    }

    fn forward(&mut self) {
        self.jump(self.stride, true);
    }

    fn backward(&mut self) {
        self.jump(self.stride, false);
    }

    fn best_set(&self) -> InstructionSet {
        InstructionSet::Portable
    }

    fn fill<R: BlockReader<Self>>(&mut self, buffer: &mut [R::Item], mode: FillMode, reader: R) {
        fill_by_steps(self, buffer, mode, &reader);
    }
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> Jump for Strided<D, W, K, N> {
    type Strided = Self;

    const JUMP_COST: usize = Nonlinear::<D, W, K, N>::JUMP_COST;

    fn advance(&mut self, steps: u128) {
        self.jump(self.stride.times(steps), true);
    }

    fn rewind(&mut self, steps: u128) {
        self.jump(self.stride.times(steps), false);
    }

    fn strided(&self, strides: u128) -> Self {
        Self { position: self.position.clone(), stride: self.stride.times(strides) }
    }

    fn move_to(&mut self, strided: &Self) {
        self.position.words = strided.position.words;
    }

    fn period(&self) -> Period {
        self.position.period()
    }

    fn primes(&self) -> impl Iterator<Item = u128> {
        self.position.primes()
    }

    /// From the distance in single steps.
    fn distance_to(&self, other: &Self, reach: u64) -> Result<u128, DistanceError> {
        if self.stride != other.stride {
            return Err(DistanceError::DifferentIncrements);
        }
        let steps = self.position.distance_to(&other.position, reach);
        in_strides(steps, self.stride.get(), DistanceError::NotWithin { steps: SEARCH })
    }
}
