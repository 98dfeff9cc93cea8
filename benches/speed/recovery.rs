//! Recovering states, from the text on.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Duration;

use revgen::RuntimeLcg;
use revgen::prelude::*;
use revgen::presets::JavaRandom;
use revgen::recover::{Printed, Program, Reading, Selection, identify, recover, recover_seeds};

use crate::timing::race;

pub fn run(filter: &str) {
    if !"recover".contains(filter) {
        return;
    }
    println!("\n| `recover` | Reading the text, ms | In all, ms |\n|---|--:|--:|");
    let value = |rng: &mut RuntimeLcg| rng.next().to_string();
    let single = |rng: &mut RuntimeLcg| rng.next_f32().to_string();
    let decimals = |rng: &mut RuntimeLcg| format!("{:.6}", rng.next_f64());
    let die = |rng: &mut RuntimeLcg| (rng.next() % 6).to_string();
    let top = "mul = 47026247687942121848144207491837523525, add = 1, modulus = 2^128, bits = 64..";
    let whole = "mul = 134775813, add = 1, modulus = 2^32, bits = 16..";
    row("Java, from two integers", "java-random", Reading::Value, 2, value);
    row("Java, from three floats", "java-random", Reading::Float32, 3, single);
    row("128 bits, from the top 64 of three states", top, Reading::Value, 3, value);
    row("A search of 2^32, from 20 throws of a die", whole, Reading::Mod(6), 20, die);
    let coin = |rng: &mut RuntimeLcg| (rng.next() % 2).to_string();
    let prime = "mul = 279470273, modulus = 2^32 - 5";
    row("A search of 2^32 − 5, from 50 tosses of a coin", prime, Reading::Mod(2), 50, coin);
    row("Java, from a million integers", "java-random", Reading::Value, 1_000_000, value);
    row(
        "Java, from a million floats to six decimals",
        "java-random",
        Reading::Float,
        1_000_000,
        decimals,
    );
    for (bound, count) in [(100, 12), (6, 40), (3, 70), (2, 120)] {
        let draw = |rng: &mut RuntimeLcg| {
            let mut java = JavaRandom::new(rng.state() as u64);
            let number = java.next_int(bound);
            *rng = rng.with_state(java.state().into()).unwrap();
            number.to_string()
        };
        let name = format!("Java, from {count} of `nextInt({bound})`");
        row(&name, "java-random", Reading::JavaInt(bound as u64), count, draw);
    }

    println!("\n| `identify` | ms |\n|---|--:|");
    for (name, log, is_known) in [
        ("Three floats", "6.19770177E-02 0.647744298 0.638546467", true),
        ("Java's `nextInt(100)`", "70 15 21 20 62 71 6 49 40 21 87 30", true),
        ("Dice", "4 1 5 2 6 4 2 5 6 6 3 2 5 3 6 4 2 5", true),
        ("NumPy's floats, by their seed", "0.77395605 0.43887844 0.85859792", true),
        ("An unknown LCG", "814190 39616 563013 648107 200048 520815 507640 882217", true),
        (
            "Dice from no generator",
            "3 1 4 1 5 2 6 5 3 5 3 2 3 4 6 2 6 4 3 3 3 2 5 2 4 1 1 6 3 3",
            false,
        ),
    ] {
        let run = &mut || assert_eq!(identify(log, &Selection::default()).is_ok(), is_known);
        println!("| {name} | {:.0} |", race(Duration::from_millis(500), [run])[0] * 1e3);
    }

    println!("\n| Seeds of | Millions a second, on all cores |\n|---|--:|");
    let printed = Printed::parse("0.123456 0.654321 0.456123", Reading::Float).unwrap();
    for name in ["numpy-legacy", "python", "numpy", "lammps"] {
        let program = Program::named(name).unwrap();
        let search = &mut || {
            recover_seeds(&program, &printed, Some(0..1 << 21), &mut |_| ControlFlow::Continue(()))
                .unwrap_err();
        };
        println!(
            "| `{name}` | {:.1} |",
            f64::from(1 << 21) / race(Duration::ZERO, [search])[0] / 1e6
        );
    }
}

fn row(
    name: &str,
    declaration: &str,
    reading: Reading,
    count: usize,
    draw: impl Fn(&mut RuntimeLcg) -> String,
) {
    let start = declaration.parse::<RuntimeLcg>().unwrap().with_seed(1);
    let mut rng = start.clone();
    let text: String = (0..count).map(|_| draw(&mut rng) + "\n").collect();
    let parse = || Printed::parse(black_box(&text), reading).unwrap();
    let [reading, all] = race(
        Duration::from_millis(500),
        [&mut || _ = black_box(parse()), &mut || {
            assert!(recover(&rng, &parse()).unwrap().contains(&start));
        }],
    );
    println!("| {name} | {:.3} | {:.3} |", reading * 1e3, all * 1e3);
}
