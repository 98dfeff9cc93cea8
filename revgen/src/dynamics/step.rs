//! The two halves of a BAOAB step, on either side of the force call.
//!
//! The splitting is symmetric, so a step back is the same sequence with each part undone. The loops
//! have no branches: they wrap where a number overflows, and report the coordinate afterwards.

use std::vec;
use std::vec::Vec;

use super::DynamicsError;
use super::constraints::Solver;
use super::fixed::{drift, is_too_large, overflows, round, to_float};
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
    pub real_velocities: Vec<f64>,
}

impl Frame {
    pub fn new(model: &Model, positions: Vec<i64>, velocities: Vec<i64>, heads: Vec<u64>) -> Self {
        let real =
            |numbers: &[i64], unit: f64| numbers.iter().map(|&x| to_float(x) * unit).collect();
        Self {
            real_positions: real(&positions, model.resolution),
            real_velocities: real(&velocities, model.velocity_unit),
            kicks: vec![0; positions.len()],
            positions,
            velocities,
            heads,
        }
    }
}

#[inline(always)]
pub fn shear<const FORWARD: bool>(x: i64, by: i64) -> i64 {
    if FORWARD { x.wrapping_add(by) } else { x.wrapping_sub(by) }
}

/// Runs `work` on each coordinate, and returns the first for which it returned true.
#[inline(always)]
pub fn first_fault(count: usize, mut work: impl FnMut(usize) -> bool) -> Option<usize> {
    // Counting down from the end makes this a maximum, which vectorises.
    let mut from_end = 0;
    for index in 0..count {
        from_end = from_end.max(if work(index) { (count - index) as i64 } else { 0 });
    }
    (from_end != 0).then(|| count - from_end as usize)
}

/// Kick, drift, heat bath and drift, from `now` into `draft`. Going back, `draft.heads` are refilled.
pub fn open<const FORWARD: bool>(
    model: &Model,
    bath: &Bath,
    now: &Frame,
    noise: &[f64],
    draft: &mut Frame,
) -> Result<(), DynamicsError> {
    let fault = dispatch(
        draft,
        #[inline(always)]
        |draft, _| {
            let count = now.positions.len();
            let velocities = &now.velocities[..count];
            let kicks = &now.kicks[..count];
            let kicked = |i: usize| shear::<FORWARD>(velocities[i], kicks[i]);
            let bathed = &mut draft.velocities[..count];
            // Short loops, since the processor cannot overlap the rounds of one long chain.
            if let Some(friction) = model.friction {
                let noise = &noise[..count];
                let scales = &bath.scales[..count];
                let heads = &now.heads[..count];
                let new_heads = &mut draft.heads[..count];
                for i in 0..count {
                    bathed[i] = round(noise[i] * scales[i]);
                }
                for i in 0..count {
                    let head = if FORWARD { heads[i] } else { new_heads[i] };
                    (bathed[i], new_heads[i]) =
                        self::bathed::<FORWARD>(friction, kicked(i), bathed[i], head);
                }
                if let Some(idle) = friction.idle_head() {
                    model.frozen.iter().for_each(|&i| (bathed[i], new_heads[i]) = (0, idle));
                }
            } else {
                (0..count).for_each(|i| bathed[i] = kicked(i));
            }

            let positions = &now.positions[..count];
            let new_positions = &mut draft.positions[..count];
            let real_positions = &mut draft.real_positions[..count];
            let resolution = model.resolution;
            first_fault(
                count,
                #[inline(always)]
                |i| {
                    let kicked = kicked(i);
                    let bathed = bathed[i];
                    let position = shear::<FORWARD>(positions[i], drift(kicked) + drift(bathed));
                    (new_positions[i], real_positions[i]) =
                        (position, to_float(position) * resolution);
                    overflows(kicked) | overflows(bathed) | overflows(position)
                },
            )
        },
    );
    fault.map_or(Ok(()), |coordinate| Err(DynamicsError::overflow(coordinate)))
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
    let fault = dispatch(
        frame,
        #[inline(always)]
        |frame, _| {
            let count = forces.len();
            let unit = model.velocity_unit;
            let scales = &model.kick_scales[..count];
            let kicks = &mut frame.kicks[..count];
            let velocities = &mut frame.velocities[..count];
            let real_velocities = &mut frame.real_velocities[..count];
            first_fault(
                count,
                #[inline(always)]
                |i| {
                    let exact = forces[i] * scales[i];
                    let kick = round(exact);
                    let velocity = apply(velocities[i], kick);
                    (kicks[i], velocities[i], real_velocities[i]) =
                        (kick, velocity, to_float(velocity) * unit);
                    is_too_large(exact) | overflows(velocity)
                },
            )
        },
    );
    fault.map_or(Ok(()), |coordinate| match forces[coordinate] {
        value if value.is_finite() => Err(DynamicsError::overflow(coordinate)),
        value => Err(DynamicsError::BadCoordinate { quantity: "force", coordinate, value }),
    })
}
