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

/// Takes back the widenings and the replayed log entries that no step has made use of, even after a panic.
struct Tidy<'a, G: Noise> {
    run: &'a mut Langevin<G>,
    is_replay: bool,
}

impl<G: Noise> Drop for Tidy<'_, G> {
    #[inline]
    fn drop(&mut self) {
        let run = &mut *self.run;
        run.narrow();
        if self.is_replay && run.step >= 0 {
            run.rounding_log.rewind(run.step.unsigned_abs(), run.scratch.len(), true);
        }
    }
}

impl<G: Noise> Langevin<G> {
    #[inline]
    pub(super) fn advance<const FORWARD: bool>(
        &mut self,
        force: &mut impl Force,
        schedule: &mut Schedule,
        is_replay: bool,
        observer: &mut impl StepObserver,
    ) -> Result<(), DynamicsError> {
        let tidy = Tidy { run: self, is_replay };
        loop {
            match tidy.run.attempt::<FORWARD>(force, schedule, is_replay, observer) {
                Err(DynamicsError::Overflow { .. })
                    if tidy.run.is_outward::<FORWARD>() && tidy.run.widen() => {}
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
        is_replay: bool,
        observer: &mut impl StepObserver,
    ) -> Result<(), DynamicsError> {
        // After a failure or a panic the caller may well come back with a mended force.
        let mut knew_force = mem::take(&mut self.knows_force);
        let is_outward = self.is_outward::<FORWARD>();
        let is_new = is_outward && !is_replay;
        let is_leapfrog = self.model.is_leapfrog();
        let dt = self.model.dt;
        let step = self.step.wrapping_add(if FORWARD { 1 } else { -1 });
        let here = self.place(self.step);
        let there = self.place(step);
        let middle = (here.step.min(there.step) as f64 + 0.5) * dt;
        let temperature = schedule.temperature(&self.model, middle);
        self.bath.set(&self.model, temperature.unwrap_or(self.model.temperature))?;
        if is_outward && is_replay {
            knew_force &= !self.rounding_log.replay(there.depth, self.scratch.len());
        }
        if let Some(molecular) = &self.model.molecular {
            self.solver.begin_step(&molecular.constraints, self.model.resolution, is_outward);
            if !is_outward {
                self.corrections.read(here.depth, &mut self.solver.ranks);
            }
        }
        let needs_force = if is_leapfrog { FORWARD } else { !knew_force };
        if needs_force {
            self.learn_force(force, here, is_new, schedule.is_driven)?;
        }
        let Self {
            model, bath, generator, now, draft, scratch, history, rounding_log, solver, ..
        } = self;
        observer.before_step(model, now, here.step as f64 * dt)?;

        let is_noisy = temperature.is_some() || model.has_noise();
        let noise = NoiseGuard::<G, FORWARD>::from(is_noisy.then_some(generator), scratch);
        let scratch = &mut *noise.buffer;
        draft.forget_real_velocities();
        let words_left = if FORWARD { 0 } else { history.refill(&now.heads, &mut draft.heads) };
        match &model.molecular {
            None => step::open::<FORWARD>(model, bath, now, scratch, draft)?,
            Some(molecular) => {
                molecular.open::<FORWARD>(model, bath, now, scratch, draft, solver)?
            }
        }
        if !(is_leapfrog && FORWARD) {
            force(&draft.real_positions, there.step as f64 * dt, scratch);
            match model.rounding() {
                None => {}
                Some(tolerance) if is_new => rounding_log.close(tolerance, there, scratch),
                Some(tolerance) => rounding_log.repeat(tolerance, there, scratch),
            }
            step::close::<FORWARD>(model, scratch, draft, solver)?;
        }

        let has_widened = self.widenings.has_any_at(there.depth);
        let narrower = has_widened.then(|| self.widenings.undone(there.depth, model, draft));
        if let Some(waypoints) = &self.waypoints {
            let frame = if let Some(Ok((_, frame))) = &narrower { frame } else { &*draft };
            waypoints.check(step, self.furthest, frame, model.tolerance)?;
            if is_replay {
                waypoints.check_replay(step, frame, model.tolerance)?;
            }
        }
        narrower.transpose()?;
        observer.after_step(model, bath, [now, draft], there.step as f64 * dt)?;

        noise.keep();
        self.commit::<FORWARD>(step, is_replay, words_left);
        Ok(())
    }

    /// Makes the draft the present frame, at `step`, and brings the records up to date.
    #[inline]
    fn commit<const FORWARD: bool>(&mut self, step: i64, is_replay: bool, words_left: usize) {
        let is_outward = self.is_outward::<FORWARD>();
        let depth = step.unsigned_abs();
        let count = self.scratch.len();
        if FORWARD && !is_replay {
            if self.recorded > self.step.max(0) {
                self.discard_future();
            }
            self.recorded = step.max(0);
        }
        self.waypoints.iter_mut().for_each(|waypoints| waypoints.after_step(step, &self.draft));
        match self.model.friction {
            Some(friction) if FORWARD => self.history.spill(&mut self.draft.heads, friction),
            Some(_) => self.history.truncate(words_left),
            None => {}
        }
        self.knows_force = true;
        if self.model.tolerance > 0.0 && !is_outward {
            self.knows_force = !self.rounding_log.rewind(depth, count, !FORWARD);
        } else if self.model.tolerance > 0.0 && !is_replay {
            self.rounding_log.keep(depth, count);
        }
        if self.model.molecular.is_some() && is_outward {
            self.corrections.push(depth, &self.solver.ranks);
        } else if self.model.molecular.is_some() {
            self.corrections.pop(depth + 1, self.solver.ranks.len());
        }
        mem::swap(&mut self.now, &mut self.draft);
        (self.step, self.furthest) = (step, self.furthest.max(step));
    }

    fn learn_force(
        &mut self,
        force: &mut impl Force,
        here: StepIndex,
        is_new: bool,
        is_driven: bool,
    ) -> Result<(), DynamicsError> {
        let Self { model, bath, now, scratch, rounding_log, solver, .. } = self;
        scratch.fill(0.0);
        force(&now.real_positions, here.step as f64 * model.dt, scratch);
        let start = if here.step == 0 && !model.has_noise() {
            model.check_start(bath.temperature, now.real_velocities(model), scratch, is_driven)
        } else {
            Ok(())
        };
        match model.rounding() {
            None => {}
            Some(tolerance) if is_new => rounding_log.open(tolerance, here, scratch),
            Some(tolerance) => rounding_log.repeat(tolerance, here, scratch),
        }
        step::find_kicks(model, scratch, now, solver).and(start)
    }
}
