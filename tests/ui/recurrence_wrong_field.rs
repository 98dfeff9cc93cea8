use revgen::prelude::*;

#[reversible_mrg(mul = [1, 1], modulus = 1 << 32)]
struct Bad(u32, u32);

fn main() {
    Bad::seed_from_u64(1).next();
}
