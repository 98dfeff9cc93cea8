use revgen::prelude::*;

const ROUNDS: u32 = 3;

#[reversible_step(step = { for _ in 0..ROUNDS { x = x.wrapping_add(1); } })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
