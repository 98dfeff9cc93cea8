use revgen::prelude::*;

#[reversible_lcg(mul = [1028, 1536], add = 1731, modulus = 2048)]
struct Bad(u16, u16);

fn main() {
    Bad::new([1, 0]).next();
}
