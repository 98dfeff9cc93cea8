//! The constants that follow from a run's settings, and whether its scales suit the motion.

use std::sync::Arc;
use std::vec::Vec;

use super::DynamicsError;
use super::fixed::{VELOCITY_BITS, is_too_large};
use super::friction::Friction;
use super::molecular::Molecular;
use super::rounding::{SPACING, Tolerance};
use crate::arithmetic::dispatch;

/// A length counts as resolved if it is this many units.
const RESOLVED: f64 = 16.0;
/// The share of kT that rounding the forces may add.
const MOST_HEAT: f64 = 0.01;
/// A molecular run's bath gives that much less noise, so there the rounding may supply this share of it.
const MOST_OFFSET: f64 = 0.5;
/// With no bath, a tolerance is judged by the heat of this many steps, against the speeds that the first
/// forces would give in the square root of it.
const HORIZON: f64 = 1e4;

/// Checked settings, and what a step needs of them.
#[derive(Clone, PartialEq)]
pub struct Model {
    pub dt: f64,
    pub gamma: f64,
    pub temperature: f64,
    pub masses: Vec<f64>,
    /// The coordinates of infinite mass.
    pub frozen: Vec<usize>,
    pub tolerance: f64,
    pub friction: Option<Friction>,
    pub molecular: Option<Arc<Molecular>>,
    pub resolution: f64,
    pub velocity_unit: f64,
    /// From a force to its kick, in velocity units.
    pub kick_scales: Vec<f64>,
}

impl Model {
    /// Sets the last three fields.
    pub fn rescaled(&self, resolution: f64) -> Result<Self, DynamicsError> {
        let velocity_unit = resolution / (self.dt / 2.0) / f64::from(1 << VELOCITY_BITS);
        if !is_positive(resolution) || !is_positive(velocity_unit) {
            let rule = "finite and above 0, also when divided by dt";
            return Err(DynamicsError::BadSetting {
                setting: "resolution",
                value: resolution,
                rule,
            });
        }
        let time = if self.is_leapfrog() { self.dt } else { self.dt / 2.0 };
        let scales = self.masses.iter().map(|mass| time / mass / velocity_unit);
        let model =
            Self { resolution, velocity_unit, kick_scales: scales.collect(), ..self.clone() };
        model.check_bath(model.temperature)?;
        let coarsest = self.molecular.as_ref().map(|own| own.constraints.coarsest_resolution());
        if let Some(motion) = coarsest.filter(|&coarsest| resolution > coarsest) {
            return Err(DynamicsError::TooCoarse { resolution, motion });
        }
        match model.kick_scales.iter().position(|scale| !scale.is_finite()) {
            Some(coordinate) => Err(DynamicsError::overflow(coordinate)),
            None => Ok(model),
        }
    }

    pub fn is_leapfrog(&self) -> bool {
        self.molecular.as_ref().is_some_and(|molecular| molecular.is_leapfrog)
    }

    /// How its forces are rounded, if they are.
    pub fn rounding(&self) -> Option<Tolerance> {
        (self.tolerance > 0.0)
            .then(|| Tolerance { least: self.tolerance, grows: self.molecular.is_some() })
    }

    pub fn has_noise(&self) -> bool {
        self.friction.is_some() && self.temperature > 0.0
    }

    /// What friction multiplies a velocity by in a step.
    pub fn decay(&self) -> f64 {
        self.friction.map_or(1.0, Friction::factor)
    }

    /// Of the coordinates that can move.
    pub fn thermal_speeds(&self, temperature: f64) -> impl Iterator<Item = f64> {
        let masses = self.masses.iter().filter(|mass| mass.is_finite());
        masses.map(move |mass| self.friction.map_or(0.0, |_| (temperature / mass).sqrt()))
    }

    fn check_bath(&self, temperature: f64) -> Result<(), DynamicsError> {
        let slowest = self.thermal_speeds(temperature).fold(f64::INFINITY, f64::min);
        self.check_resolved(slowest * self.dt / 2.0, self.resolution)
    }

    /// For a run that was built with no bath. It refuses a start at which something should move and
    /// rounding would hold everything still, or the tolerance would swamp the motion. A force that is
    /// driven may well start from next to nothing.
    #[cold]
    pub fn check_start(
        &self,
        temperature: f64,
        velocities: &[f64],
        forces: &[f64],
        is_driven: bool,
    ) -> Result<(), DynamicsError> {
        if self.friction.is_some() && temperature > 0.0 {
            self.check_bath(temperature)?;
            return self.check_tolerance(temperature, f64::INFINITY);
        } else if is_driven && largest(velocities.iter().copied()) == 0.0 {
            return Ok(());
        }
        let kicks = || forces.iter().zip(&self.masses).map(|(force, mass)| force * self.dt / mass);
        let speed = largest(velocities.iter().copied().chain(kicks().map(|kick| kick / 2.0)));
        self.check_resolved(speed * self.dt, self.resolution / RESOLVED)?;

        let speeds =
            velocities.iter().zip(kicks()).map(|(v, k)| v.abs() + HORIZON.sqrt() * k.abs());
        let energy = largest(speeds.zip(&self.masses).map(|(speed, mass)| mass * speed * speed));
        if energy > 0.0 { self.check_tolerance(energy, HORIZON) } else { Ok(()) }
    }

