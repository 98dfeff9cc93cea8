use revgen::prelude::*;

#[reversible_lcg(mul = [5, 0, 0], modulus = 1 << 64)]
struct Bad;

fn main() {
    Bad::new([1, 0, 0]).next();
}
