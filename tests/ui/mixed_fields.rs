use revgen::prelude::*;

#[reversible_lcg(mul = [1029, 1536], modulus = 2048)]
struct Bad(u16, u32);

fn main() {
    Bad::new([1, 0]).next();
}
