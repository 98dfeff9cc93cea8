//! Making the fixed-point scale coarser when a run outgrows it, and keeping the bits that this drops.

use std::vec::Vec;

use super::DynamicsError;
use super::fixed::overflows;
use super::model::Model;
use super::step::Frame;

/// One widening drops a byte of each number.
const FACTOR: i64 = 256;
pub const MOST: usize = 4;

/// One coarsening of the resolution, with the low bits that it dropped.
#[derive(Clone, PartialEq)]
pub struct Widening {
    /// How many steps from the start the run was.
    pub depth: u64,
    /// Of the positions, and then of the velocities.
    pub remainders: Vec<i8>,
}

/// All the coarsenings of a run's resolution so far.
#[derive(Clone)]
pub struct Widenings {
    pub done: Vec<Widening>,
    /// How long `done` may get. It is 0 if the user chose the resolution.
    pub most: usize,
}

impl Widenings {
    pub fn up_to(most: usize) -> Self {
        Self { done: Vec::new(), most }
    }

    pub fn bytes(&self) -> usize {
        self.done.iter().map(|widening| widening.remainders.len()).sum()
    }

    /// The run on the next scale, unless that is past the bound or too coarse for the bath.
    #[cold]
    pub fn widen(&mut self, depth: u64, model: &Model, frame: &Frame) -> Option<(Model, Frame)> {
        let model = model.rescaled(model.resolution * FACTOR as f64).ok();
        let model = model.filter(|_| self.done.len() < self.most)?;
        let remainders = frame.positions.iter().chain(&frame.velocities).map(|&x| x as i8);
        self.done.push(Widening { depth, remainders: remainders.collect() });
        let [positions, velocities] = [&frame.positions, &frame.velocities]
            .map(|numbers| numbers.iter().map(|&x| (x - i64::from(x as i8)) / FACTOR).collect());
        let frame = Frame::new(&model, positions, velocities, frame.heads.clone());
        Some((model, frame))
    }

    #[inline]
    pub fn has_any_at(&self, depth: u64) -> bool {
        self.done.last().is_some_and(|last| last.depth == depth)
    }

    /// The run as it was before the widenings at `depth`. It fails only off the path.
    #[cold]
    pub fn undone(
        &self,
        depth: u64,
        model: &Model,
        frame: &Frame,
    ) -> Result<(Model, Frame), DynamicsError> {
        let count = frame.positions.len();
        let mut resolution = model.resolution;
        let mut numbers = [&frame.positions[..], &frame.velocities].concat();
        for widening in self.done.iter().rev().take_while(|widening| widening.depth == depth) {
            resolution /= FACTOR as f64;
            for (index, (x, &remainder)) in numbers.iter_mut().zip(&widening.remainders).enumerate()
            {
                *x = x.saturating_mul(FACTOR).saturating_add(remainder.into());
                if overflows(*x) {
                    return Err(DynamicsError::overflow(index % count));
                }
            }
        }
        let model = model.rescaled(resolution)?;
        let velocities = numbers.split_off(count);
        let frame = Frame::new(&model, numbers, velocities, frame.heads.clone());
        Ok((model, frame))
    }
}
