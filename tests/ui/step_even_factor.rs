use revgen::prelude::*;

#[reversible_step(step = { x = x.wrapping_mul(6).wrapping_add(1); })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
