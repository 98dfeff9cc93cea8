use revgen::prelude::*;

#[reversible_lcg(mul = 25214903917L, add = 11, modulus = 1 << 48)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
