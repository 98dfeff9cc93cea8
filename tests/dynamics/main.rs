//! `Langevin`: that it retraces its steps, that its physics is right, and how it fails.

mod failures;
mod gradients;
mod liquid;
mod physics;
mod retracing;

use revgen::dynamics::Langevin;
use revgen::prelude::*;
use revgen::presets::Pcg64Dxsm;

type Run = Langevin<Pcg64Dxsm>;

fn rng() -> Pcg64Dxsm {
    Pcg64Dxsm::seed_from_u64(1)
}

/// A chain in double wells, which is chaotic: any slip grows until it shows.
fn wells(q: &[f64], force: &mut [f64]) {
    for i in 0..q.len() {
        force[i] += q[i] - q[i] * q[i] * q[i] + 0.5 * (q[(i + 1) % q.len()] - q[i]);
        force[(i + 1) % q.len()] -= 0.5 * (q[(i + 1) % q.len()] - q[i]);
    }
}

fn free(_: &[f64], _: &mut [f64]) {}

fn bath(count: usize, gamma: f64) -> Run {
    let positions: Vec<_> = (0..count).map(|i| (i as f64).cos()).collect();
    let settings = Langevin::builder(0.01).friction(gamma).temperature(0.7);
    settings.build(&positions, &vec![0.1; count], rng()).unwrap()
}
