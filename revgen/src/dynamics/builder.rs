//! A run's settings, and their checks.

use std::sync::Arc;
use std::vec;
use std::vec::Vec;

use super::constraints::{Constraint, Constraints, Solver};
use super::fixed::{is_too_large, round};
use super::friction::Friction;
use super::model::{Bath, Model, check_not_negative, is_positive, largest};
use super::molecular::Molecular;
use super::widening::{self, Widenings};
use super::{DynamicsError, Frame, Langevin, Noise, Waypoints};

/// The settings of a [`Langevin`] run. They are checked by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    dt: f64,
    friction: f64,
    temperature: f64,
    inertia: Inertia,
    resolution: Option<f64>,
    waypoints: Option<u64>,
    tolerance: f64,
    dimensions: usize,
    constraints: Vec<Constraint>,
    holds_centre: bool,
    is_leapfrog: bool,
}

/// How the user gave the masses: not at all, directly, or as the drags of overdamped motion.
#[derive(Clone, Debug)]
enum Inertia {
    Ones,
    Masses(Vec<f64>),
    Drags(Vec<f64>),
}

impl Langevin<()> {
    /// Starts to set up a run with the time step `dt`.
    pub fn builder(dt: f64) -> Builder {
        Builder::new(dt)
    }

    /// Starts to set up overdamped motion, drag·dq = F·dt + √(2·drag·kT)·dW, with one drag for each
    /// coordinate. Give it a temperature, and build it with velocities of 0.
    ///
    /// This is a run with γ = 2 / dt and the masses drag·dt / (2·tanh 1), which diffuses at kT / drag and
    /// drifts at F / drag with any `dt`. It keeps 2.9 bits for each coordinate and step. From its start it
    /// trails the equation by less than one step. A derivative by a drag is that by the
    /// [mass](super::Adjoint::masses), times dt / (2·tanh 1).
    ///
    /// ```
    /// use revgen::dynamics::Langevin;
    /// use revgen::prelude::*;
    /// use revgen::presets::Pcg64Dxsm;
    ///
    /// let settings = Langevin::brownian(0.01, &[4.0; 5000]).temperature(1.0);
    /// let mut walk = settings.build(&[0.0; 5000], &[0.0; 5000], Pcg64Dxsm::seed_from_u64(1))?;
    /// walk.forward(200, |_, _| {})?;
    /// let spread = walk.positions().iter().map(|q| q * q).sum::<f64>() / 5000.0;
    /// assert!((spread - 2.0 * walk.time() / 4.0).abs() < 0.1);
    /// # Ok::<(), revgen::dynamics::DynamicsError>(())
    /// ```
    pub fn brownian(dt: f64, drags: &[f64]) -> Builder {
        let friction = Self::overdamped(dt)[0];
        Builder { friction, inertia: Inertia::Drags(drags.to_vec()), ..Builder::new(dt) }
    }

    /// The friction of [`brownian`](Self::brownian), and its mass for a drag of 1.
    #[doc(hidden)]
    #[must_use]
    pub fn overdamped(dt: f64) -> [f64; 2] {
        const TANH_1: f64 = 0.761_594_155_955_764_9;
        [2.0 / dt, dt / (2.0 * TANH_1)]
    }
}

impl Builder {
    pub(super) fn new(dt: f64) -> Self {
        Self {
            dt,
            friction: 0.0,
            temperature: 0.0,
            inertia: Inertia::Ones,
            resolution: None,
            waypoints: None,
            tolerance: 0.0,
            dimensions: 1,
            constraints: Vec::new(),
            holds_centre: false,
            is_leapfrog: false,
        }
    }

    /// The friction γ, in 1 / time. The default is 0. Its factor exp(−γ·dt) is rounded to a multiple
    /// of 2^−32, and the noise is matched to the rounded one.
    ///
    /// Keep γ·dt below 1. Drift and diffusion are too fast by the factor (γ·dt/2) / tanh(γ·dt/2), which
    /// is 1.08 there and 5 at 10. For stronger damping, use [`Langevin::brownian`].
    pub fn friction(self, gamma: f64) -> Self {
        Self { friction: gamma, ..self }
    }

    /// The bath's temperature as the energy kT. The default is 0. It has no effect without friction.
    pub fn temperature(self, kt: f64) -> Self {
        Self { temperature: kt, ..self }
    }

    /// One mass for each coordinate. The default is 1 for all. Infinity freezes a coordinate, and makes its
    /// velocity 0.
    pub fn masses(self, masses: &[f64]) -> Self {
        Self { inertia: Inertia::Masses(masses.to_vec()), ..self }
    }

