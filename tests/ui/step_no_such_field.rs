use revgen::prelude::*;

#[reversible_step(step = { self.c ^= self.a; })]
struct Bad {
    a: u32,
    b: u32,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
