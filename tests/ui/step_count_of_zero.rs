use revgen::prelude::*;

const ZERO: u32 = 0;

#[reversible_step(step = { x ^= x >> ZERO; x = x.wrapping_add(1); })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
