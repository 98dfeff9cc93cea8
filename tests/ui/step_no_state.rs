use revgen::prelude::*;

#[reversible_xorshift(step = { x ^= x << 13; })]
struct Bad;

fn main() {}
