//! Derivatives, carried back through the steps that a run undoes.
//!
//! With h = dt / 2 and c = exp(−γ·dt), a step is
//!
//! ```text
//! a = v + h·F(q) / m        b = c·a + √((1 − c²)·kT / m)·ξ
//! q′ = q + h·(a + b)        v′ = b + h·F(q′) / m
//! ```
//!
//! The kick that ends a step and the one that starts the next have the same positions and the same
//! adjoint, so one pullback serves both.

use std::vec;
use std::vec::Vec;

use super::advance::{Force, StepObserver};
use super::builder::check_length;
use super::driven::Schedule;
use super::fixed::to_float;
use super::model::{Bath, Model};
use super::step::Frame;
use super::{DynamicsError, Langevin, Noise};
use crate::arithmetic::dispatch;

/// The derivatives of a loss, which [`Langevin::backward_adjoint`] carries back in time.
///
/// Those for the positions and velocities refer to the run's present step. The others are sums over
/// the steps that have been undone.
#[derive(Clone, Debug, PartialEq)]
pub struct Adjoint {
    positions: Vec<f64>,
    velocities: Vec<f64>,
    masses: Vec<f64>,
    /// Each coordinate has its own share of these two, so that a step needs no sum across lanes.
    temperature: Vec<f64>,
    friction: Vec<f64>,
}

impl Adjoint {
    /// All zero, for a run of this many coordinates.
    #[must_use]
    pub fn new(coordinates: usize) -> Self {
        let [positions, velocities, masses, temperature, friction] =
            [(); 5].map(|()| vec![0.0; coordinates]);
        Self { positions, velocities, masses, temperature, friction }
    }

    /// With respect to each position.
    #[must_use]
    pub fn positions(&self) -> &[f64] {
        &self.positions
    }

    /// Add to these what the loss takes directly from the present positions.
    pub fn positions_mut(&mut self) -> &mut [f64] {
        &mut self.positions
    }

    /// With respect to each velocity.
    #[must_use]
    pub fn velocities(&self) -> &[f64] {
        &self.velocities
    }

    /// Add to these what the loss takes directly from the present velocities.
    pub fn velocities_mut(&mut self) -> &mut [f64] {
        &mut self.velocities
    }

    /// With respect to each mass, at fixed starting velocities.
    #[must_use]
    pub fn masses(&self) -> &[f64] {
        &self.masses
    }

    /// With respect to kT. It is 0 if the temperature or the friction is 0, since no noise is drawn
    /// then. The noise grows as √kT, so with friction the derivative from above 0 would be infinite.
    #[must_use]
    pub fn temperature(&self) -> f64 {
        self.temperature.iter().sum()
    }

    /// With respect to γ. If that is 0, this is the derivative from above of the drag alone. It leaves
    /// out the noise, which grows as √γ and would make it infinite at any temperature but 0.
    #[must_use]
    pub fn friction(&self) -> f64 {
        self.friction.iter().sum()
    }
}

/// What a call needs between its steps. A run keeps it, so that later calls allocate nothing.
#[derive(Clone, Default)]
pub struct Workspace {
    weights: Vec<f64>,
    pulled: Vec<f64>,
    /// What the next step back will add to the positions' adjoint, for the kick that it undoes first.
    ahead: Vec<f64>,
}

