use revgen::prelude::*;

#[reversible_step(step = { s[(s[0] & 3) as usize] ^= 1; })]
struct Bad {
    s: [u32; 4],
}

fn main() {
    Bad::seed_from_u64(1).next();
}
