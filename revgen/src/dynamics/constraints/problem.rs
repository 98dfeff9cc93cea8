//! Solves for the Lagrange multipliers of one batch of clusters. Lengths are in units of the resolution, and velocities in
//! those per half step.

use std::vec::Vec;

use super::Batch;
use super::lanes::{Lanes, WIDTH};
use super::shape::{Coupling, Shape};
use crate::dynamics::fixed::{VELOCITY_BITS, to_float};

pub const MAX_ITERATIONS: usize = 200;
/// A solve has converged when no multiplier changes by this share of its unit.
const CONVERGED: f64 = 1.0 / 128.0;
/// A multiplier of more units than this could not be rounded exactly.
const MAX_MULTIPLIER: f64 = (1u64 << 48) as f64;
pub const VELOCITY_SCALE: f64 = (1u64 << VELOCITY_BITS) as f64;

pub const DEPENDENT: &str =
    "is redundant or contradictory: at these positions it depends on the others";
const UNSOLVED: &str = "could not be met: the solve did not converge. The step is too long for the \
    motion, the run is unstable, or on the way back it has left its path";

/// What an impulse along the bonds achieves.
#[derive(Clone, Copy)]
pub enum Impulse {
    /// The lengths are right after a free drift, forward if this is 1 and back if it is −1.
    Aim(f64),
    /// The velocities stretch no bond.
    Tangent,
}

/// A bond of the batch in hand, its lane, and what is wrong with it.
pub type Fault = ([usize; 2], &'static str);

/// The quantities of one batch. The first two have one entry for each coordinate of each bond and of each atom.
#[derive(Clone, Default)]
pub struct Workspace {
    bonds: Vec<Lanes>,
    motion: Vec<Lanes>,
    factors: Vec<Lanes>,
    pub multipliers: Vec<Lanes>,
    changes: Vec<Lanes>,
    pub integers: Vec<Lanes>,
}

/// A batch, with all that its solves need.
pub struct Problem<'a> {
    pub shape: &'a Shape,
    pub batch: &'a Batch,
    pub dimensions: usize,
    pub resolution: f64,
    pub work: &'a mut Workspace,
}

