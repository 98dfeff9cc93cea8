use revgen::prelude::*;

#[reversible_lcg(mul = 5, add = 1, modulus = 2048, full_period = true)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
