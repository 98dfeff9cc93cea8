use revgen::prelude::*;

#[reversible_lcg(mul = 5, add = 2, modulus = 1 << 64, runtime_add)]
struct Bad;

fn main() {
    Bad::with_increment(1, 1).next();
}
