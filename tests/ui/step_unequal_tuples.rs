use revgen::prelude::*;

#[reversible_step(step = { (a, b) = (b, a, a); })]
struct Bad {
    a: u32,
    b: u32,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