impl Problem<'_> {
    /// Finds the bonds' vectors, and factors their matrix.
    #[inline(always)]
    pub fn factor(&mut self, positions: &[i64]) -> Result<(), Fault> {
        let Self { shape, batch, dimensions, .. } = *self;
        let Workspace { bonds, factors, changes, .. } = self.work;
        bonds.clear();
        for &[first, second] in &shape.bonds {
            for axis in 0..dimensions {
                let ends = [first, second].map(|atom| &batch.coordinates[atom * dimensions + axis]);
                let mut differences = [0; WIDTH];
                for (lane, difference) in differences.iter_mut().enumerate() {
                    *difference = positions[ends[0][lane]].wrapping_sub(positions[ends[1][lane]]);
                }
                bonds.push(Lanes::from_fn(
                    #[inline(always)]
                    |lane| to_float(differences[lane]),
                ));
            }
        }
        factors.clear();
        factors.resize(shape.entries(), Lanes::ZERO);
        for &Coupling { entry, bonds: [row, column], atom, sign } in &shape.couplings {
            let mut sum = Lanes::ZERO;
            for axis in 0..dimensions {
                let product = bonds[row * dimensions + axis] * bonds[column * dimensions + axis];
                sum = sum + product * batch.inverse_masses[atom * dimensions + axis];
            }
            factors[entry] = factors[entry] + sum * Lanes::all(sign);
        }
        changes.clear();
        changes.extend_from_slice(&factors[..shape.bonds.len()]);
        shape.factor(factors, changes).map_err(|bond| (bond, DEPENDENT))
    }

    #[inline(always)]
    pub fn load(&mut self, value: impl Fn(usize) -> f64) {
        self.work.motion.clear();
        for coordinates in &self.batch.coordinates {
            self.work.motion.push(Lanes::from_fn(
                #[inline(always)]
                |lane| value(coordinates[lane]),
            ));
        }
    }

    #[inline(always)]
    pub fn store(&self, mut add: impl FnMut(usize, f64)) {
        for (coordinates, change) in self.batch.coordinates.iter().zip(&self.work.motion) {
            for (&coordinate, &change) in coordinates.iter().zip(&change.0).take(self.batch.members)
            {
                add(coordinate, change);
            }
        }
    }

    /// Leaves the impulse's multipliers, in their units and not yet rounded.
    #[inline(always)]
    pub fn estimate(&mut self, impulse: Impulse, velocities: &[i64]) -> Result<(), Fault> {
        self.load(
            #[inline(always)]
            |i| velocities[i] as f64 * (1.0 / VELOCITY_SCALE),
        );
        self.solve(impulse)?;
        for (bond, (multiplier, &quantum)) in
            self.work.multipliers.iter_mut().zip(&self.batch.quanta).enumerate()
        {
            *multiplier = *multiplier / quantum;
            if let Some(lane) = multiplier.first_not_below(Lanes::all(MAX_MULTIPLIER)) {
                return Err(([bond, lane], UNSOLVED));
            }
        }
        Ok(())
    }

    /// Leaves the multipliers of the impulse that corrects the motion. To aim, it iterates with the one matrix.
    #[inline(always)]
    pub fn solve(&mut self, impulse: Impulse) -> Result<(), Fault> {
        let Self { shape, dimensions, .. } = *self;
        self.work.multipliers.clear();
        let Impulse::Aim(sign) = impulse else {
            let Workspace { bonds, motion, factors, multipliers, .. } = self.work;
            for (vector, &[first, second]) in bonds.chunks(dimensions).zip(&shape.bonds) {
                let mut sum = Lanes::ZERO;
                for (axis, &component) in vector.iter().enumerate() {
                    sum = sum
                        - component
                            * (motion[first * dimensions + axis]
                                - motion[second * dimensions + axis]);
                }
                multipliers.push(sum);
            }
            shape.solve(factors, multipliers);
            return Ok(());
        };
        self.work.multipliers.resize(shape.bonds.len(), Lanes::ZERO);
        let mut unsolved = [0; 2];
        for _ in 0..MAX_ITERATIONS {
            self.correct_lengths(sign);
            let Workspace { multipliers, changes, .. } = self.work;
            for (multiplier, &change) in multipliers.iter_mut().zip(&*changes) {
                *multiplier = *multiplier + change;
            }
            let Some(bond) = self.first_unsettled(0.0) else { return Ok(()) };
            unsolved = bond;
        }
        Err((unsolved, UNSOLVED))
    }

    /// Changes the motion so that a drift would give the right lengths, to first order. It leaves those multipliers in `changes`.
    #[inline(always)]
    pub fn correct_lengths(&mut self, sign: f64) {
        let Self { shape, batch, dimensions, resolution, .. } = *self;
        let Workspace { bonds, motion, factors, changes, .. } = self.work;
        let scale = Lanes::all(1.0 / resolution);
        for (bond, (vector, &[first, second])) in
            bonds.chunks(dimensions).zip(&shape.bonds).enumerate()
        {
            let length = batch.lengths[bond] * scale;
            let mut shortfall = length * length;
            for (axis, &component) in vector.iter().enumerate() {
                let stretch =
                    motion[first * dimensions + axis] - motion[second * dimensions + axis];
                let drifted = component + stretch * Lanes::all(sign);
                shortfall = shortfall - drifted * drifted;
            }
            changes[bond] = shortfall * Lanes::all(sign / 2.0);
        }
        shape.solve(factors, changes);
        push(shape, batch, bonds, changes, motion);
    }

    /// A bond whose last change was too large to stop at, with so many units to spare.
    #[inline(always)]
    pub fn first_unsettled(&self, slack: f64) -> Option<[usize; 2]> {
        for (bond, (change, &quantum)) in
            self.work.changes.iter().zip(&self.batch.quanta).enumerate()
        {
            if let Some(lane) = change.first_not_below(quantum * Lanes::all(CONVERGED + slack)) {
                return Some([bond, lane]);
            }
        }
        None
    }

    /// Makes the motion that of the multipliers alone.
    #[inline(always)]
    pub fn push_by_multipliers(&mut self) {
        let Workspace { bonds, motion, multipliers, .. } = self.work;
        motion.fill(Lanes::ZERO);
        push(self.shape, self.batch, bonds, multipliers, motion);
    }
}

/// Adds M⁻¹·Gᵀ·`multipliers` to `motion`.
#[inline(always)]
fn push(
    shape: &Shape,
    batch: &Batch,
    bonds: &[Lanes],
    multipliers: &[Lanes],
    motion: &mut [Lanes],
) {
    let dimensions = bonds.len() / multipliers.len();
    for ((vector, &[first, second]), &multiplier) in
        bonds.chunks(dimensions).zip(&shape.bonds).zip(multipliers)
    {
        for (axis, &component) in vector.iter().enumerate() {
            let momentum = component * multiplier;
            let [first, second] = [first * dimensions + axis, second * dimensions + axis];
            motion[first] = motion[first] + momentum * batch.inverse_masses[first];
            motion[second] = motion[second] - momentum * batch.inverse_masses[second];
        }
    }
}
