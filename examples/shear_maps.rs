//! The paper's Q P R P Q: a symmetric composition of time-reversible maps is time-reversible itself.
//!
//! On an integer grid that holds exactly, so flipping the momenta unscrambles any pattern.

mod picture;

use std::error::Error;

use plotters::prelude::*;

/// Odd, so that the grid is symmetric about 0 and a reflection maps it onto itself.
const SIDE: i32 = 61;
const HALF: i32 = SIDE / 2;
const ROUNDS: usize = 12;

type Point = (i32, i32);

fn wrap(x: i32) -> i32 {
    (x + HALF).rem_euclid(SIDE) - HALF
}

fn shear_q((q, p): Point) -> Point {
    (wrap(q + p), p)
}

fn shear_p((q, p): Point) -> Point {
    (q, wrap(p + q))
}

/// Reflects a band round the middle through the origin, which makes the composition nonlinear.
fn reflect((q, p): Point) -> Point {
    if q.abs() <= HALF / 2 { (-q, -p) } else { (q, p) }
}

fn map(point: Point) -> Point {
    shear_q(shear_p(reflect(shear_p(shear_q(point)))))
}

fn flip((q, p): Point) -> Point {
    (q, -p)
}

fn main() -> Result<(), Box<dyn Error>> {
    let grid = || (-HALF..=HALF).flat_map(|q| (-HALF..=HALF).map(move |p| (q, p)));
    assert!(grid().all(|point| map(flip(map(point))) == flip(point)));
    println!("M(q′, −p′) = (q, −p) holds at all {} points", grid().count());

    // A face, which is not its own mirror image in p.
    let within = |(q, p): Point, centre: Point, radius: i32| {
        (q - centre.0).pow(2) + (p - centre.1).pow(2) <= radius * radius
    };
    let is_eye = |point| within(point, (-9, 8), 3) || within(point, (9, 8), 3);
    let is_mouth = |point| within(point, (0, 0), 16) && !within(point, (0, 7), 19);
    let is_outline = |point| within(point, (0, 0), 26) && !within(point, (0, 0), 23);
    let face: Vec<_> =
        grid().filter(|&point| is_eye(point) || is_mouth(point) || is_outline(point)).collect();

    let run = |points: &[Point], rounds| -> Vec<_> {
        points.iter().map(|&point| (0..rounds).fold(point, |point, _| map(point))).collect()
    };
    let flipped = |points: &[Point]| -> Vec<_> { points.iter().copied().map(flip).collect() };
    let scrambled = run(&face, ROUNDS);
    let restored = flipped(&run(&flipped(&scrambled), ROUNDS));
    assert_eq!(restored, face);

    let path = picture::path("shear_maps")?;
    let canvas = SVGBackend::new(&path, (1000, 280)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let panels = [
        ("Start".to_owned(), &face),
        ("1 round".to_owned(), &run(&face, 1)),
        (format!("{ROUNDS} rounds"), &scrambled),
        (format!("Flip p, {ROUNDS} more, flip p"), &restored),
    ];
    for (area, (title, points)) in canvas.split_evenly((1, 4)).iter().zip(panels) {
        let axis = || -HALF..HALF + 1;
        let mut chart = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 20))
            .margin(10)
            .build_cartesian_2d(axis(), axis())?;
        chart.draw_series(points.iter().map(|&(q, p)| {
            Rectangle::new([(q, p), (q + 1, p + 1)], RGBColor(0, 90, 181).filled())
        }))?;
    }
    canvas.present()?;
    println!(
        "{ROUNDS} rounds scramble the pattern and {ROUNDS} more restore it: see {}",
        path.display()
    );
    Ok(())
}
