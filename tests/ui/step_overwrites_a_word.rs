use revgen::prelude::*;

#[reversible_step(step = { a = b.rotate_left(3); b = b.wrapping_add(a); })]
struct Bad {
    a: u32,
    b: u32,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
