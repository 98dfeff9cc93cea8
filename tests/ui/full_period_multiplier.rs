use revgen::prelude::*;

#[reversible_lcg(mul = 1027, add = 1731, modulus = 2048, full_period)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
