//! Langevin dynamics that runs backward, bit for bit, and its gradients. Feature `std`.
//!
//! [`Langevin`] integrates m·dv = F(q)·dt − γ·m·v·dt + √(2·γ·m·kT)·dW by the BAOAB splitting, on
//! fixed-point integers. Kicks, drifts and noise are rounded shears, which subtraction undoes.
//! Friction destroys γ·dt / ln 2 bits per coordinate and step, and the run keeps exactly those.
//! [`Langevin::replay`] retraces steps that were undone, and [`Builder::constraints`] holds distances fixed.
//! [`Langevin::backward_adjoint`] carries a loss's derivatives back through the same steps.
//!
//! ```
//! use revgen::dynamics::Langevin;
//! use revgen::prelude::*;
//! use revgen::presets::Pcg64Dxsm;
//!
//! let spring = |q: &[f64], force: &mut [f64]| force[0] = -q[0];
//! let mut run = Langevin::builder(0.01)
//!     .friction(1.0)
//!     .temperature(0.5)
//!     .build(&[1.0], &[0.0], Pcg64Dxsm::seed_from_u64(1))?;
//! let start = run.clone();
//!
//! run.forward(10_000, spring)?;
//! assert!(run.history_bytes() < 32);
//! run.backward(10_000, spring)?;
//! assert_eq!(run, start);
//! # Ok::<(), revgen::dynamics::DynamicsError>(())
//! ```
//!
//! # The force
//!
//! It reads the positions and writes into a buffer of zeros. It must give the same bits for the same
//! positions, or stay within a [`force_tolerance`](Builder::force_tolerance), and [`Builder::waypoints`]
//! notices when it does not. It is called once a step and once more at the start, since a step begins with
//! the force that the last one ended on, even in another call. Widening and a tolerance add a few calls.
//! To change to another force, call [`Langevin::forget_force`] first, on the way back too. For one that
//! depends on time, see [`Driven`].
//!
//! # Units
//!
//! Any consistent units work. Positions are multiples of the [resolution](Builder::resolution), up to
//! 2^61 of it, and a half step may move a coordinate by up to 2^45 of it. The default one widens as needed.
//!
//! # Before the start
//!
//! There the history reads as zeros, and steps into the past are undone as exactly as any others. But
//! friction run backward feeds energy in, as the equation says it must, so a long run into the past
//! ends in [`DynamicsError::Overflow`]. With no friction the method is the leapfrog, which keeps no
//! history and runs either way without limit.

mod adjoint;
mod advance;
mod builder;
mod constraints;
mod delta_stack;
mod driven;
mod error;
mod fixed;
mod friction;
mod grid;
mod history;
mod model;
mod molecular;
mod noise;
mod rounding;
mod rounding_log;
#[cfg(feature = "serde")]
mod save;
mod step;
mod tape;
mod waypoints;
mod widening;

pub use adjoint::Adjoint;
pub use builder::Builder;
pub use driven::Driven;
pub use error::DynamicsError;
pub use grid::Grid;

use core::fmt;
use std::vec;
use std::vec::Vec;

use adjoint::Workspace;
use constraints::{Corrections, Solver};
use history::History;
use model::{Bath, Model};
#[doc(hidden)]
pub use noise::Noise;
use rounding_log::RoundingLog;
use step::Frame;
use waypoints::Waypoints;
use widening::Widenings;

/// A run of Langevin dynamics, driven by any [`Reversible`](crate::Reversible) generator `G`. See the [module](self) for the method.
///
/// Two runs are equal if their settings, states, histories, waypoints and generators are. What they could replay does not count.
#[derive(Clone)]
pub struct Langevin<G> {
    model: Model,
    generator: G,
    step: i64,
    /// The end of the steps that this run is known to have taken, for errors to name.
    furthest: i64,
    /// The steps before step 0, which still count for the time.
    forgotten: i64,
    /// The step up to which it can replay.
    recorded: i64,
    history: History,
    rounding_log: RoundingLog,
    corrections: Corrections,
    widenings: Widenings,
    waypoints: Option<Waypoints>,
    now: Frame,
    bath: Bath,
    /// Whether `now.kicks` belong to `now.positions`.
    knows_force: bool,
    /// A step is built here, and swapped in only once it has succeeded.
    draft: Frame,
    /// The noise, and then the forces.
    scratch: Vec<f64>,
    solver: Solver,
    workspace: Workspace,
}

impl<G: Noise> Langevin<G> {
    fn at_start(model: Model, now: Frame, generator: G) -> Self {
        Self {
            model,
            generator,
            step: 0,
            furthest: 0,
            forgotten: 0,
            recorded: 0,
            corrections: Corrections::default(),
            solver: Solver::default(),
            history: History::default(),
            rounding_log: RoundingLog::default(),
            widenings: Widenings::up_to(0),
            waypoints: None,
            bath: Bath::UNSET,
            knows_force: false,
            draft: now.clone(),
            scratch: vec![0.0; now.positions.len()],
            now,
            workspace: Workspace::default(),
        }
    }

