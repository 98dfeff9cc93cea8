use revgen::prelude::*;

#[reversible_xorshift(step = { x ^= y; })]
struct Bad {
    x: u64,
    y: u32,
}

fn main() {}
