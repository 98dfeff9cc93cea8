use revgen::prelude::*;

#[reversible_xorshift(step = { x = rotl(x); })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
