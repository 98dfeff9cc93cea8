use revgen::prelude::*;

#[reversible_xorshift(step = { s[0] ^= s[1]; })]
struct Bad {
    s: [u64; 16],
}

fn main() {}
