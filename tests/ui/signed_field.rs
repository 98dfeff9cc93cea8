use revgen::prelude::*;

#[reversible_lcg(mul = 1029, add = 1731, modulus = 2048)]
struct Bad(i32);

fn main() {
    Bad::new(1).next();
}
