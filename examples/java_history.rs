//! From two numbers that Java's `nextInt()` printed in a row, finds the ones before and after them.

use revgen::prelude::*;
use revgen::presets::JavaRandom;
use revgen::recover::{Printed, Reading, recover};

fn main() -> Result<(), String> {
    let mut text = Vec::from_iter(std::env::args().skip(1)).join(" ");
    if text.is_empty() {
        println!("No numbers were given, so these are the sixth and seventh of `new Random(42)`.");
        text = "-248792245 1190043011".to_owned();
    }
    let states = Printed::parse(text, Reading::Value)
        .and_then(|printed| recover(&JavaRandom::new(0), &printed))
        .map_err(|error| error.to_string())?;

    for mut rng in states {
        println!("From the state {}, and five calls before it:", rng.state());
        rng.rewind(5);
        for (place, value) in (-5..5).zip(rng.iter_next()) {
            let remark = if (0..2).contains(&place) { "  (given)" } else { "" };
            println!("{:>12}{remark}", value.cast_signed());
        }
    }
    Ok(())
}
