use revgen::prelude::*;

#[reversible_xorshift(step = { x = ((x & 0xFFFFFFFE) << 12) ^ (((x << 13) ^ x) >> 19); })]
struct Bad {
    x: u32,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
