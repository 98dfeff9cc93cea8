//! The potential as it is learnt, beside the loss.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;

use crate::Theta;

const BLUE: RGBColor = RGBColor(0, 90, 181);
const RED: RGBColor = RGBColor(200, 60, 30);
const FONT: (&str, u32) = ("sans-serif", 15);

fn potential(theta: Theta) -> impl Iterator<Item = (f64, f64)> {
    let energy = move |q: f64| theta.iter().rev().fold(0.0, |sum, factor| (sum + factor) * q);
    let points = (-100..=100).map(|step| f64::from(step) / 50.0).map(move |q| (q, energy(q)));
    points.filter(|&(_, energy)| energy < 1.5)
}

pub fn draw(path: &Path, trail: &[(f64, Theta)], truth: Theta) -> Result<(), Box<dyn Error>> {
    let canvas = SVGBackend::new(path, (900, 380)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let areas = canvas.split_evenly((1, 2));
    let panel = |index: usize, title: &str| {
        let mut builder = ChartBuilder::on(&areas[index]);
        builder.caption(title, ("sans-serif", 20)).margin(12);
        builder.x_label_area_size(40).y_label_area_size(60);
        builder
    };

    let mut chart = panel(0, "The potential").build_cartesian_2d(-2.0..2.0, -0.7..1.5)?;
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh().label_style(FONT).x_desc("q").y_desc("U");
    mesh.y_label_formatter(&|energy| format!("{:.1}", energy + 1e-9)).draw()?;
    let last = trail.len() - 1;
    let rounds = [(0, 0.2), (20, 0.35), (50, 0.55), (last, 1.0)].map(|(round, shade)| {
        (format!("round {round}"), trail[round].1, BLUE.mix(shade).stroke_width(2))
    });
    let truth = ("the truth".to_owned(), truth, RED.mix(0.5).stroke_width(6));
    for (label, theta, style) in [truth].into_iter().chain(rounds) {
        let line = chart.draw_series(LineSeries::new(potential(theta), style))?;
        line.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperMiddle).label_font(FONT).draw()?;

    let mut chart = panel(1, "The loss").build_cartesian_2d(0..last, (1e-5..1.0).log_scale())?;
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh().label_style(FONT).x_desc("round");
    mesh.y_label_formatter(&|loss| format!("{loss:.0e}")).draw()?;
    chart.draw_series(LineSeries::new(trail.iter().map(|(loss, _)| *loss).enumerate(), BLUE))?;
    Ok(canvas.present()?)
}
