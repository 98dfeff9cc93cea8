//! Recovering states, from the text on.

use std::hint::black_box;
use std::time::Duration;

use revgen::RuntimeLcg;
use revgen::prelude::*;
use revgen::recover::{Printed, Reading, recover};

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
}

fn row(
    name: &str,
    spelling: &str,
    reading: Reading,
    count: usize,
    draw: fn(&mut RuntimeLcg) -> String,
) {
    let start = spelling.parse::<RuntimeLcg>().unwrap().with_seed(1);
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
