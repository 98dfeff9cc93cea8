use revgen::prelude::*;

#[reversible_mrg(mul = [1403580, -810728, 0], modulus = 4294967087)]
struct Bad;

fn main() {
    Bad::seed_from_u64(1).next();
}