    /// Takes `steps` steps forward in time.
    ///
    /// # Errors
    /// If a force is not finite, a coordinate overflows, or the resolution is too coarse for anything
    /// to move. The run then stays at its last good [`step`](Self::step), and is still reversible.
    pub fn forward(
        &mut self,
        steps: u64,
        mut force: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        self.driven_if(false).forward(steps, |q, _, out| force(q, out))
    }

    /// Undoes [`forward`](Self::forward), given the same force.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward), and if the run misses a [waypoint](Builder::waypoints).
    pub fn backward(
        &mut self,
        steps: u64,
        mut force: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        self.driven_if(false).backward(steps, |q, _, out| force(q, out))
    }

    /// Takes again steps that [`backward`](Self::backward) has undone, along the same path bit for bit, even if the force
    /// repeats only within the [tolerance](Builder::force_tolerance).
    ///
    /// `backward` keeps the records that it has read, and they are saved with the run. A step [`forward`](Self::forward) discards them.
    ///
    /// # Errors
    /// If fewer steps are recorded, and then it takes none. Otherwise as for [`backward`](Self::backward).
    pub fn replay(
        &mut self,
        steps: u64,
        mut force: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        self.driven_if(false).replay(steps, |q, _, out| force(q, out))
    }

    /// Drops the records for a replay.
    #[doc(hidden)]
    pub fn discard_future(&mut self) {
        self.recorded = self.step.max(0);
        self.rounding_log.discard_future();
        self.waypoints.iter_mut().for_each(|waypoints| waypoints.hashes.truncate(waypoints.passed));
    }

    /// Makes the next step call the force afresh, where it would reuse the last step's result.
    pub fn forget_force(&mut self) {
        self.knows_force = false;
    }

    /// Makes the present step 0, and drops all that was kept of the way here. The path ahead is the same.
    #[doc(hidden)]
    pub fn forget_past(&mut self) {
        self.forgotten += self.step;
        (self.step, self.furthest, self.history, self.rounding_log) = Default::default();
        (self.recorded, self.corrections) = Default::default();
        // The next kick needs entries of its own in the rounding log.
        self.knows_force &= self.model.tolerance == 0.0;
        self.widenings = Widenings::up_to(self.widenings.most - self.widenings.done.len());
        self.waypoints = self.waypoints.take().map(|old| Waypoints::new(old.every, &self.now));
    }

    /// The positions, one for each coordinate.
    #[must_use]
    pub fn positions(&self) -> &[f64] {
        &self.now.real_positions
    }

    /// The velocities, at the same time as the positions.
    #[must_use]
    pub fn velocities(&self) -> &[f64] {
        self.now.real_velocities(&self.model)
    }

    /// The steps since the start, which are negative before it.
    #[must_use]
    pub fn step(&self) -> i64 {
        self.step
    }

    /// The [`step`](Self::step) times dt.
    #[must_use]
    pub fn time(&self) -> f64 {
        self.time_after(0.0)
    }

    fn time_after(&self, steps: f64) -> f64 {
        (self.step.wrapping_add(self.forgotten) as f64 + steps) * self.model.dt
    }

    /// The generator, as the steps so far have left it.
    #[must_use]
    pub fn generator(&self) -> &G {
        &self.generator
    }

    /// The length of which all positions are multiples, at the present step.
    #[must_use]
    pub fn resolution(&self) -> f64 {
        self.model.resolution
    }

    /// The size of what is kept to go back and to replay: the bits that friction destroyed, with at most 12 bytes more
    /// for each coordinate, and what a tolerance, constraints or a widened resolution need. With constraints it counts the waypoints too.
    #[must_use]
    pub fn history_bytes(&self) -> usize {
        let friction = size_of_val(&self.now.heads[..]) + size_of_val(self.history.words());
        let waypoints =
            self.model.molecular.as_ref().and(self.waypoints.as_ref()).map_or(0, Waypoints::bytes);
        friction
            + self.rounding_log.bytes()
            + self.corrections.bytes()
            + self.widenings.bytes()
            + waypoints
    }
}

impl<G: PartialEq> PartialEq for Langevin<G> {
    fn eq(&self, other: &Self) -> bool {
        self.step == other.step
            && self.generator == other.generator
            && self.now.positions == other.now.positions
            && self.now.velocities == other.now.velocities
            && self.now.heads == other.now.heads
            && self.history == other.history
            && self.rounding_log == other.rounding_log
            && self.corrections == other.corrections
            && self.widenings.done == other.widenings.done
            && self.waypoints == other.waypoints
            && self.model == other.model
    }
}

// The settings are never NaN.
impl<G: Eq> Eq for Langevin<G> {}

impl<G: fmt::Debug> fmt::Debug for Langevin<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Langevin")
            .field("step", &self.step)
            .field("positions", &self.now.real_positions)
            .field("velocities", &self.now.real_velocities(&self.model))
            .field("generator", &self.generator)
            .finish_non_exhaustive()
    }
}
