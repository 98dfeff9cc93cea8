//! Snapshots above, and the distance from the outward path below.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;

use crate::{DISH, STEPS};

const OURS: RGBColor = RGBColor(0, 90, 181);
const PLAIN: RGBColor = RGBColor(200, 60, 30);

/// The exponent at which a distance of exactly 0 is drawn, and the top of the chart.
const FLOOR: f64 = -20.0;
const CEILING: f64 = 2.0;

/// `errors` has revgen's distance and the plain one, for each step back.
pub fn draw(
    path: &Path,
    snapshots: &[(String, Vec<f64>)],
    errors: &[[f64; 2]],
) -> Result<(), Box<dyn Error>> {
    let canvas = SVGBackend::new(path, (1000, 500)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let (top, bottom) = canvas.split_vertically(225);

    for (area, (title, positions)) in top.split_evenly((1, snapshots.len())).iter().zip(snapshots) {
        let axis = || -DISH - 0.8..DISH + 0.8;
        let mut chart = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 20))
            .margin(4)
            .build_cartesian_2d(axis(), axis())?;
        // An atom's colour tells which side of the crystal it came from.
        let atoms = positions.chunks(2).zip(snapshots[0].1.chunks(2));
        chart.draw_series(atoms.map(|(now, first)| {
            Circle::new((now[0], now[1]), 6, HSLColor(0.33 + first[0] / 20.0, 0.65, 0.45).filled())
        }))?;
    }

    let mut chart = ChartBuilder::on(&bottom)
        .caption("Distance from the outward path, on the way back", ("sans-serif", 20))
        .margin(12)
        .margin_right(30)
        .x_label_area_size(42)
        .y_label_area_size(60)
        .build_cartesian_2d(0..STEPS, FLOOR - 1.0..CEILING)?;
    let label = |&exponent: &f64| match exponent {
        FLOOR => "0".to_owned(),
        0.0 => "1".to_owned(),
        _ => format!("1e{exponent}"),
    };
    let mut mesh = chart.configure_mesh();
    mesh.light_line_style(TRANSPARENT)
        .y_labels(6)
        .y_label_formatter(&label)
        .x_desc("steps back")
        .label_style(("sans-serif", 16))
        .draw()?;
    for (which, (name, colour)) in
        [("revgen: exactly 0", OURS), ("plain f64, until it blows up", PLAIN)]
            .into_iter()
            .enumerate()
    {
        let exponents = errors
            .iter()
            .map(|pair| pair[which].log10().max(FLOOR))
            .take_while(|&exponent| exponent < CEILING);
        let line = LineSeries::new((1..).zip(exponents).step_by(5), colour.stroke_width(3));
        chart
            .draw_series(line)?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3)));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::MiddleRight)
        .background_style(WHITE)
        .label_font(("sans-serif", 18))
        .draw()?;
    Ok(canvas.present()?)
}
