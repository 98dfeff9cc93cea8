use revgen::prelude::*;

const EVEN: u64 = 6;

#[reversible_step(step = { x = x.wrapping_mul(EVEN).wrapping_add(1); })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
