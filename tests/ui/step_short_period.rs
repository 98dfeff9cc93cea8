use revgen::prelude::*;

#[reversible_xorshift(full_period, step = { x ^= x << 13; x ^= x >> 7; x ^= x << 16; })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
