//! `backward_adjoint`, against central differences and closed forms.

use std::cell::Cell;

use revgen::dynamics::{Adjoint, DynamicsError, Langevin};

use crate::{Run, bath, rng};

const DT: f64 = 0.02;

/// Three positions, three velocities, three masses, two of the force's parameters, kT and γ.
type Inputs = [f64; 13];

/// Near `gamma`, with a factor that needs no rounding: a difference would magnify that.
fn exact_friction(gamma: f64) -> f64 {
    -(((-gamma * DT).exp() * 2f64.powi(32)).round() / 2f64.powi(32)).ln() / DT
}

fn inputs(temperature: f64, gamma: f64) -> Inputs {
    [0.9, -0.4, 0.2, 0.1, 0.5, -0.3, 1.0, 2.5, 0.6, 1.3, 0.4, temperature, exact_friction(gamma)]
}

fn start(x: &Inputs) -> Run {
    let settings = Langevin::builder(DT).masses(&x[6..9]).temperature(x[11]).friction(x[12]);
    settings.resolution(2f64.powi(-48)).build(&x[..3], &x[3..6], rng()).unwrap()
}

/// It has no potential, so that a Jacobian that was not transposed would show.
fn force(x: &Inputs) -> impl Fn(&[f64], &mut [f64]) + Copy {
    let (k, c) = (x[9], x[10]);
    move |q, force| (0..3).for_each(|i| force[i] = -k * q[i] + c * q[(i + 1) % 3].sin())
}

fn pullback(x: &Inputs, sums: &mut [f64; 2], q: &[f64], weights: &[f64], out: &mut [f64]) {
    for (i, next) in [(0, 1), (1, 2), (2, 0)] {
        out[i] -= x[9] * weights[i];
        out[next] += x[10] * q[next].cos() * weights[i];
        sums[0] -= q[i] * weights[i];
        sums[1] += q[next].sin() * weights[i];
    }
}

/// A sum of q₀² + q₁·v₂ at the end of each leg.
fn loss(x: &Inputs, legs: &[u64]) -> (f64, Run) {
    let mut run = start(x);
    let terms = legs.iter().map(|&steps| {
        run.forward(steps, force(x)).unwrap();
        run.positions()[0].powi(2) + run.positions()[1] * run.velocities()[2]
    });
    (terms.sum(), run)
}

fn add_term(run: &Run, adjoint: &mut Adjoint) {
    adjoint.positions_mut()[0] += 2.0 * run.positions()[0];
    adjoint.positions_mut()[1] += run.velocities()[2];
    adjoint.velocities_mut()[2] += run.positions()[1];
}

fn flatten(adjoint: &Adjoint, sums: [f64; 2]) -> Vec<f64> {
    let bath = [adjoint.temperature(), adjoint.friction()];
    [adjoint.positions(), adjoint.velocities(), adjoint.masses(), &sums, &bath].concat()
}

/// Goes back over each leg in calls of at most `cut` steps.
fn gradient(x: &Inputs, legs: &[u64], cut: u64) -> Vec<f64> {
    let (mut run, mut adjoint, mut sums) = (loss(x, legs).1, Adjoint::new(3), [0.0; 2]);
    for &steps in legs.iter().rev() {
        add_term(&run, &mut adjoint);
        for done in (0..steps).step_by(cut as usize) {
            let pullback =
                |q: &_, weights: &_, out: &mut _| pullback(x, &mut sums, q, weights, out);
            run.backward_adjoint(cut.min(steps - done), &mut adjoint, force(x), pullback).unwrap();
        }
    }
    assert_eq!(run, start(x));
    flatten(&adjoint, sums)
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        let error = (found - expected).abs() / expected.abs().max(1e-2);
        assert!(error < tolerance, "derivative {index} is {found}, and not {expected}");
    }
}

#[test]
fn it_agrees_with_central_differences() {
    for (temperature, gamma) in [(0.7, 0.8), (0.0, 0.8), (0.7, 0.0), (0.3, 40.0)] {
        for legs in [&[1][..], &[300], &[40, 1, 100, 7]] {
            let x = inputs(temperature, gamma);
            let (mut found, mut expected) = (gradient(&x, legs, 1000), Vec::new());
            for index in 0..13 {
                let moved = |by: f64| {
                    let mut x = x;
                    x[index] = if index == 12 { exact_friction(x[12] + by) } else { x[index] + by };
                    (loss(&x, legs).0, x[index])
                };
                // At 0 there is no central difference.
                if x[index] == 0.0 {
                    found[index] = 0.0;
                    expected.push(0.0);
                } else {
                    let (above, below) = (moved(2e-5), moved(-2e-5));
                    expected.push((above.0 - below.0) / (above.1 - below.1));
                }
            }
            assert_close(&found, &expected, 1e-6);
        }
    }
}

#[test]
fn at_zero_the_baths_derivatives_are_as_documented() {
    assert_eq!(gradient(&inputs(0.0, 0.8), &[100], 100)[11], 0.0);
    let (warm, cold) = (gradient(&inputs(0.7, 0.0), &[100], 100), inputs(0.0, 0.0));
    let slight = inputs(0.0, 1e-5);
    let from_above = (loss(&slight, &[100]).0 - loss(&cold, &[100]).0) / slight[12];
    assert_close(&warm[11..], &[0.0, from_above], 1e-4);
}

