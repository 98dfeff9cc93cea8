//! A run's settings, their checks, and the constants that follow from them.

use std::vec;
use std::vec::Vec;

use super::Noise;
use super::fixed::{VELOCITY_BITS, is_too_large, round};
use super::friction::Friction;
use super::{DynamicsError, Frame, History, Langevin, Waypoints};

/// A length counts as resolved if it is this many units.
const RESOLVED: f64 = 16.0;

/// The settings of a [`Langevin`] run. They are checked by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    dt: f64,
    friction: f64,
    temperature: f64,
    masses: Option<Vec<f64>>,
    resolution: Option<f64>,
    waypoints: Option<u64>,
}

/// Checked settings, and what a step needs of them.
#[derive(Clone, PartialEq)]
pub struct Model {
    pub dt: f64,
    pub gamma: f64,
    pub temperature: f64,
    pub masses: Vec<f64>,
    pub resolution: f64,
    pub velocity_unit: f64,
    pub friction: Option<Friction>,
    /// From a force to its half step's kick, in velocity units.
    pub kick_scales: Vec<f64>,
    /// From a standard normal to the bath's jolt, in velocity units.
    pub noise_scales: Vec<f64>,
}

impl Builder {
    pub(super) fn new(dt: f64) -> Self {
        Self {
            dt,
            friction: 0.0,
            temperature: 0.0,
            masses: None,
            resolution: None,
            waypoints: None,
        }
    }

    /// The friction γ, in 1 / time. The default is 0. Its factor exp(−γ·dt) is rounded to a multiple
    /// of 2^−32, and the noise is matched to the rounded one.
    pub fn friction(self, gamma: f64) -> Self {
        Self { friction: gamma, ..self }
    }

    /// The bath's temperature as the energy kT. The default is 0. It has no effect without friction.
    pub fn temperature(self, kt: f64) -> Self {
        Self { temperature: kt, ..self }
    }

    /// One mass for each coordinate. The default is 1 for all.
    pub fn masses(self, masses: &[f64]) -> Self {
        Self { masses: Some(masses.to_vec()), ..self }
    }

    /// The fixed-point scale: the length of which all positions are multiples.
    ///
    /// The default is a power of two near 2^−44 of the largest position, or near 2^−26 of the longest
    /// move in one step at the given or thermal speeds, if that is more. A system that starts at the
    /// origin, cold and at rest, gets 2^−44.
    pub fn resolution(self, length: f64) -> Self {
        Self { resolution: Some(length), ..self }
    }

    /// Makes the run keep a hash of 8 bytes at its start, and after every so many steps. Coming back
    /// onto one that differs is [`DynamicsError::OffPath`]. The default is to keep none.
    pub fn waypoints(self, every: u64) -> Self {
        Self { waypoints: Some(every), ..self }
    }

    /// Starts a run. The positions and velocities are rounded to the fixed-point scale.
    ///
    /// # Errors
    /// If a setting or a coordinate is out of range, the lengths differ, or the resolution is too
    /// coarse or too fine for the system.
    pub fn build<G: Noise>(
        &self,
        positions: &[f64],
        velocities: &[f64],
        generator: G,
    ) -> Result<Langevin<G>, DynamicsError> {
        check_length("velocities", velocities.len(), positions.len())?;
        check_each("position", positions, f64::is_finite)?;
        check_each("velocity", velocities, f64::is_finite)?;
        let (extent, speed) =
            (largest(positions.iter().copied()), largest(velocities.iter().copied()));
        let model = self.model(positions.len(), extent, speed)?;

        let fix = |numbers: &[f64], unit: f64| {
            let one = |(coordinate, x): (usize, &f64)| match x / unit {
                scaled if is_too_large(scaled) => Err(DynamicsError::overflow(coordinate)),
                scaled => Ok(round(scaled)),
            };
            numbers.iter().enumerate().map(one).collect::<Result<Vec<_>, _>>()
        };
        // Without a bath to go by, the start itself must survive the rounding.
        if self.resolution.is_some() && !model.has_noise() {
            model.check_resolved(extent.max(speed * self.dt), model.resolution)?;
            model.check_resolved(speed * self.dt, model.velocity_unit * self.dt)?;
        }
        // Heads of different sizes fill up at different steps, so the history grows evenly.
        let heads = model
            .friction
            .iter()
            .flat_map(|friction| (0..positions.len()).map(|i| friction.heads().start << (i % 32)));
        let frame = Frame::new(
            &model,
            fix(positions, model.resolution)?,
            fix(velocities, model.velocity_unit)?,
            heads.collect(),
        );
        let waypoints = self.waypoints.map(|every| Waypoints::new(every, &frame));
        Ok(Langevin::assemble(model, frame, History::default(), waypoints, 0, generator))
    }

