//! Draws what the spectral test measures: RANDU's triples lie on 15 planes.

mod picture;

use std::error::Error;

use plotters::prelude::*;
use revgen::prelude::*;

#[reversible_lcg(mul = 65539, modulus = 1 << 31, spectral)]
struct Randu;

#[reversible_lcg(mul = 48271, modulus = 2**31 - 1, spectral)]
struct Minstd;

/// Triples in the unit cube, seen along the planes 9x − 6y + z = constant.
fn edge_on(mut rng: impl Reversible) -> impl Iterator<Item = (f64, f64)> {
    std::iter::repeat_with(move || {
        let [x, y, z] = [(); 3].map(|()| rng.next_f64() - 0.5);
        ((9.0 * x - 6.0 * y + z) / 118f64.sqrt(), (y + 6.0 * z) / 37f64.sqrt())
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = picture::path("planes")?;
    let canvas = SVGBackend::new(&path, (900, 400)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let panels: [(_, _, Vec<_>, _); 2] = [
        (
            "RANDU",
            Randu::SPECTRAL[1],
            edge_on(Randu::new(1)).take(2500).collect(),
            RGBColor(200, 60, 30),
        ),
        (
            "minstd_rand",
            Minstd::SPECTRAL[1],
            edge_on(Minstd::new(1)).take(2500).collect(),
            RGBColor(0, 90, 181),
        ),
    ];
    for (area, (name, score, points, colour)) in canvas.split_evenly((1, 2)).iter().zip(panels) {
        let title = format!("{name} scores {score:.4} in three dimensions");
        println!("{title}");
        let mut chart = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 20))
            .margin(10)
            .build_cartesian_2d(-0.75..0.75, -0.62..0.62)?;
        chart
            .draw_series(points.into_iter().map(|point| Circle::new(point, 1, colour.filled())))?;
    }
    canvas.present()?;
    println!("The picture is in {}", path.display());
    Ok(())
}
