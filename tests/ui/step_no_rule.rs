use revgen::prelude::*;

#[reversible_step(step = { x = x.wrapping_add(x.wrapping_mul(x) | 5); x })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
