use revgen::prelude::*;

#[reversible_lcg(mul = 5, add = 1, modulus = 0)]
struct Bad(u64);

fn main() {
    let _: u64 = Bad::new(1).next();
}
