use revgen::prelude::*;

#[reversible_step(step = { for _ in 0..1_000_000_000 { x = x.rotate_left(1).wrapping_add(1); } })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
