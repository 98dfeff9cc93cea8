use revgen::prelude::*;

#[reversible_mrg(lags = [273, 607], mul = [1, 1], modulus = 1 << 64)]
struct Bad;

fn main() {
    Bad::seed_from_u64(1).next();
}
