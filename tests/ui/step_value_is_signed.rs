use revgen::prelude::*;

#[reversible_step(value = i32, step = { x = x.wrapping_add(1); x })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
