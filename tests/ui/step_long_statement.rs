use revgen::prelude::*;

#[reversible_xorshift(step = {
    x = x
        ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x >> 1
        ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x >> 1
        ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x >> 1
        ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x >> 1
        ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x >> 1
        ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x << 1 ^ x >> 1
})]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