    pub fn check_resolved(&self, motion: f64, unit: f64) -> Result<(), DynamicsError> {
        if motion > 0.0 && motion < RESOLVED * unit {
            return Err(DynamicsError::TooCoarse { resolution: self.resolution, motion });
        }
        Ok(())
    }

    /// The tolerance that raises the lightest coordinate's kT by `heat`, in at most so many steps.
    ///
    /// Rounding is white noise of the variance spacing² / 12, so each step adds (spacing·dt)² / (12·m).
    /// Friction lets as much build up as 1 / (4·tanh(γ·dt / 2)) steps add.
    pub fn tolerance_for(&self, heat: f64, steps: f64) -> f64 {
        let steps = steps.min((1.0 + self.decay()) / (1.0 - self.decay()) / 4.0);
        let lightest = self.masses.iter().copied().fold(f64::INFINITY, f64::min);
        (12.0 * lightest * heat / steps).sqrt() / self.dt / SPACING
    }

    pub fn check_tolerance(&self, energy: f64, steps: f64) -> Result<(), DynamicsError> {
        let tolerance = self.tolerance;
        let is_offset = self.molecular.is_some() && steps.is_infinite();
        let most = if is_offset { MOST_OFFSET } else { MOST_HEAT };
        let largest = self.tolerance_for(most * energy, steps);
        if tolerance > largest {
            let share = most * (tolerance / largest).powi(2);
            return Err(DynamicsError::TooTolerant { tolerance, share, largest });
        }
        Ok(())
    }
}

/// The heat bath of the step under way.
#[derive(Clone)]
pub struct Bath {
    pub temperature: f64,
    /// From a standard normal to the bath's random kick, in velocity units.
    pub scales: Vec<f64>,
    /// Whether every such kick is within ±2^51.
    pub is_small: bool,
}

impl Bath {
    /// One that any temperature replaces.
    pub const UNSET: Self = Self { temperature: f64::NAN, scales: Vec::new(), is_small: false };

    #[inline]
    pub fn set(&mut self, model: &Model, temperature: f64) -> Result<(), DynamicsError> {
        if temperature == self.temperature { Ok(()) } else { self.change(model, temperature) }
    }

    fn change(&mut self, model: &Model, temperature: f64) -> Result<(), DynamicsError> {
        check_not_negative("temperature", temperature)?;
        let share = model.friction.map_or(0.0, |friction| friction.variance_lost().sqrt());
        let kt = if share > 0.0 { temperature } else { 0.0 };
        let unit = model.velocity_unit;
        self.scales.resize(model.masses.len(), 0.0);
        dispatch(
            &mut self.scales[..],
            #[inline(always)]
            |scales, _| {
                for (scale, mass) in scales.iter_mut().zip(&model.masses) {
                    *scale = share * (kt / mass).sqrt() / unit;
                }
            },
        );
        if model.molecular.is_some() {
            let impulse = model.decay() * SPACING * model.tolerance * model.dt / unit;
            for (scale, mass) in self.scales.iter_mut().zip(&model.masses) {
                *scale =
                    (*scale * *scale - (impulse / mass) * (impulse / mass) / 12.0).max(0.0).sqrt();
            }
        }
        // No normal is as large as 16.
        let unfit = self.scales.iter().position(|scale| is_too_large(16.0 * scale));
        self.is_small = self.scales.iter().all(|scale| 16.0 * scale < (1u64 << 51) as f64);
        self.temperature = if unfit.is_some() { f64::NAN } else { temperature };
        unfit.map_or(Ok(()), |coordinate| Err(DynamicsError::overflow(coordinate)))
    }
}

pub fn is_positive(x: f64) -> bool {
    x.is_normal() && x > 0.0
}

pub fn check_not_negative(setting: &'static str, value: f64) -> Result<(), DynamicsError> {
    let error = DynamicsError::BadSetting { setting, value, rule: "finite and at least 0" };
    (value.is_finite() && value >= 0.0).then_some(()).ok_or(error)
}

/// In size. It passes over NaN.
pub fn largest(numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.map(f64::abs).fold(0.0, f64::max)
}
