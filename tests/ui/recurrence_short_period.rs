use revgen::prelude::*;

#[reversible_mrg(mul = [0, 1403580, 810728], modulus = 4294967087, full_period)]
struct Bad;

fn main() {
    Bad::seed_from_u64(1).next();
}
