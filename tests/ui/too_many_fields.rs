use revgen::prelude::*;

#[reversible_lcg(mul = 1029, modulus = 2048)]
struct Bad(u16, u16);

fn main() {
    Bad::new(1).next();
}