    /// The fixed-point scale: the length of which all positions are multiples.
    ///
    /// The default is a power of two near 2^−44 of the largest position, or near 2^−26 of the longest
    /// move in one step at the given or thermal speeds, if that is more. A system that starts at the
    /// origin, cold and at rest, gets 2^−44.
    ///
    /// A run that outgrows the default makes it 256 times coarser, and keeps 2 bytes for each coordinate to
    /// undo that. It does so up to four times, and only while a thermal half step still spans 16 units.
    /// A resolution that is given here stays.
    pub fn resolution(self, length: f64) -> Self {
        Self { resolution: Some(length), ..self }
    }

    /// Makes the run keep a hash of 8 bytes at its start, and after every so many steps. Coming back
    /// onto one that differs is [`DynamicsError::OffPath`]. The default is to keep none.
    pub fn waypoints(self, every: u64) -> Self {
        Self { waypoints: Some(every), ..self }
    }

    /// Lets the force differ from call to call. If any two results at the same positions are within
    /// `tolerance` of each other in every coordinate, the run still comes back bit for bit. The default is 0.
    ///
    /// Forces are then rounded to multiples of 256·`tolerance`, from an origin that is random at each
    /// step. That has no bias, and costs 0.07 bits of history for each coordinate and step. But it adds
    /// (256·`tolerance`·dt)² / (12·m) to m·v² in a step, and a tolerance that would raise kT by more
    /// than 1% is refused. With no bath the first step judges it, by the heat of up to 10,000 steps.
    ///
    /// To measure one, call the force many times at the same positions, with others between, and take ten
    /// times the largest difference. Set [`waypoints`](Self::waypoints) too, which notice if that was too
    /// little. To go forward again along the same path, call [`replay`](Langevin::replay).
    pub fn force_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Holds distances fixed. The positions are then atoms of `dimensions` coordinates each, one atom after another,
    /// and a constraint is two atoms' indices and a length.
    ///
    /// Lengths hold to a relative 10^−7. A start that is up to 5% off is projected onto the constraints, and so are its velocities.
    /// The resolution is at most 2^−26 of the shortest length, by default 2^−38, and never widens. Such a run has no adjoint.
    ///
    /// Its bath gives less noise, by as much as a [`force_tolerance`](Self::force_tolerance) adds, which may then
    /// be half of all. And at a step with a force above 2^19 tolerances, the tolerance is doubled until there is none.
    ///
    /// ```
    /// use revgen::dynamics::Langevin;
    /// use revgen::prelude::*;
    /// use revgen::presets::Pcg64Dxsm;
    ///
    /// let settings = Langevin::builder(0.01).friction(1.0).temperature(1.0).constraints(2, &[(0, 1, 1.0)]);
    /// let mut rotor = settings.build(&[0.0, 0.0, 1.0, 0.0], &[0.0; 4], Pcg64Dxsm::seed_from_u64(1))?;
    /// rotor.forward(1000, |_, _| {})?;
    /// let q = rotor.positions();
    /// assert!(((q[0] - q[2]).hypot(q[1] - q[3]) - 1.0).abs() < 1e-7);
    /// # Ok::<(), revgen::dynamics::DynamicsError>(())
    /// ```
    pub fn constraints(self, dimensions: usize, constraints: &[(usize, usize, f64)]) -> Self {
        Self { dimensions, constraints: constraints.to_vec(), ..self }
    }

    /// OpenMM's conventions: a centre of mass at rest, and velocities that are half a step behind the positions. With the
    /// second, a start can be up to 50% off the constraints, as one from a PDB file is.
    #[doc(hidden)]
    pub fn molecular(self, holds_centre: bool, is_leapfrog: bool) -> Self {
        Self { holds_centre, is_leapfrog, ..self }
    }

    /// The tolerance that would raise kT by this share.
    #[doc(hidden)]
    pub fn tolerance_for(&self, share: f64, count: usize) -> Result<f64, DynamicsError> {
        let model = self.unscaled(count)?;
        Ok(model.tolerance_for(share * model.temperature, f64::INFINITY))
    }

