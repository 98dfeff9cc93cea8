//! `Langevin`: that it retraces its steps, that its physics is right, and how it fails.

mod constraints;
mod driving;
mod failures;
mod gradients;
mod liquid;
mod physics;
mod replay;
mod retracing;
mod tolerance;
mod widening;

use revgen::dynamics::Langevin;
use revgen::prelude::*;
use revgen::presets::Pcg64Dxsm;

type Run = Langevin<Pcg64Dxsm>;

fn rng() -> Pcg64Dxsm {
    Pcg64Dxsm::seed_from_u64(1)
}

/// A chain in double wells, which is chaotic: any mistake grows until it shows.
fn wells(q: &[f64], force: &mut [f64]) {
    for i in 0..q.len() {
        force[i] += q[i] - q[i] * q[i] * q[i] + 0.5 * (q[(i + 1) % q.len()] - q[i]);
        force[(i + 1) % q.len()] -= 0.5 * (q[(i + 1) % q.len()] - q[i]);
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found:e} is not {expected:e}");
}

fn mean_square(numbers: &[f64]) -> f64 {
    numbers.iter().map(|x| x * x).sum::<f64>() / numbers.len() as f64
}

fn spring(stiffness: f64) -> impl Fn(&[f64], &mut [f64]) + Copy {
    move |q, force| force.iter_mut().zip(q).for_each(|(force, q)| *force = -stiffness * q)
}

fn free(_: &[f64], _: &mut [f64]) {}

fn bath(count: usize, gamma: f64) -> Run {
    let positions: Vec<_> = (0..count).map(|i| (i as f64).cos()).collect();
    let settings = Langevin::builder(0.01).friction(gamma).temperature(0.7);
    settings.build(&positions, &vec![0.1; count], rng()).unwrap()
}
