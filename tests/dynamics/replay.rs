//! Going forward again along the same path, with a force that never repeats.

use revgen::dynamics::{DynamicsError, Langevin};
use revgen::prelude::*;
use revgen::presets::Pcg64Dxsm;

use crate::constraints::{System, egg_crate};

type Run = Langevin<Pcg64Dxsm>;

const TOLERANCE: f64 = 0.02;

/// A plain run, a constrained one, and one in OpenMM's form.
fn starts() -> [Run; 3] {
    let system = System::waters(5);
    let settings = system.settings(0.002, 1.0).force_tolerance(TOLERANCE).waypoints(1);
    let all =
        [settings.clone().constraints(3, &[]), settings.clone(), settings.molecular(true, true)];
    all.map(|settings| system.start(settings).unwrap())
}

fn noisy(seed: u64) -> impl FnMut(&[f64], &mut [f64]) {
    let mut dice = fastrand::Rng::with_seed(seed);
    move |q, force| {
        egg_crate(q, force);
        force.iter_mut().for_each(|force| *force += TOLERANCE * dice.f64());
    }
}

#[test]
fn any_mix_of_moves_and_saves_stays_on_the_path() {
    for mut run in starts() {
        let mut dice = fastrand::Rng::with_seed(1);
        let mut force = noisy(2);
        let mut path = vec![run.clone()];
        for _ in 0..300 {
            let here = run.step() as usize;
            match dice.u8(0..8) {
                0 => {
                    path.truncate(here + 1);
                    for _ in 0..dice.usize(1..60) {
                        run.forward(1, &mut force).unwrap();
                        path.push(run.clone());
                    }
                }
                1 | 2 => run.backward(dice.u64(0..=here as u64), &mut force).unwrap(),
                3 | 4 => run.replay(dice.usize(0..path.len() - here) as u64, &mut force).unwrap(),
                5 => run = serde_json::from_str(&serde_json::to_string(&run).unwrap()).unwrap(),
                6 => run = postcard::from_bytes(&postcard::to_stdvec(&run).unwrap()).unwrap(),
                _ => run.forget_force(),
            }
            assert_eq!(run, path[run.step() as usize]);
        }
    }
}

#[test]
fn it_passes_through_the_start() {
    for mut run in starts() {
        run.forward(100, noisy(1)).unwrap();
        let end = run.clone();
        run.backward(130, noisy(2)).unwrap();
        run.replay(130, noisy(3)).unwrap();
        assert_eq!(run, end);
    }
}

#[test]
fn only_recorded_steps_and_the_same_force_will_do() {
    for mut run in starts() {
        run.forward(100, noisy(1)).unwrap();
        let end = run.clone();
        run.backward(40, noisy(2)).unwrap();
        let middle = run.clone();
        let error = run.replay(41, noisy(3)).unwrap_err();
        assert!(matches!(error, DynamicsError::NotRecorded { recorded: 40, .. }), "{error}");
        let error = run.replay(40, |_, _| {}).unwrap_err();
        assert!(matches!(error, DynamicsError::OffPath { step: 61, .. }), "{error}");
        run.forward(1, |_, force| force.fill(f64::NAN)).unwrap_err();
        assert_eq!(run, middle);

        let mut other = run.clone();
        run.replay(40, noisy(4)).unwrap();
        assert_eq!(run, end);
        other.forward(1, noisy(5)).unwrap();
        assert!(other.history_bytes() < run.history_bytes() && other.replay(1, noisy(6)).is_err());
    }
}

#[test]
fn a_constrained_runs_tolerance_grows_with_a_huge_force() {
    let [_, runs @ ..] = starts();
    for mut run in runs {
        let start = run.clone();
        let mut dice = fastrand::Rng::with_seed(1);
        // It pulls along a bond, which only the constraint resists.
        let mut force = |q: &[f64], t: f64, force: &mut [f64]| {
            let size = if (0.02..0.05).contains(&t) { 1e7 } else { 0.0 };
            for axis in 0..3 {
                force[axis] = size * (q[axis] - q[3 + axis]) * (1.0 + 1e-6 * dice.f64());
                force[3 + axis] = -force[axis];
            }
        };
        run.driven().forward(40, &mut force).unwrap();
        let end = run.clone();
        run.driven().backward(40, &mut force).unwrap();
        assert_eq!(run, start);
        run.driven().replay(40, &mut force).unwrap();
        assert_eq!(run, end);
    }
}

#[test]
fn a_run_that_widens_is_replayed() {
    let settings = Langevin::builder(0.1).force_tolerance(1e-9);
    let mut run = settings.build(&[1.0], &[1.0], Pcg64Dxsm::seed_from_u64(1)).unwrap();
    let mut dice = fastrand::Rng::with_seed(1);
    let mut hill =
        |q: &[f64], force: &mut [f64]| force[0] = q[0].min(1e5) + 1e-9 * dice.f64() / 2.0;
    let resolution = run.resolution();
    run.forward(1000, &mut hill).unwrap();
    let end = run.clone();
    assert!(run.resolution() > resolution);
    run.backward(1000, &mut hill).unwrap();
    run.replay(1000, &mut hill).unwrap();
    assert_eq!(run, end);
}
