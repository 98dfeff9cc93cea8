use revgen::prelude::*;

#[reversible_lcg(mul = 9**9**9**9, modulus = 2048)]
struct Bad;

fn main() {
    Bad::new(1).next();
}
