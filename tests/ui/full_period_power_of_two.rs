use revgen::prelude::*;

#[reversible_lcg(mul = 65537, modulus = 1 << 31, full_period)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
