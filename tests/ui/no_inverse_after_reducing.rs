use revgen::prelude::*;

#[reversible_lcg(mul = 4096, add = 1, modulus = 2048)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
