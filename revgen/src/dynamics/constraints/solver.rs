//! Solves for the Lagrange multipliers. Lengths are in units of the resolution, and velocities in those per half step.
//!
//! An impulse is a function of the positions and of its multipliers, which are rounded to integers. So the same
//! integers, negated, undo it exactly.

use std::vec::Vec;

use super::corrections::{rank, ranked};
use super::lanes::{Lanes, WIDTH};
use super::shape::{Coupling, Shape};
use super::{Batch, Constraints};
use crate::arithmetic::dispatch;
use crate::dynamics::DynamicsError;
use crate::dynamics::fixed::{VELOCITY_BITS, nearest, round, to_float};
use crate::dynamics::step::Frame;

/// The impulses in a step: two for each drift.
const IMPULSES: usize = 4;
const MAX_ITERATIONS: usize = 200;
/// A solve has converged when no multiplier changes by this share of its unit.
const CONVERGED: f64 = 1.0 / 128.0;
/// A multiplier of more units than this could not be rounded exactly.
const MAX_MULTIPLIER: f64 = (1u64 << 48) as f64;
const VELOCITY_SCALE: f64 = (1u64 << VELOCITY_BITS) as f64;

const DEPENDENT: &str =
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
type Fault = ([usize; 2], &'static str);

/// The working memory of a step.
#[derive(Clone, Default)]
pub struct Solver {
    /// The [ranks](super::corrections) of the step's multipliers, impulse by impulse in the order of the way out.
    pub ranks: Vec<u64>,
    /// Whether the step leads away from the start, and so writes the ranks. Otherwise it reads them.
    is_outward: bool,
    resolution: f64,
    work: Workspace,
}

/// The quantities of one batch. The first two have one entry for each coordinate of each bond and of each atom.
#[derive(Clone, Default)]
struct Workspace {
    bonds: Vec<Lanes>,
    motion: Vec<Lanes>,
    factors: Vec<Lanes>,
    multipliers: Vec<Lanes>,
    changes: Vec<Lanes>,
    integers: Vec<Lanes>,
}

/// A batch, with all that its solves need.
struct Problem<'a> {
    shape: &'a Shape,
    batch: &'a Batch,
    dimensions: usize,
    resolution: f64,
    work: &'a mut Workspace,
}

impl Solver {
    pub fn begin_step(&mut self, constraints: &Constraints, resolution: f64, is_outward: bool) {
        self.ranks.resize(IMPULSES * constraints.list.len(), 0);
        (self.resolution, self.is_outward) = (resolution, is_outward);
    }

    /// Runs `solve` on each batch, with the ranks at hand.
    #[inline(always)]
    fn each(
        &mut self,
        constraints: &Constraints,
        mut solve: impl FnMut(&mut Problem, &mut [u64]) -> Result<(), Fault>,
    ) -> Result<(), DynamicsError> {
        dispatch(
            self,
            #[inline(always)]
            |Self { ranks, resolution, work, .. }, _| {
                for (shape, batches) in &constraints.groups {
                    for batch in batches {
                        let dimensions = constraints.dimensions;
                        let problem = &mut Problem {
                            shape,
                            batch,
                            dimensions,
                            resolution: *resolution,
                            work,
                        };
                        if let Err(([bond, lane], fault)) = solve(problem, ranks) {
                            return Err(constraints.fault(batch.constraints[bond][lane], fault));
                        }
                    }
                }
                Ok(())
            },
        )
    }

    /// Takes out of `velocities` what would stretch a bond.
    pub fn project(
        &mut self,
        constraints: &Constraints,
        positions: &[i64],
        velocities: &mut [f64],
    ) -> Result<(), DynamicsError> {
        self.each(
            constraints,
            #[inline(always)]
            |problem, _| {
                problem.factor(positions)?;
                problem.load(
                    #[inline(always)]
                    |i| velocities[i],
                );
                problem.solve(Impulse::Tangent)?;
                problem.push_by_multipliers();
                problem.store(
                    #[inline(always)]
                    |i, change| velocities[i] += change,
                );
                Ok(())
            },
        )
    }

