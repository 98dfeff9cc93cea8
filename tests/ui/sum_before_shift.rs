use revgen::prelude::*;

#[reversible_lcg(mul = 48271, modulus = 1 + 1 << 31)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
