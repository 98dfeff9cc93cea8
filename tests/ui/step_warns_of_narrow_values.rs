#![deny(deprecated)]

#[revgen::reversible_xorshift(step = { x ^= x << 13 & 0xFFFFFFFF; x ^= (x & 0xFFFFFFFF) >> 17; x ^= x << 5 & 0xFFFFFFFF; })]
struct Bad {
    x: u64,
}

fn main() {}
