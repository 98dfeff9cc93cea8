use revgen::prelude::*;

#[reversible_lcg(mul = 5, add = 1, modulus = 1 << 48, bits = 16..49)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
