use revgen::prelude::*;

#[reversible_step(backward = { x = x.rotate_right(5).wrapping_sub(9); }, step = { x = x.rotate_left(5).wrapping_add(9); })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
