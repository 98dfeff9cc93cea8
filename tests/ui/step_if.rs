use revgen::prelude::*;

#[reversible_step(step = { if x & 1 == 1 { x = x >> 1 ^ 0xB400; } else { x >>= 1; } })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
