//! Learns a potential from where its walkers spend their time, by gradient descent through long runs.
//!
//! The potential is U(q) = θ₁·q + θ₂·q² + θ₃·q³ + θ₄·q⁴, and the loss compares a smooth histogram of the
//! whole path with one that was measured. Each round has fresh noise, and stores none of it.

mod drawing;
#[path = "../picture/mod.rs"]
mod picture;

use std::error::Error;

use revgen::dynamics::{Adjoint, DynamicsError, Langevin};
use revgen::prelude::*;
use revgen::presets::SplitMix64;

const WALKERS: usize = 256;
const LEGS: usize = 100;
const LEG_STEPS: u64 = 40;
const ROUNDS: u64 = 200;
const BINS: usize = 13;

type Theta = [f64; 4];

const TRUTH: Theta = [0.15, -0.7, 0.0, 0.35];
const GUESS: Theta = [0.0, 0.5, 0.0, 0.2];

fn force([a, b, c, d]: Theta) -> impl Fn(&[f64], &mut [f64]) + Copy {
    move |positions, forces| {
        for (force, q) in forces.iter_mut().zip(positions) {
            *force = -(a + q * (2.0 * b + q * (3.0 * c + q * 4.0 * d)));
        }
    }
}

/// What a position adds to a bin of the histogram, and the slope of that.
fn share(q: f64, bin: usize) -> (f64, f64) {
    let gap = (q - (bin as f64 - 6.0) / 3.0) * 1.5;
    let rest = (1.0 - gap * gap).max(0.0);
    let scale = 1.0 / (WALKERS * LEGS) as f64;
    (rest * rest * scale, -6.0 * gap * rest * scale)
}

fn simulate(theta: Theta, seed: u64) -> Result<(Langevin<SplitMix64>, [f64; BINS]), DynamicsError> {
    let settings = Langevin::builder(0.02).friction(2.0).temperature(0.5);
    let mut run =
        settings.build(&[0.0; WALKERS], &[0.0; WALKERS], SplitMix64::seed_from_u64(seed))?;
    let mut histogram = [0.0; BINS];
    for _ in 0..LEGS {
        run.forward(LEG_STEPS, force(theta))?;
        for (bin, height) in histogram.iter_mut().enumerate() {
            *height += run.positions().iter().map(|&q| share(q, bin).0).sum::<f64>();
        }
    }
    Ok((run, histogram))
}

fn loss_and_gradient(
    theta: Theta,
    seed: u64,
    measured: [f64; BINS],
) -> Result<(f64, Theta), DynamicsError> {
    let (mut run, histogram) = simulate(theta, seed)?;
    let misses: [f64; BINS] = std::array::from_fn(|bin| histogram[bin] - measured[bin]);
    let mut adjoint = Adjoint::new(WALKERS);
    let mut gradient = [0.0; 4];
    let [_, b, c, d] = theta;
    for _ in 0..LEGS {
        for (slope, &q) in adjoint.positions_mut().iter_mut().zip(run.positions()) {
            *slope += (0..BINS).map(|bin| 2.0 * misses[bin] * share(q, bin).1).sum::<f64>();
        }
        run.backward_adjoint(LEG_STEPS, &mut adjoint, force(theta), |positions, weights, out| {
            for ((out, q), weight) in out.iter_mut().zip(positions).zip(weights) {
                *out = -weight * (2.0 * b + q * (6.0 * c + q * 12.0 * d));
                let powers = [1.0, 2.0 * q, 3.0 * q * q, 4.0 * q * q * q];
                gradient = std::array::from_fn(|i| gradient[i] - weight * powers[i]);
            }
        })?;
    }
    Ok((misses.iter().map(|miss| miss * miss).sum(), gradient))
}

fn main() -> Result<(), Box<dyn Error>> {
    let measured = simulate(TRUTH, ROUNDS)?.1;
    let mut theta = GUESS;
    let mut trail = Vec::new();
    let mut mean = [0.0; 4];
    let mut square = [0.0; 4];
    for round in 0..ROUNDS {
        let (loss, gradient) = loss_and_gradient(theta, round, measured)?;
        trail.push((loss, theta));
        if round % 40 == 0 {
            println!("Round {round:3}: loss {loss:.1e} at {theta:6.3?}");
        }
        // Adam, with a rate that falls to 0.
        let rate = 0.03 * (1.0 - round as f64 / ROUNDS as f64);
        for i in 0..4 {
            mean[i] += 0.2 * (gradient[i] - mean[i]);
            square[i] += 0.05 * (gradient[i] * gradient[i] - square[i]);
            theta[i] -= rate * mean[i] / (square[i].sqrt() + 1e-12);
        }
        // A wall must keep the walkers in.
        theta[3] = theta[3].max(0.05);
    }
    println!("Learnt {theta:6.3?}\nTruth  {TRUTH:6.3?}");
    if theta.iter().zip(TRUTH).any(|(learnt, truth)| (learnt - truth).abs() > 0.1) {
        Err("the fit has not converged")?;
    }

    let path = picture::path("fit")?;
    drawing::draw(&path, &trail, TRUTH)?;
    println!("The picture is in {}", path.display());
    Ok(())
}
