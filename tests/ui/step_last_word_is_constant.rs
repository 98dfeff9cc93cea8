use revgen::prelude::*;

#[reversible_step(step = { a = a.wrapping_mul(5).wrapping_add(b); })]
struct Bad {
    a: u32,
    b: u32,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
