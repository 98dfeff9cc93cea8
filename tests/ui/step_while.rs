use revgen::prelude::*;

#[reversible_step(step = { while x > 5 { x >>= 1; } })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
