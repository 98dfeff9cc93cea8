//! The two halves of a BAOAB step, on either side of the force call.
//!
//! The splitting is symmetric, so a step back is the same sequence with each part undone. The loops
//! have no branches: they wrap where a number overflows, and look for the coordinate afterwards.

use core::ops::Range;
use std::sync::OnceLock;
use std::vec;
use std::vec::Vec;

use super::DynamicsError;
use super::constraints::Solver;
use super::fixed::{drift, excess, is_too_large, overflows, round, round_small, to_float};
use super::friction::Friction;
use super::model::{Bath, Model};
use crate::arithmetic::dispatch;

/// The state of all coordinates at one step, in fixed point and as floats.
#[derive(Clone)]
pub struct Frame {
    pub positions: Vec<i64>,
    pub velocities: Vec<i64>,
    /// Empty with no friction.
    pub heads: Vec<u64>,
    /// What the force adds to each velocity in one kick.
    pub kicks: Vec<i64>,
    pub real_positions: Vec<f64>,
    /// Few runs read these at every step, so they are converted on demand.
    real_velocities: OnceLock<Vec<f64>>,
}

impl Frame {
    pub fn new(model: &Model, positions: Vec<i64>, velocities: Vec<i64>, heads: Vec<u64>) -> Self {
        Self {
            real_positions: in_units(&positions, model.resolution),
            real_velocities: OnceLock::new(),
            kicks: vec![0; positions.len()],
            positions,
            velocities,
            heads,
        }
    }

    pub fn real_velocities(&self, model: &Model) -> &[f64] {
        self.real_velocities.get_or_init(|| in_units(&self.velocities, model.velocity_unit))
    }

    /// For a frame that is about to be overwritten.
    #[inline]
    pub fn forget_real_velocities(&mut self) {
        self.real_velocities.take();
    }
}

fn in_units(numbers: &[i64], unit: f64) -> Vec<f64> {
    numbers.iter().map(|&x| to_float(x) * unit).collect()
}

#[inline(always)]
pub fn shear<const FORWARD: bool>(x: i64, by: i64) -> i64 {
    if FORWARD { x.wrapping_add(by) } else { x.wrapping_sub(by) }
}

/// The coordinates that go through all of [`open`] together, so that they stay in the first-level cache.
const BLOCK: usize = 256;

/// Kick, drift, heat bath and drift, from `now` into `draft`. Going back, `draft.heads` are refilled.
///
/// It leaves zeros in place of the noise, for the force to be added to.
#[inline]
pub fn open<const FORWARD: bool>(
    model: &Model,
    bath: &Bath,
    now: &Frame,
    noise: &mut [f64],
    draft: &mut Frame,
) -> Result<(), DynamicsError> {
    let count = noise.len();
    let has_overflowed = dispatch(
        noise,
        #[inline(always)]
        |noise, _| {
            let mut frozen = &model.frozen[..];
            let mut excess = 0;
            for (first, noise) in (0..).step_by(BLOCK).zip(noise.chunks_mut(BLOCK)) {
                let block = first..first + noise.len();
                let kicked = [&now.velocities[block.clone()], &now.kicks[block.clone()]];
                let velocities = &mut draft.velocities[block.clone()];
                if let Some(friction) = model.friction {
                    scale_noise(noise, bath, block.clone(), velocities);
                    let heads = &mut draft.heads[block.clone()];
                    apply_bath::<FORWARD>(
                        friction,
                        kicked,
                        &now.heads[block.clone()],
                        velocities,
                        heads,
                    );
                    while let Some((&coordinate, later)) =
                        frozen.split_first().filter(|(i, _)| **i < block.end)
                    {
                        if let Some(idle) = friction.idle_head() {
                            (velocities[coordinate - first], heads[coordinate - first]) = (0, idle);
                        }
                        frozen = later;
                    }
                } else {
                    noise.fill(0.0);
                    for (velocity, (&before, &kick)) in
                        velocities.iter_mut().zip(kicked[0].iter().zip(kicked[1]))
                    {
                        *velocity = shear::<FORWARD>(before, kick);
                    }
                }
                let moved =
                    (&mut draft.positions[block.clone()], &mut draft.real_positions[block.clone()]);
                excess |= both_drifts::<FORWARD>(
                    kicked,
                    velocities,
                    &now.positions[block],
                    moved.0,
                    moved.1,
                    model.resolution,
                );
            }
            excess != 0
        },
    );
    let is_at_fault = |&i: &usize| {
        let kicked = shear::<FORWARD>(now.velocities[i], now.kicks[i]);
        [kicked, draft.velocities[i], draft.positions[i]].into_iter().any(overflows)
    };
    let fault = has_overflowed.then(|| (0..count).find(is_at_fault)).flatten();
    fault.map_or(Ok(()), |coordinate| Err(DynamicsError::overflow(coordinate)))
}

// Each of the next three is a short loop, since the processor cannot overlap the rounds of one long chain.

/// Rounds the noise to velocity units, and clears it.
#[inline(always)]
fn scale_noise(noise: &mut [f64], bath: &Bath, block: Range<usize>, kicks: &mut [i64]) {
    let each = kicks.iter_mut().zip(noise).zip(&bath.scales[block]);
    if bath.is_small {
        for ((kick, noise), scale) in each {
            (*kick, *noise) = (round_small(*noise * scale), 0.0);
        }
    } else {
        for ((kick, noise), scale) in each {
            (*kick, *noise) = (round(*noise * scale), 0.0);
        }
    }
}

