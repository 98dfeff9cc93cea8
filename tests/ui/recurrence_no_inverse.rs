use revgen::prelude::*;

#[reversible_mrg(mul = [3, 6], modulus = 1 << 32)]
struct Bad;

fn main() {
    Bad::seed_from_u64(1).next();
}
