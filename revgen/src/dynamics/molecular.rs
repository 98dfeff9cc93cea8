//! The step of a molecular run: one with constraints, with no motion of its centre of mass, or in leapfrog form.
//!
//! It is the geodesic BAOAB of Leimkuhler and Matthews (Proc. R. Soc. A 472, 2016), in fixed point. A kick and the noise
//! are projected onto the allowed motions before they are rounded. Both depend on the positions alone, so subtraction
//! still undoes them. Each drift is RATTLE: an impulse along the bonds, a free drift, and a second impulse.

use super::DynamicsError;
use super::constraints::{Constraints, Impulse, Solver};
use super::fixed::{drift, excess, overflows, to_float};
use super::model::{Bath, Model};
use super::step::{self, Frame, shear};

/// What a molecular run has beyond a plain one.
#[derive(Clone, PartialEq)]
pub struct Molecular {
    pub constraints: Constraints,
    /// Whether the centre of mass stays at rest.
    pub holds_centre: bool,
    /// Whether the velocities are half a step behind the positions, as OpenMM's are. A step then opens with a whole
    /// kick and has none at its end, so it calls the force just once.
    pub is_leapfrog: bool,
}

impl Molecular {
    /// Takes out of `velocities` what would stretch a bond or move the centre of mass.
    pub fn project(
        &self,
        masses: &[f64],
        positions: &[i64],
        velocities: &mut [f64],
        solver: &mut Solver,
    ) -> Result<(), DynamicsError> {
        let dimensions = self.constraints.dimensions;
        for axis in (0..dimensions).filter(|_| self.holds_centre) {
            let moving =
                || (axis..masses.len()).step_by(dimensions).filter(|&i| masses[i].is_finite());
            let (momentum, mass) = moving().fold((0.0, 0.0), |(momentum, mass), i| {
                (momentum + masses[i] * velocities[i], mass + masses[i])
            });
            moving().for_each(|i| velocities[i] -= momentum / mass);
        }
        solver.project(&self.constraints, positions, velocities)
    }

    /// The same for forces. Those on frozen coordinates become 0.
    pub fn project_forces(
        &self,
        masses: &[f64],
        positions: &[i64],
        forces: &mut [f64],
        solver: &mut Solver,
    ) -> Result<(), DynamicsError> {
        // A projection would spread one that is not finite over the others.
        if let Some(coordinate) = forces.iter().position(|force| !force.is_finite()) {
            return Err(DynamicsError::BadCoordinate {
                quantity: "force",
                coordinate,
                value: forces[coordinate],
            });
        }
        forces.iter_mut().zip(masses).for_each(|(force, mass)| *force /= mass);
        self.project(masses, positions, forces, solver)?;
        for (force, &mass) in forces.iter_mut().zip(masses) {
            *force = if mass.is_finite() { *force * mass } else { 0.0 };
        }
        Ok(())
    }

    /// As [`step::open`].
    pub fn open<const FORWARD: bool>(
        &self,
        model: &Model,
        bath: &Bath,
        now: &Frame,
        noise: &mut [f64],
        draft: &mut Frame,
        solver: &mut Solver,
    ) -> Result<(), DynamicsError> {
        draft.positions.copy_from_slice(&now.positions);
        let kicks = now.velocities.iter().zip(&now.kicks);
        for (kicked, (&velocity, &kick)) in draft.velocities.iter_mut().zip(kicks) {
            *kicked = if FORWARD || !self.is_leapfrog {
                shear::<FORWARD>(velocity, kick)
            } else {
                velocity
            };
        }
        self.drift::<FORWARD>(0, draft, solver)?;
        if model.friction.is_some() {
            // A cold bath draws no noise, and leaves anything in the buffer.
            for (noise, &scale) in noise.iter_mut().zip(&bath.scales) {
                *noise = if scale > 0.0 { *noise * scale } else { 0.0 };
            }
            self.project(&model.masses, &draft.positions, noise, solver)?;
            step::bathe::<FORWARD>(model, &now.heads, noise, draft);
        }
        self.drift::<FORWARD>(1, draft, solver)?;
        for (real, &position) in draft.real_positions.iter_mut().zip(&draft.positions) {
            *real = to_float(position) * model.resolution;
        }
        noise.fill(0.0);
        Ok(())
    }

    /// The step's first drift or its second.
    fn drift<const FORWARD: bool>(
        &self,
        half: usize,
        frame: &mut Frame,
        solver: &mut Solver,
    ) -> Result<(), DynamicsError> {
        let sign = if FORWARD { 1.0 } else { -1.0 };
        solver.impulse(&self.constraints, 2 * half, Impulse::Aim(sign), Impulse::Tangent, frame)?;
        let mut all = 0;
        for (position, &velocity) in frame.positions.iter_mut().zip(&frame.velocities) {
            *position = shear::<FORWARD>(*position, drift(velocity));
            all |= excess(velocity) | excess(*position);
        }
        let mut numbers = frame.positions.iter().zip(&frame.velocities);
        let fault =
            (all != 0).then(|| numbers.position(|(&x, &v)| overflows(x) || overflows(v))).flatten();
        fault.map_or(Ok(()), |coordinate| Err(DynamicsError::overflow(coordinate)))?;
        solver.impulse(
            &self.constraints,
            2 * half + 1,
            Impulse::Tangent,
            Impulse::Aim(-sign),
            frame,
        )
    }
}