    /// Starts a run. The positions and velocities are rounded to the fixed-point scale.
    ///
    /// # Errors
    /// If a setting or a coordinate is out of range, the lengths differ, the resolution is too
    /// coarse or too fine for the system, the tolerance would heat it, or the constraints are redundant or far from the start.
    pub fn build<G: Noise>(
        &self,
        positions: &[f64],
        velocities: &[f64],
        generator: G,
    ) -> Result<Langevin<G>, DynamicsError> {
        check_length("velocities", velocities.len(), positions.len())?;
        check_each("position", positions, f64::is_finite)?;
        check_each("velocity", velocities, f64::is_finite)?;
        let model = self.unscaled(positions.len())?;
        let mut velocities = velocities.to_vec();
        model.frozen.iter().for_each(|&coordinate| velocities[coordinate] = 0.0);
        let extent = largest(positions.iter().copied());
        let speed = largest(velocities.iter().copied());
        let stride = speed.max(largest(model.thermal_speeds(model.temperature))) * self.dt;
        let coarsest = model
            .molecular
            .as_ref()
            .map_or(f64::INFINITY, |own| own.constraints.coarsest_resolution());
        let default = default_resolution(extent, stride).min(power_of_two_below(coarsest) / 4096.0);
        let model = scaled(&model, self.resolution.unwrap_or(default))?;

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
        let heads = model.friction.iter().flat_map(|friction| {
            model.masses.iter().enumerate().map(|(i, mass)| {
                let idle = friction.idle_head().filter(|_| mass.is_infinite());
                idle.unwrap_or(friction.heads().start << (i % 32))
            })
        });
        let mut positions = fix(positions, model.resolution)?;
        if let Some(molecular) = &model.molecular {
            let most = if self.is_leapfrog { 0.5 } else { 0.05 };
            let solver = &mut Solver::settle(
                &molecular.constraints,
                model.resolution,
                &mut positions,
                most,
            )?;
            molecular.project(&model.masses, &positions, &mut velocities, solver)?;
        }
        let frame =
            Frame::new(&model, positions, fix(&velocities, model.velocity_unit)?, heads.collect());
        let waypoints = self.waypoints.map(|every| Waypoints::new(every, &frame));
        let can_widen = self.resolution.is_none() && self.constraints.is_empty();
        let widenings = Widenings::up_to(if can_widen { widening::MOST } else { 0 });
        Ok(Langevin { waypoints, widenings, ..Langevin::at_start(model, frame, generator) })
    }

    /// The checked settings, with no resolution yet.
    pub(super) fn unscaled(&self, count: usize) -> Result<Model, DynamicsError> {
        let Self { dt, friction: gamma, temperature, tolerance, .. } = *self;
        let require = |setting, value, holds: bool, rule| {
            holds.then_some(()).ok_or(DynamicsError::BadSetting { setting, value, rule })
        };
        require("dt", dt, is_positive(dt), "finite and above 0")?;
        check_not_negative("friction", gamma)?;
        check_not_negative("temperature", temperature)?;
        let is_usable = tolerance == 0.0 || (1e-250..=1e250).contains(&tolerance);
        require("force_tolerance", tolerance, is_usable, "0, or from 1e-250 to 1e250")?;
        require("waypoints", 0.0, self.waypoints != Some(0), "at least 1")?;
        let friction = Friction::new(gamma * dt);
        require("friction", gamma, gamma == 0.0 || friction.is_some(), "0, or at least 4e-9 / dt")?;

        let (list, quantity, given, factor) = match &self.inertia {
            Inertia::Ones => ("masses", "mass", &vec![1.0; count], 1.0),
            Inertia::Masses(masses) => ("masses", "mass", masses, 1.0),
            Inertia::Drags(drags) => ("drags", "drag", drags, Langevin::overdamped(dt)[1]),
        };
        check_length(list, given.len(), count)?;
        check_each(quantity, given, |x| is_positive(x * factor) || x == f64::INFINITY)?;
        let masses = Vec::from_iter(given.iter().map(|x| x * factor));
        let Self { holds_centre, is_leapfrog, .. } = *self;
        let constraints = Constraints::new(self.dimensions, &self.constraints, &masses)?;
        let is_molecular = holds_centre || is_leapfrog || !self.constraints.is_empty();
        Ok(Model {
            molecular: is_molecular
                .then(|| Arc::new(Molecular { constraints, holds_centre, is_leapfrog })),
            dt,
            gamma,
            temperature,
            masses,
            frozen: (0..count).filter(|&coordinate| given[coordinate].is_infinite()).collect(),
            tolerance,
            friction,
            resolution: 0.0,
            velocity_unit: 0.0,
            kick_scales: Vec::new(),
        })
    }
}

/// Gives a model its resolution, and refuses a bath that does not go with that or with the tolerance.
pub(super) fn scaled(model: &Model, resolution: f64) -> Result<Model, DynamicsError> {
    let model = model.rescaled(resolution)?;
    let mut bath = Bath::UNSET;
    bath.set(&model, model.temperature)?;
    if model.has_noise() {
        model.check_tolerance(model.temperature, f64::INFINITY)?;
    }
    Ok(model)
}

/// A power of two, so that positions convert to floats without rounding.
fn default_resolution(extent: f64, stride: f64) -> f64 {
    let scale = extent.max(stride * f64::from(1 << 18));
    let scale = if scale == 0.0 { 1.0 } else { scale };
    power_of_two_below(scale) / (1u64 << 44) as f64
}

fn power_of_two_below(x: f64) -> f64 {
    const FRACTION_BITS: u64 = (1 << 52) - 1;

    f64::from_bits(x.to_bits() & !FRACTION_BITS)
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
