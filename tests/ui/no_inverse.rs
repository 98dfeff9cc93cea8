use revgen::prelude::*;

#[reversible_lcg(mul = 1028, add = 1731, modulus = 2048)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
