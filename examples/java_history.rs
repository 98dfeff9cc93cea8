//! Given the state of a `java.util.Random` today, prints the values that it gave before.
//!
//! The argument is the object's private 48-bit `seed` field, as a debugger or a heap dump shows it.

use revgen::prelude::*;
use revgen::presets::JavaRandom;

fn main() -> Result<(), String> {
    let mut rng = match std::env::args().nth(1) {
        Some(text) => {
            let state = text.parse().map_err(|error| format!("`{text}` is no state: {error}"))?;
            JavaRandom::try_new(state).map_err(|error| error.to_string())?
        }
        None => {
            println!("No state was given, so this is `new Random(42)` after five calls.");
            JavaRandom::seeded(42).substream(1, 5)
        }
    };
    println!("Before state {}, nextInt() returned, latest first:", rng.state());
    for value in rng.iter_prev().take(5) {
        println!("{:>12}", value as i32);
    }
    Ok(())
}
