//! A whole step, which either succeeds or leaves no trace.

use core::mem;

use super::driven::Schedule;
use super::model::{Bath, Model};
use super::noise::NoiseGuard;
use super::rounding_log::StepIndex;
use super::step::{self, Frame};
use super::{DynamicsError, Langevin, Noise};

/// A function that writes the forces, given the positions and the time.
pub trait Force: FnMut(&[f64], f64, &mut [f64]) {}

impl<F: FnMut(&[f64], f64, &mut [f64])> Force for F {}

/// Sees each step as it is taken, and can stop it with an error. The adjoint is one.
pub trait StepObserver {
    /// Once the force at `now` is known.
    fn before_step(&mut self, _: &Model, _now: &Frame, _time: f64) -> Result<(), DynamicsError> {
        Ok(())
    }

    /// Sees the present frame and the new one, once nothing else can fail.
    fn after_step(
        &mut self,
        _: &Model,
        _: &Bath,
        _: [&Frame; 2],
        _: f64,
    ) -> Result<(), DynamicsError> {
        Ok(())
    }
}

impl StepObserver for () {}

/// Takes back the widenings that no step has made use of, even after a panic.
struct Widened<'a, G: Noise>(&'a mut Langevin<G>);

impl<G: Noise> Drop for Widened<'_, G> {
    fn drop(&mut self) {
        self.0.narrow();
    }
}

impl<G: Noise> Langevin<G> {
    #[inline]
    pub(super) fn advance<const FORWARD: bool>(
        &mut self,
        force: &mut impl Force,
        schedule: &mut Schedule,
        observer: &mut impl StepObserver,
    ) -> Result<(), DynamicsError> {
        let run = Widened(self);
        loop {
            match run.0.attempt::<FORWARD>(force, schedule, observer) {
                Err(DynamicsError::Overflow { .. })
                    if run.0.is_outward::<FORWARD>() && run.0.widen() => {}
                // A step towards the start may have come to where the run widened.
                outcome => return outcome.map_err(DynamicsError::going::<FORWARD>),
            }
        }
    }

    /// Whether a step leads away from the start, and so has not been taken before.
    fn is_outward<const FORWARD: bool>(&self) -> bool {
        if FORWARD { self.step >= 0 } else { self.step <= 0 }
    }

    fn place(&self, step: i64) -> StepIndex {
        StepIndex { step: step.wrapping_add(self.forgotten), depth: step.unsigned_abs() }
    }

    fn widen(&mut self) -> bool {
        let wider = self.widenings.widen(self.step.unsigned_abs(), &self.model, &self.now);
        wider.map(|wider| self.rescale(wider)).is_some()
    }

    #[inline]
    fn narrow(&mut self) {
        let depth = self.step.unsigned_abs();
        if self.widenings.has_any_at(depth)
            && let Ok(narrower) = self.widenings.undone(depth, &self.model, &self.now)
        {
            self.widenings.done.retain(|widening| widening.depth != depth);
            self.rescale(narrower);
        }
    }

    fn rescale(&mut self, (model, now): (Model, Frame)) {
        (self.model, self.now, self.bath, self.knows_force) = (model, now, Bath::UNSET, false);
    }

    fn attempt<const FORWARD: bool>(
        &mut self,
        force: &mut impl Force,
        schedule: &mut Schedule,
        observer: &mut impl StepObserver,
    ) -> Result<(), DynamicsError> {
        // After a failure or a panic the caller may well come back with a mended force.
        let knew_force = mem::take(&mut self.knows_force);
        let is_outward = self.is_outward::<FORWARD>();
        let dt = self.model.dt;
        let step = self.step.wrapping_add(if FORWARD { 1 } else { -1 });
        let here = self.place(self.step);
        let there = self.place(step);
        let middle = (here.step.min(there.step) as f64 + 0.5) * dt;
        let temperature = schedule.temperature(&self.model, middle);
        self.bath.set(&self.model, temperature.unwrap_or(self.model.temperature))?;
        if !knew_force {
            self.learn_force(force, here, is_outward, schedule.is_driven)?;
        }
        let Self { model, bath, generator, now, draft, scratch, history, rounding_log, .. } = self;
        observer.before_step(model, now, here.step as f64 * dt)?;

        let is_noisy = temperature.is_some() || model.has_noise();
        let noise = NoiseGuard::<G, FORWARD>::from(is_noisy.then_some(generator), scratch);
        let scratch = &mut *noise.buffer;
        let words_left = if FORWARD { 0 } else { history.refill(&now.heads, &mut draft.heads) };
        step::open::<FORWARD>(model, bath, now, scratch, draft)?;

        scratch.fill(0.0);
        force(&draft.real_positions, there.step as f64 * dt, scratch);
        match model.tolerance {
            0.0 => {}
            tolerance if is_outward => rounding_log.close(tolerance, there, scratch),
            tolerance => rounding_log.repeat(tolerance, there, scratch),
        }
        step::close::<FORWARD>(model, scratch, draft)?;

        let has_widened = self.widenings.has_any_at(there.depth);
        let narrower = has_widened.then(|| self.widenings.undone(there.depth, model, draft));
        if let Some(waypoints) = &self.waypoints {
            let frame = if let Some(Ok((_, frame))) = &narrower { frame } else { &*draft };
            waypoints.check(step, self.furthest, frame, model.tolerance)?;
        }
        narrower.transpose()?;
        observer.after_step(model, bath, [now, draft], there.step as f64 * dt)?;

        self.waypoints.iter_mut().for_each(|waypoints| waypoints.after_step(step, draft));
        match model.friction {
            Some(friction) if FORWARD => history.spill(&mut draft.heads, friction),
            Some(_) => history.truncate(words_left),
            None => {}
        }
        self.knows_force = true;
        match model.tolerance {
            0.0 => {}
            _ if is_outward => rounding_log.keep(there.depth, scratch.len()),
            _ => self.knows_force = !rounding_log.drop_beyond(there.depth, scratch.len()),
        }
        mem::swap(now, draft);
        noise.keep();
        (self.step, self.furthest) = (step, self.furthest.max(step));
        Ok(())
    }

    fn learn_force(
        &mut self,
        force: &mut impl Force,
        here: StepIndex,
        is_outward: bool,
        is_driven: bool,
    ) -> Result<(), DynamicsError> {
        let Self { model, bath, now, scratch, rounding_log, .. } = self;
        scratch.fill(0.0);
        force(&now.real_positions, here.step as f64 * model.dt, scratch);
        let start = if here.step == 0 && !model.has_noise() {
            model.check_start(bath.temperature, &now.real_velocities, scratch, is_driven)
        } else {
            Ok(())
        };
        match model.tolerance {
            0.0 => {}
            tolerance if is_outward => rounding_log.open(tolerance, here, scratch),
            tolerance => rounding_log.repeat(tolerance, here, scratch),
        }
        step::find_kicks(model, scratch, now).and(start)
    }
}
