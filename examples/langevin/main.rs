//! A Lennard-Jones crystal melts in a heat bath, and then un-melts, exactly.

mod drawing;
#[path = "../picture/mod.rs"]
mod picture;
mod plain;

use std::error::Error;

use revgen::dynamics::Langevin;
use revgen::prelude::*;
use revgen::presets::Pcg64Dxsm;

const DT: f64 = 0.005;
const FRICTION: f64 = 2.0;
const TEMPERATURE: f64 = 1.2;
const STEPS: usize = 6000;
/// The radius of the dish that holds the atoms.
const DISH: f64 = 7.5;

/// A hexagon of 91 atoms, as x and y in turn.
fn crystal() -> Vec<f64> {
    let sites = (-5..=5).flat_map(|row: i32| (-5..=5).map(move |column: i32| (row, column)));
    let sites = sites
        .filter(|(row, column)| (row + column).abs() <= 5)
        .map(|(row, column)| (f64::from(row), f64::from(column)));
    sites
        .flat_map(|(row, column)| [1.12 * (column + row / 2.0), 1.12 * row * 0.75f64.sqrt()])
        .collect()
}

fn force(positions: &[f64], forces: &mut [f64]) {
    let atoms = positions.as_chunks::<2>().0;
    let forces = forces.as_chunks_mut::<2>().0;
    for (i, &[x, y]) in atoms.iter().enumerate() {
        let wall = -20.0 * (x * x + y * y - DISH * DISH).max(0.0) / DISH;
        forces[i] = [forces[i][0] + wall * x, forces[i][1] + wall * y];
        for j in 0..i {
            let dx = x - atoms[j][0];
            let dy = y - atoms[j][1];
            let inverse_square = 1.0 / (dx * dx + dy * dy);
            let sixth = inverse_square * inverse_square * inverse_square;
            let push = 24.0 * inverse_square * sixth * (2.0 * sixth - 1.0);
            forces[i] = [forces[i][0] + push * dx, forces[i][1] + push * dy];
            forces[j] = [forces[j][0] - push * dx, forces[j][1] - push * dy];
        }
    }
}

/// The root mean square of the difference.
fn distance(x: &[f64], y: &[f64]) -> f64 {
    (x.iter().zip(y).map(|(x, y)| (x - y).powi(2)).sum::<f64>() / x.len() as f64).sqrt()
}

fn main() -> Result<(), Box<dyn Error>> {
    let start = crystal();
    let rng = Pcg64Dxsm::seed_from_u64(2013);
    let settings = Langevin::builder(DT).friction(FRICTION).temperature(TEMPERATURE);
    let mut run = settings.build(&start, &vec![0.0; start.len()], rng.clone())?;
    let beginning = run.clone();
    let mut plain = plain::Baoab::new(&start, rng);

    // The outward paths are kept only to draw them, and to measure the way back against.
    let mut outward = vec![run.positions().to_vec()];
    let mut plain_outward = vec![start.clone()];
    for _ in 0..STEPS {
        run.forward(1, force)?;
        plain.step(1.0);
        outward.push(run.positions().to_vec());
        plain_outward.push(plain.positions.clone());
    }
    let history = run.history_bytes();
    let noise = STEPS * size_of_val(&start[..]);
    println!("{} atoms, {STEPS} steps", start.len() / 2);
    println!(
        "history: {history} bytes; the noise, stored: {noise} bytes, {} times as much",
        noise / history
    );

    let mut snapshots: Vec<_> =
        [0, STEPS / 10, STEPS].map(|step| (format!("Step {step}"), outward[step].clone())).into();
    let mut errors = Vec::new();
    for step in (0..STEPS).rev() {
        run.backward(1, force)?;
        plain.step(-1.0);
        errors.push([
            distance(run.positions(), &outward[step]),
            distance(&plain.positions, &plain_outward[step]),
        ]);
        if step == STEPS / 10 || step == 0 {
            snapshots.push((format!("Back at step {step}"), run.positions().to_vec()));
        }
    }
    assert_eq!(run, beginning);
    println!("revgen is back at the start, bit for bit");
    if let Some(steps) = errors.iter().position(|[_, plain]| *plain > 1.0) {
        println!(
            "plain f64, with the same noise, is an atom's width off after {} steps back",
            steps + 1
        );
    }

    let path = picture::path("langevin")?;
    drawing::draw(&path, &snapshots, &errors)?;
    println!("The picture is in {}", path.display());
    Ok(())
}
