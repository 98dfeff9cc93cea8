//! Langevin dynamics that runs backward, bit for bit, and its gradients. Feature `std`.
//!
//! [`Langevin`] integrates m·dv = F(q)·dt − γ·m·v·dt + √(2·γ·m·kT)·dW by the BAOAB splitting, on
//! fixed-point integers. Kicks, drifts and noise are rounded shears, which subtraction undoes.
//! Friction destroys γ·dt / ln 2 bits per coordinate and step, and the run keeps exactly those.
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
//! positions. A [`Grid`] makes sums do so in any order, and [`Builder::waypoints`] notices when they
//! do not. It is called once a step and once more at the start, since a step begins with the force
//! that the last one ended on, even in another call.
//! To change to another force, call [`Langevin::forget_force`] first, on the way back too.
//!
//! # Units
//!
//! Any consistent units work. Positions are multiples of the [resolution](Builder::resolution), up to
//! 2^61 of it, and a half step may move a coordinate by up to 2^45 of it.
//!
//! # Before the start
//!
//! There the history reads as zeros, and steps into the past are undone as exactly as any others. But
//! friction run backward feeds energy in, as the equation says it must, so a long run into the past
//! ends in [`DynamicsError::Overflow`]. With no friction the method is the leapfrog, which keeps no
//! history and runs either way without limit.

mod adjoint;
mod builder;
mod error;
#[cfg(feature = "serde")]
mod exact;
mod fixed;
mod friction;
mod grid;
mod history;
mod noise;
#[cfg(feature = "serde")]
mod save;
mod step;
mod waypoints;

pub use adjoint::Adjoint;
pub use builder::Builder;
pub use error::DynamicsError;
pub use grid::Grid;

use core::{fmt, mem};
use std::vec;
use std::vec::Vec;

use adjoint::Workspace;
use builder::Model;
use history::History;
use noise::Drawn;
pub(crate) use noise::Noise;
use step::Frame;
use waypoints::Waypoints;

/// A run of Langevin dynamics, driven by any [`Reversible`](crate::Reversible) generator `G`. See the [module](self) for the method.
///
/// Two runs are equal if their settings, states, histories, waypoints and generators are.
#[derive(Clone)]
pub struct Langevin<G> {
    model: Model,
    generator: G,
    step: i64,
    /// The end of the steps that this run is known to have taken, for errors to name.
    furthest: i64,
    history: History,
    waypoints: Option<Waypoints>,
    now: Frame,
    /// Whether `now.kicks` belong to `now.positions`.
    knows_force: bool,
    /// A step is built here, and swapped in only once it has succeeded.
    draft: Frame,
    /// The noise, and then the forces.
    scratch: Vec<f64>,
    workspace: Workspace,
}

impl Langevin<()> {
    /// Starts to set up a run with the time step `dt`.
    pub fn builder(dt: f64) -> Builder {
        Builder::new(dt)
    }
}

impl<G: Noise> Langevin<G> {
    fn assemble(
        model: Model,
        now: Frame,
        history: History,
        waypoints: Option<Waypoints>,
        step: i64,
        generator: G,
    ) -> Self {
        let (draft, scratch) = (now.clone(), vec![0.0; now.positions.len()]);
        let (knows_force, workspace) = (false, Workspace::default());
        Self {
            model,
            generator,
            step,
            furthest: step,
            history,
            waypoints,
            now,
            knows_force,
            draft,
            scratch,
            workspace,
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
        force: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        self.run::<true>(steps, force)
    }

    /// Undoes [`forward`](Self::forward), given the same force.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward), and if the run misses a [waypoint](Builder::waypoints).
    pub fn backward(
        &mut self,
        steps: u64,
        force: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        self.run::<false>(steps, force)
    }

    /// Makes the next step call the force afresh, where it would reuse the last step's result.
    pub fn forget_force(&mut self) {
        self.knows_force = false;
    }

    /// Makes the present step 0, and drops all that was kept of the way here. The path ahead is the same.
    #[doc(hidden)]
    pub fn forget_past(&mut self) {
        (self.step, self.furthest, self.history) = (0, 0, History::default());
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
        &self.now.real_velocities
    }

    /// The steps since the start, which are negative before it.
    #[must_use]
    pub fn step(&self) -> i64 {
        self.step
    }

    /// The generator, as the steps so far have left it.
    #[must_use]
    pub fn generator(&self) -> &G {
        &self.generator
    }

    /// The length of which all positions are multiples.
    #[must_use]
    pub fn resolution(&self) -> f64 {
        self.model.resolution
    }

    /// The size of what is kept to undo friction: the bits that it destroyed, plus at most 12 bytes
    /// for each coordinate. It is 0 with no friction.
    #[must_use]
    pub fn history_bytes(&self) -> usize {
        size_of_val(&self.now.heads[..]) + size_of_val(self.history.words())
    }

    fn run<const FORWARD: bool>(
        &mut self,
        steps: u64,
        mut force: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        for _ in 0..steps {
            self.learn_force::<FORWARD>(&mut force)?;
            self.take_step::<FORWARD>(&mut force, |_, _, _| Ok(()))?;
        }
        Ok(())
    }

    fn learn_force<const FORWARD: bool>(
        &mut self,
        force: &mut impl FnMut(&[f64], &mut [f64]),
    ) -> Result<(), DynamicsError> {
        if !self.knows_force {
            self.scratch.fill(0.0);
            force(&self.now.real_positions, &mut self.scratch);
            step::find_kicks(&self.model, &self.scratch, &mut self.now)
                .map_err(DynamicsError::going::<FORWARD>)?;
            if self.step == 0 {
                self.model.check_motion(&self.now.velocities, &self.scratch)?;
            }
        }
        Ok(())
    }

    /// `approve` sees the present frame and the new one, once nothing else can fail.
    fn take_step<const FORWARD: bool>(
        &mut self,
        force: &mut impl FnMut(&[f64], &mut [f64]),
        approve: impl FnOnce(&Model, &Frame, &Frame) -> Result<(), DynamicsError>,
    ) -> Result<(), DynamicsError> {
        // After a failure or a panic the caller may well come back with a mended force.
        self.knows_force = false;
        let Self { model, generator, now, draft, scratch, history, waypoints, .. } = self;
        let noise = Drawn::<G, FORWARD>::from(model.has_noise().then_some(generator), scratch);
        let scratch = &mut *noise.buffer;
        let words_left = if FORWARD { 0 } else { history.refill(&now.heads, &mut draft.heads) };
        step::open::<FORWARD>(model, now, scratch, draft)
            .map_err(DynamicsError::going::<FORWARD>)?;

        scratch.fill(0.0);
        force(&draft.real_positions, scratch);
        step::close::<FORWARD>(model, scratch, draft).map_err(DynamicsError::going::<FORWARD>)?;

        let step = self.step.wrapping_add(if FORWARD { 1 } else { -1 });
        waypoints.iter().try_for_each(|waypoints| waypoints.check(step, self.furthest, draft))?;
        approve(model, now, draft)?;

        waypoints.iter_mut().for_each(|waypoints| waypoints.arrive(step, draft));
        match model.friction {
            Some(friction) if FORWARD => history.spill(&mut draft.heads, friction),
            Some(_) => history.truncate(words_left),
            None => {}
        }
        mem::swap(now, draft);
        noise.keep();
        (self.step, self.knows_force) = (step, true);
        self.furthest = self.furthest.max(step);
        Ok(())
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
            .field("velocities", &self.now.real_velocities)
            .field("generator", &self.generator)
            .finish_non_exhaustive()
    }
}
