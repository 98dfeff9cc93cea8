use revgen::prelude::*;

#[reversible_step(backward = { x = x.wrapping_sub(9); x }, step = { x = x.wrapping_add(9); })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
