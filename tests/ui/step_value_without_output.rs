use revgen::prelude::*;

#[reversible_step(value = u32, step = { x = x.wrapping_add(1); })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
