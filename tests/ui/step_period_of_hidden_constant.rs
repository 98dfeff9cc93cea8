use revgen::prelude::*;

const A: u32 = 13;

#[reversible_xorshift(full_period, step = { x ^= x << A; x ^= x >> 7; x ^= x << 17; })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
