use revgen::prelude::*;

#[reversible_lcg(mul = 21, add = 1, modulus = 1e9)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
