//! How the cost changes with size: short fills, long fills, long runs and hard distances.

use std::cell::RefCell;
use std::hint::black_box;
use std::time::{Duration, Instant};

use revgen::dynamics::Langevin;
use revgen::prelude::*;
use revgen::presets::*;

use crate::rows::each;
use crate::timing::race;

pub fn run(filter: &str) {
    if "short fills".contains(filter) {
        println!(
            "\n| Fills of 1 to 64 values | Slowest forward, ÷ single calls | Slowest backward |\n|---|--:|--:|"
        );
        short::<Rund>("Rund");
        short::<MinstdRand>("MinstdRand");
        short::<Rand48>("Rand48");
        short::<Pcg32>("Pcg32");
        short::<Pcg64>("Pcg64");
        short::<Pcg64Dxsm>("Pcg64Dxsm");
        short::<SplitMix64>("SplitMix64");
        short::<Clcg4>("Clcg4");
    }
    if "long fills".contains(filter) {
        long();
        parallel_normals();
    }
    if "long runs".contains(filter) {
        long_runs();
    }
    if "distances".contains(filter) {
        println!("\n| `distance_to`, random distance | µs |\n|---|--:|");
        distance::<Pcg32>("`Pcg32`");
        distance::<Pcg64>("`Pcg64`");
        distance::<MinstdRand>("`MinstdRand`");
        distance::<Clcg4>("`Clcg4`");
        distance::<Hard>("A period with three prime factors near 2^40");
    }
}

/// What `fill_prev` does, by single calls.
#[inline(always)]
fn each_backward<G: Reversible>(rng: &mut G, buffer: &mut [G::Value]) {
    let mut local = rng.clone();
    buffer.iter_mut().rev().for_each(|slot| *slot = local.prev());
    *rng = local;
}

fn short<G: Reversible + SeedableRng>(name: &str) {
    let mut worst = [(0.0, 0); 2];
    for length in 1..=64 {
        let buffer = RefCell::new(vec![G::Value::default(); length]);
        let [mut a, mut b, mut c, mut d] = [1, 2, 3, 4].map(G::seed_from_u64);
        let [fill_next, next, fill_prev, prev] = race(
            Duration::from_millis(60),
            [
                &mut || a.fill_next(black_box(&mut buffer.borrow_mut())),
                &mut || each(&mut b, black_box(&mut buffer.borrow_mut()), G::next),
                &mut || c.fill_prev(black_box(&mut buffer.borrow_mut())),
                &mut || each_backward(&mut d, black_box(&mut buffer.borrow_mut())),
            ],
        );
        for (worst, ratio) in worst.iter_mut().zip([fill_next / next, fill_prev / prev]) {
            *worst = if ratio > worst.0 { (ratio, length) } else { *worst };
        }
    }
    let [forward, backward] = worst.map(|(ratio, length)| format!("{ratio:.2}× at {length}"));
    println!("| `{name}` | {forward} | {backward} |");
}

fn long() {
    let threads = rayon::current_num_threads();
    println!(
        "\n| `SplitMix64` values | Forward, ns | Backward, ns | On {threads} threads, ns | Memory fill, ns |"
    );
    println!("|---|--:|--:|--:|--:|");
    for exponent in 4..=8 {
        let length = 10usize.pow(exponent);
        let buffer = RefCell::new(vec![1; length]);
        let [mut a, mut b, mut c] = [1, 2, 3].map(SplitMix64::seed_from_u64);
        let times = race(
            Duration::from_millis(600),
            [
                &mut || a.fill_next(black_box(&mut buffer.borrow_mut())),
                &mut || b.fill_prev(black_box(&mut buffer.borrow_mut())),
                &mut || c.par_fill_next(black_box(&mut buffer.borrow_mut())),
                // Not zeros, for which the C library has stores that bypass the cache.
                &mut || black_box(&mut buffer.borrow_mut()).fill(black_box(1)),
            ],
        );
        println!(
            "| 10^{exponent} | {} |",
            times.map(|time| format!("{:.2}", time * 1e9 / length as f64)).join(" | ")
        );
    }
}

fn parallel_normals() {
    let buffer = RefCell::new(vec![1.0; 10_000_000]);
    let [mut a, mut b, mut c] = [1, 2, 3].map(Pcg64Dxsm::seed_from_u64);
    let [alone, forward, backward] = race(
        Duration::from_secs(3),
        [
            &mut || a.fill_next_normal(black_box(&mut buffer.borrow_mut())),
            &mut || b.par_fill_next_normal(black_box(&mut buffer.borrow_mut())),
            &mut || c.par_fill_prev_normal(black_box(&mut buffer.borrow_mut())),
        ],
    );
    println!(
        "\n10^7 normals of `Pcg64Dxsm` on {} threads: {:.2}× one thread forward, and {:.2}× backward.",
        rayon::current_num_threads(),
        alone / forward,
        alone / backward
    );
}

fn long_runs() {
    println!(
        "\n| Langevin steps, 64 coordinates | Forward, ns a step | Backward, ns a step |\n|---|--:|--:|"
    );
    let spring = |q: &[f64], force: &mut [f64]| force.iter_mut().zip(q).for_each(|(f, q)| *f = -q);
    let settings = Langevin::builder(0.01).friction(1.0).temperature(1.0);
    for exponent in 4..=6 {
        let (steps, mut best) = (10u64.pow(exponent), [f64::INFINITY; 2]);
        for seed in 0..3 {
            let mut run =
                settings.build(&[0.0; 64], &[0.0; 64], Pcg64::seed_from_u64(seed)).unwrap();
            let start = Instant::now();
            run.forward(steps, spring).unwrap();
            let turn = Instant::now();
            run.backward(steps, spring).unwrap();
            best = [
                best[0].min((turn - start).as_secs_f64()),
                best[1].min(turn.elapsed().as_secs_f64()),
            ];
        }
        println!(
            "| 10^{exponent} | {} |",
            best.map(|time| format!("{:.0}", time * 1e9 / steps as f64)).join(" | ")
        );
    }
}

/// Modulo p³, a multiplier that is 1 modulo p has the period p³. This p is the last prime below 2^40.
#[reversible_lcg(mul = 2**40 - 86, add = 1, modulus = (2**40 - 87)**3)]
struct Hard;

fn distance<G: Reversible + SeedableRng>(name: &str) {
    let (start, mut dice) = (G::seed_from_u64(1), fastrand::Rng::with_seed(1));
    let ends = [(); 4].map(|()| start.substream(1, dice.u128(..)));
    let [time] = race(
        Duration::from_millis(200),
        [&mut || {
            ends.iter().for_each(|end| _ = black_box(black_box(&start).distance_to(end).unwrap()))
        }],
    );
    println!("| {name} | {:.2} |", time * 1e6 / ends.len() as f64);
}
