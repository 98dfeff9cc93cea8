use revgen::prelude::*;

#[reversible_lcg(mul = 65539, modulus = 1 << 31, min_spectral = 70)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