/// `velocities` comes with the noise. Going back, so does `new_heads` with the refilled heads.
#[inline(always)]
fn apply_bath<const FORWARD: bool>(
    friction: Friction,
    [before, kicks]: [&[i64]; 2],
    heads: &[u64],
    velocities: &mut [i64],
    new_heads: &mut [u64],
) {
    let count = velocities.len();
    let (before, kicks, heads, new_heads) =
        (&before[..count], &kicks[..count], &heads[..count], &mut new_heads[..count]);
    let slowed = |i: usize, noise: i64| before[i].wrapping_sub(kicks[i]).wrapping_sub(noise);
    if !FORWARD && friction.are_small((0..count).map(|i| slowed(i, velocities[i]))) {
        for i in 0..count {
            (velocities[i], new_heads[i]) =
                friction.undo_small(slowed(i, velocities[i]), new_heads[i]);
        }
        return;
    }
    for i in 0..count {
        let head = if FORWARD { heads[i] } else { new_heads[i] };
        (velocities[i], new_heads[i]) =
            bathed::<FORWARD>(friction, shear::<FORWARD>(before[i], kicks[i]), velocities[i], head);
    }
}

/// Returns 0 unless a number overflows.
#[inline(always)]
fn both_drifts<const FORWARD: bool>(
    [before, kicks]: [&[i64]; 2],
    bathed: &[i64],
    positions: &[i64],
    new_positions: &mut [i64],
    real_positions: &mut [f64],
    resolution: f64,
) -> u64 {
    let count = bathed.len();
    let (before, kicks, positions) = (&before[..count], &kicks[..count], &positions[..count]);
    let (new_positions, real_positions) =
        (&mut new_positions[..count], &mut real_positions[..count]);
    let mut all = 0;
    for i in 0..count {
        let kicked = shear::<FORWARD>(before[i], kicks[i]);
        let position = shear::<FORWARD>(positions[i], drift(kicked) + drift(bathed[i]));
        (new_positions[i], real_positions[i]) = (position, to_float(position) * resolution);
        all |= excess(kicked) | excess(bathed[i]) | excess(position);
    }
    all
}

/// The heat bath alone, on `draft.velocities`, with `noise` that is in their units already.
pub fn bathe<const FORWARD: bool>(model: &Model, heads: &[u64], noise: &[f64], draft: &mut Frame) {
    let Some(friction) = model.friction else { return };
    dispatch(
        draft,
        #[inline(always)]
        |draft, _| {
            let count = noise.len();
            let heads = &heads[..count];
            let velocities = &mut draft.velocities[..count];
            let new_heads = &mut draft.heads[..count];
            for i in 0..count {
                let head = if FORWARD { heads[i] } else { new_heads[i] };
                (velocities[i], new_heads[i]) =
                    bathed::<FORWARD>(friction, velocities[i], round(noise[i]), head);
            }
            if let Some(idle) = friction.idle_head() {
                model.frozen.iter().for_each(|&i| (velocities[i], new_heads[i]) = (0, idle));
            }
        },
    );
}

/// One velocity and its head, after friction and noise.
#[inline(always)]
fn bathed<const FORWARD: bool>(
    friction: Friction,
    velocity: i64,
    noise: i64,
    head: u64,
) -> (i64, u64) {
    if FORWARD {
        let (slowed, head) = friction.apply(velocity, head);
        (slowed.wrapping_add(noise), head)
    } else {
        friction.undo(velocity.wrapping_sub(noise), head)
    }
}

/// The last kick, with the forces at the new positions.
pub fn close<const FORWARD: bool>(
    model: &Model,
    forces: &mut [f64],
    draft: &mut Frame,
    solver: &mut Solver,
) -> Result<(), DynamicsError> {
    kick(model, forces, draft, solver, shear::<FORWARD>)
}

/// Works out `frame.kicks`, and leaves the rest as it is.
pub fn find_kicks(
    model: &Model,
    forces: &mut [f64],
    frame: &mut Frame,
    solver: &mut Solver,
) -> Result<(), DynamicsError> {
    kick(model, forces, frame, solver, |velocity, _| velocity)
}

#[inline(always)]
fn kick(
    model: &Model,
    forces: &mut [f64],
    frame: &mut Frame,
    solver: &mut Solver,
    apply: impl Fn(i64, i64) -> i64,
) -> Result<(), DynamicsError> {
    if let Some(molecular) = &model.molecular {
        molecular.project_forces(&model.masses, &frame.positions, forces, solver)?;
    }
    let count = forces.len();
    let scales = &model.kick_scales[..count];
    let Frame { kicks, velocities, .. } = frame;
    let (kicks, velocities) = (&mut kicks[..count], &mut velocities[..count]);
    let has_overflowed = dispatch(
        kicks,
        #[inline(always)]
        |kicks, _| {
            let mut all = 0;
            for (((kick, velocity), force), scale) in
                kicks.iter_mut().zip(&mut *velocities).zip(&*forces).zip(scales)
            {
                let exact = force * scale;
                *kick = round(exact);
                *velocity = apply(*velocity, *kick);
                all |= u64::from(is_too_large(exact)).wrapping_neg() | excess(*velocity);
            }
            all != 0
        },
    );
    let is_at_fault = |&i: &usize| is_too_large(forces[i] * scales[i]) || overflows(velocities[i]);
    let fault = has_overflowed.then(|| (0..count).find(is_at_fault)).flatten();
    fault.map_or(Ok(()), |coordinate| match forces[coordinate] {
        value if value.is_finite() => Err(DynamicsError::overflow(coordinate)),
        value => Err(DynamicsError::BadCoordinate { quantity: "force", coordinate, value }),
    })
}
