use revgen::prelude::*;

#[reversible_lcg(mul = 3, modulus = (2**61 - 1) * (2**64 - 59), full_period)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
