use revgen::prelude::*;

#[reversible_lcg(mul = 48269, modulus = 2**31 - 1, full_period)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