impl<G: Noise> Langevin<G> {
    /// Steps back exactly as [`backward`](Self::backward) does, and carries `adjoint` along.
    ///
    /// `pullback(q, weights, out)` writes weightsᵀ·∂F/∂q into `out`, which is zeros. If the force has
    /// parameters θ, it also adds weightsᵀ·∂F/∂θ to sums of its own, which end as the loss's derivatives.
    /// It is called once a step, right after the force at the same positions, and once more at the start.
    ///
    /// The derivatives are those of the steps that were taken, with their normal draws held fixed.
    ///
    /// ```
    /// use revgen::dynamics::{Adjoint, Langevin};
    /// use revgen::prelude::*;
    /// use revgen::presets::Pcg64Dxsm;
    ///
    /// let k = 4.0;
    /// let mut by_k = 0.0;
    /// let spring = |q: &[f64], force: &mut [f64]| force[0] = -k * q[0];
    /// let mut run = Langevin::builder(0.001).build(&[1.0], &[0.0], Pcg64Dxsm::seed_from_u64(1))?;
    /// run.forward(1000, spring)?;
    ///
    /// // The loss is the last position, which is cos √k.
    /// let mut adjoint = Adjoint::new(1);
    /// adjoint.positions_mut()[0] += 1.0;
    /// run.backward_adjoint(1000, &mut adjoint, spring, |q, weights, out| {
    ///     out[0] = -k * weights[0];
    ///     by_k -= q[0] * weights[0];
    /// })?;
    /// assert!((by_k + 2f64.sin() / 4.0).abs() < 1e-6);
    /// # Ok::<(), revgen::dynamics::DynamicsError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`backward`](Self::backward), and if the run has constraints, the adjoint has the wrong length or a derivative is not
    /// finite. The run and the adjoint then stay at their last good step. One last pullback, with negated
    /// weights, brings its own sums to that step too, but for what a call that failed has added to them.
    pub fn backward_adjoint(
        &mut self,
        steps: u64,
        adjoint: &mut Adjoint,
        mut force: impl FnMut(&[f64], &mut [f64]),
        mut pullback: impl FnMut(&[f64], &[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        self.driven_if(false).backward_adjoint(
            steps,
            adjoint,
            |q, _, out| force(q, out),
            |q, _, weights, out| pullback(q, weights, out),
        )
    }

    pub(super) fn carry_back(
        &mut self,
        steps: u64,
        adjoint: &mut Adjoint,
        mut force: impl Force,
        pullback: impl Pullback,
        schedule: &mut Schedule,
    ) -> Result<(), DynamicsError> {
        let count = self.positions().len();
        if self.model.molecular.is_some() {
            return Err(DynamicsError::NoGradient);
        }
        check_length("adjoint", adjoint.positions.len(), count)?;
        let mut work = core::mem::take(&mut self.workspace);
        for buffer in [&mut work.weights, &mut work.pulled, &mut work.ahead] {
            buffer.resize(count, 0.0);
        }
        let mut observer = AdjointObserver { work, adjoint, pullback, kicks: 2.0, has_left: false };
        let outcome = (0..steps).rev().try_for_each(|left| {
            observer.kicks = if left == 0 { 1.0 } else { 2.0 };
            let Some(mut pullback) = schedule.pullback.take() else {
                return self.advance::<false>(&mut force, schedule, false, &mut observer);
            };
            let earlier = observer.adjoint.temperature();
            observer.adjoint.temperature.fill(0.0);
            let outcome = self.advance::<false>(&mut force, schedule, false, &mut observer);
            let weight = observer.adjoint.temperature();
            observer.adjoint.temperature.iter_mut().take(1).for_each(|share| *share += earlier);
            outcome.iter().for_each(|()| pullback(self.time_after(0.5), weight));
            schedule.pullback = Some(pullback);
            outcome
        });
        if outcome.is_err() && observer.has_left {
            let _ = observer.pull_one_kick(-1.0, &self.model, &self.now, self.time());
        }
        self.workspace = observer.work;
        outcome
    }
}

/// A function that writes a vector-Jacobian product, given the positions, the time and the weights.
pub trait Pullback: FnMut(&[f64], f64, &[f64], &mut [f64]) {}

impl<F: FnMut(&[f64], f64, &[f64], &mut [f64])> Pullback for F {}

/// Propagates an adjoint through each step that the run undoes.
struct AdjointObserver<'a, P> {
    work: Workspace,
    adjoint: &'a mut Adjoint,
    pullback: P,
    /// How many of the two kicks at the earlier positions this call undoes.
    kicks: f64,
    has_left: bool,
}

impl<P: Pullback> StepObserver for AdjointObserver<'_, P> {
    fn before_step(&mut self, model: &Model, now: &Frame, time: f64) -> Result<(), DynamicsError> {
        if !self.has_left {
            self.pull_one_kick(1.0, model, now, time)?;
            self.work.ahead.copy_from_slice(&self.work.pulled);
            self.has_left = true;
        }
        Ok(())
    }

    fn after_step(
        &mut self,
        model: &Model,
        bath: &Bath,
        [after, before]: [&Frame; 2],
        time: f64,
    ) -> Result<(), DynamicsError> {
        self.work.weigh(self.kicks, model, self.adjoint);
        self.pull(before, time)?;
        self.work.carry(self.kicks, model, bath.temperature, [before, after], self.adjoint);
        model.frozen.iter().for_each(|&coordinate| self.adjoint.velocities[coordinate] = 0.0);
        Ok(())
    }
}

impl<P: Pullback> AdjointObserver<'_, P> {
    fn pull_one_kick(
        &mut self,
        sign: f64,
        model: &Model,
        frame: &Frame,
        time: f64,
    ) -> Result<(), DynamicsError> {
        let terms = self.adjoint.velocities.iter().zip(&model.kick_scales);
        for (weight, (velocity, scale)) in self.work.weights.iter_mut().zip(terms) {
            *weight = sign * velocity * (scale * model.velocity_unit);
        }
        self.pull(frame, time)
    }

    fn pull(&mut self, frame: &Frame, time: f64) -> Result<(), DynamicsError> {
        let Workspace { weights, pulled, .. } = &mut self.work;
        // Bad weights are caught first, since they would spoil the caller's own sums.
        check_finite("adjoint", weights, &self.adjoint.positions)?;
        pulled.fill(0.0);
        (self.pullback)(&frame.real_positions, time, weights, pulled);
        check_finite("pullback", pulled, &self.adjoint.positions)
    }
}