    /// Gives the step's impulse of this `index`. `inverse` is the kind of the one that will undo it.
    pub fn impulse(
        &mut self,
        constraints: &Constraints,
        index: usize,
        impulse: Impulse,
        inverse: Impulse,
        Frame { positions, velocities, .. }: &mut Frame,
    ) -> Result<(), DynamicsError> {
        let is_outward = self.is_outward;
        let mut first =
            constraints.list.len() * if is_outward { index } else { IMPULSES - 1 - index };
        self.each(
            constraints,
            #[inline(always)]
            |problem, ranks| {
                let Batch { members, quanta, .. } = problem.batch;
                let ranks = &mut ranks[first..][..quanta.len() * members];
                first += ranks.len();
                problem.factor(positions)?;
                problem.estimate(impulse, velocities)?;
                let Workspace { multipliers, integers, .. } = problem.work;
                integers.clear();
                for ((multiplier, &quantum), ranks) in
                    multipliers.iter_mut().zip(quanta).zip(ranks.chunks(*members))
                {
                    let mut integer = Lanes::from_fn(|lane| nearest(multiplier.0[lane]));
                    if !is_outward && ranks.iter().any(|&rank| rank != 0) {
                        integer = Lanes::from_fn(|lane| {
                            ranked(multiplier.0[lane], ranks[lane.min(members - 1)])
                        });
                    }
                    integers.push(integer);
                    *multiplier = integer * quantum * Lanes::all(VELOCITY_SCALE);
                }
                problem.push_by_multipliers();
                problem.store(
                    #[inline(always)]
                    |i, change| velocities[i] = velocities[i].wrapping_add(round(change)),
                );
                if is_outward {
                    problem.estimate(inverse, velocities)?;
                    let Workspace { multipliers, integers, .. } = problem.work;
                    for ((estimate, integer), ranks) in
                        multipliers.iter().zip(&*integers).zip(ranks.chunks_mut(*members))
                    {
                        for (lane, own) in ranks.iter_mut().enumerate() {
                            *own = rank(estimate.0[lane], -integer.0[lane]);
                        }
                    }
                }
                Ok(())
            },
        )
    }

    /// Moves a start onto the constraints by Gauss and Newton's method, unless a length is off by more than the share `most`.
    pub fn settle(
        constraints: &Constraints,
        resolution: f64,
        positions: &mut [i64],
        most: f64,
    ) -> Result<Self, DynamicsError> {
        let dimensions = constraints.dimensions;
        for &(first, second, length) in &constraints.list {
            let difference = |axis| {
                to_float(
                    positions[first * dimensions + axis] - positions[second * dimensions + axis],
                )
            };
            let distance =
                (0..dimensions).map(|axis| difference(axis) * difference(axis)).sum::<f64>().sqrt()
                    * resolution;
            if (distance - length).abs() > most * length {
                return Err(DynamicsError::OffConstraint {
                    atoms: [first, second],
                    length,
                    distance,
                    most,
                });
            }
        }
        let mut solver = Self { resolution, ..Self::default() };
        let mut problem_of_each = |shape, batch: &Batch| {
            let problem =
                &mut Problem { shape, batch, dimensions, resolution, work: &mut solver.work };
            let mut unsolved = [0; 2];
            for _ in 0..MAX_ITERATIONS {
                problem.factor(positions)?;
                problem.load(|_| 0.0);
                problem.correct_lengths(1.0);
                // A unit of the resolution is at most one of a multiplier, and is as near as integers can get.
                let Some(bond) =
                    problem.first_unsettled(16.0 * resolution / constraints.coarsest_resolution())
                else {
                    return Ok(());
                };
                unsolved = bond;
                problem.store(|i, change| positions[i] = positions[i].wrapping_add(round(change)));
            }
            Err((unsolved, DEPENDENT))
        };
        for (shape, batches) in &constraints.groups {
            for batch in batches {
                problem_of_each(shape, batch).map_err(|([bond, lane], fault): Fault| {
                    constraints.fault(batch.constraints[bond][lane], fault)
                })?;
            }
        }
        Ok(solver)
    }
}

impl Problem<'_> {
    /// Finds the bonds' vectors, and factors their matrix.
    #[inline(always)]
    fn factor(&mut self, positions: &[i64]) -> Result<(), Fault> {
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
    fn load(&mut self, value: impl Fn(usize) -> f64) {
        self.work.motion.clear();
        for coordinates in &self.batch.coordinates {
            self.work.motion.push(Lanes::from_fn(
                #[inline(always)]
                |lane| value(coordinates[lane]),
            ));
        }
    }

    #[inline(always)]
    fn store(&self, mut add: impl FnMut(usize, f64)) {
        for (coordinates, change) in self.batch.coordinates.iter().zip(&self.work.motion) {
            for (&coordinate, &change) in coordinates.iter().zip(&change.0).take(self.batch.members)
            {
                add(coordinate, change);
            }
        }
    }

    /// Leaves the impulse's multipliers, in their units and not yet rounded.
    #[inline(always)]
    fn estimate(&mut self, impulse: Impulse, velocities: &[i64]) -> Result<(), Fault> {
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
    fn solve(&mut self, impulse: Impulse) -> Result<(), Fault> {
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
    fn correct_lengths(&mut self, sign: f64) {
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
    fn first_unsettled(&self, slack: f64) -> Option<[usize; 2]> {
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
    fn push_by_multipliers(&mut self) {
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
