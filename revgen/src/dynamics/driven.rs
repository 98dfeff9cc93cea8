//! Steps whose force and temperature depend on time.

use core::fmt;
use std::boxed::Box;

use super::model::Model;
use super::{Adjoint, DynamicsError, Langevin, Noise};

/// What depends on time in a call.
#[derive(Default)]
pub struct Schedule<'a> {
    /// Whether the force does.
    pub is_driven: bool,
    temperature: Option<Box<dyn FnMut(f64) -> f64 + 'a>>,
    pub pullback: Option<Box<dyn FnMut(f64, f64) + 'a>>,
}

impl Schedule<'_> {
    /// `None` where the run's own holds.
    #[inline]
    pub fn temperature(&mut self, model: &Model, time: f64) -> Option<f64> {
        model.friction.and(self.temperature.as_mut()).map(|temperature| temperature(time))
    }
}

/// A run's calls, with a force and a temperature that depend on [time](Langevin::time).
///
/// ```
/// use revgen::dynamics::Langevin;
/// use revgen::prelude::*;
/// use revgen::presets::Pcg64Dxsm;
///
/// // A trap is dragged along while the bath cools.
/// let trap = |q: &[f64], t: f64, force: &mut [f64]| force[0] = 0.2 * t - q[0];
/// let cooling = |t: f64| 1.0 / (1.0 + t);
/// let settings = Langevin::builder(0.01).friction(1.0).temperature(1.0);
/// let mut run = settings.build(&[0.0], &[0.0], Pcg64Dxsm::seed_from_u64(1))?;
/// let start = run.clone();
///
/// run.driven().temperature(cooling).forward(1000, trap)?;
/// assert_eq!(run.time(), 10.0);
/// run.driven().temperature(cooling).backward(1000, trap)?;
/// assert_eq!(run, start);
/// # Ok::<(), revgen::dynamics::DynamicsError>(())
/// ```
#[must_use]
pub struct Driven<'a, G> {
    run: &'a mut Langevin<G>,
    schedule: Schedule<'a>,
}

impl<G: Noise> Langevin<G> {
    /// The same calls, for a force and a temperature that depend on time.
    pub fn driven(&mut self) -> Driven<'_, G> {
        self.driven_if(true)
    }

    /// For a caller whose force takes the time, whether or not it depends on it.
    #[doc(hidden)]
    pub fn driven_if(&mut self, is_driven: bool) -> Driven<'_, G> {
        Driven { run: self, schedule: Schedule { is_driven, ..Schedule::default() } }
    }
}

impl<'a, G: Noise> Driven<'a, G> {
    /// kT as a function of time, in place of the run's own. A step from t takes it at t + dt/2, and draws
    /// its noise even where it is 0. It must give the same bits on the way back.
    ///
    /// The default resolution and the limit on the tolerance go by the run's own temperature, so make that
    /// a typical one.
    pub fn temperature(mut self, kt: impl FnMut(f64) -> f64 + 'a) -> Self {
        self.schedule.temperature = Some(Box::new(kt));
        self
    }

    /// After each step of [`backward_adjoint`](Self::backward_adjoint), `pullback(t, weight)` gets the
    /// loss's derivative by the temperature that the step took at t. Their sum is [`Adjoint::temperature`].
    pub fn temperature_pullback(mut self, pullback: impl FnMut(f64, f64) + 'a) -> Self {
        self.schedule.pullback = Some(Box::new(pullback));
        self
    }

    /// [`Langevin::forward`], with `force(q, t, out)`.
    ///
    /// # Errors
    /// As there, and if a temperature is negative or not finite.
    pub fn forward(
        &mut self,
        steps: u64,
        mut force: impl FnMut(&[f64], f64, &mut [f64]),
    ) -> Result<(), DynamicsError> {
        (0..steps).try_for_each(|_| {
            self.run.advance::<true>(&mut force, &mut self.schedule, false, &mut ())
        })
    }

    /// Undoes [`forward`](Self::forward), given the same force and temperature.
    ///
    /// # Errors
    /// As for [`Langevin::backward`].
    pub fn backward(
        &mut self,
        steps: u64,
        mut force: impl FnMut(&[f64], f64, &mut [f64]),
    ) -> Result<(), DynamicsError> {
        (0..steps).try_for_each(|_| {
            self.run.advance::<false>(&mut force, &mut self.schedule, false, &mut ())
        })
    }

    /// [`Langevin::replay`], given the same force and temperature.
    ///
    /// # Errors
    /// As there.
    pub fn replay(
        &mut self,
        steps: u64,
        mut force: impl FnMut(&[f64], f64, &mut [f64]),
    ) -> Result<(), DynamicsError> {
        let recorded = self.run.recorded.abs_diff(self.run.step);
        if steps > recorded {
            return Err(DynamicsError::NotRecorded { steps, recorded });
        }
        (0..steps).try_for_each(|_| {
            self.run.advance::<true>(&mut force, &mut self.schedule, true, &mut ())
        })
    }

    /// [`Langevin::backward_adjoint`], with `force(q, t, out)` and `pullback(q, t, weights, out)`.
    ///
    /// # Errors
    /// As there.
    pub fn backward_adjoint(
        &mut self,
        steps: u64,
        adjoint: &mut Adjoint,
        force: impl FnMut(&[f64], f64, &mut [f64]),
        pullback: impl FnMut(&[f64], f64, &[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        self.run.carry_back(steps, adjoint, force, pullback, &mut self.schedule)
    }
}

impl<G: fmt::Debug> fmt::Debug for Driven<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driven").field("run", &self.run).finish_non_exhaustive()
    }
}
