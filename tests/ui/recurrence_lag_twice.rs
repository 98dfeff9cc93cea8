use revgen::prelude::*;

#[reversible_mrg(lags = [3, 3], mul = [1, 1], modulus = 1 << 32)]
struct Bad;

fn main() {
    Bad::seed_from_u64(1).next();
}
