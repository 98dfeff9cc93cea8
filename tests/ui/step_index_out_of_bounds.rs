use revgen::prelude::*;

#[reversible_step(step = { s[4] ^= s[0]; })]
struct Bad {
    s: [u32; 4],
}

fn main() {
    Bad::seed_from_u64(1).next();
}
