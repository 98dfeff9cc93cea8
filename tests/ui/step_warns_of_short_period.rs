#![deny(deprecated)]

#[revgen::reversible_xorshift(step = { x ^= x << 13; x ^= x >> 7; x ^= x << 18; })]
struct Bad {
    x: u64,
}

fn main() {}
