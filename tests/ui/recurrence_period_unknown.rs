use revgen::prelude::*;

#[reversible_mrg(lags = [1, 47], mul = [1, 67633152], modulus = 2**31 - 1, full_period)]
struct Bad;

fn main() {
    Bad::seed_from_u64(1).next();
}
