use revgen::prelude::*;

#[reversible_lcg(mul, modulus = 2048)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
