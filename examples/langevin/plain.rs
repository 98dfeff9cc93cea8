//! The same integrator in `f64`. It gets the same noise on the way back, and still loses the path.

use revgen::prelude::*;
use revgen::presets::Pcg64Dxsm;

use crate::{DT, FRICTION, TEMPERATURE, force};

pub struct Baoab {
    pub positions: Vec<f64>,
    velocities: Vec<f64>,
    forces: Vec<f64>,
    rng: Pcg64Dxsm,
}

impl Baoab {
    pub fn new(positions: &[f64], rng: Pcg64Dxsm) -> Self {
        let mut forces = vec![0.0; positions.len()];
        force(positions, &mut forces);
        Self { positions: positions.to_vec(), velocities: vec![0.0; positions.len()], forces, rng }
    }

    /// `direction` is 1 or −1.
    pub fn step(&mut self, direction: f64) {
        let half = direction * DT / 2.0;
        let decay = (-FRICTION * DT).exp();
        let mut noise = vec![0.0; self.positions.len()];
        if direction > 0.0 {
            self.rng.fill_next_normal(&mut noise)
        } else {
            self.rng.fill_prev_normal(&mut noise)
        }
        for (i, noise) in noise.into_iter().enumerate() {
            let kicked = self.velocities[i] + half * self.forces[i];
            let jolt = noise * (TEMPERATURE * (1.0 - decay * decay)).sqrt();
            self.velocities[i] =
                if direction > 0.0 { kicked * decay + jolt } else { (kicked - jolt) / decay };
            self.positions[i] += half * (kicked + self.velocities[i]);
        }
        self.forces.fill(0.0);
        force(&self.positions, &mut self.forces);
        self.velocities
            .iter_mut()
            .zip(&self.forces)
            .for_each(|(velocity, force)| *velocity += half * force);
    }
}
