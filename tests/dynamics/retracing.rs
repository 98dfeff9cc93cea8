//! Exact reversal, and the history that it costs.

use revgen::InstructionSet;
use revgen::dynamics::Langevin;
use revgen::presets::Clcg4;

use crate::{bath, wells};

#[test]
fn a_million_steps_return_to_the_same_bits() {
    let start = bath(3, 1.0);
    let mut run = start.clone();
    run.forward(1_000_000, wells).unwrap();
    assert_ne!(run.positions(), start.positions());
    run.backward(1_000_000, wells).unwrap();
    assert_eq!(run, start);
    assert_eq!((run.positions(), run.velocities()), (start.positions(), start.velocities()));
}

#[test]
fn steps_before_the_start_are_undone_too() {
    let start = bath(40, 1.0);
    let mut run = start.clone();
    run.backward(300, wells).unwrap();
    assert_eq!(run.step(), -300);
    run.forward(300, wells).unwrap();
    assert_eq!(run, start);
}

#[test]
fn a_run_depends_on_its_step_alone() {
    let mut dice = fastrand::Rng::with_seed(1);
    // The last friction forgets a velocity entirely in each step.
    for gamma in [0.0, 1e-5, 1.0, 80.0, 1e6] {
        let mut run = bath(70, gamma);
        let path: Vec<_> =
            (0..400).map(|_| (run.clone(), run.forward(1, wells).unwrap()).0).collect();
        for _ in 0..30 {
            let goal = dice.i64(0..400);
            let steps = goal.abs_diff(run.step());
            if goal > run.step() { run.forward(steps, wells) } else { run.backward(steps, wells) }
                .unwrap();
            assert_eq!(run, path[goal as usize], "friction {gamma}");
        }
    }
}

#[test]
fn every_instruction_set_takes_the_same_path() {
    let settings = Langevin::builder(0.01).friction(3.0).temperature(1.0).masses(&[2.5; 101]);
    let start = settings.build(&[0.5; 101], &[0.0; 101], Clcg4::new([1, 2, 3, 4])).unwrap();
    let mut first_end = None;
    for set in InstructionSet::available() {
        assert!(set.select());
        let mut run = start.clone();
        run.forward(1000, wells).unwrap();
        assert_eq!(run, *first_end.get_or_insert(run.clone()), "{set}");
        run.backward(1000, wells).unwrap();
        assert_eq!(run, start, "{set}");
    }
}

#[test]
fn the_history_is_the_lost_bits_and_shrinks_on_the_way_back() {
    for (count, gamma) in [(1, 1.0), (50, 1.0), (50, 0.01), (7, 300.0)] {
        let mut run = bath(count, gamma);
        let mut sizes = vec![run.history_bytes()];
        for _ in 0..10 {
            run.forward(2000, wells).unwrap();
            let lost = gamma * 0.01 / std::f64::consts::LN_2 * run.step() as f64 / 8.0;
            let each = run.history_bytes() as f64 / count as f64;
            assert!(lost <= each && each <= 1.001 * lost + 12.0, "{each} bytes for {lost}");
            sizes.push(run.history_bytes());
        }
        for &size in sizes.iter().rev().skip(1) {
            run.backward(2000, wells).unwrap();
            assert_eq!(run.history_bytes(), size);
        }
    }
}

#[test]
fn the_force_is_called_once_a_step_and_once_to_start() {
    let (mut run, mut calls) = (bath(3, 1.0), 0);
    let mut counted = |q: &[f64], force: &mut [f64]| {
        calls += 1;
        wells(q, force);
    };
    (0..100).for_each(|_| run.forward(1, &mut counted).unwrap());
    run.backward(50, &mut counted).unwrap();
    assert_eq!(calls, 151);
}

#[test]
fn a_change_of_force_is_undone() {
    let start = bath(3, 1.0);
    let mut run = start.clone();
    run.forward(100, wells).unwrap();
    run.forget_force();
    run.forward(100, crate::free).unwrap();
    run.backward(100, crate::free).unwrap();
    run.forget_force();
    run.backward(100, wells).unwrap();
    assert_eq!(run, start);
}
