use revgen::prelude::*;

#[reversible_lcg(mul = 1029, add = 1730, modulus = 2048, full_period)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
