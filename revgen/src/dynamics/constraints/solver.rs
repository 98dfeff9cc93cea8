//! Applies the constraints' impulses to a whole system, one batch at a time.
//!
//! An impulse is a function of the positions and of its multipliers, which are rounded to integers. So the same
//! integers, negated, undo it exactly.

use std::vec::Vec;

use super::corrections::{rank, ranked};
use super::lanes::Lanes;
use super::problem::{
    DEPENDENT, Fault, Impulse, MAX_ITERATIONS, Problem, VELOCITY_SCALE, Workspace,
};
use super::{Batch, Constraints};
use crate::arithmetic::dispatch;
use crate::dynamics::DynamicsError;
use crate::dynamics::fixed::{nearest, round, to_float};
use crate::dynamics::step::Frame;

/// The impulses in a step: two for each drift.
const IMPULSES: usize = 4;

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
