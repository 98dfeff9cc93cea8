//! Reproduces Hoover and Hoover's "Time-Reversible Random Number Generators" (arXiv:1305.0961).

mod fortran;
#[path = "../picture/mod.rs"]
mod picture;

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use plotters::prelude::*;
use revgen::InstructionSet;
use revgen::prelude::*;

#[reversible_lcg(mul = 1029, add = 1731, modulus = 2048)]
struct Toy;

#[reversible_lcg(mul = [1029, 1536], add = [1731, 0], modulus = 2048)]
struct Rund {
    intx: u16,
    inty: u16,
}

const ITEMS: usize = 4_194_304;

fn main() -> Result<(), Box<dyn Error>> {
    println!("next(it) = mod({}*it + {}, {})", Toy::MUL, Toy::ADD, Toy::MODULUS);
    println!(
        "last(j)  = mod({}*j + {}, {}), derived by the macro",
        Toy::INV_MUL,
        Toy::INV_ADD,
        Toy::MODULUS
    );
    println!("next: {:?}", (1..=6).map(|it| (it, Toy::forward(it))).collect::<Vec<_>>());
    println!("last: {:?}", (1..=11).map(|j| (j, Toy::backward(j))).collect::<Vec<_>>());
    println!("\nrund's inverse: mul = {:?}, add = {:?}", Rund::INV_MUL, Rund::INV_ADD);
    check_identity()?;
    println!("forw(i) = back(items - i) holds for all {ITEMS} steps from (0, 0)");
    race();

    let path = picture::path("paper")?;
    draw(&path)?;
    println!("\nThe paper's figure is in {}", path.display());
    Ok(())
}

fn check_identity() -> Result<(), String> {
    // forward[i] is the state i + 1 steps on. The backward fill ends with the start, so
    // backward[ITEMS − 1 − n] is the state n steps back.
    let mut forward = vec![0; ITEMS];
    let mut backward = vec![0; ITEMS];
    Rund::new([0, 0]).fill_next(&mut forward);
    Rund::new([0, 0]).fill_prev(&mut backward);
    let forw = |n: usize| forward[n - 1];
    let back = |n: usize| backward[ITEMS - 1 - n];

    let mut words = [0, 0];
    for i in 1..=ITEMS {
        let printed = fortran::rund(&mut words) * ITEMS as f64;
        if forw(i) != back(ITEMS - i) || f64::from(forw(i)) != printed {
            return Err(format!(
                "at step {i}, forw is {}, back is {}, and the paper's loop gives {printed}",
                forw(i),
                back(ITEMS - i)
            ));
        }
    }
    Ok(())
}

fn race() {
    let mut rng = Rund::new([0, 0]);
    let mut words = black_box([0, 0]);
    let mut buffer = [0.0; 4096];
    let mut best = [f64::INFINITY; 3];
    for turn in 0..3000 {
        let start = Instant::now();
        let buffer = black_box(&mut buffer);
        for _ in 0..8 {
            match turn % 3 {
                0 => buffer.fill_with(|| fortran::rund(&mut words)),
                1 => rng.fill_next_f64(buffer),
                _ => rng.fill_prev_f64(buffer),
            }
            black_box(&buffer);
        }
        best[turn % 3] =
            best[turn % 3].min(start.elapsed().as_secs_f64() * 1e9 / (8 * buffer.len()) as f64);
    }
    let [paper, forward, backward] = best;
    println!("\nTime per float in a buffer of 4,096, with {}:", InstructionSet::current());
    println!("  the paper's loop  {paper:.2} ns");
    println!("  fill_next_f64     {forward:.2} ns, {:.1}× as fast", paper / forward);
    println!("  fill_prev_f64     {backward:.2} ns, {:.1}× as fast", paper / backward);
}

fn draw(path: &Path) -> Result<(), Box<dyn Error>> {
    let canvas = SVGBackend::new(path, (900, 460)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let forward: fn(u32) -> u32 = Toy::forward;
    let panels = [
        ("next(it)", "it", forward, RGBColor(0, 90, 181)),
        ("last(j)", "j", Toy::backward, RGBColor(200, 60, 30)),
    ];
    for (area, (title, argument, map, colour)) in canvas.split_evenly((1, 2)).iter().zip(panels) {
        let mut chart = ChartBuilder::on(area)
            .caption(title, ("sans-serif", 22))
            .margin(16)
            .x_label_area_size(40)
            .y_label_area_size(48)
            .build_cartesian_2d(0..2048u32, 0..2048u32)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .x_labels(5)
            .y_labels(5)
            .x_desc(argument)
            .label_style(("sans-serif", 16))
            .draw()?;
        // The two panels are each other's reflection in this line.
        chart.draw_series(LineSeries::new([(0, 0), (2047, 2047)], BLACK.mix(0.25)))?;
        chart.draw_series((0..2048).map(|x| Circle::new((x, map(x)), 1, colour.filled())))?;
    }
    Ok(canvas.present()?)
}
