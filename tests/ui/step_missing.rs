use revgen::prelude::*;

#[reversible_xorshift(full_period)]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
