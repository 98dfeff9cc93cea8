//! Rounding forces so that any within the tolerance of them can be rounded alike.
//!
//! A force goes to the nearest point of a lattice. One that lies within the tolerance of a midpoint could
//! go either way next time, so it goes to that midpoint, and gets an entry in the rounding log.
//!
//! The lattice is shifted at random for each coordinate and step. Whatever the force, the error then has
//! the mean 0 and the variance spacing² / 12, and one force in 128 needs an entry.

use std::vec::Vec;

use super::fixed::nearest;
use super::model::largest;
use crate::arithmetic::{GOLDEN_GAMMA, dispatch, mix};

/// In tolerances.
pub const SPACING: f64 = 256.0;

/// The error of a sum in single precision is well below this share of its largest term.
const RELATIVE_TOLERANCE: f64 = 1.0 / (1 << 19) as f64;

/// The most doublings of a tolerance.
pub const MAX_DOUBLINGS: u64 = 255;

/// A run's force tolerance.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub least: f64,
    /// Whether it is doubled as needed, at steps with a very large force.
    pub grows: bool,
}

impl Tolerance {
    /// How often it must be doubled for these forces.
    pub fn doublings(self, forces: &[f64]) -> u64 {
        let wanted =
            if self.grows { largest(forces.iter().copied()) * RELATIVE_TOLERANCE } else { 0.0 };
        (0..MAX_DOUBLINGS)
            .find(|&doublings| self.doubled(doublings) >= wanted)
            .unwrap_or(MAX_DOUBLINGS)
    }

    pub fn doubled(self, doublings: u64) -> f64 {
        self.least * f64::from_bits(1f64.to_bits() + (doublings << 52))
    }
}

/// The lattices of one step. They are part of the saved format.
#[derive(Clone, Copy)]
pub struct ForceLattice {
    tolerance: f64,
    density: f64,
    /// Coordinate i is shifted by first + i·stride, which makes any two shifts independent.
    first: u64,
    stride: u64,
}

/// From 1 to 2.
#[inline(always)]
fn shift(phase: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | phase >> 12)
}

impl ForceLattice {
    pub fn new(tolerance: f64, step: i64) -> Self {
        let first = mix((step as u64).wrapping_add(1).wrapping_mul(GOLDEN_GAMMA));
        let stride = mix(first ^ GOLDEN_GAMMA);
        Self { tolerance, density: 1.0 / (SPACING * tolerance), first, stride }
    }

    /// It never falls as the force rises, so what holds at both ends of a range holds between them.
    #[inline(always)]
    fn place(self, force: f64, shift: f64) -> f64 {
        force * self.density + shift
    }

    #[inline(always)]
    fn force(self, place: f64, shift: f64) -> f64 {
        (place - shift) * (SPACING * self.tolerance)
    }

    /// The nearest midpoint.
    pub fn midpoint(self, coordinate: usize, force: f64) -> f64 {
        let shift = shift(self.first.wrapping_add(self.stride.wrapping_mul(coordinate as u64)));
        self.force(nearest(self.place(force, shift) - 0.5) + 0.5, shift)
    }

    /// Whether all forces within the tolerance of this one have the same nearest midpoint.
    pub fn has_sure_midpoint(self, coordinate: usize, force: f64) -> bool {
        self.midpoint(coordinate, force - self.tolerance)
            == self.midpoint(coordinate, force + self.tolerance)
    }

    /// Rounds each force to the nearest point.
    pub fn round(self, forces: &mut [f64]) {
        dispatch(
            forces,
            #[inline(always)]
            move |forces, _| {
                let mut phase = self.first;
                for force in forces {
                    *force = self.force(nearest(self.place(*force, shift(phase))), shift(phase));
                    phase = phase.wrapping_add(self.stride);
                }
            },
        );
    }

    /// The same, but a force that is near a midpoint goes to its midpoint, and its coordinate into `noted`.
    pub fn round_and_note(self, forces: &mut [f64], noted: &mut Vec<usize>) {
        dispatch(
            forces,
            #[inline(always)]
            move |forces, _| {
                let mut phase = self.first;
                for (stretch, forces) in forces.chunks_mut(64).enumerate() {
                    let mut near_midpoint = 0u64;
                    for (i, force) in forces.iter_mut().enumerate() {
                        let shift = shift(phase);
                        let low = nearest(self.place(*force - self.tolerance, shift));
                        let high = nearest(self.place(*force + self.tolerance, shift));
                        *force = self.force((low + high) * 0.5, shift);
                        near_midpoint |= u64::from(low != high) << i;
                        phase = phase.wrapping_add(self.stride);
                    }
                    while near_midpoint != 0 {
                        noted.push(64 * stretch + near_midpoint.trailing_zeros() as usize);
                        near_midpoint &= near_midpoint - 1;
                    }
                }
            },
        );
    }
}
