use revgen::prelude::*;

#[reversible_xorshift(step = { let t: u32 = x << 13; x ^= t; })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