/// The adjoints of b and of a, from those of the positions and velocities between the two kicks.
#[inline(always)]
fn through_bath(position: f64, velocity: f64, half: f64, decay: f64) -> (f64, f64) {
    let bathed = velocity + half * position;
    (bathed, decay * bathed + half * position)
}

impl Workspace {
    /// Works out the weights of this many kicks at the earlier positions.
    fn weigh(&mut self, kicks: f64, model: &Model, adjoint: &Adjoint) {
        let count = self.weights.len();
        let half = model.dt / 2.0;
        let decay = model.decay();
        let positions = &adjoint.positions[..count];
        let velocities = &adjoint.velocities[..count];
        let ahead = &self.ahead[..count];
        let scales = &model.kick_scales[..count];
        let unit = kicks * model.velocity_unit;
        dispatch(
            &mut self.weights[..],
            #[inline(always)]
            move |weights, _| {
                for (i, weight) in weights[..count].iter_mut().enumerate() {
                    let kicked =
                        through_bath(positions[i] + ahead[i], velocities[i], half, decay).1;
                    *weight = kicked * (scales[i] * unit);
                }
            },
        );
    }

    /// Moves `adjoint` to the earlier frame.
    fn carry(
        &mut self,
        kicks: f64,
        model: &Model,
        kt: f64,
        [before, after]: [&Frame; 2],
        adjoint: &mut Adjoint,
    ) {
        let half = model.dt / 2.0;
        let decay = model.decay();
        let unit = model.velocity_unit;
        // The logarithmic derivatives of the bath's random kick.
        let (by_mass, by_temperature, by_decay) = match model.friction {
            Some(friction) if kt > 0.0 => (0.5, 0.5 / kt, -decay / friction.variance_lost()),
            _ => (0.0, 0.0, 0.0),
        };
        let decay_by_friction = -model.dt * decay;
        let per_kick = 1.0 / kicks;
        let per_scale = unit / half;
        let Self { pulled, ahead, .. } = self;
        dispatch(
            adjoint,
            #[inline(always)]
            move |adjoint, _| {
                let count = pulled.len();
                let pulled = &pulled[..];
                let ahead = &mut ahead[..count];
                let positions = &mut adjoint.positions[..count];
                let velocities = &mut adjoint.velocities[..count];
                let temperature = &mut adjoint.temperature[..count];
                let friction = &mut adjoint.friction[..count];
                let masses = &mut adjoint.masses[..count];
                let first_kicks = &before.kicks[..count];
                let last_kicks = &after.kicks[..count];
                let starts = &before.velocities[..count];
                let ends = &after.velocities[..count];
                let scales = &model.kick_scales[..count];
                for i in 0..count {
                    let first = to_float(first_kicks[i]) * unit;
                    let last = to_float(last_kicks[i]) * unit;
                    let a = to_float(starts[i]) * unit + first;
                    let b = to_float(ends[i]) * unit - last;
                    let position = positions[i] + ahead[i];
                    let (by_b, by_a) = through_bath(position, velocities[i], half, decay);
                    let noise_term = by_b * (b - decay * a);

                    masses[i] -= (velocities[i] * last + by_a * first + by_mass * noise_term)
                        * (scales[i] * per_scale);
                    temperature[i] += by_temperature * noise_term;
                    friction[i] += decay_by_friction * (by_b * a + by_decay * noise_term);
                    ahead[i] = pulled[i] * per_kick;
                    (positions[i], velocities[i]) = (position + pulled[i] * per_kick, by_a);
                }
            },
        );
    }
}

/// Of `values`, and of their sums with `others`.
fn check_finite(
    quantity: &'static str,
    values: &[f64],
    others: &[f64],
) -> Result<(), DynamicsError> {
    let sums = || values.iter().zip(others).map(|(value, other)| value + other);
    // Times 0, a finite number leaves at most its sign.
    let traces = dispatch(
        &mut (),
        #[inline(always)]
        |(), _| sums().fold(0, |traces, sum| traces | (sum * 0.0).to_bits()),
    );
    if traces << 1 == 0 {
        return Ok(());
    }
    sums().enumerate().find(|(_, sum)| !sum.is_finite()).map_or(Ok(()), |(coordinate, value)| {
        Err(DynamicsError::BadCoordinate { quantity, coordinate, value })
    })
}