/// In a well, the leapfrog gives q = q₀·cos nθ + v₀·dt·sin nθ / sin θ, with cos θ = 1 − k·dt² / 2m.
#[test]
fn it_agrees_with_the_leapfrogs_closed_form() {
    let (k, masses, steps, mut by_k) = (1.7, [1.0, 3.0], 5000, 0.0);
    let spring = |q: &[f64], force: &mut [f64]| (0..2).for_each(|i| force[i] = -k * q[i]);
    let mut run = Langevin::builder(DT).masses(&masses).build(&[1.0; 2], &[0.0; 2], rng()).unwrap();
    run.forward(steps, spring).unwrap();
    let mut adjoint = Adjoint::new(2);
    adjoint.positions_mut().fill(1.0);
    run.backward_adjoint(steps, &mut adjoint, spring, |q, weights, out| {
        spring(weights, out);
        by_k -= q[0] * weights[0] + q[1] * weights[1];
    })
    .unwrap();

    let (n, angles) = (steps as f64, masses.map(|m| (1.0 - k * DT * DT / (2.0 * m)).acos()));
    let by_ratio = angles.map(|angle| -n * (n * angle).sin() * DT * DT / (2.0 * angle.sin()));
    assert_close(adjoint.positions(), &angles.map(|angle| (n * angle).cos()), 1e-6);
    assert_close(adjoint.velocities(), &angles.map(|a| DT * (n * a).sin() / a.sin()), 1e-6);
    assert_close(adjoint.masses(), &[0, 1].map(|i| -by_ratio[i] * k / masses[i].powi(2)), 1e-6);
    assert_close(&[by_k], &[by_ratio[0] / masses[0] + by_ratio[1] / masses[1]], 1e-6);
}

/// From rest at the bottom of a well, every position is proportional to √kT. And scaling kT, k and m
/// alike changes nothing.
#[test]
fn it_obeys_the_scaling_laws_of_a_warm_well() {
    let mut x = inputs(0.7, 0.8);
    x[..6].fill(0.0);
    x[10] = 0.0;
    let (value, found) = (loss(&x, &[20_000]).0, gradient(&x, &[20_000], 20_000));
    assert_close(&[found[11]], &[value / x[11]], 1e-6);
    assert_close(&[[6, 7, 8, 9].iter().map(|&i| x[i] * found[i]).sum()], &[-value], 1e-6);
}

#[test]
fn cutting_a_run_into_calls_changes_only_the_rounding() {
    let x = inputs(0.7, 0.8);
    for cut in [1, 7] {
        assert_close(&gradient(&x, &[100, 50], cut), &gradient(&x, &[100, 50], 100), 1e-11);
    }
}

#[test]
fn a_step_costs_one_force_and_one_pullback() {
    let (mut run, mut adjoint, mut calls) = (bath(4, 1.0), Adjoint::new(4), [0, 0]);
    run.forward(100, crate::free).unwrap();
    run.forget_force();
    let [forces, pullbacks] = &mut calls;
    run.backward_adjoint(60, &mut adjoint, |_, _| *forces += 1, |_, _, _| *pullbacks += 1).unwrap();
    assert_eq!(calls, [61, 61]);
}

#[test]
fn a_failure_leaves_everything_at_the_last_good_step() {
    let x = inputs(0.7, 0.8);
    for (bad_call, bad_value, in_force) in [
        (0, f64::NAN, false),
        (1, f64::NAN, false),
        (30, f64::INFINITY, false),
        (30, f64::NAN, true),
    ] {
        let (mut run, mut adjoint, mut sums) = (loss(&x, &[50]).1, Adjoint::new(3), [0.0; 2]);
        add_term(&run, &mut adjoint);
        let calls = Cell::new(0);
        let spoils = |is_its_turn: bool, out: &mut [f64]| {
            let spoils = is_its_turn && calls.replace(calls.get() + 1) == bad_call;
            out[1] += if spoils { bad_value } else { 0.0 };
            spoils
        };
        let mut go = |run: &mut Run, adjoint: &mut Adjoint| {
            let flaky_force = |q: &_, out: &mut _| {
                force(&x)(q, out);
                spoils(in_force, out);
            };
            run.backward_adjoint(run.step() as u64, adjoint, flaky_force, |q, weights, out| {
                if !spoils(!in_force, out) {
                    pullback(&x, &mut sums, q, weights, out);
                }
            })
        };
        let error = go(&mut run, &mut adjoint).unwrap_err();
        assert!(matches!(error, DynamicsError::BadCoordinate { coordinate: 1, .. }), "{error}");
        assert_eq!(run, loss(&x, &[50 - (bad_call + u64::from(in_force)).saturating_sub(1)]).1);
        go(&mut run, &mut adjoint).unwrap();
        assert_close(&flatten(&adjoint, sums), &gradient(&x, &[50], 50), 1e-11);
    }

    let (mut run, mut short) = (bath(4, 1.0), Adjoint::new(3));
    let error = run.backward_adjoint(1, &mut short, crate::free, |_, _, _| {}).unwrap_err();
    assert!(error.to_string().contains("length of the adjoint is 3"));
    assert_eq!((run, short), (bath(4, 1.0), Adjoint::new(3)));
}
