use revgen::prelude::*;

#[reversible_lcg(mul = 48271, modulus = 2^31 - 1)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