    /// `extent` and `speed` guide the default resolution.
    pub(super) fn model(
        &self,
        count: usize,
        extent: f64,
        speed: f64,
    ) -> Result<Model, DynamicsError> {
        let Self { dt, friction: gamma, temperature, .. } = *self;
        let is_positive = |x: f64| x.is_normal() && x > 0.0;
        let require = |setting, value, holds: bool, rule| {
            holds.then_some(()).ok_or(DynamicsError::BadSetting { setting, value, rule })
        };
        require("dt", dt, is_positive(dt), "finite and above 0")?;
        require("friction", gamma, gamma.is_finite() && gamma >= 0.0, "finite and at least 0")?;
        require(
            "temperature",
            temperature,
            temperature.is_finite() && temperature >= 0.0,
            "finite and at least 0",
        )?;
        require("waypoints", 0.0, self.waypoints != Some(0), "at least 1")?;
        let friction = Friction::new(gamma * dt);
        require("friction", gamma, gamma == 0.0 || friction.is_some(), "0, or at least 4e-9 / dt")?;
        let masses = self.masses.clone().unwrap_or_else(|| vec![1.0; count]);
        check_length("masses", masses.len(), count)?;
        check_each("mass", &masses, is_positive)?;

        let thermal_speeds =
            || masses.iter().map(|mass| friction.map_or(0.0, |_| (temperature / mass).sqrt()));
        let resolution = self.resolution.unwrap_or_else(|| {
            default_resolution(extent, speed.max(largest(thermal_speeds())) * dt)
        });
        let velocity_unit = resolution / (dt / 2.0) / f64::from(1 << VELOCITY_BITS);
        require(
            "resolution",
            resolution,
            is_positive(resolution) && is_positive(velocity_unit),
            "finite and above 0, also when divided by dt",
        )?;

        let share = friction.map_or(0.0, |friction| friction.variance_lost().sqrt());
        let noise_scales = thermal_speeds().map(|speed| share * speed / velocity_unit).collect();
        let kick_scales = masses.iter().map(|mass| dt / 2.0 / mass / velocity_unit).collect();
        let slowest = thermal_speeds().fold(f64::INFINITY, f64::min);
        let model = Model {
            dt,
            gamma,
            temperature,
            masses,
            resolution,
            velocity_unit,
            friction,
            kick_scales,
            noise_scales,
        };
        model.check_resolved(slowest * dt / 2.0, resolution)?;
        // No normal is as large as 16.
        let unfit = |i: &usize| {
            is_too_large(16.0 * model.noise_scales[*i]) || !model.kick_scales[*i].is_finite()
        };
        (0..count)
            .find(unfit)
            .map_or(Ok(()), |coordinate| Err(DynamicsError::overflow(coordinate)))?;
        Ok(model)
    }
}

impl Model {
    pub fn has_noise(&self) -> bool {
        self.friction.is_some() && self.temperature > 0.0
    }

    /// What friction multiplies a velocity by in a step.
    pub fn decay(&self) -> f64 {
        self.friction.map_or(1.0, Friction::factor)
    }

    /// Refuses a start at which something should move, and rounding would hold everything still.
    pub fn check_motion(&self, velocities: &[i64], forces: &[f64]) -> Result<(), DynamicsError> {
        if self.has_noise() {
            return Ok(());
        }
        let kicks = forces.iter().zip(&self.kick_scales).map(|(force, scale)| force * scale);
        let speed = largest(velocities.iter().map(|&velocity| velocity as f64).chain(kicks));
        self.check_resolved(speed * self.velocity_unit * self.dt, self.resolution / RESOLVED)
    }

    fn check_resolved(&self, motion: f64, unit: f64) -> Result<(), DynamicsError> {
        if motion > 0.0 && motion < RESOLVED * unit {
            return Err(DynamicsError::TooCoarse { resolution: self.resolution, motion });
        }
        Ok(())
    }
}

/// A power of two, so that positions convert to floats without rounding.
fn default_resolution(extent: f64, stride: f64) -> f64 {
    const FRACTION_BITS: u64 = (1 << 52) - 1;

    let scale = extent.max(stride * f64::from(1 << 18));
    let scale = if scale == 0.0 { 1.0 } else { scale };
    f64::from_bits(scale.to_bits() & !FRACTION_BITS) / (1u64 << 44) as f64
}

fn largest(numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.map(f64::abs).fold(0.0, f64::max)
}

pub(super) fn check_length(
    list: &'static str,
    length: usize,
    expected: usize,
) -> Result<(), DynamicsError> {
    if length == expected {
        Ok(())
    } else {
        Err(DynamicsError::LengthMismatch { list, length, expected })
    }
}

fn check_each(
    quantity: &'static str,
    values: &[f64],
    is_good: impl Fn(f64) -> bool,
) -> Result<(), DynamicsError> {
    match values.iter().position(|&value| !is_good(value)) {
        Some(coordinate) => {
            Err(DynamicsError::BadCoordinate { quantity, coordinate, value: values[coordinate] })
        }
        None => Ok(()),
    }
}
